"""The next best plans that differ in the range of products or in capacity.

Each plan found splits what is left: the same levels with another range, or some other level. The parts are
searched best first, and the profit at each capacity level spares most of them a solve.
"""

import heapq
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cvp_xl import solver
from cvp_xl.analysis import money
from cvp_xl.analysis.budget import MEDIUM, Budget, is_proven
from cvp_xl.analysis.limits.capacity_levels import LevelProfit, solve_at
from cvp_xl.analysis.plans.sale_desks import desks_for, with_desks, without_desks
from cvp_xl.analysis.variants import levels_of, variant, with_levels
from cvp_xl.model.curves import EDGE
from cvp_xl.model.data import Product, Rule
from cvp_xl.model.schedule import period_models
from cvp_xl.model.solution import Solution
from cvp_xl.model.statement import Statement

WANTED, MOST_SOLVES = 3, 30


class Alternative(NamedTuple):
    """A plan, with the products that it `adds` and `drops` and the resources that it has another level of."""

    solution: Solution
    gives_up: float
    adds: tuple[str, ...]
    drops: tuple[str, ...]
    levels: tuple[str, ...]


class _Unlike(NamedTuple):
    """A plan must drop one of `made`, or add one of `others`."""

    made: frozenset[str]
    others: frozenset[str]

    def admits(self, made: frozenset[str]) -> bool:
        return bool(self.made - made or self.others & made)


class _Part(NamedTuple):
    levels: Mapping[str, int]
    unlike: tuple[_Unlike, ...] = ()
    solution: Solution | None = None


def alternatives(best: Solution, levels: Sequence[LevelProfit], budget: Budget) -> tuple[Alternative, ...]:
    return tuple(itertools.islice(_Search(best, levels, budget).run(), WANTED))


