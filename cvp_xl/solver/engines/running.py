"""One run of the current solver on a programme."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from cvp_xl.errors import SolverError
from cvp_xl.solver.clock import time_left
from cvp_xl.solver.engines import choice, process
from cvp_xl.solver.engines.scaling import Scaled
from cvp_xl.solver.program import Program

GRACE = 0.5
"""Seconds that a solver may overrun before it is killed."""

_ALL_NODES = 2**31 - 1


class Outcome(NamedTuple):
    """`bound` is the highest score that the programme could have: minus infinity if it has no solution."""

    values: list[float] | None
    bound: float
    finished: bool = True


class Limits(NamedTuple):
    deadline: float
    gap: float = 0.0
    """How far, in the objective's units, the answer may be from the best."""
    cutoff: float = -math.inf
    """Scores up to this are of no interest."""
    nodes: int = _ALL_NODES
    plain: bool = True
    """Branching alone, without cuts or heuristics: far faster on all but hard programmes."""


def run(program: Program, limits: Limits, watch: Callable[[Outcome], None] | None = None) -> Outcome:
    """`watch` is told of plans and bounds as they are found, and several times a second regardless."""
    so_far = Outcome(None, math.inf, finished=False)
    if not time_left(limits.deadline):
        return so_far
    scaled = Scaled(program)
    if scaled.impossible:
        return Outcome(None, -math.inf)
    if not scaled.free:
        return Outcome(scaled.values([]), scaled.constant)
    if not (seconds := time_left(limits.deadline)):
        return so_far

    def listen(kind: str, content: Any) -> None:
        nonlocal so_far
        if kind == "values":
            so_far = so_far._replace(values=scaled.values(content))
        elif kind == "bound" and _is_believed(limits):
            so_far = so_far._replace(bound=max(scaled.score(content), limits.cutoff))
        if watch:
            watch(so_far)

    try:
        request = _request(scaled, limits, seconds) | {"streams": watch is not None}
        status, values, bound = process.ask(choice.current(), request, limits.deadline + GRACE, listen)
    except TimeoutError:
        return so_far
    in_time = time_left(limits.deadline) > 0
    # CBC can call a programme infeasible when all that happened is that time ran out.
    if status == "infeasible":
        return Outcome(None, limits.cutoff) if in_time else so_far
    if status == "error" and in_time:
        title = choice.TITLES[choice.current()]
        raise SolverError(
            f"{title} gave up on numerical difficulties. Look for numbers of very different sizes."
        )
    found = so_far.values if values is None else scaled.values(values)
    if not _is_believed(limits):
        return so_far._replace(values=found)
    if status == "optimal":
        # A solver's own bound leaves out what it dropped for being within the gap.
        slack = limits.gap if scaled.has_integers else 0.0
        return Outcome(
            found, max(scaled.score(bound), program.objective.at(found or []) + slack, limits.cutoff)
        )
    # A run cut short in its first LP has no bound, whatever it reports.
    proven = (math.isfinite(so_far.bound) or choice.current() == "highs") and abs(bound) < 1e30
    return Outcome(found, max(scaled.score(bound), limits.cutoff) if proven else so_far.bound, False)


def _is_believed(limits: Limits) -> bool:
    """Once the clock has cut it short, CBC can give its own plan as the bound."""
    return choice.current() == "highs" or time_left(limits.deadline) > 0


def _request(scaled: Scaled, limits: Limits, seconds: float) -> dict[str, Any]:
    return {
        "columns": scaled.columns,
        "rows": scaled.rows,
        "squares": scaled.squares,
        "gap": limits.gap / scaled.objective_unit,
        "cutoff": scaled.cost(limits.cutoff) if scaled.has_integers else math.inf,
        "plain": limits.plain,
        "seconds": seconds,
        "nodes": limits.nodes,
    }
