"""Warnings: what is allowed, but is more often a slip than meant."""

from collections.abc import Iterator

from cvp_xl.errors import Problem
from cvp_xl.model import curves
from cvp_xl.model.curves import EDGE
from cvp_xl.model.data import Field, Model, Product, Route
from cvp_xl.model.recipes import spare_parts
from cvp_xl.model.schedule import period_models
from cvp_xl.model.statement import ProductLine, Statement
from cvp_xl.wording import figure, listing


def cautions(model: Model) -> list[Problem]:
    """Warnings about a valid model."""
    found = [
        Problem(model.where(*path), f"{owner}'s {what} is {figure(value)}, below zero. Check the sign.")
        for path, owner, what, value in _negative_amounts(model)
    ]
    for index, product in enumerate(model.products):
        if not (product.min_lot or product.max_volume):
            continue
        if product.min_lot > product.demand and model.sells_as_made(product) and not model.schedule:
            message = (
                f"{product.name}'s minimum lot of {figure(product.min_lot)} is more than the "
                f"{figure(product.demand)} that can be sold, so it is never made."
            )
            found.append(Problem(model.where("products", index, "min_lot"), message))
        for name in ("min_lot", "max_volume") if not model.can_make(product) else ():
            if getattr(product, name):
                message = (
                    f"{product.name} only comes out of other products, so its {name.replace('_', ' ')} "
                    "has no effect. Limit the product that yields it."
                )
                found.append(Problem(model.where("products", index, name), message))
    if spare := spare_parts(model):
        message = (
            f"{listing(list(spare))} {'have' if len(spare) > 1 else 'has'} no price, and nothing uses "
            f"{'them' if len(spare) > 1 else 'it'}, so none is made. Give a price to any that is sold."
        )
        found.append(Problem(model.where("products", next(iter(spare.values()))), message))
    for index, resource in enumerate(model.resources):
        for level in range(1, len(resource.steps)):
            if resource.steps[level][1] < resource.steps[level - 1][1]:
                message = (
                    f"{resource.name} costs less at {figure(resource.sizes[level])} than at the level "
                    "below. Each level takes its total fixed cost, not the extra."
                )
                found.append(Problem(model.where("resources", index, "steps", level, 1), message))
    return found


def plan_cautions(model: Model, statement: Statement) -> list[Problem]:
    """Warnings about a plan. One that would hold for several periods is given for the first."""
    found: dict[str, Problem] = {}
    for at, (period, lines) in enumerate(
        zip(period_models(model), statement.periods or [statement], strict=True)
    ):
        for where, message in _slivers(period, lines) + _near_bounds(period, lines):
            found.setdefault(
                where, Problem(where, f"in {model.periods[at]}, {message}" if model.periods else message)
            )
    return [*found.values(), *_paper_profits(model, statement)]


def _paper_profits(model: Model, statement: Statement) -> Iterator[Problem]:
    """Stock that is made for no sale and no limit is made because the books value it above its cost."""
    for index, (product, line) in enumerate(zip(model.products, statement.products, strict=True)):
        if not (stock := product.stock) or not stock.value or not line.volume:
            continue
        spare = line.closing - max(stock.min, stock.closing)
        lots = [
            max(maker.min_lot, (maker.setup and maker.setup.full and maker.setup.size) or 0.0)
            for maker in product.makers
        ]
        if min(spare, line.volume) > max(
            *lots, product.integer, curves.noise(line.closing)
        ) and stock.value > _unit_cost(model, line):
            yield Problem(
                model.where("products", index, "stock", "value"),
                f"the plan ends with {figure(spare)} more of {product.name} in stock than it must, because "
                f"its value of {figure(stock.value)} is above its cost. That profit is only on paper: "
                "lower the value to its cost.",
            )


