"""Where to part a box: at the curve or integer where doing so has lowered the bound most so far."""

from collections.abc import Callable

import numpy as np

from cvp_xl.solver.probing.boxes import Box
from cvp_xl.solver.probing.linear import Point, Relaxed
from cvp_xl.solver.probing.matrix import Matrix
from cvp_xl.solver.screening.arrays import Floats, Indices

_STEP_WEIGHT = 0.2
"""A blend of two levels pays for part of a step; about this share of that part is lost by choosing."""

Halves = list[tuple[Box, Relaxed]]


def errors_of(matrix: Matrix, box: Box, point: Point) -> Floats:
    """By curve that can be parted: roughly how much less it earns than the point takes it to."""
    curves = matrix.curves
    _, profits, distances = curves.placed(box, point.amounts)
    sizes = np.abs(curves.bases + curves.rates * curves.highs).max(axis=1)
    errors = np.maximum(point.blended - profits, 0.0)
    errors += _STEP_WEIGHT * (sizes + 1.0) * distances / curves.highs.max(axis=1)
    return np.where((errors > 1e-12 * sizes) & (box.is_open.sum(axis=1) > 1), errors, 0.0)


def level_halves(matrix: Matrix, box: Box, point: Point) -> list[Box]:
    """Parted beside the point's level, if any is still open. Probes would otherwise stray to other levels."""
    is_open = matrix.is_level & (box.least < box.most)
    if not is_open.any():
        return []
    is_own = is_open & (matrix.ladder == matrix.ladder[np.argmax(is_open)])
    steps = np.flatnonzero(is_own)
    at = steps[min(int(point.integers[steps].sum()), len(steps) - 1)]
    order = np.arange(len(is_own))
    return [
        box._replace(most=np.where(is_own & (order >= at), 0.0, box.most)),
        box._replace(least=np.where(is_own & (order <= at), 1.0, box.least)),
    ]


class Partings:
    """The choices are the curves, and then the integers."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix, self.curves = matrix, len(matrix.amounts)
        self.falls = np.ones((self.curves + len(matrix.integers), 2))
        """In the bound of each half, for a unit of a curve's error or of an integer's fraction."""
        self.trials = np.zeros(len(self.falls))

    def part(
        self, box: Box, point: Point, integers: Indices, room: float, relax: Callable[[list[Box]], Halves]
    ) -> Halves:
        """An integer that has never been parted is tried."""
        errors = errors_of(self.matrix, box, point)
        curves, shares = np.flatnonzero(errors), point.integers[integers] % 1
        if not len(choices := np.r_[curves, self.curves + integers]):
            return []
        sizes = np.c_[np.r_[errors[curves], shares], np.r_[errors[curves], 1 - shares]]
        tried: dict[int, Halves] = {}

        def attempt(at: int) -> Halves:
            if at not in tried:
                choice = int(choices[at])
                tried[at] = relax(self._halves(box, point, choice))
                scores = np.array([own.point.score if own.point else own.bound for _, own in tried[at]])
                falls = np.clip(point.score - scores, 0.0, min(2 * room, abs(point.score))) / sizes[at]
                self.trials[choice] += 1
                self.falls[choice] += (falls - self.falls[choice]) / self.trials[choice]
            return tried[at]

        for at in np.flatnonzero((choices >= self.curves) & (self.trials[choices] == 0)).tolist():
            attempt(at)
        scores = np.maximum(self.falls[choices] * sizes, 1e-9 * abs(point.score)).prod(axis=1)
        return attempt(int(scores.argmax()))

    def _halves(self, box: Box, point: Point, choice: int) -> list[Box]:
        if (at := choice - self.curves) >= 0:
            return box.around(at, point.integers[at])
        own, amount = np.flatnonzero(box.is_open[choice]), point.amounts[choice]
        distances = np.maximum(box.highs[choice, own[:-1]] - amount, amount - box.lows[choice, own[1:]])
        first = int(own[1 + distances.argmin()])
        return [box.without(choice, slice(first, None)), box.without(choice, slice(first))]
