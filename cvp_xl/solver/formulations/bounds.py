"""How large each volume of a plain model can usefully be. No number here is a guess."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from cvp_xl.model import curves
from cvp_xl.model.curves import EDGE
from cvp_xl.model.data import Model, Product, Route, Rule
from cvp_xl.solver.goal import Goal

_PASSES = 5


@dataclass(slots=True)
class _Source:
    """A route, or a product without routes: what volumes are made of."""

    key: str
    product: Product
    route: Route | None
    usage: Mapping[str, float]
    most: float
    rules: list["_VolumeRule"] = field(default_factory=list)


@dataclass
class _VolumeRule:
    """One side of a rule, as `Σ weight × source ≤ limit`."""

    weights: dict[str, float]
    limit: float


def most_volumes(model: Model, goal: Goal) -> dict[str, float]:
    """By product and by route, a volume that some best plan stays within; infinite if none is known."""
    limits = {resource.name: resource.limit for resource in model.resources}
    sales = most_by_sales(model, goal.most_sales)
    most = {
        p.name: min(p.demand, sales.get(p.name, math.inf), _allowed(p.usage, limits)) for p in model.products
    }
    sources = {s.key: s for p in model.products for s in _sources(p, most[p.name], limits)}
    rules = [side for rule in model.rules if rule.on == "volume" for side in _sides(model, rule, sources)]
    for _ in range(_PASSES):
        before = [source.most for source in sources.values()]
        for rule in rules:
            _apply(rule, sources)
        if goal.aim != "closest":
            _stop_where_unprofitable(model, goal, sources)
        if not rules or before == [source.most for source in sources.values()]:
            break
    most.update((key, source.most) for key, source in sources.items())
    for product in model.products:
        if product.routes:
            most[product.name] = min(
                most[product.name], sum(most[product.route_key(r)] for r in product.routes)
            )
    return most


def _allowed(usage: Mapping[str, float], limits: Mapping[str, float]) -> float:
    most = math.inf
    for name, amount in usage.items():
        if amount and (allowed := limits[name] / amount) < most:
            most = allowed
    return most


def most_by_sales(model: Model, sales: float) -> dict[str, float]:
    if math.isinf(sales) or any(price < 0 for product in model.products for _, price in product.revenue):
        return {}

    def most(product: Product) -> float:
        tiers = curves.segments(product.revenue, product.revenue_pricing)
        within = [tier for tier in tiers if not curves.exceeds(tier.base + tier.rate * tier.start, sales)]
        ends = (max(t.start, min(t.end, (sales - t.base) / t.rate)) if t.rate else t.end for t in within)
        return max(ends, default=0.0)

    return {
        product.name: most(product) for product in model.products if product.revenue_pricing != "demand-curve"
    }


def _sources(product: Product, most: float, limits: Mapping[str, float]) -> list[_Source]:
    sources = []
    for route in product.routes:
        usage = {n: product.usage.get(n, 0) + route.usage.get(n, 0) for n in {**product.usage, **route.usage}}
        own = math.inf if route.max_volume is None else route.max_volume
        sources.append(
            _Source(product.route_key(route), product, route, usage, min(most, own, _allowed(usage, limits)))
        )
    return sources or [_Source(product.name, product, None, product.usage, most)]


def _sides(model: Model, rule: Rule, sources: Mapping[str, _Source]) -> list[_VolumeRule]:
    weights: dict[str, float] = {}
    for key, weight in rule.terms.items():
        product = None if key in sources else model.products[model.product_index[key]]
        for part in map(product.route_key, product.routes) if product else [key]:
            weights[part] = weights.get(part, 0.0) + weight
    sides = [
        _VolumeRule({key: sign * weight for key, weight in weights.items() if weight}, sign * limit)
        for sign, limit in ((1, rule.max), (-1, rule.min))
        if limit is not None
    ]
    for side in sides:
        for key in side.weights:
            sources[key].rules.append(side)
    return sides


def _apply(rule: _VolumeRule, sources: Mapping[str, _Source]) -> None:
    parts = [rule.limit, *(-weight * sources[key].most for key, weight in rule.weights.items() if weight < 0)]
    room = math.fsum(parts)
    if parts[0] < 0:
        room += 1e-14 * -parts[0]  # What the subtraction may have rounded away.
    for key, weight in rule.weights.items():
        if weight > 0:
            sources[key].most = min(sources[key].most, max(room / weight, 0.0))


def _stop_where_unprofitable(model: Model, goal: Goal, sources: Mapping[str, _Source]) -> None:
    """Past every bend point all is linear. If a unit earns nothing there, cutting back loses nothing."""
    last_tiers = {r.name: curves.segments(r.cost, r.pricing)[-1] for r in model.resources if r.cost}
    heaviest: dict[int, float] = {}
    for source in sources.values():
        product, route = source.product, source.route
        price = product.revenue[-1][1]
        costs = product.variable_cost + (route.variable_cost if route else 0.0)
        priced = [(last_tiers[name], amount) for name, amount in source.usage.items() if name in last_tiers]
        costs += sum([tier.rate * amount for tier, amount in priced])
        if price - costs > 1e-14 * abs(price) or (price < 0 and goal.watches_sales):
            continue
        enough = [EDGE, product.min_volume, product.min_lot, route.min_volume if route else 0.0]
        enough += [up_to + curves.edge(up_to) for up_to, _ in product.revenue[-2:-1] if up_to is not None]
        enough += [(t.start + curves.edge(t.start)) / amount for t, amount in priced if amount and t.start]
        for rule in source.rules:
            if (weight := rule.weights[source.key]) < 0:
                if id(rule) not in heaviest:
                    heaviest[id(rule)] = sum(w * sources[k].most for k, w in rule.weights.items() if w > 0)
                enough.append((heaviest[id(rule)] - rule.limit) / -weight)
        if (needed := max(enough)) < source.most:
            source.most = min(source.most, math.ceil(needed) if product.integer else needed)
