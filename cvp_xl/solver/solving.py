"""The two questions put to the solver: the best plan, and the plan for a target profit."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from cvp_xl.errors import InputError, Problem
from cvp_xl.model import checks
from cvp_xl.model.cautions import cautions, plan_cautions
from cvp_xl.model.data import Model
from cvp_xl.model.questions import TARGET_RULES, TargetRule
from cvp_xl.model.solution import Progress, Solution
from cvp_xl.model.statement import Plan
from cvp_xl.solver import memory
from cvp_xl.solver.engines import choice, process
from cvp_xl.solver.explaining import why_infeasible, why_unbounded
from cvp_xl.solver.formulations.paper import require_paper_features
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.incumbent import Checks, Incumbent
from cvp_xl.solver.optimise import optimise
from cvp_xl.solver.search.rays import UnboundedError
from cvp_xl.solver.target_rules import closest, least_sales

FORMULATIONS = ("default", "paper")
GAP = 1e-6


def solve(
    model: Model,
    *,
    time_limit: float | None = None,
    formulation: str = "default",
    gap: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    explain: bool = True,
    solver: str | None = None,
) -> Solution:
    """The most profitable plan, proven to within the relative `gap` if `time_limit` seconds allow.

    The time limit is hard. It and the gap are the model's own settings unless given. `progress` hears about
    twice a second how a long solve stands. Without `explain`, an impossible model comes with no reasons.
    `solver` is "cbc", which HiGHS checks, or "highs" for HiGHS alone.
    """
    started = time.monotonic()
    with choice.using(solver):
        deadline = _prepare(model, time_limit, formulation, started)
        gap = model.settings.gap if gap is None else gap
        if not checks.is_number(gap) or not 0 <= gap < 1:
            raise InputError(f"The gap is {gap!r}. Give a share from 0 to below 1, such as 1e-6.")
        best = Incumbent(model, Goal(), gap, deadline, progress)
        return _finished(_cautioned(_most_profit(best, formulation, explain)), best.checks, started)


def solve_again(
    model: Model,
    *,
    time_limit: float,
    gap: float | None = None,
    starts: Sequence[Plan] = (),
    explain: bool = False,
) -> Solution:
    """`solve` for a changed copy of a model that was checked, with no checks and no warnings.

    `starts` are plans that may be good, such as the best one before the change.
    """
    started = time.monotonic()
    if known := memory.current():
        known.has_solved = True
    best = Incumbent(model, Goal(), model.settings.gap if gap is None else gap, started + time_limit)
    for plan in starts:
        best.offer(plan)
    return _finished(_most_profit(best, "default", explain), best.checks, started)


def solve_target(
    model: Model,
    target: float,
    *,
    rule: TargetRule = "least-sales",
    time_limit: float | None = None,
    formulation: str = "default",
    best: Solution | None = None,
    solver: str | None = None,
    patience: float = math.inf,
) -> Solution:
    """The plan for a target profit before tax; for one out of reach, the most profitable plan.

    `optimal` means that the rule's own aim is proven. Passing `best`, from `solve`, saves finding it again.
    After `patience` seconds, least sales that are within a thousandth of their bound are left unproven.
    """
    started = time.monotonic()
    with choice.using(solver):
        deadline = _prepare(
            model, time_limit, formulation, started, is_checked=bool(best and best.model is model)
        )
        if not checks.is_number(target):
            raise InputError(f"The target profit is {target!r}. Give a number of at most 15 digits.")
        checks.require_choice("target rule", rule, TARGET_RULES)
        if best is None:
            best = solve(
                model, time_limit=max(deadline - time.monotonic(), 1e-3) / 2, formulation=formulation
            )
        if best.status != "infeasible" and not (
            best.status == "optimal" and target > (best.bound or 0.0) + 0.005
        ):
            found = Incumbent(model, Goal(rule, target), model.settings.gap, deadline)
            if best.statement:
                found.consider(best.statement)
            bound = (
                least_sales(found, formulation, patience)
                if rule == "least-sales"
                else closest(found, formulation)
            )
            if found.statement or not best.statement:
                return _finished(_cautioned(_solution(found, bound, explain=False)), found.checks, started)
            if bound > -math.inf:
                best = replace(best, status="feasible")
            best = replace(best, confirmed=best.confirmed and found.checks.confirmed and bound == -math.inf)
        return replace(best, bound=None, seconds=time.monotonic() - started)


def _prepare(
    model: Model, time_limit: float | None, formulation: str, started: float, is_checked: bool = False
) -> float:
    """Check the request, and return its deadline."""
    process.start()
    if not is_checked:
        checks.require_valid(model)
    require_formulation(model, formulation)
    seconds = model.settings.time_limit if time_limit is None else time_limit
    if not (checks.is_number(seconds) or seconds == math.inf) or seconds <= 0:
        raise InputError(f"The time limit is {seconds!r}. Give a number of seconds above 0.")
    return started + seconds


def require_formulation(model: Model, formulation: str) -> None:
    checks.require_choice("formulation", formulation, FORMULATIONS)
    if formulation == "paper":
        require_paper_features(model)


def _most_profit(best: Incumbent, formulation: str, explain: bool) -> Solution:
    try:
        bound = optimise(best, formulation)
    except UnboundedError as error:
        return Solution(best.model, "unbounded", reasons=why_unbounded(best.model, error.growing))
    return replace(_solution(best, bound, explain), bound=bound if math.isfinite(bound) else None)


def _solution(best: Incumbent, bound: float, explain: bool) -> Solution:
    if best.statement:
        return Solution(best.model, "optimal" if best.meets(bound) else "feasible", best.statement)
    if bound == -math.inf:
        reasons = why_infeasible(best.model, best.deadline) if explain else ()
        return Solution(best.model, "infeasible", reasons=reasons)
    reason = Problem("", "Time ran out before any plan was found. Give it a longer time limit.")
    return Solution(best.model, "no-plan", reasons=(reason,))


def _cautioned(solution: Solution) -> Solution:
    warnings = cautions(solution.model)
    if solution.statement:
        warnings += plan_cautions(solution.model, solution.statement)
    return replace(solution, warnings=tuple(warnings))


def _finished(solution: Solution, checked: Checks, started: float) -> Solution:
    is_proven = solution.status not in ("feasible", "no-plan")
    return replace(
        solution,
        seconds=time.monotonic() - started,
        confirmed=is_proven and checked.confirmed and choice.checker() is not None,
        solver=choice.current(),
        disagreements=checked.disagreements,
    )
