"""Puts a model's questions in order of usefulness, within one time limit."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from cvp_xl import solver
from cvp_xl.analysis import money, omissions
from cvp_xl.analysis.aside import Aside
from cvp_xl.analysis.budget import ASKED, MEDIUM, MINOR, Budget
from cvp_xl.analysis.findings import Request, Study
from cvp_xl.analysis.limits.capacity_levels import level_profits
from cvp_xl.analysis.limits.entry_prices import entry_prices, left_out
from cvp_xl.analysis.limits.marginal_costs import marginal_costs
from cvp_xl.analysis.limits.rates import is_lumpy, smooth_plan, with_rates
from cvp_xl.analysis.limits.scrap import surplus
from cvp_xl.analysis.limits.worths import Valuer
from cvp_xl.analysis.margins.break_even_points import BreakEven, along_plan, at_least_sales, break_even
from cvp_xl.analysis.margins.contribution import contribution
from cvp_xl.analysis.margins.current_mix import at_current_mix
from cvp_xl.analysis.margins.limiting_factor import ranking
from cvp_xl.analysis.plans.alternatives import alternatives
from cvp_xl.analysis.plans.building_ahead import beside_making_to_order, built_ahead, can_build_ahead
from cvp_xl.analysis.plans.further_processing import further_processing
from cvp_xl.analysis.plans.last_solve import Earlier, since
from cvp_xl.analysis.plans.own_plan import current_plan
from cvp_xl.analysis.plans.targets import target_plans
from cvp_xl.analysis.variants import with_levels
from cvp_xl.analysis.what_if.scenarios import scenario_results
from cvp_xl.analysis.what_if.sweep import Sweep, SweepPoint, sweep
from cvp_xl.analysis.what_if.tornado import Swing, tornado
from cvp_xl.errors import InputError, Problem
from cvp_xl.model.checks import is_number, require_choice, require_valid
from cvp_xl.model.data import Model
from cvp_xl.model.features import is_plain
from cvp_xl.model.questions import TARGET_RULES, Settings
from cvp_xl.model.solution import Progress, Solution
from cvp_xl.model.statement import Statement
from cvp_xl.wording import figure

SWEEP = 0.2
"""How far each way the input that matters most is swept, where the model sets no sweep."""

KEPT_BACK = 0.15
"""A plan with periods may never be proven. It leaves this share of the limit for weighing it against making
to order, and as much again for its scenarios and targets.
"""

LOOSEST = 0.02
"""Further solves stop as near their bound as an unproven best plan came to its own, but no further off."""

FEW = 6
"""With no more products, marginal costs save less time than importing NumPy takes."""

_AS_THE_MODEL_SAYS = Request()


def study(
    model: Model,
    request: Request = _AS_THE_MODEL_SAYS,
    *,
    progress: Callable[[str], None] | None = None,
    warnings: Iterable[Problem] = (),
    earlier: Earlier | None = None,
) -> Study:
    """The best plan, then what the model asks for, then what a controller would ask, while time lasts.

    `progress` hears lines fit for a status bar. `warnings`, from reading the model, join the study's own.
    `earlier` is the last solve, to compare with.
    """
    is_one_solve = request.quick and request.targets is None
    with solver.using(request.solver), nullcontext() if is_one_solve else solver.remembering():
        found = _study(model, request, progress)
    moved = since(earlier, found.solution) if earlier else None
    return replace(found, warnings=(*warnings, *found.warnings), since=moved)


def _study(model: Model, request: Request, progress: Callable[[str], None] | None) -> Study:
    started = time.monotonic()
    asked = _checked_targets(request)
    solve = partial(
        solver.solve,
        model,
        formulation=request.formulation,
        progress=(lambda state: progress(_standing(state))) if progress else None,
    )
    share = _for_the_best_plan(model, request)
    best = solve(time_limit=share)
    limit = request.time_limit or model.settings.time_limit
    if best.status == "no-plan" and (share or limit) < limit and (rest := solver.time_left(started + limit)):
        best = solve(time_limit=rest)
    budget = Budget(limit, started, progress)
    rule = request.target_rule or model.settings.target_rule
    targets = asked if asked is not None else () if request.quick else model.targets
    found = Study(best, request.quick, rule)
    if plan := best.statement:
        found = replace(found, ahead=built_ahead(model, plan))
        budget.starts = [with_levels(plan.plan)]
        left = money.settled((best.bound or plan.profit) - plan.profit, money.size(plan))
        budget.coarse = model.settings.gap > Settings().gap and left > Settings().gap * abs(plan.profit)
        if best.status == "feasible" and plan.profit:
            budget.loosest = min(left / abs(plan.profit), LOOSEST)
    if plan and not request.quick:
        found = replace(found, ahead=found.ahead and beside_making_to_order(found.ahead, model, plan, budget))
        if best.status == "feasible":
            budget.only_what_is_asked()
        found = _from_the_ledger(found, plan, targets, budget)
    if best.status != "infeasible":
        found = replace(found, targets=target_plans(best, targets, rule, request.formulation, budget))
    if not request.quick:
        found = _as_the_model_asks(found, targets, budget)
        if plan:
            with Aside(model, budget) as aside:
                found = _of_the_plan(found, plan, request.formulation, budget, aside)
        else:
            found = _without_a_plan(found, request.formulation, budget)
        found = replace(found, omitted=tuple(omissions.reasons(model, budget.coarse)) if plan else ())
    warnings = (*best.warnings, *found.warnings, *budget.failures.values())
    return replace(found, left_out=tuple(budget.left_out), warnings=warnings)


def _for_the_best_plan(model: Model, request: Request) -> float | None:
    if request.quick or not isinstance(model, Model) or not model.periods:
        return request.time_limit
    require_valid(model)
    limit = model.settings.time_limit if request.time_limit is None else request.time_limit
    parts = can_build_ahead(model) + bool(model.scenarios or model.targets or request.targets or model.risks)
    return limit * (1 - KEPT_BACK * parts) if is_number(limit) and limit > 0 else limit


def _checked_targets(request: Request) -> Sequence[float] | None:
    """A slip in the request is told before the long solve, not after it."""
    if request.target_rule is not None:
        require_choice("target rule", request.target_rule, TARGET_RULES)
    if request.targets is None:
        return None
    if not isinstance(request.targets, Iterable) or not all(
        map(is_number, targets := tuple(request.targets))
    ):
        raise InputError(f"The targets are {request.targets!r}. Give a list of numbers of at most 15 digits.")
    return targets


def _standing(state: Progress) -> str:
    best = "no plan yet" if state.best is None else f"best profit so far {figure(state.best)}"
    bound = "" if state.bound is None else f", at most {figure(state.bound)}"
    return f"Solving: {best}{bound}, after {state.seconds:.0f} s"


def _from_the_ledger(found: Study, plan: Statement, targets: Sequence[float], budget: Budget) -> Study:
    """These need no solver, so even a plan that took all the time has them."""
    model, risk = found.solution.model, None
    at_mix = along_plan(model, plan) if any(plan.sold.values()) and omissions.has_break_even(model) else None
    if model.risks:
        # NumPy takes longer to import than a small model takes to solve.
        from cvp_xl.analysis.what_if.simulation import simulate

        risk = simulate(model, plan, targets, budget)
    return replace(found, contribution=contribution(model, plan, at_mix), break_even=at_mix, risk=risk)


def _as_the_model_asks(found: Study, targets: Sequence[float], budget: Budget) -> Study:
    best, model = found.solution, found.solution.model
    current = current_plan(model, budget)
    at_mix = None
    if current and current.statement:
        at_mix = at_current_mix(model, current.statement, targets if best.status == "unbounded" else ())
    scenarios = scenario_results(best, budget)
    swept = sweep(model, model.settings.sweep, budget, ASKED) if model.settings.sweep else None
    found = replace(found, current=current, current_mix=at_mix, scenarios=scenarios, sweep=swept)
    spare = surplus(best, budget)
    return replace(found, surplus=spare, warnings=(spare.warning(model),) if spare else ())


def _without_a_plan(found: Study, formulation: str, budget: Budget) -> Study:
    """Where profit has no limit, there is still a break-even: at today's mix, or failing that the least."""
    model, least = found.solution.model, _least_sales(found, formulation, budget)
    at_mix = found.current_mix.break_even if found.current_mix else None
    if not at_mix and least and least.points and least.points[0].revenue:
        at_mix = along_plan(model, least.points[0].statement)
    elif not at_mix and least and len(model.products) == 1 and not model.products[0].routes:
        # Making nothing avoids a product's own fixed cost, but that is not the break-even that is meant.
        at_mix = break_even(model, {model.products[0].name: 1})
    return replace(
        found, least_sales=least, break_even=at_mix if found.solution.status == "unbounded" else None
    )


