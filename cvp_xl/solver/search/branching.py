"""Solves a formulation until the ledger confirms the plan.

A solver works within tolerances: a binary of 1e-7 lets a sliver of product through without its fixed
cost. And a volume without any bound cannot be tied to its binary by a row. Both are settled here, by
branching on the column at fault, so no guessed big number is ever needed. So are integers with ranges
so wide that a unit is lost in the solver's tolerances.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from cvp_xl.solver.engines.running import Limits, run
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.program import Formulation, Linear
from cvp_xl.solver.search.node import Node, Ranges
from cvp_xl.solver.search.rays import UnboundedError, endless_ray
from cvp_xl.solver.search.refinement import beyond_repair, dwarfing_column, refine, strained_integer
from cvp_xl.solver.search.runs import Runs

_WIDE = 50_000
"""An integer with a wider range goes to the solver as a fraction, and is made whole here."""

_OWN_NODES = 150
"""After this many, branching here is getting nowhere, and the solver is given the wide integers."""

_TOO_WIDE = 1e10
"""Even then: with such a range, a solver has called a programme infeasible that was not."""

_DWARFED = 1e7
_ZOOM = 1e-4

Parted = tuple[float, list[Ranges]]
"""A node's bound, and the branches to try if that does not settle it, the best one last."""


def search(formulation: Formulation, best: Incumbent, *, nodes: int | None = None) -> float:
    """Offer `best` the formulation's best plan, and return a bound on its score.

    With `nodes`, the solver stops after that many, and the bound may be well above the plan.
    """
    bound, widest, solved = -math.inf, float(_WIDE), 0
    waiting: list[tuple[Ranges, float]] = [({}, math.inf)]
    while waiting:
        ranges, ceiling = waiting.pop()
        if best.meets(ceiling) or best.out_of_time:
            bound = max(bound, ceiling)
            continue
        if (solved := solved + 1) == _OWN_NODES:
            ceiling = max([bound, ceiling, *(other for _, other in waiting)])
            widest, bound, ranges, waiting = _TOO_WIDE, -math.inf, {}, []
        node_bound, branches = _solve(Node(formulation, ranges, best, widest), nodes, widest == _WIDE)
        ceiling = min(ceiling, node_bound)
        waiting += [(ranges | branch, ceiling) for branch in branches]
        if not branches:
            bound = max(bound, ceiling)
    return bound


def _solve(node: Node, nodes: int | None, may_zoom: bool) -> Parted:
    best, program = node.best, node.program
    if ray := endless_ray(program, best.deadline):
        return _follow(node, ray)
    (found, bound, finished), is_confirmed = Runs(node).solve(nodes)
    if found is None or not finished:
        return bound, []
    if is_confirmed:
        return min(bound, best.cutoff if node.formulation.exact else math.inf), []
    if best.meets(bound) or best.out_of_time:
        return bound, []
    if leaking := node.leaks(found):
        return bound, _around(node, leaking[0], 0)
    if fractions := node.fractions(found):
        return bound, [] if nodes else _halves(node, fractions, found)
    values = node.rounded(found)
    if may_zoom and (parts := _closer(node, values, _DWARFED)):
        return bound, parts
    if beyond_repair(program, values, best.deadline):
        return -math.inf, []
    if (column := strained_integer(program, values, best.deadline)) is not None:
        # A unit of a wide integer mends too little: the row is broken by terms that its range dwarfs.
        parts = _closer(node, values, 0.0) if column in node.wide else []
        return bound, parts or _around(node, column, values[column])
    return bound, _closer(node, values, 0.0) if may_zoom else []


def _around(node: Node, column: int, value: float) -> list[Ranges]:
    _, low, high, _ = node.program.columns[column]
    ranges = [(low, value - 1), (value + 1, high), (value, value)]
    return [{column: (start, end)} for start, end in ranges if start <= end]


def _halves(node: Node, fractions: Sequence[int], values: Sequence[float]) -> list[Ranges]:
    """Parted at the fraction with the smallest value, whose unit counts most."""
    column = min(fractions, key=values.__getitem__)
    (_, low, high, _), below = node.program.columns[column], math.floor(values[column])
    return [{column: (below + 1, high)}, {column: (low, below)}]


def _closer(node: Node, values: Sequence[float], ratio: float) -> list[Ranges]:
    """Part the column that dwarfs the rest of a broken row, so that near this solution they show."""
    if (column := dwarfing_column(node.program, values, ratio)) is None:
        return []
    _, low, high, integer = node.program.columns[column]
    start, end = (min(max(values[column] + step * (high - low), low), high) for step in (-_ZOOM, _ZOOM))
    if integer:
        start, end = math.floor(start), math.ceil(end)
    return [{column: part} for part in ((low, start), (end, high), (start, end)) if part[0] < part[1]]


def _follow(node: Node, ray: Sequence[float]) -> Parted:
    """Profit has no limit if some plan can set out along the ray."""
    program, best = node.program, node.best
    if on_ray := [binary for column, binary in node.open_switches if ray[column]]:
        return math.inf, _around(node, on_ray[0], 1)
    outcome = run(replace(program, objective=Linear()), Limits(best.deadline, plain=False))
    if outcome.values is None:
        return (-math.inf if outcome.finished else math.inf), []
    if leaking := node.leaks(outcome.values):
        return math.inf, _around(node, leaking[0], 1)
    start = node.rounded(outcome.values)
    if best.price(node.formulation.plan_at(start)).breaches and not refine(program, start, best.deadline):
        column = strained_integer(program, start, best.deadline)
        if column is None or best.out_of_time:
            return (math.inf if best.out_of_time else -math.inf), []
        return math.inf, _around(node, column, start[column])
    amounts = node.formulation.amounts.items()
    raise UnboundedError({entry[:2] for entry, amount in amounts if amount.at(ray) > amount.constant})
