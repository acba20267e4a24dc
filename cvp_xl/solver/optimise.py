"""Picks the way to a goal's best plan, and runs it."""

from cvp_xl.errors import SolverError
from cvp_xl.model.data import Model
from cvp_xl.solver.formulation import formulate
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.paper import formulate_paper
from cvp_xl.solver.program import Formulation
from cvp_xl.solver.search import search
from cvp_xl.solver.structure import Structure, structure_of


def optimise(best: Incumbent, formulation: str = "default") -> float:
    """Leave the best plan in `best`, and return a bound on its score: minus infinity if there is none."""
    if formulation == "paper":
        bound = search(formulate_paper(best.model, best.goal), best)
    else:
        structure = _structure(best)
        bound = search(formulate(structure), best)
    if best.statement and bound < best.score - 10 * best.tolerance:
        raise SolverError("The ledger finds a plan better than the solver's bound. Please report this.")
    return max(bound, best.score)


def direct_formulation(model: Model, goal: Goal, formulation: str) -> Formulation:
    return formulate_paper(model, goal) if formulation == "paper" else formulate(structure_of(model, goal))


def _structure(best: Incumbent) -> Structure:
    return structure_of(best.model, best.goal)
