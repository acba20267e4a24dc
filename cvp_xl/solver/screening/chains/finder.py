"""Every chain's best plan at given prices for the shared rows."""

from collections.abc import Sequence

import numpy as np

from cvp_xl.solver.screening.arrays import Floats, sums
from cvp_xl.solver.screening.chains.chain import KEPT, MADE, STOCK, VOLUME, Chain
from cvp_xl.solver.screening.chains.lot_sizes import LotSizes
from cvp_xl.solver.screening.chains.stock_flows import StockFlows
from cvp_xl.solver.screening.owners import Owners
from cvp_xl.solver.screening.pool import Plans


class ChainFinder:
    """A chain with a fixed cost has two ways, made and not made. Each way's best is found by itself."""

    def __init__(self, owners: Owners) -> None:
        structure, chains = owners.structure, owners.chains
        lots = [at for at, chain in enumerate(chains) if chain.in_lots]
        flows = [(at, True) for at, chain in enumerate(chains) if not chain.in_lots]
        unmade = [
            at for at, chain in enumerate(chains) if chain.kept is not None and _can_stop(owners, chain)
        ]
        flows += [(at, False) for at in unmade if chains[at].opening]
        idle = [(at, False) for at in unmade if not chains[at].opening]
        self.finders: list[tuple[LotSizes | StockFlows, int]] = []
        if lots:
            self.finders.append((LotSizes(structure, [chains[at] for at in lots]), len(lots)))
        if flows:
            self.finders.append(
                (StockFlows(structure, [(chains[at], made) for at, made in flows]), len(flows))
            )
        self.ways = np.array([*lots, *(at for at, _ in flows)], dtype=np.intp)
        self.shape, self.rows = (len(self.ways), len(structure.periods), KEPT + 1), len(owners.shared)
        self._read_terms(owners)
        self.scale: Floats = np.ones(self.rows)
        self.idle = Plans(
            np.array([at for at, _ in idle], dtype=np.intp),
            np.array([_idle_profit(owners, chains[at]) for at, _ in idle]),
            np.zeros((len(idle), self.rows)),
            np.zeros((len(idle), *self.shape[1:])),
        )
        """The same at any prices: nothing made, with no stock to sell."""

    def _read_terms(self, owners: Owners) -> None:
        quantities, columns = owners.structure.quantities, {row: at for at, row in enumerate(owners.shared)}
        found, size = [], self.shape[1] * self.shape[2]
        for way, chain in enumerate(owners.chains[at] for at in self.ways.tolist()):
            parts = [(KEPT, quantities[chain.kept].terms, 1.0)] if chain.kept is not None else []
            for period, slots in enumerate(chain.slots):
                first = period * self.shape[2]
                parts += [
                    (first + slot, quantities[i].terms, quantities[i].most)
                    for slot, i in enumerate(slots)
                    if i is not None
                ]
                parts.append((first + MADE, quantities[slots[VOLUME] or 0].made_terms, 1.0))
            found += [
                (way, way * size + at, columns[row], w, most)
                for at, terms, most in parts
                for row, w in terms
                if row in columns
            ]
        table = np.array(found).reshape(-1, 5).T
        self.term_way, self.term_place, self.term_row = table[:3].astype(np.intp)
        self.term_weight, ends = table[3], table[3] * table[4]
        self.reach = (
            sums(self.term_row, np.minimum(ends, 0.0), self.rows),
            sums(self.term_row, np.maximum(ends, 0.0), self.rows),
        )

    def supple(self, prices: Floats, plans: Sequence[Floats], each: int) -> set[int]:
        """For each period, the chains that can make some of it earlier at least loss, with no new set-up."""
        finder, count = self.finders[0]
        if not isinstance(finder, LotSizes):
            return set()
        chains = self.ways[:count]
        losses = finder.shifting(
            self._costs(prices)[:count], np.array([plans[at][:, MADE] for at in chains.tolist()])
        )
        best = np.argsort(losses, axis=0, kind="stable")[:each]
        return set(chains[best[np.isfinite(np.take_along_axis(losses, best, axis=0))]].tolist())

    def weights(self, ways: int) -> Floats:
        """For the first few ways, by period, figure and row: what a unit uses."""
        shape, is_own = (ways, *self.shape[1:], self.rows), self.term_way < ways
        cells = (self.term_place * self.rows + self.term_row)[is_own]
        return sums(
            cells, (self.term_weight / self.scale[self.term_row])[is_own], int(np.prod(shape))
        ).reshape(shape)

    def _costs(self, prices: Floats) -> Floats:
        """Of a unit of each figure."""
        each = self.term_weight * (prices / self.scale)[self.term_row]
        return sums(self.term_place, each, int(np.prod(self.shape))).reshape(self.shape)

    def find(self, prices: Floats) -> Plans:
        weights, costs = self.term_weight / self.scale[self.term_row], self._costs(prices)
        parts = np.split(costs, np.cumsum([count for _, count in self.finders])[:-1])
        found = [finder.best(part) for (finder, _), part in zip(self.finders, parts, strict=True)]
        figures, score = (np.concatenate(each) for each in zip(*found, strict=True))
        cells = self.term_way * self.rows + self.term_row
        uses = sums(cells, weights * figures.ravel()[self.term_place], len(score) * self.rows)
        return Plans(self.ways, score, uses.reshape(len(score), self.rows), figures)


def _can_stop(owners: Owners, chain: Chain) -> bool:
    """Can it do without making any? That is so if the least sales leave the least stock."""
    quantities, level = owners.structure.quantities, chain.opening
    for slots in chain.slots:
        least = [0.0 if index is None else quantities[index].pieces[0].low for index in slots]
        level -= sum(least[VOLUME + 1 : STOCK])
        if least[VOLUME] or level < least[STOCK] - 1e-9 * chain.opening:
            return False
    return True


def _idle_profit(owners: Owners, chain: Chain) -> float:
    quantities = owners.structure.quantities
    members = (quantities[index] for index in chain.members if quantities[index].kind != "volume")
    return sum(max(piece.base for piece in member.pieces if not piece.low) for member in members)
