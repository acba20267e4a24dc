"""The product beside the faster of CBC and HiGHS, on the formulation that one would otherwise write."""

import math
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean
from threading import Event

from benchmarks import contenders
from benchmarks.families import PLANNING_FAMILIES
from benchmarks.measuring import Case, Contender, Run, measure
from cvp_xl.solver.solving import GAP

TO_A_PROOF = "| Model | cvp-xl | Baseline | On | Times faster | Least | Peak MB: cvp-xl / baseline |"
IN_A_TIME = "| Model | cvp-xl's plan | Its gap | Baseline's plan | Its gap | On |"
_SHARE_OF_THE_LIMIT = 1 / 6


def to_a_proof(cases: Sequence[Case], limit: float) -> list[str]:
    """Geometric means over the seeds. A baseline cut off by the limit makes a ratio a floor."""
    ours = [measure(contenders.product, case, limit) for case in cases]
    theirs = [_best_baseline(case, run, limit) for case, run in zip(cases, ours, strict=True)]
    ratios = [min(other.seconds, limit) / run.seconds for run, other in zip(ours, theirs, strict=True)]
    floor = "" if all(run.answer.proven for run in theirs) else "over "
    speeds = [f"{floor}{ratio:.3g}" for ratio in (geometric_mean(ratios), min(ratios))]
    memory = " / ".join(f"{max(run.megabytes for run in runs):.0f}" for runs in (ours, theirs))
    is_proven = all(run.answer.proven for run in ours)
    solvers = ", ".join(sorted({_solver(run) for run in theirs}))
    return [
        str(cases[0]),
        timing(ours),
        timing(theirs),
        solvers,
        *(speeds if is_proven else ["", ""]),
        memory,
    ]


def in_a_time(case: Case, limit: float) -> list[str]:
    """For models that neither proves. The product has a sixth of the baseline's time."""
    ours = measure(contenders.product, case, limit * _SHARE_OF_THE_LIMIT)
    theirs = _best_baseline(case, ours, limit)
    return [str(case), *_plan_and_gap(ours), *_plan_and_gap(theirs), _solver(theirs)]


def timing(runs: Sequence[Run]) -> str:
    seconds = f"{geometric_mean(run.seconds for run in runs):.3g} s"
    unproven = sum(not run.answer.proven for run in runs)
    return "unproven" if unproven == len(runs) else f"{seconds}, {unproven} unproven" if unproven else seconds


def _solver(run: Run) -> str:
    return "CBC" if run.contender.endswith("cbc") else "HiGHS"


def _plan_and_gap(run: Run) -> list[str]:
    (value,), bound = run.answer.values, run.answer.bound
    if value is None:
        return ["none", ""]
    return [f"{value:,.0f}", "" if bound is None else f"{(bound - value) / abs(value):.3%}"]


def _best_baseline(case: Case, ours: Run, limit: float) -> Run:
    """Each has a core. The first to a proof counts, or else the better plan with the closer bound."""
    on_highs, on_cbc = (
        (contenders.textbook_on_highs, contenders.textbook_on_cbc)
        if case.family in PLANNING_FAMILIES
        else (contenders.paper_on_highs, contenders.paper_on_cbc)
    )
    proved = Event()

    def run(contender: Contender) -> Run:
        found = _checked(case, ours, measure(contender, case, limit, proved))
        if found.answer.proven:
            proved.set()
        return found

    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(run, (on_highs, on_cbc)))
    if proven := [run for run in runs if run.answer.proven]:
        return min(proven, key=lambda run: run.seconds)
    better = max(runs, key=lambda run: (len(run.answer.values), run.answer.values[0] or -math.inf))
    return better._replace(answer=better.answer._replace(bound=_closest_bound(runs, ours)))


def _closest_bound(unproven: Sequence[Run], ours: Run) -> float | None:
    """Out of time, CBC can give its own plan as the bound, so a bound must clear every plan."""
    plans = [plan for run in (*unproven, ours) if (plan := run.answer.values[0]) is not None]
    floor = max((plan + GAP * abs(plan) for plan in plans), default=-math.inf)
    bounds = [bound for run in unproven if (bound := run.answer.bound) is not None]
    return min((bound for bound in bounds if floor < bound < math.inf), default=None)


def _checked(case: Case, ours: Run, baseline: Run) -> Run:
    """No baseline may pass our bound. One that is beaten, by a plan that the ledger has priced, has proved
    nothing."""
    pairs = list(zip(ours.answer.values, baseline.answer.values, strict=False))
    for number, (mine, theirs) in enumerate(pairs, 1):
        if mine is None or theirs is None:
            continue
        size = max(abs(mine), 1.0)
        lead = (theirs - mine if case.targets else mine - theirs) / size
        most = math.inf if ours.answer.bound is None else ours.answer.bound
        if (ours.answer.proven and lead < -2 * GAP) or theirs > most + 2 * GAP * size:
            raise SystemExit(f"{case!r}: cvp-xl rules out {theirs}, which a baseline finds.")
        if lead > 2 * GAP and (baseline.answer.proven or number < len(pairs)):
            print(f"{case!r}: {baseline.contender} wrongly proves {theirs}, against {mine}.", file=sys.stderr)
            return baseline._replace(answer=baseline.answer._replace(proven=False))
    return baseline
