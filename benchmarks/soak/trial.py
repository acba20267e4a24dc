"""One seed's model, put to the solver and then to the judge."""

import contextlib
import time
from random import Random
from typing import Any, NamedTuple

import cvp_xl
from benchmarks.exact.exact_tables import Table
from benchmarks.soak.judge import Judge, Verdict
from benchmarks.soak.models.neighbours import neighbour
from benchmarks.soak.rivals.exact_search import ExactSearch
from benchmarks.soak.seeds import FAMILIES, document_of, family_of
from benchmarks.soak.shortcuts import shortcuts
from cvp_xl import solver
from cvp_xl.model.model_file import from_dict


class Conditions(NamedTuple):
    """None is the product's own choice of solver, and the family's of shortcuts."""

    solver: str | None = None
    time_limit: float = 20
    shortcuts: str | None = None


class Trial(NamedTuple):
    seed: int
    verdict: Verdict
    solving_seconds: float
    judging_seconds: float
    screened: bool = False


def run_trial(seed: int, conditions: Conditions, document: Table | None = None) -> Trial:
    """With a `document`, it is tried in place of the seed's own."""
    document, family = document or document_of(seed), FAMILIES[family_of(seed)]
    started = time.monotonic()
    try:
        with shortcuts(conditions.shortcuts or family.shortcuts, 1 + seed // 100 % 2) as screen:
            answers = _answers(document, conditions, Random(seed) if family.follows_neighbours else None)
    except Exception as error:
        return Trial(seed, Verdict([f"{type(error).__name__}: {error}"]), time.monotonic() - started, 0)
    solving, started = time.monotonic() - started, time.thread_time()
    verdict = _verdict(Judge(document, family.rivals(document)), *answers)
    return Trial(seed, verdict, solving, time.thread_time() - started, screen.called)


def verdict_on(document: Table) -> Verdict:
    """For any model that is small enough for the exact search."""
    return _verdict(Judge(document, ExactSearch(document)), *_answers(document, Conditions()))


def _answers(
    document: Table, conditions: Conditions, neighbours: Random | None = None
) -> tuple[Any, dict[float, Any]]:
    """With `neighbours`, two are solved first, and the model starts from what they leave behind."""
    model = from_dict(document)
    options: dict[str, Any] = {"time_limit": conditions.time_limit, "solver": conditions.solver}
    with solver.remembering() if neighbours else contextlib.nullcontext():
        for other in (neighbour(model, neighbours), neighbour(model, neighbours)) if neighbours else ():
            solver.solve_again(other, time_limit=conditions.time_limit)
        best = cvp_xl.solve(model, explain=False, **options)
    return best, {t: cvp_xl.solve_target(model, t, best=best, **options) for t in document.get("targets", [])}


def _verdict(judge: Judge, best: Any, plans: dict[float, Any]) -> Verdict:
    judge.best(best)
    for target, solution in plans.items():
        judge.target(target, solution)
    return judge.verdict
