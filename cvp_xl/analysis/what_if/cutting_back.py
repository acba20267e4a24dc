"""The plan when demand falls short: volumes only fall, each as little as the model's limits allow."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cvp_xl.analysis import money
from cvp_xl.analysis.budget import Budget
from cvp_xl.analysis.variants import at_levels, each_period, levels_of, with_products
from cvp_xl.analysis.what_if.levers import OF_SALES, Lever, Move
from cvp_xl.model.charges import Flow
from cvp_xl.model.curves import ROUNDING, exceeds
from cvp_xl.model.data import Model, Product
from cvp_xl.model.solution import Solution
from cvp_xl.model.statement import ProductLine, Statement

PREMIUM = 1000.0
"""What a sale that is kept counts for, in times its price: more than any cost of keeping it."""

MOST_ROUNDS = 200


class _Side(NamedTuple):
    """Σ weight × x ≤ most, by product index, over the products in the plan."""

    weights: dict[int, float]
    most: float
    counts_made: bool


def cuts_are_forced(model: Model, plan: Statement) -> bool:
    """Is there one largest plan for any demand, which `forced_cuts` finds? Otherwise it takes a solve."""
    return (
        not model.periods
        and all(model.sells_as_made(p) and p.revenue_pricing != "demand-curve" for p in model.products)
        and not any(maker.setup and maker.setup.full for maker in model.makers())
        and not any(route.min_lot or route.setup for p in model.products for route in p.routes)
        and all(rule.on in ("volume", "sold", "made") for rule in model.rules)
        and all(key in model.product_index for rule in model.rules for key in rule.terms)
        and all(sum(weight > 0 for weight in side.weights.values()) <= 1 for side in _sides(model, plan))
    )


def _sides(model: Model, plan: Statement) -> Iterator[_Side]:
    """The sides of rules that a fall can break."""
    for rule in model.rules:
        for sign, bound in ((1.0, rule.max), (-1.0, rule.min)):
            weights = {
                model.product_index[key]: sign * w for key, w in rule.terms.items() if plan.mix[key] and w
            }
            if bound is not None and min(weights.values(), default=0.0) < 0:
                yield _Side(weights, sign * bound, rule.on == "made")


def forced_cuts(model: Model, plan: Statement, moves: Mapping[Lever, Move]) -> tuple[list[Flow], Any, Any]:
    """Each product's flows for all draws at once; which draws keep every limit; and which did not settle."""
    volumes: list[Any] = [line.volume for line in plan.products]
    limits: dict[int, Any] = {}
    for (part, index), move in moves.items():
        if part in OF_SALES and plan.products[index].volume:
            limits[index] = _limit(limits.get(index, model.products[index].demand), move)
            volumes[index] = _allowed(model.products[index], limits[index], plan.products[index].volume)
    sides, broken = list(_sides(model, plan)), False
    falling: Any = False
    for _ in range(MOST_ROUNDS):
        falling = broken = False
        for weights, most, counts_made in sides:
            terms = {i: w * (volumes[i] > 0 if counts_made else volumes[i]) for i, w in weights.items()}
            excess = sum(terms.values()) - most
            over = excess > ROUNDING * (sum(map(abs, terms.values())) + abs(most))
            index = max(weights, key=weights.__getitem__)
            if weights[index] < 0:
                broken = broken | over
                continue
            now = volumes[index]
            room = 0.0 if counts_made else now - excess / weights[index]
            volumes[index] = np.where(over, _allowed(model.products[index], room, now), now)
            broken, falling = broken | (over & (now == 0)), falling | (over & (now > 0))
        if not np.any(falling):
            break
    flows = []
    for product, line, volume in zip(model.products, plan.products, volumes, strict=True):
        floors = [math.ceil(r.min_volume) if product.integer else r.min_volume for r in product.routes]
        broken = broken | (volume < max(product.min_volume, sum(floors)) * (1 - ROUNDING))
        flows.append(Flow([*_by_route(product, line, floors, volume), volume], volume))
    return flows, np.logical_not(broken), falling & np.logical_not(broken)


def _limit(demand: Any, move: Move) -> Any:
    """A percentage does nothing to a demand without a limit."""
    finite = np.isfinite(demand)
    return np.where(finite | (move.scale == 0), move.of(np.where(finite, demand, 0.0)), np.inf)


def _allowed(product: Product, most: Any, now: Any) -> Any:
    volume = np.clip(np.floor(most * (1 + ROUNDING)) if product.integer else most, 0.0, now)
    return np.where(volume < product.min_lot * (1 - ROUNDING), 0.0, volume) if product.min_lot else volume


def _by_route(product: Product, line: ProductLine, floors: list[float], volume: Any) -> Iterator[Any]:
    """The routes fall in proportion to what each has above its commitment."""
    above = line.volume - sum(floors)
    share = np.maximum(volume - sum(floors), 0.0) / above if above > 0 else 0.0
    room, before = 0.0, 0.0
    for route, floor in zip(line.routes, floors, strict=True):
        room += route.volume - floor
        so_far = np.round(room * share) if product.integer else room * share
        yield floor + so_far - before
        before = so_far


def solved_cut(then: Model, plan: Statement, budget: Budget) -> Solution:
    """For one draw of demand: the most sales that can be kept, and among such plans the cheapest."""
    periods = list(each_period(then, plan))
    if not any(
        exceeds(line.sold, product.demand)
        for tables, period in periods
        for product, line in zip(tables.products, period.products, strict=True)
    ):
        return Solution(then, "optimal", plan)
    usual = money.size(plan) / (math.fsum(plan.sold.values()) or 1.0) or 1.0

    def capped(at: int, product: Product) -> Product:
        index = then.product_index[product.name]
        line = periods[at][1].products[index]
        routes = [
            replace(r, max_volume=share.volume) for r, share in zip(product.routes, line.routes, strict=True)
        ]
        worth = PREMIUM * max(plan.products[index].price or 0.0, usual / 10)
        return replace(
            product,
            revenue=[(min(line.sold, product.demand), worth)] if product.revenue else (),
            revenue_pricing="incremental",
            commission=0.0,
            min_volume=min(product.min_volume, line.sold if product.revenue else line.volume),
            max_volume=line.volume,
            routes=routes,
        )

    return budget.solve(with_products(at_levels(then, levels_of(plan)), capped), tight=True)
