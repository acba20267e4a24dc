"""What each product makes, sells, uses and earns in a plan."""

import math
from collections.abc import Mapping, Sequence
from typing import get_args

from cvp_xl.model import charges, curves
from cvp_xl.model.charges import Flow
from cvp_xl.model.data import Model, Product
from cvp_xl.model.statement import Plan, ProductLine, RouteLine, Statement
from cvp_xl.model.tuples import quickly

_NOTHING_CHARGED = dict.fromkeys(get_args(charges.Account), 0.0)
_NONE: Mapping[str, float] = {}


def unchanged(model: Model, plan: Plan, like: Sequence[tuple[Model, Statement]]) -> list[ProductLine | None]:
    """By product, its line in another statement that breaks no limit, if nothing of its own has changed."""
    found: list[ProductLine | None] = [None] * len(model.products)
    for other, statement in like if _stand_alone(model) else ():
        if statement.breaches or len(other.products) != len(found) or not _stand_alone(other):
            continue
        for at, (product, was, line) in enumerate(
            zip(model.products, other.products, statement.products, strict=True)
        ):
            if (
                product is was
                and plan.volumes.get(line.name, 0.0) == line.volume == line.sold
                and plan.sold.get(line.name, line.sold) == line.sold
                and not product.routes
                and model.sells_as_made(product)
            ):
                found[at] = line
    return found


def _stand_alone(model: Model) -> bool:
    return not (model.periods or model.components or model.outputs)


def _made(product: Product, volumes: Mapping[str, float]) -> list[float]:
    if not product.routes:
        return [float(volumes.get(product.name, 0.0))]
    shares = [float(volumes.get(product.route_key(route), 0.0)) for route in product.routes]
    return [*shares, math.fsum(shares)]


def product_lines(
    models: Sequence[Model], plans: Sequence[Plan], known: Sequence[ProductLine | None]
) -> list[tuple[ProductLine, ...]]:
    """By period. The `known` lines, from `unchanged`, are not worked out again."""
    first = models[0]
    made = [[_made(product, plan.volumes) for product in first.products] for plan in plans]
    ever: list[list[float]] = (
        made[0]
        if len(made) == 1
        else [list(map(sum, zip(*each, strict=True))) for each in zip(*made, strict=True)]
    )
    opening = [float(product.stock.opening) if product.stock else 0.0 for product in first.products]
    periods = []
    for model, plan, volumes in zip(models, plans, made, strict=True):
        used, yielded = _between_products(first, volumes)
        lines = []
        for product, own, always, held, line in zip(
            model.products, volumes, ever, opening, known, strict=True
        ):
            if line:
                lines.append(line)
                continue
            taken, received = used.get(product.name, 0.0), yielded.get(product.name, 0.0)
            if first.sells_as_made(product):
                flow = quickly(Flow, (own, plan.sold.get(product.name, own[-1]), 0.0, 0.0, 0.0, always))
            else:
                supply = 0.0 if first.is_process(product) else held + own[-1] + received
                sold, scrapped, closing = _disposal(product, plan, supply, taken)
                flow = Flow(own, sold, scrapped, held, closing, always)
            lines.append(_product_line(first, product, flow, taken, received))
        periods.append(tuple(lines))
        opening = [line.closing for line in lines]
    return periods


def _between_products(
    model: Model, made: Sequence[Sequence[float]]
) -> tuple[dict[str, float], dict[str, float]]:
    """How much of each product others use, and how much they yield."""
    used: dict[str, list[float]] = {name: [] for name in model.components}
    yielded: dict[str, list[float]] = {name: [] for name in model.outputs}
    for product, volumes in zip(model.products, made, strict=True) if used or yielded else ():
        if volumes[-1]:
            for totals, amounts in (
                (used, charges.taken(product, volumes)),
                (yielded, charges.given(product, volumes)),
            ):
                for name in amounts.keys() & totals.keys():
                    totals[name].append(amounts[name])
    return {n: math.fsum(parts) for n, parts in used.items()}, {
        n: math.fsum(parts) for n, parts in yielded.items()
    }


def _disposal(product: Product, plan: Plan, supply: float, used: float) -> tuple[float, float, float]:
    """Sold, scrapped and closing stock: as the plan says, and the rest as `Plan` describes."""
    name, stock = product.name, product.stock
    stated = (plan.sold.get(name), plan.stock.get(name), plan.scrapped.get(name))
    room = (
        product.demand,
        0.0 if not stock else math.inf if stock.max is None else stock.max,
        0.0 if product.scrap_cost is None else math.inf,
    )
    reserve = stock.min if stock and stated[1] is None else 0.0
    left = supply - used - math.fsum(amount or 0.0 for amount in stated)
    amounts = []
    for amount, most, kept in zip(stated, room, (reserve, 0.0, 0.0), strict=True):
        if amount is None:
            amount = min(left - kept, most) if left - kept > curves.noise(supply) else 0.0
            if product.integer and abs(amount - round(amount)) <= curves.noise(supply):
                amount = round(amount)
            left -= amount
        amounts.append(float(amount))
    return amounts[0], amounts[2], amounts[1]


def _product_line(model: Model, product: Product, flow: Flow, used: float, yielded: float) -> ProductLine:
    name, volume = product.name, flow.made[-1]
    if not (
        flow.ever[-1] or flow.sold or used or yielded or product.stock or product.routes or flow.scrapped
    ):
        return ProductLine(name, 0.0, 0.0, 0.0, 0.0, None, {}, ())
    amounts = _NOTHING_CHARGED.copy()
    by_route: dict[tuple[str, str], float] = {}
    for account, tiers, shape, quantity, route in charges.product_charges(product, flow):
        amount = curves.total(tiers, shape, quantity)
        amounts[account] += amount
        if route is not None:
            by_route[route, account] = amount
    routes = _route_lines(product, flow, by_route) if by_route else ()
    usage = charges.taken(product, flow.made, flow.closing) if volume or flow.closing else {}
    parts = model.components
    components = {part: usage.pop(part) for part in list(usage) if part in parts} if parts else _NONE
    is_priced = flow.sold and product.revenue
    return ProductLine(
        name,
        volume,
        amounts["price"],
        amounts["variable cost"],
        amounts["fixed cost"],
        curves.tier_at(product.revenue, product.revenue_pricing, flow.sold) if is_priced else None,
        usage,
        routes,
        flow.sold,
        used,
        yielded,
        flow.scrapped,
        flow.opening,
        flow.closing,
        charges.setups(product.setup, volume) + (sum(route.setups for route in routes) if routes else 0.0),
        amounts["setup cost"],
        amounts["commission"],
        amounts["scrap cost"],
        amounts["holding cost"],
        amounts["stock charge"],
        components,
        charges.given(product, flow.made) if model.outputs else _NONE,
    )


def _route_lines(
    product: Product, flow: Flow, charged: Mapping[tuple[str, str], float]
) -> tuple[RouteLine, ...]:
    return tuple(
        RouteLine(
            route.name,
            share,
            charged[route.name, "variable cost"],
            charged[route.name, "fixed cost"],
            charges.setups(route.setup, share),
            charged.get((route.name, "setup cost"), 0.0),
        )
        for route, share in zip(product.routes, flow.made, strict=False)
    )
