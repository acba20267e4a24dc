"""Opens and shuts the gates that have no rows, until the prices agree with them well enough."""

import math
from collections.abc import Sequence

import numpy as np

from cvp_xl.solver.probing.boxes import Box
from cvp_xl.solver.probing.linear import Linear, Question, Relaxed, Start
from cvp_xl.solver.screening.arrays import Floats

_MOST_ROUNDS = 15
_SLIGHT = 0.1
_MOST_ROOM = 0.02
"""Of the bound. It stands in for the room above the cutoff while there is no good plan."""

_MOVED = 0.3
"""The share of the wrong gates that move at once. Each that moves takes some of the others' reason away."""


def relax(
    linear: Linear, boxes: Sequence[Box], gates: Floats, cutoff: float, *, is_probe: bool = False
) -> list[Relaxed]:
    """For each box, the lowest bound found. A probe starts at the mark, and asks only if it is cut off."""
    start: Start = "marked" if is_probe else "last"
    if not linear.rows.is_gate.any():
        answers = linear.relax([Question(box, gates, cutoff) for box in boxes], start)
        return [
            found if found.point or found.bound <= cutoff else linear.relax([Question(box, gates)])[0]
            for box, found in zip(boxes, answers, strict=True)
        ]
    lowest, asked = [Relaxed(math.inf)] * len(boxes), dict.fromkeys(range(len(boxes)), gates)
    shares = [_MOVED] * len(boxes)
    for _ in range(_MOST_ROUNDS):
        answers = linear.relax([Question(boxes[at], own) for at, own in asked.items()], start)
        before, asked, start = asked, {}, "last"
        for (at, own), relaxed in zip(before.items(), answers, strict=True):
            if relaxed.bound < lowest[at].bound:
                lowest[at] = relaxed
            elif lowest[at].point:
                shares[at] /= 2
            best = lowest[at]
            if best.bound <= cutoff:
                continue
            if not best.point:
                asked |= {} if (own[linear.rows.is_gate] == 1).all() else {at: np.ones_like(own)}
            elif not (is_probe and best.point.score > cutoff):
                room = min(best.bound - cutoff, _MOST_ROOM * abs(best.bound))
                moved = _moved(linear, boxes[at], best, shares[at])
                is_new = (moved != own.round())[linear.rows.is_gate].any()
                if is_new and best.bound - best.point.score > _SLIGHT * room and shares[at] > _MOVED / 5:
                    asked[at] = moved
        if not asked:
            break
    return lowest


def _moved(linear: Linear, box: Box, relaxed: Relaxed, share: float) -> Floats:
    assert relaxed.point and relaxed.ceiling
    gates = relaxed.point.integers.round()
    regrets = relaxed.ceiling.gains * (1 - 2 * gates) * (linear.rows.is_gate & (box.least < box.most))
    worst = np.argsort(-regrets)[: math.ceil(share * np.count_nonzero(regrets > 0))]
    gates[worst] = 1 - gates[worst]
    return gates