class _Search:
    def __init__(self, best: Solution, levels: Sequence[LevelProfit], budget: Budget) -> None:
        model = self.model = best.model
        assert best.statement is not None
        self.best, self.plan, self.budget = best, best.statement, budget
        self.at_level = {
            (name, level): found.solution
            for name, ladder in itertools.groupby(levels, key=lambda level: level.resource)
            for level, found in enumerate(ladder)
        }
        stepped = [resource for resource in model.resources if len(resource.steps) > 1]
        moving = [r for r in stepped if len(model.periods) > 1 and (r.raise_cost, r.cut_cost) != (None, None)]
        self.choices = [resource for resource in stepped if resource not in moving]
        """A level that may move from period to period is left free."""
        committed = {
            p.name
            for tables in period_models(model)
            for p in tables.products
            if (p.min_volume and not p.stock) or any(route.min_volume for route in p.routes)
        }
        self.desks = desks_for(model)
        self.range = {
            p.name: p
            for p in model.products
            if (model.can_make(p) or p.name in self.desks)
            and (p.revenue or model.is_process(p))
            and p.name not in committed
        }
        # Adding anything else is no decision: a little of it costs next to nothing, and more would not pay.
        ruled = {key for rule in model.rules if rule.on == "made" for key in rule.terms}
        self.weighty = frozenset(name for name, p in self.range.items() if name in ruled or _has_threshold(p))
        self.waiting: list[tuple[float, bool, int, _Part]] = []
        self.order = itertools.count()

    def run(self) -> Iterator[Alternative]:
        what, solves, given = "the next best plans", 0, 0
        self.split(_Part({}), self.plan)
        if self.waiting:
            self.budget.begin(what, MEDIUM)
        while self.waiting:
            part = heapq.heappop(self.waiting)[-1]
            if part.solution is None:
                if (solves := solves + 1) > MOST_SOLVES:
                    return
                solution = self.solve(part) if self.budget.has_time() else None
                if solution is None or solution.status == "no-plan":
                    self.budget.leave_out(what, given, WANTED)
                    return
                self.keep(part._replace(solution=solution), 0.0)
            elif plan := part.solution.statement:
                if (again := self.without_tokens(part, plan)) is not None:
                    self.keep(again, plan.profit)
                    continue
                if self.needs_its_levels(plan) and (
                    any(plan.mix.values()) or plan.fixed_cost < self.plan.fixed_cost
                ):
                    given += 1
                    yield self.described(part.solution, plan)
                self.split(part, plan)

    def keep(self, part: _Part, bound: float) -> None:
        if part.solution:
            if not part.solution.statement:
                return
            bound = part.solution.statement.profit
        heapq.heappush(self.waiting, (-bound, part.solution is None, next(self.order), part))

    def made(self, plan: Statement) -> frozenset[str]:
        return frozenset(name for name in self.range if self.amount(plan, name))

    def amount(self, plan: Statement, name: str) -> float:
        return plan.sold[name] if name in self.desks else plan.mix[name]

    def split(self, part: _Part, plan: Statement) -> None:
        chosen, levels, made = levels_of(plan)[0], dict(part.levels), self.made(plan)
        for resource in self.choices:
            if (name := resource.name) not in part.levels:
                for level in range(len(resource.steps)):
                    if level != chosen[name]:
                        self.bound(_Part({**levels, name: level}, part.unlike), plan.profit)
                levels[name] = chosen[name]
        if made or self.weighty:
            self.keep(_Part(levels, (*part.unlike, _Unlike(made, self.weighty - made))), plan.profit)

    def bound(self, part: _Part, bound: float) -> None:
        """No plan at some levels beats the best at any one of them, which may itself be among them."""
        for known in (self.at_level[pair] for pair in part.levels.items()):
            if known.status == "infeasible":
                return
            if known.statement and is_proven(known):
                bound = min(bound, known.statement.profit)
                if not part.unlike and part.levels.items() <= levels_of(known.statement)[0].items():
                    part = part._replace(solution=known)
        self.keep(part, bound)

    def solve(self, part: _Part) -> Solution:
        model = self.model
        rules = [
            Rule(
                f"Unlike plan {number}",
                {
                    self.desks.get(name, name): -1.0 if name in made else 1.0
                    for name in self.range
                    if name in made or name in others
                },
                "made",
                min=1.0 - len(made),
                over="any" if model.periods else "each",
            )
            for number, (made, others) in enumerate(part.unlike)
        ]
        if not all(rule.terms for rule in rules):
            return Solution(model, "infeasible")
        selling = with_desks(model, self.desks)
        found = solve_at(variant(selling, rules=[*selling.rules, *rules]), part.levels, self.budget, [])
        plan = (
            solver.price(model, without_desks(found.statement.plan, self.desks)) if found.statement else None
        )
        return replace(found, model=model, statement=plan)

    def without_tokens(self, part: _Part, plan: Statement) -> _Part | None:
        """A token amount that only makes a plan count as different is no alternative, and is ruled out."""
        made = self.made(plan)
        tokens = frozenset(name for name in made if _is_token(self.range[name], self.amount(plan, name)))
        unlike = tuple(
            u if u.admits(made - tokens) else u._replace(others=u.others - tokens) for u in part.unlike
        )
        return None if unlike == part.unlike else _Part(part.levels, unlike)

    def needs_its_levels(self, plan: Statement) -> bool:
        thrifty = solver.price(self.model, with_levels(plan.plan))
        return all(levels_of(thrifty)[0][r.name] == levels_of(plan)[0][r.name] for r in self.choices)

    def described(self, solution: Solution, plan: Statement) -> Alternative:
        was, now = self.made(self.plan), self.made(plan)
        before, after = levels_of(self.plan)[0], levels_of(plan)[0]
        return Alternative(
            solution,
            money.gain(self.plan, plan),
            tuple(name for name in self.range if name in now and name not in was),
            tuple(name for name in self.range if name in was and name not in now),
            tuple(r.name for r in self.choices if before[r.name] != after[r.name]),
        )


def _has_threshold(product: Product) -> bool:
    """Does making any at all cost something, or mean making a real amount?"""
    return bool(
        product.fixed_cost or product.min_lot or product.setup or (product.integer and product.demand <= 1)
    )


def _is_token(product: Product, volume: float) -> bool:
    token = 1.0 if product.integer else EDGE
    return volume <= 1.001 * token and product.min_lot < token < (product.demand or float("inf"))