def _of_the_plan(found: Study, plan: Statement, formulation: str, budget: Budget, aside: Aside) -> Study:
    best, model = found.solution, found.solution.model
    sensitivity = aside.begin(partial(_sensitivity, best, plan))
    further = further_processing(model, plan, budget)
    valuer, smooth, costs, entries = Valuer(best, plan, budget), None, None, None
    if not budget.coarse:
        valuer.value_resources()
        base = valuer.base() if budget.can_ask_more and left_out(model, plan) else (plan, False)
        for _ in budget.each([0] if valuer.limits else [], "the rates of the limits", MEDIUM):
            base = valuer.base()
            smooth = smooth_plan(model, base[0], budget, proven=base[1])
        if smooth and is_plain(model) and len(model.products) > FEW and (costs := marginal_costs(*smooth)):
            valuer.estimate_demands(costs)
        entries = aside.begin(partial(entry_prices, model, plan, base, costs))
    levels = level_profits(best, plan, budget)
    least_sales = _least_sales(found, formulation, budget)
    if not budget.coarse:
        valuer.value_others()
    limits = with_rates(valuer.limits, *smooth, is_lumpy(model), budget) if smooth else valuer.limits
    found = replace(
        found,
        further=further,
        least_sales=least_sales,
        limits=tuple(limits),
        capacity_levels=levels,
        ranking=None if model.outputs else ranking(model, plan, limits, budget),
        alternatives=alternatives(best, levels, budget),
        entry_prices=entries() if entries else (),
    )
    swings, swept = sensitivity()
    return replace(found, tornado=swings, sweep=swept or found.sweep)


def _sensitivity(best: Solution, plan: Statement, budget: Budget) -> tuple[tuple[Swing, ...], Sweep | None]:
    """The tornado, and a sweep of the input at its top unless the model has its own."""
    swings = tornado(best.model, plan, budget)
    if not swings or best.model.settings.sweep:
        return swings, None
    top = swings[0]
    known = [SweepPoint(top.range.low, top.low), SweepPoint(0.0, best), SweepPoint(top.range.high, top.high)]
    return swings, sweep(best.model, replace(top.range, low=-SWEEP, high=SWEEP), budget, MINOR, known)


def _least_sales(found: Study, formulation: str, budget: Budget) -> BreakEven | None:
    best = found.solution
    if best.status in ("infeasible", "no-plan") or not omissions.has_break_even(best.model):
        return None
    known = [plan for plan in found.targets if plan.target == 0 and found.target_rule == "least-sales"]
    what = "the least sales that break even"
    plan, *_ = known or target_plans(best, [0.0], "least-sales", formulation, budget, what=what, share=MINOR)
    return at_least_sales(plan) if plan.solution.statement else None
