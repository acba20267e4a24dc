"""What a plan loses in each shared row, for the use that the chains make of it."""

from itertools import pairwise

import numpy as np

from cvp_xl.solver.formulations.pieces import Piece
from cvp_xl.solver.screening.arrays import Floats, Indices, starts_of
from cvp_xl.solver.screening.chains.stock_flows import envelope
from cvp_xl.solver.screening.points import Points

_GRID = np.linspace(-2.5, 2.5, 401)
_FAR = 1e3


class RowLosses:
    """Owners that are in one row make up the difference there. The others stay at their best."""

    def __init__(self, points: Points, ids: Indices, losses: Floats, steepest: Floats) -> None:
        """`steepest` is, by row, a loss for each unit at which any use can be had."""
        rows = len(points.scale)
        used = np.zeros(rows)
        stretches: list[list[tuple[float, float]]] = [
            [(-own, _FAR), (own, _FAR)] for own in steepest.tolist()
        ]
        for own in np.split(ids, starts_of(points.owner[ids])[1:]) if len(ids) else ():
            uses = points.uses[own]
            if len(touched := np.flatnonzero(np.ptp(uses, axis=0))) != 1:
                used -= uses[losses[own].argmin()]
                continue
            row = int(touched[0])
            ends = sorted(zip((-uses[:, row]).tolist(), (-losses[own]).tolist(), strict=True))
            corners = envelope([Piece(x, x, y) for x, y in ends])
            used -= uses[uses[:, row].argmax()]
            stretches[row] += [((y0 - y) / (x - x0), x - x0) for (x0, y0), (x, y) in pairwise(corners)]
        self.curves: list[tuple[Floats, Floats]] = []
        for start, parts in zip(used.tolist(), stretches, strict=True):
            slopes, lengths = np.array(sorted(parts)).T
            totals = np.cumsum(np.r_[0.0, slopes * lengths])
            self.curves.append((start - _FAR + np.cumsum(np.r_[0.0, lengths]), totals - totals.min()))

    def at(self, row: int, uses: Floats) -> Floats:
        return np.interp(uses, *self.curves[row])

    def aims(self, expected: Floats, spread: Floats, warmth: float) -> tuple[Floats, Floats]:
        """By row, the middle and the variance of the uses that are within reach and lose little."""
        grid = expected[:, None] + spread[:, None] * _GRID
        losses = np.array([self.at(row, uses) for row, uses in enumerate(grid)])
        chances = np.exp((losses.min(axis=1, keepdims=True) - losses) / warmth)
        chances /= chances.sum(axis=1, keepdims=True)
        middle = (chances * grid).sum(axis=1)
        return middle, (chances * (grid - middle[:, None]) ** 2).sum(axis=1) + (
            spread * (_GRID[1] - _GRID[0])
        ) ** 2
