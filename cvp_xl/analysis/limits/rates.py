"""What a unit of a limit is worth over a real amount, and how far each way that rate holds.

Whole units and batches are set aside, since they make a single unit's worth a matter of rounding, and the
plan's capacity levels are held.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from cvp_xl import solver
from cvp_xl.analysis import money
from cvp_xl.analysis.budget import MEDIUM, Budget, is_proven
from cvp_xl.analysis.limits.in_force import Limit, eased, limits_of
from cvp_xl.analysis.variants import at_levels, each_period, levels_of, with_levels, with_products
from cvp_xl.model.data import Model, Product, Route
from cvp_xl.model.statement import Statement

HOLDS = 0.01
"""A rate holds over an amount if it gives the change in profit to within this share."""

NUDGE = 1e-4
"""The share of a limit over which its rate is taken."""

MOST_ROUNDS, MOST_OTHERS = 8, 6

Maker = TypeVar("Maker", Product, Route)


class _UnprovenError(Exception):
    """Time ran out."""


def is_lumpy(model: Model) -> bool:
    return any(p.integer or any(m.setup and m.setup.size for m in p.makers) for p in model.products)


def smooth_plan(
    model: Model, plan: Statement, budget: Budget, *, proven: bool
) -> tuple[Model, Statement] | None:
    """The model that rates are taken in, and its best plan."""
    steady = at_levels(model, levels_of(plan))
    if proven and not is_lumpy(model):
        return steady, solver.price(steady, with_levels(plan.plan))
    steady = with_products(steady, lambda _, product: _smoothed(product))
    solution = budget.solve(steady, tight=True)
    return (steady, solution.statement) if solution.statement and is_proven(solution) else None


def with_rates(
    limits: Sequence[Limit], steady: Model, base: Statement, lumpy: bool, budget: Budget
) -> list[Limit]:
    """For the resources; and where units are lumpy, for the chief of the other limits too."""
    smooth = {limit.key: limit for limit in limits_of(steady, base)}
    found = list(limits)
    resources, others = [], []
    for at, limit in enumerate(limits):
        if (own := smooth.get(limit.key)) is None:
            continue
        if limit.kind == "resource" and own.slack:
            found[at] = limit._replace(rate=0.0, down=min(own.slack, limit.slack))
        elif limit.kind == "resource":
            resources.append(at)
        elif (
            lumpy
            and not own.slack
            and not (limit.kind.startswith("rule") and steady.rules[limit.item].on == "made")
        ):
            others.append(at)
    wanted = [
        at
        for some, most in ((resources, None), (others, MOST_OTHERS))
        for at in sorted(some, key=lambda at: -(limits[at].worth or 0.0))[:most]
    ]
    what = "the rates at which limits are worth more"
    for done, at in enumerate(budget.each(wanted, what, MEDIUM)):
        try:
            line = _Line(steady, base, smooth[limits[at].key], budget)
            found[at] = limits[at]._replace(rate=line.rate)
            if math.isfinite(line.rate):
                found[at] = found[at]._replace(up=line.reach(1) if line.rate else None, down=line.reach(-1))
        except _UnprovenError:
            budget.leave_out(what, done, len(wanted))
            return found
    if not any(limit.is_bottleneck for limit in found):
        _find_blocked(found, [smooth[limits[at].key] for at in resources], steady, base, budget)
    return found


def _find_blocked(
    found: list[Limit], full: Sequence[Limit], steady: Model, base: Statement, budget: Budget
) -> None:
    """A resource is a bottleneck all the same if a fixed cost, a lot or another like it stands in the way."""

    def gain(limits: Sequence[Limit]) -> float:
        more = budget.solve(eased(steady, limits, max(limit.limit for limit in limits)))
        return money.gain(more.statement, base) if more.statement else 0.0

    if not full or not budget.has_time() or (together := gain(full)) <= 0:
        return
    gains = {limit.key: gain([limit]) for limit in full[:MOST_OTHERS] if len(full) > 1 and budget.has_time()}
    gains = {key: own for key, own in gains.items() if own > 0} or {limit.key: together for limit in full}
    found[:] = [limit._replace(doubled=gains[limit.key]) if limit.key in gains else limit for limit in found]


def _smoothed(product: Product) -> Product:
    return replace(_spread(product), integer=False, routes=list(map(_spread, product.routes)))


def _spread(maker: Maker) -> Maker:
    """A batch's set-up, shared among its units."""
    if not (setup := maker.setup) or not setup.size:
        return maker
    usage = dict(maker.usage)
    for name, amount in setup.usage.items():
        usage[name] = usage.get(name, 0.0) + amount / setup.size
    return replace(
        maker, setup=None, usage=usage, variable_cost=maker.variable_cost + setup.cost / setup.size
    )


