"""One input taken from low to high, and the values at which the best plan changes."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

from cvp_xl.analysis import money
from cvp_xl.analysis.budget import Budget, is_proven
from cvp_xl.analysis.changes import at_value
from cvp_xl.analysis.levers import subject, today
from cvp_xl.analysis.limits import limits_of
from cvp_xl.model import ledger
from cvp_xl.model.data import Model
from cvp_xl.model.ledger import Plan, Statement
from cvp_xl.model.questions import Range
from cvp_xl.model.solution import Solution

STEPS = 8
MOST_PROBES = 48
"""Solves spent on placing the changes. Those nearest today's value are placed first."""

FINEST = 1 / 2000
"""How much of the range halving narrows a change down to."""

TIE = 1e-8


class SweepPoint(NamedTuple):
    value: float
    solution: Solution


class Turn(NamedTuple):
    """The plan changes somewhere from `low` to `high`: exactly there, where the two are equal."""

    low: float
    high: float
    before: Solution
    after: Solution


@dataclass(frozen=True)
class Sweep:
    """`points` are all the values that were solved, rising. `reprices` is true of a price or a cost."""

    range: Range
    today: float
    points: tuple[SweepPoint, ...]
    turns: tuple[Turn, ...]
    complete: bool

    @property
    def reprices(self) -> bool:
        return _reprices(self.range)


def sweep(model: Model, item: Range, budget: Budget, share: float) -> Sweep | None:
    def solved(value: float) -> SweepPoint:
        return SweepPoint(value, budget.solve(at_value(model, item, value), tight=True))

    now, span = today(model, item), item.high - item.low
    grid = {item.low + span * step / STEPS for step in range(STEPS)} | {item.high}
    if item.low < now < item.high:
        grid = {value for value in grid if abs(value - now) > FINEST * span} | {now}
    outwards = sorted(grid, key=lambda value: abs(value - now))
    points = [solved(value) for value in budget.each(outwards, f"the sweep of {subject(model, item)}", share)]
    complete = len(points) == len(grid) and all(is_proven(point.solution) for point in points)
    points = sorted((point for point in points if point.solution.status != "no-plan"), key=lambda p: p.value)
    if not points:
        return None
    gaps, turns, probes = list(itertools.pairwise(points)), [], 0
    while gaps:
        gaps.sort(key=lambda gap: -max(gap[0].value - now, now - gap[1].value))
        left, right = gap = gaps.pop()
        if (guess := _where_it_turns(item, left, right)) is None:
            continue
        low, high = left.value, right.value
        if guess in (low, high):
            low = high = guess
        elif (
            probes < MOST_PROBES
            and budget.has_time()
            and (_has_lines(item, *gap) or high - low > FINEST * span)
        ):
            probes += 1
            if is_proven((probe := solved(guess)).solution):
                points.append(probe)
                if not _has_lines(item, left, probe) or not _has_lines(item, *gap) or _lead(probe, left):
                    gaps += [(left, probe), (probe, right)]
                    continue
                low = high = guess
        turns.append((left.value, Turn(low, high, left.solution, right.solution)))
    points.sort(key=lambda point: point.value)
    return Sweep(item, now, tuple(points), tuple(_merged(turns)), complete)


def traits(solution: Solution) -> list[str]:
    """What a plan does, apart from how much: the plan changes where these do."""
    model, plan = solution.model, solution.statement
    if plan is None:
        return [solution.status]
    found = [f"makes {line.name}" for line in plan.products if line.volume]
    found += [f"uses {line.name}: {r.name}" for line in plan.products for r in line.routes if r.volume]
    found += [
        f"pays for level {line.level + 1} of {line.name}"
        for resource, line in zip(model.resources, plan.resources, strict=True)
        if line.level is not None and len(resource.steps) > 1
    ]
    # Whole units fill a resource exactly only by chance.
    whole = any(product.integer for product in model.products)
    for limit in limits_of(model, plan):
        if limit.kind == "resource" and not limit.slack and not whole:
            found.append(f"uses up {limit.name}")
        if limit.kind == "demand" and (
            limit.slack < 1 if model.products[limit.item].integer else not limit.slack
        ):
            found.append(f"sells all it can of {limit.name}")
    return found


def _reprices(item: Range) -> bool:
    return item.input not in ("demand", "capacity")


def _has_lines(item: Range, left: SweepPoint, right: SweepPoint) -> bool:
    """A fixed plan's profit is a straight line in any price or cost, so two plans cross at one value."""
    return _reprices(item) and bool(left.solution.statement and right.solution.statement)


def _lead(point: SweepPoint, other: SweepPoint) -> float:
    """What the best plan at a point earns there over the other point's plan."""
    own, theirs = point.solution.statement, other.solution.statement
    assert own is not None and theirs is not None
    lead = own.profit - ledger.price(point.solution.model, _held(theirs)).profit
    return lead if lead > TIE * money.size(own) else 0.0


def _held(statement: Statement) -> Plan:
    levels = {line.name: line.level for line in statement.resources if line.level is not None}
    return Plan(statement.plan.volumes, levels)


def _where_it_turns(item: Range, left: SweepPoint, right: SweepPoint) -> float | None:
    """The value to try between two points, or None if their plans do not differ."""
    if not _has_lines(item, left, right):
        return None if traits(left.solution) == traits(right.solution) else (left.value + right.value) / 2
    ahead, behind = _lead(left, right), _lead(right, left)
    if not behind:
        return right.value if ahead else None
    return left.value + (right.value - left.value) * ahead / (ahead + behind)


def _merged(turns: list[tuple[float, Turn]]) -> list[Turn]:
    """In rising order. A plan that is best at one value only is a tie between its neighbours."""
    merged: list[Turn] = []
    for _, turn in sorted(turns, key=lambda pair: pair[0]):
        if merged and merged[-1].low == turn.high:
            merged[-1] = merged[-1]._replace(after=turn.after)
        else:
            merged.append(turn)
    return merged