def _unit_cost(model: Model, line: ProductLine) -> float:
    """A floor: its own variable cost, and its resources at their lowest rates."""
    resources = (model.resources[model.resource_index[name]] for name in line.usage)
    paid = sum(min((rate for _, rate in r.cost), default=0.0) * line.usage[r.name] for r in resources)
    return (line.variable_cost + paid) / line.volume


def _slivers(model: Model, statement: Statement) -> list[Problem]:
    """Warnings for a plan that makes a token amount of something, so that a rule counts it as made."""
    counted = {key for rule in model.rules if rule.on == "made" for key in rule.terms}
    if not counted:
        return []
    found = []
    for index, (product, line) in enumerate(zip(model.products, statement.products, strict=True)):
        token = 1.0 if product.integer else EDGE
        if product.name in counted and _is_token(line.volume, token, product.min_lot or product.min_volume):
            message = f"the plan makes only {figure(token)} of {product.name}, which a rule counts as made."
            found.append(
                Problem(model.where("products", index, "min_lot"), f"{message} Give it a minimum lot.")
            )
        for number, (route, share) in enumerate(zip(product.routes, line.routes, strict=True)):
            if (key := product.route_key(route)) in counted and _is_token(
                share.volume, token, route.min_lot or route.min_volume
            ):
                message = (
                    f"the plan makes only {figure(token)} of {key}, which a rule counts as made. "
                    "Give the route a minimum lot."
                )
                found.append(Problem(model.where("products", index, "routes", number), message))
    return found


def _near_bounds(model: Model, statement: Statement) -> list[Problem]:
    """Warnings for a plan that would be priced quite differently if its quantities were rounded."""
    lists = [
        (("products", index, "revenue"), product.revenue, product.revenue_pricing, line.name, line.sold)
        for index, (product, line) in enumerate(zip(model.products, statement.products, strict=True))
        if product.revenue_pricing.startswith("all-units")
    ] + [
        (("resources", index, "cost"), resource.cost, resource.pricing, line.name, line.used)
        for index, (resource, line) in enumerate(zip(model.resources, statement.resources, strict=True))
        if resource.pricing != "incremental"
    ]
    found = []
    for path, tiers, pricing, name, quantity in lists:
        for number, (bound, _) in enumerate(tiers[:-1]):
            if bound and abs(quantity - bound) <= 1.5 * curves.edge(bound):
                rate, at_bound = (tiers[curves.tier_at(tiers, pricing, q)][1] for q in (quantity, bound))
                if rate != at_bound:
                    message = (
                        f"the plan keeps {name} just {'above' if quantity > bound else 'below'} "
                        f"{figure(bound)}, for the rate of {figure(rate)}. Do not round it: at "
                        f"{figure(bound)} every unit is priced at {figure(at_bound)}."
                    )
                    found.append(Problem(model.where(*path, number, 0), message))
    return found


def _is_token(volume: float, token: float, least: float) -> bool:
    return not least and 0 < volume <= token * 1.001


def _negative_amounts(model: Model) -> Iterator[tuple[Field, str, str, float]]:
    for index, product in enumerate(model.products):
        for tier, (_, price) in enumerate(product.revenue):
            if price < 0:
                yield ("products", index, "revenue", tier, 1), product.name, "unit price", price
        if not product.routes and product.fixed_cost >= 0 and product.variable_cost >= 0:
            continue
        items: list[Product | Route] = [product, *product.routes]
        for number, item in enumerate(items):
            for name in ("fixed_cost", "variable_cost"):
                if (amount := getattr(item, name)) < 0:
                    path = ("routes", number - 1, name) if number else (name,)
                    yield ("products", index, *path), item.name, name.replace("_", " "), amount
    for index, resource in enumerate(model.resources):
        for table, what in (("cost", "unit cost"), ("steps", "fixed cost")):
            for row, (_, amount) in enumerate(getattr(resource, table)):
                if amount < 0:
                    yield ("resources", index, table, row, 1), resource.name, what, amount
