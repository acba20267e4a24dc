"""What a node allows, and how a set of prices bounds and narrows it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvp_xl.solver.screening.arrays import Floats, Indices


class Box(NamedTuple):
    """A range on each piece of each curve, which is empty if its ends have crossed, and of each integer."""

    lows: Floats
    highs: Floats
    least: Floats
    most: Floats

    @property
    def is_open(self) -> NDArray[np.bool_]:
        return self.lows <= self.highs

    @property
    def choices(self) -> float:
        """A count that falls whenever a piece or a whole number is ruled out."""
        return float(self.is_open.sum() + (self.most - self.least).sum())

    def within(self, curve: int, low: float = 0.0, high: float = np.inf) -> "Box":
        """A piece that only touches the range is left to the box on the other side."""
        lows, highs = self.lows.copy(), self.highs.copy()
        is_outside = (lows[curve] < low) & (highs[curve] <= low) | (lows[curve] >= high) & (
            highs[curve] > high
        )
        lows[curve] = np.maximum(lows[curve], low)
        highs[curve] = np.where(is_outside, -1.0, np.minimum(highs[curve], high))
        return self._replace(lows=lows, highs=highs)

    def without(self, curve: int, pieces: slice) -> "Box":
        highs = self.highs.copy()
        highs[curve, pieces] = -1.0
        return self._replace(highs=highs)

    def on(self, pieces: Indices) -> "Box":
        """Each curve on one piece."""
        is_taken = np.arange(self.highs.shape[1]) == pieces[:, None]
        return self._replace(highs=np.where(is_taken, self.highs, -1.0))

    def around(self, integer: int, value: float) -> list["Box"]:
        """In two halves, of which neither is empty if the integer has a choice."""
        least, most = self.least.copy(), self.most.copy()
        most[integer] = min(max(np.floor(value), least[integer]), most[integer] - 1)
        least[integer] = most[integer] + 1
        return [self._replace(most=most), self._replace(least=least)]


class Ceiling(NamedTuple):
    """No plan scores above `rest`, plus `gains × integers`, plus `bases + rates × amount` for each curve."""

    rest: float
    gains: Floats
    bases: Floats
    rates: Floats

    def over(self, box: Box) -> float:
        return self._total(box, self._tops(box).max(axis=1))

    def narrowed(self, box: Box, cutoff: float) -> Box | None:
        """Without what cannot score above the cutoff. None if that is all of it."""
        tops = self._tops(box)
        bests = tops.max(axis=1)
        if (total := self._total(box, bests)) <= cutoff:
            return None
        if (room := total - cutoff) == np.inf:
            return box
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            reach = (room - (bests[:, None] - tops)) / np.abs(self.rates)
            steps = np.floor(room / np.abs(self.gains))
        is_kept = bests[:, None] - tops < room
        lows = np.where(is_kept & (self.rates > 0), np.maximum(box.lows, box.highs - reach), box.lows)
        highs = np.where(self.rates < 0, np.minimum(box.highs, box.lows + reach), box.highs)
        return Box(
            lows,
            np.where(is_kept, highs, -1.0),
            np.where(self.gains > 0, np.maximum(box.least, box.most - steps), box.least),
            np.where(self.gains < 0, np.minimum(box.most, box.least + steps), box.most),
        )

    def _tops(self, box: Box) -> Floats:
        """By piece, at its better end."""
        ends = np.where(self.rates > 0, box.highs, box.lows)
        return np.where(box.is_open, self.bases + self.rates * ends, -np.inf)

    def _total(self, box: Box, bests: Floats) -> float:
        return float(self.rest + bests.sum() + self.gains @ np.where(self.gains > 0, box.most, box.least))