class _Line:
    """The best profit as one limit is eased, which is a straight line for as long as its rate holds."""

    def __init__(self, model: Model, base: Statement, limit: Limit, budget: Budget) -> None:
        self.model, self.base, self.limit, self.budget = model, base, limit, budget
        self.size = abs(limit.limit) or max(base.mix.values()) or 1.0
        self.nudge = float(f"{NUDGE * self.size:.0e}")
        self.plans: dict[float, Statement | None] = {0.0: base}
        self.noise = 1e-12 * money.size(base) / self.nudge
        slope = self.slope(0.0, self.nudge)
        self.rate = math.inf if slope is None else float(f"{slope:.7g}") if slope > self.noise else 0.0

    def plan(self, by: float) -> Statement | None:
        if by not in self.plans:
            near = self.plans[min(self.plans, key=lambda known: abs(known - by))] or self.base
            solution = self.budget.solve(eased(self.model, [self.limit], by), tight=True, starts=[near.plan])
            if not is_proven(solution):
                raise _UnprovenError
            self.plans[by] = solution.statement
        return self.plans[by]

    def slope(self, start: float, end: float) -> float | None:
        first, last = self.plan(start), self.plan(end)
        return (last.profit - first.profit) / (end - start) if first and last else None

    def agrees(self, slope: float | None, share: float) -> bool:
        return slope is not None and abs(slope - self.rate) <= share * self.rate + self.noise

    def reach(self, way: int) -> float:
        """The plan's own drift says where the line should end, and a solve there confirms it."""
        step, low, high = way * self.nudge, 0.0, math.inf
        is_floor = self.limit.kind in ("commitment", "stock minimum")
        room = math.inf if self.limit.kind.startswith("rule") or is_floor != (way > 0) else self.limit.limit
        for _ in range(MOST_ROUNDS):
            if low + self.nudge > room or not self.agrees(
                self.slope(way * low, way * low + step), 1e-5 if low else HOLDS
            ):
                break
            first, last = self.plan(way * low), self.plan(way * low + step)
            assert first and last
            endless = math.isinf(
                drift := min(low + self.nudge * _steps_left(self.model, first, last, self.limit), room)
            )
            guess = 1e3 * self.size if endless else min(drift, (low + high) / 2)
            for _ in range(MOST_ROUNDS):
                guess = _short_of(guess)
                if self.agrees(self.slope(0.0, way * guess), HOLDS):
                    break
                endless, high, guess = False, guess, self.meeting(way, low, guess)
            else:
                break
            if endless:
                return math.inf
            low = guess
        return float(f"{low:.6g}")

    def meeting(self, way: int, low: float, high: float) -> float:
        """Where the line that profit follows at `high` meets this one; failing that, half way."""
        there, over = self.slope(way * (high - self.nudge), way * high), self.slope(0.0, way * high)
        if there is not None and over is not None and not self.agrees(there, 1e-5):
            meeting = high * (over - there) / (self.rate - there)
            if low + self.nudge < meeting < high - self.nudge:
                return meeting
        return (low + high) / 2


def _short_of(amount: float) -> float:
    """The round figure that it stands for, or else a little less: a hair beyond may have no plan."""
    rounded = float(f"{amount:.6g}")
    return rounded if math.isclose(rounded, amount, rel_tol=1e-8) else amount * (1 - 1e-7)


def _steps_left(model: Model, first: Statement, last: Statement, limit: Limit) -> float:
    """How many times the move from one plan to the next fits before any quantity meets a bound."""
    steps = math.inf
    for (name, start, bounds), (_, end, _) in zip(
        _quantities(model, first), _quantities(model, last), strict=True
    ):
        if abs(move := end - start) > 1e-11 * max(abs(start), 1e-3):
            for bound in bounds:
                is_own = name == limit.name and bound == limit.limit
                if bound is not None and not is_own and (bound - start) / move > 1e-3:
                    steps = min(steps, (bound - start) / move)
    return max(steps, 1.0)


def _quantities(model: Model, plan: Statement) -> Iterator[tuple[str, float, Sequence[float | None]]]:
    for tables, period in each_period(model, plan):
        for product, line in zip(tables.products, period.products, strict=True):
            yield line.name, line.sold, [0.0, product.min_volume, *(bound for bound, _ in product.revenue)]
            yield line.name, line.volume, [0.0, product.min_lot, product.max_volume]
            yield line.name, line.scrapped, [0.0]
            if stock := product.stock:
                yield line.name, line.closing, [stock.min, stock.max]
            for route, share in zip(product.routes, line.routes, strict=True):
                yield (
                    product.route_key(route),
                    share.volume,
                    [route.min_volume, route.min_lot, route.max_volume],
                )
        for resource, paid in zip(tables.resources, period.resources, strict=True):
            yield paid.name, paid.used, [bound for bound, _ in (*resource.cost, *resource.steps)]
        for index, rule in enumerate(model.rules):
            yield (
                rule.name,
                (period if rule.over == "each" else plan).rule_values[index],
                [rule.min, rule.max],
            )
