"""Picks the way to a goal's best plan, and runs it."""

import contextlib
import gc
import math
from collections.abc import Iterator
from dataclasses import replace

from cvp_xl.errors import SolverError
from cvp_xl.model.data import Model
from cvp_xl.solver.formulation import formulate
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.paper import formulate_paper
from cvp_xl.solver.program import Formulation
from cvp_xl.solver.search import search
from cvp_xl.solver.structure import Structure, structure_of

# Screening pays where many volumes meet in few rows. Its arrays are dense, which limits their size.
_LEAST_VOLUMES = 25
_VOLUMES_PER_ROW = 2
_MOST_ROWS = 150
_MOST_ENTRIES = 2e7


def optimise(best: Incumbent, formulation: str = "default") -> float:
    """Leave the best plan in `best`, and return a bound on its score: minus infinity if there is none."""
    with _collector_paused():
        bound = _paper(best) if formulation == "paper" else _default(best)
    if best.statement and bound < best.score - 1e-6 * best.turnover:
        raise SolverError("The ledger finds a plan better than the solver's bound. Please report this.")
    return best.score if bound <= best.score + best.noise else bound


def direct_formulation(model: Model, goal: Goal, formulation: str) -> Formulation:
    return formulate_paper(model, goal) if formulation == "paper" else formulate(structure_of(model, goal))


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """A solve makes many objects and no cycles. Searching them for cycles takes a third of a large one."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _paper(best: Incumbent) -> float:
    bound = search(formulate_paper(best.model, best.goal), best)
    return structure_of(best.model, best.goal).ceiling if bound == math.inf else bound


def _default(best: Incumbent) -> float:
    structure = structure_of(best.model, best.goal)
    if best.goal.aim == "least-sales" and structure.open_ended:
        structure = _within_known_sales(structure, best)
    if not all(quantity.pieces for quantity in structure.quantities):
        return -math.inf
    if best.out_of_time:
        return structure.ceiling
    if _worth_screening(structure):
        # NumPy takes longer to import than a small model takes to solve.
        from cvp_xl.solver.screening.tree import screen

        return screen(structure, best)
    bound = search(formulate(structure), best)
    return structure.ceiling if bound == math.inf else bound


def _within_known_sales(structure: Structure, best: Incumbent) -> Structure:
    """Any plan that meets the target limits the sales of the least, and so gives volumes a bound."""
    if not best.statement:
        search(formulate(structure), best, any_plan=True)
    if not best.statement:
        return structure
    capped = structure_of(best.model, replace(best.goal, most_sales=best.statement.revenue))
    return replace(capped, goal=best.goal)


def _worth_screening(structure: Structure) -> bool:
    rows = len(structure.rows)
    volumes = sum(quantity.kind == "volume" for quantity in structure.quantities)
    return (
        structure.goal.aim != "closest"
        and volumes >= max(_LEAST_VOLUMES, _VOLUMES_PER_ROW * rows)
        and rows <= _MOST_ROWS
        and rows * sum(len(quantity.pieces) for quantity in structure.quantities) <= _MOST_ENTRIES
        and not structure.open_ended
    )
