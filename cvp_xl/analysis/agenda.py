"""Puts a model's questions in order of usefulness, within one time limit."""

import time
from collections.abc import Callable, Iterable

from cvp_xl import solver
from cvp_xl.analysis.budget import Budget
from cvp_xl.analysis.findings import Request, Study
from cvp_xl.analysis.targets import target_plans
from cvp_xl.errors import Problem
from cvp_xl.model.data import Model


def study(
    model: Model,
    request: Request = Request(),
    *,
    progress: Callable[[str], None] | None = None,
    warnings: Iterable[Problem] = (),
) -> Study:
    started = time.monotonic()
    best = solver.solve(model, time_limit=request.time_limit, formulation=request.formulation)
    budget = Budget(request.time_limit or model.settings.time_limit, started, progress)
    rule = request.target_rule or model.settings.target_rule
    targets = request.targets if request.targets is not None else () if request.quick else model.targets
    plans = (
        target_plans(best, targets, rule, request.formulation, budget) if best.status != "infeasible" else ()
    )
    return Study(best, request.quick, rule, plans, (*warnings, *best.warnings), tuple(budget.left_out))
