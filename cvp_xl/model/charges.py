"""What profit is made of: each amount is a curve, read at one quantity of the plan.

The ledger adds these up, the profit line follows their bends, and the simulation reads them at many
quantities at once. So a quantity may be an array.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from cvp_xl.model.curves import EDGE, ROUNDING, Shape, Tier
from cvp_xl.model.data import Product, Resource, Setup
from cvp_xl.model.tuples import quickly

Account = Literal[
    "price",
    "commission",
    "variable cost",
    "fixed cost",
    "setup cost",
    "scrap cost",
    "holding cost",
    "stock charge",
    "rates",
    "level costs",
]
"""All but "price" are costs. The last two are a resource's."""


class Charge(NamedTuple):
    account: Account
    tiers: Sequence[Tier]
    shape: Shape
    quantity: Any
    route: str | None = None


class Flow(NamedTuple):
    """A product's quantities in one period. `made` has one for each of its `makers`, so its own is last.

    `ever` is the same over all the periods: a fixed cost is paid in each if any is made in one.
    """

    made: Sequence[Any]
    sold: Any
    scrapped: Any = 0.0
    opening: Any = 0.0
    closing: Any = 0.0
    ever: Sequence[Any] = ()


def setups(setup: Setup | None, made: Any) -> Any:
    if setup is None:
        return 0.0
    if setup.size is None:
        return (made > 0) * 1.0
    # What passes a full batch by rounding alone starts no other. This is `curves.noise`, for arrays too.
    noise = ROUNDING * made - (ROUNDING * made - EDGE / 4) * (ROUNDING * made > EDGE / 4)
    return 0.0 - (noise - made) / setup.size // 1


def product_charges(product: Product, flow: Flow) -> Iterator[Charge]:
    yield quickly(Charge, ("price", product.revenue, product.revenue_pricing, flow.sold, None))
    if share := product.commission:
        tiers = [(up_to, price * share) for up_to, price in product.revenue]
        yield Charge("commission", tiers, product.revenue_pricing, flow.sold)
    for maker, made, ever in zip(product.makers, flow.made, flow.ever or flow.made, strict=True):
        route = None if maker is product else maker.name
        yield _at_rate("variable cost", maker.variable_cost, made, route)
        yield quickly(Charge, ("fixed cost", ((0.0, 0.0), (None, maker.fixed_cost)), "lump", ever, route))
        if maker.setup:
            yield _at_rate("setup cost", maker.setup.cost, setups(maker.setup, made), route)
    if product.scrap_cost is not None:
        yield _at_rate("scrap cost", product.scrap_cost, flow.scrapped)
    if stock := product.stock:
        yield _at_rate("holding cost", stock.holding_cost, flow.closing)
        yield _at_rate("stock charge", stock.value, flow.opening - flow.closing)


def taken(product: Product, made: Sequence[Any], closing: Any = 0.0) -> dict[str, Any]:
    """The resources and components that making and storing a product take."""
    usage: dict[str, Any] = {}
    for maker, volume in zip(product.makers, made, strict=True):
        _add(usage, maker.usage, volume)
        if maker.setup:
            _add(usage, maker.setup.usage, setups(maker.setup, volume))
    if product.stock:
        _add(usage, product.stock.usage, closing)
    return usage


def given(product: Product, made: Sequence[Any]) -> dict[str, Any]:
    """The other products that making a product yields."""
    yields: dict[str, Any] = {}
    for maker, volume in zip(product.makers, made, strict=True):
        _add(yields, maker.yields, volume)
    return yields


def resource_charges(resource: Resource, used: Any, level: int | None) -> tuple[Charge, Charge]:
    """Without a `level`, the cheapest that fits is paid."""
    steps = resource.steps if level is None else [resource.steps[level]]
    cheapest = reversed(list(accumulate((cost for _, cost in reversed(steps)), min)))
    levels = [(size, cost) for (size, _), cost in zip(steps, cheapest, strict=True)]
    return Charge("rates", resource.cost, resource.pricing, used), Charge("level costs", levels, "lump", used)


def move_cost(resource: Resource, before: int | None, level: int) -> float | None:
    """What it costs to go from one level to another; None if that is not allowed."""
    if before is None or before == level:
        return 0.0
    each = resource.raise_cost if level > before else resource.cut_cost
    return None if each is None else float(each * abs(level - before))


def _at_rate(account: Account, rate: float, quantity: Any, route: str | None = None) -> Charge:
    return quickly(Charge, (account, ((None, rate),), "incremental", quantity, route))


def _add(totals: dict[str, Any], amounts: Any, times: Any) -> None:
    for name, each in amounts.items():
        totals[name] = totals.get(name, 0.0) + each * times
