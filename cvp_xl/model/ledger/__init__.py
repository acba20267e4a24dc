"""Prices a plan from the tables alone. Every figure that a user sees comes from here."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from cvp_xl.model import charges, curves
from cvp_xl.model.charges import Flow
from cvp_xl.model.data import Model, Resource
from cvp_xl.model.ledger import breaches
from cvp_xl.model.ledger.levels import cheapest_levels, start_of
from cvp_xl.model.ledger.product_lines import product_lines, unchanged
from cvp_xl.model.ledger.rule_sums import RuleSum, rule_sums
from cvp_xl.model.schedule import period_models
from cvp_xl.model.statement import Plan, ProductLine, ResourceLine, Statement, summed


def price(model: Model, plan: Plan, like: Sequence[tuple[Model, Statement]] = ()) -> Statement:
    """Price a plan. One that breaks a limit is priced all the same, with its breaches listed.

    Statements of models `like` this one spare the work for products that are just the same in them.
    """
    models = period_models(model)
    plans = (plan.periods or [plan] * len(models)) if model.periods else [plan]
    known = unchanged(model, plan, like)
    products = product_lines(models, plans, known)
    resources = _resource_lines(models, plans, products)
    sums = [rule_sums(model.rules, *lines) for lines in zip(products, resources, strict=True)]
    statements = [
        Statement(
            plans[at],
            products[at],
            resources[at],
            tuple(each.value for each in sums[at]),
            tuple(breaches.in_period(model, at, products[at], resources[: at + 1], sums[at], known)),
        )
        for at in range(len(models))
    ]
    return _total(model, Plan.over(plans), statements, sums) if model.periods else statements[0]


def flow_of(line: ProductLine, total: ProductLine | None = None) -> Flow:
    """The quantities behind a line. `total` is the product's line for all the periods."""
    made, ever = ([*(route.volume for route in each.routes), each.volume] for each in (line, total or line))
    return Flow(made, line.sold, line.scrapped, line.opening, line.closing, ever)


def resource_line(
    resource: Resource, used: float, level: int | None = None, before: int | None = None
) -> ResourceLine:
    """What a quantity of a resource costs, at the given level or else the cheapest that fits."""
    capacity, move_cost = curves.limit(resource.cost), None
    if resource.steps:
        level = cheapest_levels([resource], [used], [None])[0] if level is None else level
        capacity, move_cost = min(capacity, resource.sizes[level]), charges.move_cost(resource, before, level)
    variable, fixed = (
        curves.total(*charge[1:4]) for charge in charges.resource_charges(resource, used, level)
    )
    tier = curves.tier_at(resource.cost, resource.pricing, used) if resource.cost and used else None
    limit = float(capacity) if math.isfinite(capacity) else None
    return ResourceLine(resource.name, used, variable, fixed, tier, level, limit, move_cost or 0.0)


def _resource_lines(
    models: Sequence[Model], plans: Sequence[Plan], products: Sequence[Sequence[ProductLine]]
) -> list[tuple[ResourceLine, ...]]:
    uses: list[dict[str, list[float]]] = [
        {resource.name: [] for resource in model.resources} for model in models
    ]
    for parts, lines in zip(uses, products, strict=True):
        for line in lines:
            for name, amount in line.usage.items():
                parts[name].append(amount)
    periods: list[list[ResourceLine]] = [[] for _ in models]
    for resources in zip(*(model.resources for model in models), strict=True):
        name = resources[0].name
        used = [math.fsum(parts[name]) for parts in uses]
        levels: Sequence[int | None] = [plan.levels.get(name) for plan in plans]
        if resources[0].steps:
            levels = cheapest_levels(resources, used, levels)
        befores = [start_of(resources[0]), *levels]
        for paid, *arguments in zip(periods, resources, used, levels, befores, strict=False):
            paid.append(resource_line(*arguments))  # type: ignore[arg-type]
    return list(map(tuple, periods))


def _total(
    model: Model, plan: Plan, periods: Sequence[Statement], sums: Sequence[Sequence[RuleSum]]
) -> Statement:
    products = tuple(
        _added(lines, tier=None, opening=lines[0].opening, closing=lines[-1].closing)
        for lines in zip(*(period.products for period in periods), strict=True)
    )
    resources = tuple(
        _added(lines, tier=None, level=lines[0].level if len({line.level for line in lines}) == 1 else None)
        for lines in zip(*(period.resources for period in periods), strict=True)
    )
    overall = [RuleSum.of_all(each) for each in zip(*sums, strict=True)]
    for index, rule in enumerate(model.rules):
        if rule.over == "any":
            overall[index] = rule_sums([rule], products, resources)[0]
    broken = [
        *(breach for period in periods for breach in period.breaches),
        *breaches.over_all(model, overall),
    ]
    return Statement(
        plan, products, resources, tuple(each.value for each in overall), tuple(broken), tuple(periods)
    )


def _added(lines: Sequence[Any], **own: object) -> Any:
    """One item's lines for several periods, as one."""
    for name, values in zip(lines[0]._fields[1:], list(zip(*lines, strict=True))[1:], strict=True):
        if name in own:
            continue
        if name == "routes":
            own[name] = tuple(map(_added, zip(*values, strict=True)))
        elif isinstance(values[0], Mapping):
            own[name] = summed(values)
        else:
            own[name] = None if None in values else math.fsum(values)
    return lines[0]._replace(**own)
