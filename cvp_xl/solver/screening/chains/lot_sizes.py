"""The best plans of chains with set-ups, all at once, by Wagner and Whitin's recursion.

Limits on what is made and stored are left out, so each period is served from the last set-up before it.
"""

from collections.abc import Sequence

import numpy as np

from cvp_xl.solver.formulations.pieces import NOT_MADE
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.screening.arrays import Floats
from cvp_xl.solver.screening.chains.chain import KEPT, MADE, SOLD, STOCK, VOLUME, Chain, least_stock


class LotSizes:
    def __init__(self, structure: Structure, chains: Sequence[Chain]) -> None:
        quantities, shape = structure.quantities, (len(chains), len(structure.periods))
        self.setup, self.rate, self.holding, self.floor = np.zeros((4, *shape))
        self.most_made, self.most_stored = np.zeros((2, *shape))
        self.can_make = np.zeros(shape, dtype=bool)
        self.kept, self.base, self.spare = np.zeros((3, len(chains)))
        sales = []
        for at, chain in enumerate(chains):
            self.floor[at] = least_stock(structure, chain)
            for period, slots in enumerate(chain.slots):
                made, stock = (
                    quantities[slots[VOLUME] or 0].pieces[-1],
                    quantities[slots[STOCK] or 0].pieces[0],
                )
                self.setup[at, period], self.rate[at, period], self.can_make[at, period] = (
                    made.base,
                    made.rate,
                    made.made,
                )
                self.holding[at, period] = stock.rate
                self.most_made[at, period], self.most_stored[at, period] = made.high, stock.high
                self.base[at] += stock.base
                pieces = [NOT_MADE] if (sold := slots[SOLD]) is None else quantities[sold].pieces
                sales.append(sorted({(x, p.profit(x)) for p in pieces for x in (p.low, p.high)}))
            self.spare[at] = max(stock.high - self.floor[at, -1], 0.0)
            if chain.kept is not None:
                self.kept[at] = 1.0
                self.base[at] += quantities[chain.kept].pieces[-1].base
        width = max(map(len, sales))
        table = np.array([own + own[-1:] * (width - len(own)) for own in sales]).reshape(*shape, width, 2)
        self.sold, self.revenue = table[..., 0], table[..., 1]
        self.credit = np.array([chain.opening * chain.is_opening_made for chain in chains])
        """What is taken off the first period's lot, even to below 0."""
        openings = np.array([[chain.opening] for chain in chains]) - self.credit[:, None]
        self.needed = np.maximum(self.sold + np.diff(self.floor, prepend=openings)[..., None], 0.0)
        self.needed[self.needed < 1e-12 * self.sold] = 0.0

    def best(self, prices: Floats) -> tuple[Floats, Floats]:
        """The figures and the profit of each chain, where each figure costs its price."""
        count, periods = self.rate.shape
        every, holding = np.arange(count), self.holding - prices[..., STOCK]
        held = np.cumsum(holding, axis=1) - holding
        source, setup = self.rate - prices[..., VOLUME] - held, self.setup - prices[..., MADE]
        is_free = (self.credit > 0) & (setup[:, 0] <= 0)
        setup[is_free, 0] = 0.0
        selling = self.revenue - prices[..., SOLD, None] * self.sold
        kept_on = held[:, -1] + holding[:, -1]
        idle = np.where(self.needed > 0, -np.inf, selling)
        # Line `s` is the best so far of plans whose last set-up is in period `s`. The last line has none yet.
        totals = np.full((count, periods + 1), -np.inf)
        totals[:, -1] = 0.0
        before = np.empty((count, periods), dtype=np.intp)
        for now in range(periods):
            before[:, now] = totals.argmax(axis=1)
            totals[:, now] = np.where(
                self.can_make[:, now], totals.max(axis=1) + np.minimum(setup[:, now], 0.0), -np.inf
            )
            unit = source[:, : now + 1] + held[:, now, None]
            totals[:, : now + 1] += (selling[:, now, None] + unit[..., None] * self.needed[:, now, None]).max(
                axis=2
            )
            totals[:, -1] += idle[:, now].max(axis=1)
        totals[:, :-1] += np.maximum(source + kept_on[:, None], 0.0) * self.spare[:, None]

        figures, profit, last = np.zeros((count, periods, KEPT + 1)), self.base.copy(), totals.argmax(axis=1)
        is_served = last < periods
        extra = self.spare * (source[every, last % periods] + kept_on > 0) * is_served
        figures[every, last % periods, VOLUME] = extra
        for now in reversed(range(periods)):
            is_served, start = last < periods, last % periods
            served = selling[:, now] + (source[every, start] + held[:, now])[:, None] * self.needed[:, now]
            point = np.where(is_served[:, None], served, idle[:, now]).argmax(axis=1)
            figures[:, now, SOLD], figures[:, now, STOCK] = (
                self.sold[every, now, point],
                self.floor[:, now] + extra,
            )
            profit += self.revenue[every, now, point]
            needed = self.needed[every, now, point]
            figures[every, start, VOLUME] += needed
            figures[:, now, MADE] = (last == now) | ((setup[:, now] > 0) & self.can_make[:, now])
            extra, last = (
                np.where(last == now, 0.0, extra + needed),
                np.where(last == now, before[:, now], last),
            )
        figures[:, 0, KEPT] = self.kept
        figures[:, 0, VOLUME] -= self.credit
        figures[is_free, 0, MADE] = 0.0
        earned = (
            self.rate * figures[..., VOLUME]
            + self.setup * figures[..., MADE]
            + self.holding * figures[..., STOCK]
        )
        return figures, profit + earned.sum(axis=1)

    def shifting(self, prices: Floats, made: Floats) -> Floats:
        """By chain and period with a set-up: what a unit loses if it is made at the set-up before instead."""
        holding = self.holding - prices[..., STOCK]
        source = self.rate - prices[..., VOLUME] - np.cumsum(holding, axis=1) + holding
        earlier = np.maximum.accumulate(np.where(made > 0, source, -np.inf), axis=1)
        losses = np.full(source.shape, np.inf)
        losses[:, 1:] = np.where(made[:, 1:] > 0, np.abs(source[:, 1:] - earlier[:, :-1]), np.inf)
        return losses
