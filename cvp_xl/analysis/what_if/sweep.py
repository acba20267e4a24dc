"""One input taken from low to high, and the values at which the best plan changes."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cvp_xl import solver
from cvp_xl.analysis import money
from cvp_xl.analysis.budget import ASKED, Budget, is_proven
from cvp_xl.analysis.limits.in_force import limits_of
from cvp_xl.analysis.limits.rates import is_lumpy
from cvp_xl.analysis.variants import each_period, held, with_levels
from cvp_xl.analysis.what_if.changes import at_value
from cvp_xl.analysis.what_if.levers import OF_SALES, subject, today
from cvp_xl.model.data import Model
from cvp_xl.model.features import is_plain
from cvp_xl.model.questions import Range
from cvp_xl.model.schedule import when
from cvp_xl.model.solution import Solution

STEPS = 8
MOST_PROBES, MOST_PLACED = 64, 10
"""Solves spent on placing changes, and changes placed. Those nearest today's value come first."""

UNASKED_PROBES, FEW = 32, 20
"""A sweep that nobody asked for places changes only among few products. Among many, they lie too thick."""

FINEST = 1 / 1000
"""How much of the range halving narrows a change down to."""

TIE = 1e-8
"""Two plans whose profits differ by this share of their sums are as good as each other."""

Trait = tuple[str, str]
"""A verb and its object, as in ("uses up", "Labour")."""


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
    """`points` are all the values that were solved, rising. `reprices` is true of a price or a cost.

    With `steady`, the plan stays just the same between its changes. Otherwise volumes shift all along.
    """

    range: Range
    today: float
    points: tuple[SweepPoint, ...]
    turns: tuple[Turn, ...]
    proven: bool
    steady: bool = True

    @property
    def reprices(self) -> bool:
        return _reprices(self.range)


def sweep(
    model: Model, item: Range, budget: Budget, share: float, known: Sequence[SweepPoint] = ()
) -> Sweep | None:
    """Solve at even steps, then look between each two neighbours whose plans differ."""
    known = [point for point in known if point.solution.status != "no-plan"]
    points, now, steady = list(known), today(model, item), _is_steady(model, item)
    check = share == ASKED and is_plain(model)

    def solved(value: float) -> SweepPoint:
        nearest = sorted(points, key=lambda point: abs(point.value - value))[:2]
        starts = [with_levels(plan.plan) for point in nearest if (plan := point.solution.statement)]
        return SweepPoint(
            value, budget.solve(at_value(model, item, value), tight=True, check=check, starts=starts)
        )

    grid = [value for value in _grid(item, now) if not any(math.isclose(value, p.value) for p in known)]
    grid.sort(key=lambda value: abs(value - now))
    for value in budget.each(grid, f"the sweep of {subject(model, item)}", share):
        points.append(solved(value))
    proven = all(is_proven(point.solution) for point in points)
    points = sorted((point for point in points if point.solution.status != "no-plan"), key=_value)
    if len(points) < min(2, len(grid)):
        return None
    probes = MOST_PROBES if share == ASKED else UNASKED_PROBES if len(model.products) <= FEW else 0
    gaps, most_points = list(itertools.pairwise(points)), len(points) + probes
    turns: list[tuple[float, Turn]] = []
    while gaps:
        gaps.sort(key=lambda gap: -max(gap[0].value - now, now - gap[1].value))
        left, right = gaps.pop()
        if (guess := _where_it_turns(steady, left, right)) is None:
            continue
        exact, lines = guess in (left.value, right.value), _has_lines(steady, left, right)
        worth_a_probe = not exact and (lines or not is_narrow(item, left.value, right.value))
        if worth_a_probe and len(points) < most_points and len(turns) < MOST_PLACED and budget.has_time():
            probe = solved(guess)
            if is_proven(probe.solution):
                points.append(probe)
                exact = lines and _has_lines(steady, left, probe) and not _lead(probe, left)
                if not exact:
                    gaps += [(left, probe), (probe, right)]
                    continue
        low, high = (guess, guess) if exact else (left.value, right.value)
        turns.append((left.value, Turn(low, high, left.solution, right.solution)))
    return Sweep(item, now, tuple(sorted(points, key=_value)), tuple(_merged(item, turns)), proven, steady)


