"""Picks the way to a goal's best plan, and runs it."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from cvp_xl.errors import SolverError
from cvp_xl.model.checks import LARGEST
from cvp_xl.model.collector import collector_paused
from cvp_xl.model.data import Model
from cvp_xl.model.schedule import period_models
from cvp_xl.solver.clock import time_left
from cvp_xl.solver.demand_curves import solve_curved
from cvp_xl.solver.first_plans import offer_first_plans
from cvp_xl.solver.formulations.building import structure_of
from cvp_xl.solver.formulations.default import formulate
from cvp_xl.solver.formulations.paper import formulate_paper
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.formulations.tangents import Knots
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.probing import scope
from cvp_xl.solver.program import Formulation
from cvp_xl.solver.screening.bulk.scope import for_bulk
from cvp_xl.solver.search.claims import Claims

if TYPE_CHECKING:
    from cvp_xl.solver.screening.owners import Owners

# Screening pays where many volumes meet in few rows. Its arrays are dense, which limits their size.
_LEAST_VOLUMES = 8
_VOLUMES_PER_ROW = 2
_LEAST_WITH_CHAINS = 800
_MOST_ROWS = 150
_MOST_ENTRIES = 2e7

_CHORDS = 500
_WIDENING = 1e3
_ROOMY = 100
"""A cap this many times a plan's sales hides small terms, so the proof is made again under a close one."""

_LARGE = 1000
"""Products times periods. Above this, the first plans would overrun a time limit if left until the end."""

_SECONDS_EACH = 4e-4
"""With more time than this for each, a search has its own plan, or asks for the first ones, in good time."""

_CLOSING_SECONDS_EACH = 1e-4
"""Kept back for stopping the solvers and pricing their last plan."""


def optimise(best: Incumbent, formulation: str = "default") -> float:
    """Leave the best plan in `best`, and return a bound on its score: minus infinity if there is none."""
    given, size = best.statement, len(best.model.products) * len(period_models(best.model))
    if size > _LARGE and not best.goal.watches_sales:
        best.deadline -= min(_CLOSING_SECONDS_EACH * size, time_left(best.deadline) / 5)
    with collector_paused():
        if not given and size > _LARGE and time_left(best.deadline) < _SECONDS_EACH * size:
            offer_first_plans(best)
        bound = _paper(best) if formulation == "paper" else _default(best)
        if bound > -math.inf and not best.meets(bound) and (size <= _LARGE or not best.statement):
            offer_first_plans(best)
    # A plan that was given may sit on an edge that the ledger's rounding allows and no solver finds.
    # Under a cap at the very least sales, every plan does.
    is_on_edge = (best.statement is given and bound == -math.inf) or math.isfinite(best.goal.most_sales)
    if best.statement and not is_on_edge and bound < best.score - 1e-6 * best.turnover:
        raise SolverError("The ledger finds a plan better than the solver's bound. Please report this.")
    return best.score if bound <= best.score + best.noise else bound


def direct_formulation(model: Model, goal: Goal, formulation: str) -> Formulation:
    """The whole model as one programme, in which a demand curve is cut into many straight pieces."""
    if formulation == "paper":
        return formulate_paper(model, goal)
    structure = structure_of(model, goal)
    return formulate(Knots(structure, _CHORDS).straightened(chords=True) if structure.curved else structure)


def _paper(best: Incumbent) -> float:
    with Claims(best) as claims:
        claims.settle(formulate_paper(best.model, best.goal))
        bound = claims.bound()
    return structure_of(best.model, best.goal).ceiling if bound == math.inf else bound


def _default(best: Incumbent) -> float:
    if best.goal.aim == "least-sales":
        return _least_sales(best)
    return _solve(structure_of(best.model, best.goal), best)


def _least_sales(best: Incumbent) -> float:
    """Look among modest sales first. A plan found there is the least, whatever lies beyond.

    Volumes then have bounds of the answer's own size, even where the user's are absent or enormous.
    """
    model, goal = best.model, best.goal

    def within(sales: float) -> float:
        capped = structure_of(model, replace(goal, most_sales=sales))
        return _solve(replace(capped, goal=goal), best)

    def known_sales() -> float:
        return best.statement.revenue if best.statement else math.inf

    if not best.statement:
        offer_first_plans(best)
    amounts = [goal.target, *(cost for resource in model.resources for _, cost in resource.steps)]
    amounts += [product.fixed_cost for product in model.products]
    amounts += [product.revenue[0][1] for product in model.products if product.revenue]
    sales = (max(map(abs, amounts)) or 1.0) * _WIDENING
    while sales < min(known_sales(), LARGEST):
        bound = within(sales)
        if known_sales() <= sales and (best.out_of_time or not 0 < _ROOMY * known_sales() < sales):
            return bound
        if best.out_of_time:
            return math.inf
        sales *= _WIDENING
    return within(known_sales())


def _solve(structure: Structure, best: Incumbent) -> float:
    if not all(quantity.pieces for quantity in structure.quantities):
        return -math.inf
    if best.out_of_time:
        return structure.ceiling
    if structure.curved:
        return solve_curved(structure, best, _settle)
    bound = math.inf
    if owners := for_bulk(structure):
        from cvp_xl.solver.screening.bulk.search import search_in_bulk

        with Claims(best) as claims:
            bound, has_given_up = search_in_bulk(structure, owners, best, claims)
            bound = max(bound, claims.bound())
        if not has_given_up:
            return bound
    with Claims(best) as claims:
        return min(bound, max(_settle(structure, best, claims), claims.bound()))


def _settle(structure: Structure, best: Incumbent, claims: Claims) -> float:
    """Returns a bound for all that is not among the `claims`."""
    if scope.suits(structure, time_left(best.deadline)):
        from cvp_xl.solver.probing.tree import probe

        return probe(structure, best, claims)
    if _may_be_screened(structure):
        # NumPy takes longer to import than a small model takes to solve.
        from cvp_xl.solver.screening import owners, tree

        if (found := owners.owners_of(structure, _MOST_ROWS)) and _worth_screening(found):
            return tree.screen(structure, found, best, claims)
    claims.settle(formulate(structure), structure.ceiling)
    return -math.inf


def _may_be_screened(structure: Structure) -> bool:
    volumes = sum(quantity.kind == "volume" for quantity in structure.quantities)
    if structure.goal.watches_sales and not structure.exact:
        return False
    return structure.goal.aim != "closest" and volumes >= _LEAST_VOLUMES and not structure.open_ended


def _worth_screening(owners: "Owners") -> bool:
    rows = len(owners.shared)
    pieces = sum(len(quantity.pieces) for quantity in owners.structure.quantities)
    # A solver's bound for set-ups is so weak that prices pay for these however many the rows.
    has_lots = sum(chain.in_lots for chain in owners.chains) >= _LEAST_VOLUMES
    if owners.chains and not has_lots and len(owners.structure.quantities) < _LEAST_WITH_CHAINS:
        return False
    has_many = owners.products >= max(_LEAST_VOLUMES, _VOLUMES_PER_ROW * rows)
    return (has_many or has_lots) and rows * pieces <= _MOST_ENTRIES
