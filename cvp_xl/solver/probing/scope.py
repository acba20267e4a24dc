"""Which structures are probed, and which of their quantities are the curves."""

import math

from cvp_xl.solver.engines import choice
from cvp_xl.solver.formulations.default import is_one_run
from cvp_xl.solver.formulations.structure import Quantity, Structure
from cvp_xl.solver.goal import Goal

_LEAST_CURVES = 4
_MOST_QUANTITIES = 30_000
_SECONDS_EACH = 6e-4
"""With less time for each quantity, the screening has a plan sooner."""


def suits(structure: Structure, seconds: float = math.inf) -> bool:
    """Solvers do better where products have choices of their own in each period, such as set-ups."""
    goal = structure.goal
    if len(structure.periods) < 2 or goal.watches_sales or goal.needless_capacity or not structure.exact:
        return False
    if (
        len(structure.quantities) > min(_MOST_QUANTITIES, seconds / _SECONDS_EACH)
        or structure.open_ended
        or not choice.is_installed("highs")
    ):
        return False
    curves = set(curves_of(structure))
    others = (quantity for index, quantity in enumerate(structure.quantities) if index not in curves)
    return len(curves) >= _LEAST_CURVES and all(_is_simple(quantity, goal) for quantity in others)


def curves_of(structure: Structure) -> list[int]:
    """The resources' quantities whose costs bend the wrong way or jump."""
    return [
        index
        for index, quantity in enumerate(structure.quantities)
        if quantity.kind in ("used", "capacity")
        and not quantity.made_terms
        and not is_one_run(quantity, structure.goal)
    ]


def _is_simple(quantity: Quantity, goal: Goal) -> bool:
    return quantity.kind in ("kept", "step", "move") or (not quantity.integer and is_one_run(quantity, goal))
