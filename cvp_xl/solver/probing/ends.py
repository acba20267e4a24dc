"""Narrows each curve's range by trying its two ends.

Over a narrower range an envelope is closer to its curve. So each range that narrows lowers the bound for
all the others, where branching alone would try every mixture of the periods' tiers.
"""

import time

import numpy as np

from cvp_xl.solver.clock import time_left
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.probing import gates
from cvp_xl.solver.probing.boxes import Box
from cvp_xl.solver.probing.linear import Linear, Point, Question
from cvp_xl.solver.screening.arrays import Floats

_REACH = 0.6
"""An end starts this share of the way from the point's amount."""

_SPARE_PROBES = 4
"""Time for so many is kept back, for the bound of what is left."""


def trimmed(linear: Linear, box: Box, point: Point, errors: Floats, best: Incumbent) -> Box | None:
    """Without what cannot score above the cutoff. None if that is all of it."""
    started = time.monotonic()
    linear.relax([Question(box, point.integers)] * 2, "mark")
    for number, curve in enumerate(np.argsort(-errors)[: np.count_nonzero(errors)].tolist(), 1):
        if time_left(best.deadline) < _SPARE_PROBES * (time.monotonic() - started) / number:
            break
        best.report()
        if not (narrower := _without_ends(linear, box, curve, point, best.cutoff)):
            return None
        box = narrower
    return box


def _without_ends(linear: Linear, box: Box, curve: int, point: Point, cutoff: float) -> Box | None:
    if (is_open := box.is_open[curve]).sum() < 2:
        return box
    low, high = box.lows[curve, is_open].min(), box.highs[curve, is_open].max()
    amount = min(max(point.amounts[curve], low), high)
    start, end = (float(amount + _REACH * (edge - amount)) for edge in (low, high))
    # Each end, and the range that is left without it.
    ends = [(box.within(curve, high=start), (start, np.inf)), (box.within(curve, low=end), (0.0, end))]
    ends = [(outer, rest) for outer, rest in ends if outer.is_open[curve].any()]
    found = gates.relax(linear, [outer for outer, _ in ends], point.integers, cutoff, is_probe=True)
    for (_, rest), relaxed in zip(ends, found, strict=True):
        box = box.within(curve, *rest) if relaxed.bound <= cutoff else box
    narrower = box if box.is_open[curve].any() else None
    for relaxed in found:
        if narrower and relaxed.ceiling:
            narrower = relaxed.ceiling.narrowed(narrower, cutoff)
    return narrower