def is_narrow(item: Range, low: float, high: float, parts: int = 1) -> bool:
    return high - low <= parts * FINEST * (item.high - item.low)


def _value(point: SweepPoint) -> float:
    return point.value


def _grid(item: Range, now: float) -> set[float]:
    grid = {item.low + (item.high - item.low) * step / STEPS for step in range(STEPS)} | {item.high}
    if item.low < now < item.high:
        return {value for value in grid if not is_narrow(item, min(value, now), max(value, now))} | {now}
    return grid


def traits(solution: Solution) -> list[Trait]:
    """What a plan does, apart from how much: the plan changes where these do."""
    model, plan = solution.model, solution.statement
    if plan is None:
        return [(solution.status, "")]
    found = [("makes", line.name) for line in plan.products if line.volume]
    found += [("uses", f"{line.name}: {r.name}") for line in plan.products for r in line.routes if r.volume]
    found += [
        ("pays for", f"level {line.level + 1} of {line.name}{when(model, at)}")
        for at, (tables, period) in enumerate(each_period(model, plan))
        for resource, line in zip(tables.resources, period.resources, strict=True)
        if line.level is not None and len(resource.steps) > 1
    ]
    # Whole units and batches fill a resource exactly only by chance.
    lumpy = is_lumpy(model)
    for limit in limits_of(model, plan):
        name = limit.name if limit.period is None else limit.name + when(model, limit.period)
        if limit.kind == "resource" and not limit.slack and not lumpy:
            found.append(("uses up", name))
        elif limit.kind == "demand" and (
            limit.slack < 1 if model.products[limit.item].integer else not limit.slack
        ):
            found.append(("sells out of", name))
    return found


def _reprices(item: Range) -> bool:
    return item.input not in (*OF_SALES, "capacity")


def _is_steady(model: Model, item: Range) -> bool:
    """On a demand curve, the best volume moves with every change of a price or a cost."""
    return _reprices(item) and all(product.revenue_pricing != "demand-curve" for product in model.products)


def _has_lines(steady: bool, left: SweepPoint, right: SweepPoint) -> bool:
    """A fixed plan's profit is a straight line in any price or cost, so two plans cross at one value."""
    return steady and bool(left.solution.statement and right.solution.statement)


def _lead(point: SweepPoint, other: SweepPoint) -> float:
    """What the best plan at a point earns there over the other point's plan."""
    own, theirs = point.solution.statement, other.solution.statement
    assert own is not None and theirs is not None
    lead = own.profit - solver.price(point.solution.model, held(theirs)).profit
    return lead if lead > TIE * money.size(own) else 0.0


def _where_it_turns(steady: bool, left: SweepPoint, right: SweepPoint) -> float | None:
    """The value to try between two points, or None if their plans do not differ."""
    if not _has_lines(steady, left, right):
        return None if traits(left.solution) == traits(right.solution) else (left.value + right.value) / 2
    ahead, behind = _lead(left, right), _lead(right, left)
    if not behind:
        return right.value if ahead else None
    return left.value + (right.value - left.value) * ahead / (ahead + behind)


def _merged(item: Range, turns: list[tuple[float, Turn]]) -> list[Turn]:
    """In rising order. Changes at one value are one change, and so are neighbours that were not placed."""
    merged: list[Turn] = []
    for _, turn in sorted(turns, key=lambda pair: pair[0]):
        touching = merged and merged[-1].high == turn.low
        if touching and (
            is_narrow(item, merged[-1].low, turn.high, 2)
            or not any(is_narrow(item, one.low, one.high, 2) for one in (merged[-1], turn))
        ):
            merged[-1] = merged[-1]._replace(high=turn.high, after=turn.after)
        else:
            merged.append(turn)
    return merged
