"""The best plans of chains without set-ups, all at once. Each curve is taken as its concave envelope.

Every way to have more stock (make more, sell or scrap less) is a stretch with a gain for each unit, which
counts the holding cost to the very end. The best come first in every period, so they are sorted once.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from cvp_xl.solver.formulations.pieces import Piece
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.screening.arrays import Floats
from cvp_xl.solver.screening.chains.chain import KEPT, STOCK, VOLUME, Chain


class StockFlows:
    def __init__(self, structure: Structure, chains: Sequence[tuple[Chain, bool]]) -> None:
        """With each chain, whether it is made at all."""
        count, periods = len(chains), len(structure.periods)
        self.start, self.base = np.zeros((count, periods, KEPT + 1)), np.zeros(count)
        self.limits, self.holding = np.zeros((count, periods, 2)), np.zeros((count, periods))
        stretches: list[list[tuple[int, int, float, float]]] = [[] for _ in chains]
        for at, (chain, is_made) in enumerate(chains):
            for period, slots in enumerate(chain.slots):
                for slot, index in enumerate(slots[:STOCK]):
                    if index is not None and (is_made or slot != VOLUME):
                        points = envelope(structure.quantities[index].pieces)[:: 1 if slot == VOLUME else -1]
                        self.start[at, period, slot] = points[0][0]
                        self.base[at] += points[0][1]
                        stretches[at] += [
                            (period, slot, abs(x - x0), (y - y0) / abs(x - x0))
                            for (x0, y0), (x, y) in pairwise(points)
                        ]
                stock = structure.quantities[slots[STOCK] or 0].pieces[0]
                self.limits[at, period], self.holding[at, period] = (stock.low, stock.high), stock.rate
                self.base[at] += stock.base
            if is_made and chain.kept is not None:
                self.start[at, 0, KEPT] = 1.0
                self.base[at] += structure.quantities[chain.kept].pieces[-1].base
        width = max(1, *map(len, stretches))
        table = np.array([own + [(0, 0, 0.0, 0.0)] * (width - len(own)) for own in stretches])
        self.period, self.slot = table[..., 0].astype(np.intp), table[..., 1].astype(np.intp)
        self.length, self.gain, self.sign = (
            table[..., 2],
            table[..., 3],
            np.where(self.slot == VOLUME, 1.0, -1.0),
        )
        self.chain = np.arange(count)[:, None]
        self.openings = np.array([chain.opening for chain, _ in chains])
        self.levels = self._stock(self.start)

    def best(self, prices: Floats) -> tuple[Floats, Floats]:
        """The figures and the profit of each chain, where each figure costs its price."""
        chain, period = self.chain, self.period
        to_the_end = np.cumsum((self.holding - prices[..., STOCK])[:, ::-1], axis=1)[:, ::-1]
        gain = self.gain - self.sign * prices[chain, period, self.slot] + to_the_end[chain, period]
        order = np.argsort(-gain, axis=1)
        opens, length = period[chain, order], self.length[chain, order]
        left, taken, total = np.zeros_like(length), np.zeros_like(length), np.zeros((len(length), 1))
        for now in range(self.levels.shape[1]):
            left += length * (opens == now)
            ahead = np.cumsum(left, axis=1) - left + total + self.levels[:, now, None]
            left = np.minimum(np.maximum(self.limits[:, now, 1:] - ahead, 0.0), left)
            needed = np.minimum(np.maximum(self.limits[:, now, :1] - ahead, 0.0), left)
            left -= needed
            taken += needed
            total += needed.sum(axis=1, keepdims=True)
        amounts = np.empty_like(taken)
        amounts[chain, order] = taken + left * (gain[chain, order] > 0)
        places = np.ravel_multi_index((chain, period, self.slot), self.start.shape).ravel()
        figures = self.start + np.bincount(places, (amounts * self.sign).ravel(), self.start.size).reshape(
            self.start.shape
        )
        figures[..., STOCK] = self._stock(figures)
        return figures, self.base + (amounts * self.gain).sum(axis=1) + (
            figures[..., STOCK] * self.holding
        ).sum(axis=1)

    def _stock(self, figures: Floats) -> Floats:
        flow = figures[..., VOLUME] - figures[..., VOLUME + 1 : STOCK].sum(axis=2)
        stock: Floats = self.openings[:, None] + np.cumsum(flow, axis=1)
        return stock


def envelope(pieces: Sequence[Piece]) -> list[tuple[float, float]]:
    """The corners (amount, profit) of the lowest concave curve over the pieces."""
    corners: list[tuple[float, float]] = []
    for piece in pieces:
        for x in (piece.low, piece.high):
            y = piece.base + piece.rate * x
            if corners and x <= corners[-1][0]:
                x, y = corners[-1][0], max(y, corners.pop()[1])
            while len(corners) > 1:
                (x0, y0), (x1, y1) = corners[-2:]
                if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                    break
                corners.pop()
            corners.append((x, y))
    return corners
