"""The limits that a priced plan breaks, each with its cell."""

from collections.abc import Iterator, Sequence

from cvp_xl.errors import Problem
from cvp_xl.model import curves
from cvp_xl.model.charges import move_cost
from cvp_xl.model.curves import exceeds
from cvp_xl.model.data import Field, Maker, Model, Product, Resource, Rule
from cvp_xl.model.ledger.levels import start_of
from cvp_xl.model.ledger.rule_sums import RuleSum
from cvp_xl.model.schedule import period_models
from cvp_xl.model.statement import ProductLine, ResourceLine
from cvp_xl.wording import figure

Found = Iterator[tuple[Field, str]]


def in_period(
    whole: Model,
    period: int,
    products: Sequence[ProductLine],
    resources: Sequence[Sequence[ResourceLine]],
    sums: Sequence[RuleSum],
    sound: Sequence[ProductLine | None],
) -> Iterator[Problem]:
    """`resources` has the lines of each period up to this one. The `sound` lines have been checked before."""
    model, lead = period_models(whole)[period], f"in {whole.periods[period]}, " if whole.periods else ""
    is_last = period + 1 >= len(whole.periods)
    for index, (product, line) in enumerate(zip(model.products, products, strict=True)):
        for path, message in () if sound[index] else _of_product(whole, product, line, is_last):
            yield Problem(model.where("products", index, *path), lead + message)
    for index, (resource, paid) in enumerate(zip(model.resources, resources[-1], strict=True)):
        before = resources[-2][index].level if period else start_of(resource)
        for path, message in _of_resource(resource, paid, before):
            yield Problem(model.where("resources", index, *path), lead + message)
    for index, (rule, found) in enumerate(zip(model.rules, sums, strict=True)):
        for path, message in _of_rule(rule, found) if rule.over == "each" or not whole.periods else ():
            yield Problem(model.where("rules", index, *path), lead + message)


def over_all(model: Model, sums: Sequence[RuleSum]) -> Iterator[Problem]:
    for index, (rule, found) in enumerate(zip(model.rules, sums, strict=True)):
        for path, message in _of_rule(rule, found) if rule.over != "each" else ():
            yield Problem(model.where("rules", index, *path), f"over all periods, {message}")


def _of_product(model: Model, product: Product, line: ProductLine, is_last: bool) -> Found:
    name, as_made = product.name, model.sells_as_made(product)
    committed, does = (line.sold, "has" if as_made else "sells") if product.revenue else (line.volume, "has")
    if exceeds(line.sold, product.demand):
        reason = f"at most {figure(product.demand)} can be sold" if product.revenue else "it has no price"
        yield product.demand_field, f"the plan {does} {figure(line.sold)} of {name}, but {reason}."
    if exceeds(product.min_volume, committed):
        reason = f"the commitment is {figure(product.min_volume)}"
        yield ("min_volume",), f"the plan {does} {figure(committed)} of {name}, but {reason}."
    if product.min_lot or product.max_volume is not None or product.setup:
        yield from _of_maker(product, name, line.volume, ())
    if product.integer and any(
        parts := [v for v in (line.volume, line.sold, *(r.volume for r in line.routes)) if v % 1]
    ):
        yield ("integer",), f"the plan has {figure(parts[0])} of {name}, but it comes in whole units."
    for number, (route, share) in (
        enumerate(zip(product.routes, line.routes, strict=True)) if line.routes else ()
    ):
        key = product.route_key(route)
        if exceeds(route.min_volume, share.volume):
            reason = f"the commitment is {figure(route.min_volume)}"
            yield (
                ("routes", number, "min_volume"),
                f"the plan has {figure(share.volume)} of {key}, but {reason}.",
            )
        yield from _of_maker(route, key, share.volume, ("routes", number))
    if not as_made or line.sold != line.volume:
        yield from _of_balance(model, product, line)
        yield from _of_stock(product, line, is_last)


def _of_maker(maker: Maker, key: str, volume: float, path: Field) -> Found:
    reasons: list[tuple[Field, str]] = []
    if volume and exceeds(maker.min_lot, volume):
        reasons.append((("min_lot",), f"the least lot is {figure(maker.min_lot)}"))
    if maker.max_volume is not None and exceeds(volume, maker.max_volume):
        reasons.append((("max_volume",), f"the most is {figure(maker.max_volume)}"))
    setup = maker.setup
    if (
        setup
        and setup.full
        and (size := setup.size)
        and abs(volume - round(volume / size) * size) > curves.noise(volume)
    ):
        reasons.append((("setup", "full"), f"it comes in full batches of {figure(size)}"))
    for field, reason in reasons:
        yield (*path, *field), f"the plan has {figure(volume)} of {key}, but {reason}."


def _of_balance(model: Model, product: Product, line: ProductLine) -> Found:
    name = product.name
    if line.volume and not model.can_make(product):
        yield (), f"the plan makes {figure(line.volume)} of {name}, but it only comes out of other products."
    if line.scrapped and product.scrap_cost is None:
        yield ("scrap_cost",), f"the plan scraps {figure(line.scrapped)} of {name}, but it has no scrap cost."
    had = 0.0 if model.is_process(product) else line.opening + line.volume + line.yielded
    needed = line.sold + line.used + line.scrapped + line.closing
    if exceeds(needed, had):
        yield (), f"the plan needs {figure(needed)} of {name}, but has only {figure(had)}."
    elif exceeds(had, needed):
        yield (
            (),
            f"the plan has {figure(had - needed)} of {name} left over, "
            "which is not sold, used, stored or scrapped.",
        )


def _of_stock(product: Product, line: ProductLine, is_last: bool) -> Found:
    stock, reasons = product.stock, []
    if stock is None:
        reasons += [("max", "it is not stocked")] if line.closing else []
    else:
        if exceeds(stock.min, line.closing):
            reasons.append(("min", f"the least is {figure(stock.min)}"))
        elif is_last and exceeds(stock.closing, line.closing):
            reasons.append(("closing", f"it must close with {figure(stock.closing)}"))
        if stock.max is not None and exceeds(line.closing, stock.max):
            reasons.append(("max", f"the most is {figure(stock.max)}"))
    for field, reason in reasons:
        yield (
            ("stock", field),
            f"the plan leaves {figure(line.closing)} of {line.name} in stock, but {reason}.",
        )


def _of_resource(resource: Resource, line: ResourceLine, before: int | None) -> Found:
    if line.capacity is not None and exceeds(line.used, line.capacity):
        by_level = line.level is not None and line.capacity < curves.limit(resource.cost)
        path = ("steps", line.level or 0) if by_level else ("cost", len(resource.cost) - 1)
        yield (*path, 0), f"the plan needs {resource.amount(line.used)}; {figure(line.capacity)} can be had."
    if line.level is not None and before is not None and move_cost(resource, before, line.level) is None:
        way = "raise" if line.level > before else "cut"
        move = f"the plan takes {resource.name} from level {before + 1} to {line.level + 1}"
        yield (f"{way}_cost",), f"{move}, but without a {way} cost that is not allowed."


def _of_rule(rule: Rule, found: RuleSum) -> Found:
    if rule.min is not None and found.beyond(rule.min) < 0:
        yield (
            ("min",),
            f'the rule "{rule.name}" comes to {figure(found.value)}; its least is {figure(rule.min)}.',
        )
    if rule.max is not None and found.beyond(rule.max) > 0:
        yield (
            ("max",),
            f'the rule "{rule.name}" comes to {figure(found.value)}; its most is {figure(rule.max)}.',
        )
