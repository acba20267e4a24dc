"""What was understood, in a few sentences: which column is the price, and what limits what."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain, compress

from cvp_xl.model.data import Model, Resource
from cvp_xl.tables import catalogue
from cvp_xl.tables.input_table import Table
from cvp_xl.tables.shape.sifting import Sifted
from cvp_xl.wording import counted, figure, listing

_MOST_RESOURCES = 6


def understood(sifted: Sifted, model: Model, scale: str) -> tuple[str, ...]:
    table = sifted.tables[catalogue.PRODUCTS]
    way = "across from" if table.is_turned else "down from"
    names = listing([product.name for product in model.products], most=4)
    lines = [
        f"{counted(len(model.products), 'product')}, {way} {table.address(table.rows[0])}: {names}.",
        _money(sifted, model) + (f" Money is in {scale}." if scale else ""),
        _volumes(sifted, model),
        *_resources(model),
        _others(model),
        _periods(model),
    ]
    if checked := [f'"{header}"' for header in dict.fromkeys(table.findings.checked)]:
        lines.append(
            f"Your own {listing(checked)} {'agree' if checked[1:] else 'agrees'} with these figures."
        )
    return tuple(filter(None, lines))


def _named(table: Table, column: str | int) -> str:
    return f'"{table.header(column)}" ({table.address(table.header_row, column)})'


def _sources(sifted: Sifted, own: str, *in_revenue: str) -> str:
    products, revenue = sifted.tables[catalogue.PRODUCTS], sifted.tables[catalogue.REVENUE]
    places = [(products, own), *((revenue, header) for header in in_revenue)]
    return listing(
        [_named(t, header) for t, header in places if header in t.columns and not t.is_empty(header)]
    )


def _money(sifted: Sifted, model: Model) -> str:
    table = sifted.tables[catalogue.PRODUCTS]
    price, margin = _sources(sifted, "Unit price", "Unit price", "Total revenue"), _sources(sifted, "Margin")
    parts = " + ".join(f'"{table.header(column)}"' for column in table.cost_parts)
    cost = _sources(sifted, "Variable cost") or parts
    if model.settings.margins:
        clauses = [f"The margin is {margin or price}, and no price is given"]
    elif price:
        clauses = [f"The price is {price}"]
    else:
        clauses = [f"The price is {margin} plus the variable cost" if margin else "Nothing is sold"]
    if cost or (price and margin):
        clauses.append(f"the variable cost is {cost or f'the price less {margin}'}")
    elif not model.settings.margins:
        clauses.append("products have no variable cost of their own")
    if fixed := _sources(sifted, "Fixed cost"):
        clauses.append(f"{fixed} is paid only for a product that is made")
    if setup := _sources(sifted, "Set-up cost"):
        clauses.append(f"{setup} is paid for each set-up")
    return "; ".join(clauses) + "."


def _volumes(sifted: Sifted, model: Model) -> str:
    demand = _sources(sifted, "Demand", "Up to")
    scheduled = {line.of for line in model.schedule if line.input in ("demand", "sales")}
    open_ended = [p.name for p in model.products if p.demand == math.inf and p.name not in scheduled]
    clauses = [f"demand is {demand}"] if demand else []
    if open_ended:
        clauses.append(f"demand has no limit for {listing(open_ended, most=3)}")
    words = {
        "Min volume": "the least to sell",
        "Max volume": "the most to make",
        "Min lot": "the smallest lot",
        "Current volume": "your own plan",
    }
    clauses += [
        f"{what} is {source}" for header, what in words.items() if (source := _sources(sifted, header))
    ]
    text = "; ".join(clauses)
    return text and f"{text[0].upper()}{text[1:]}."


def _resources(model: Model) -> Iterator[str]:
    usages = [product.usage for product in model.products if not product.routes]
    taken = chain.from_iterable(usage.values() for usage in usages)
    users = Counter(compress(chain.from_iterable(usages), taken))
    for product in (product for product in model.products if product.routes):
        users.update({name for maker in product.makers for name, amount in maker.usage.items() if amount})
    overheads = [
        r
        for r in model.resources
        if not r.cost and [size for size, _ in r.steps] == [0] and not users[r.name]
    ]
    others = [(index, r) for index, r in enumerate(model.resources) if r not in overheads]
    for index, resource in others[:_MOST_RESOURCES]:
        used = counted(users[resource.name], "product")
        yield f"{resource.name}: {_supply(model, index, resource)}; used by {used}."
    if rest := [resource.name for _, resource in others[_MOST_RESOURCES:]]:
        yield f"Other resources: {listing(rest)}."
    if overheads:
        amounts = listing([f"{resource.name} {figure(resource.steps[0][1])}" for resource in overheads])
        yield f"Paid whatever is made: {amounts}."


def _supply(model: Model, index: int, resource: Resource) -> str:
    clauses = ["no limit"]
    if resource.limit < math.inf:
        field = "steps" if resource.limit in resource.sizes else "cost"
        cell = model.where("resources", index, field, len(getattr(resource, field)) - 1, 0)
        clauses = [f"at most {f'{figure(resource.limit)} {resource.unit}'.strip()} ({cell})"]
    if len(resource.steps) > 1:
        clauses.append(f"in {len(resource.steps)} levels")
    if rates := list(dict.fromkeys(rate for _, rate in resource.cost)):
        clauses.append(f"at {' then '.join(map(figure, rates[:3]))} each")
    return ", ".join(clauses)


def _others(model: Model) -> str:
    counts = {
        "route": len(model.makers()) - len(model.products),
        "rule": len(model.rules),
        "component": len(model.components),
        "joint product": len(model.outputs),
        "set-up": sum(1 for maker in model.makers() if maker.setup),
        "stocked product": sum(1 for product in model.products if product.stock),
    }
    found = [counted(count, noun) for noun, count in counts.items() if count]
    unsold = [product.name for product in model.products if not product.revenue]
    sentences = [f"Also {listing(found)}."] if found else []
    return " ".join(
        sentences + ([f"Not sold, having no price: {listing(unsold, most=4)}."] if unsold else [])
    )


def _periods(model: Model) -> str:
    if not model.periods:
        return ""
    span = " to ".join(dict.fromkeys((model.periods[0], model.periods[-1])))
    inputs = listing(list(dict.fromkeys(line.input for line in model.schedule)), most=11)
    changing = f", with {inputs} by period" if inputs else ""
    return (
        f"{counted(len(model.periods), 'period')}, {span}{changing}. Every other figure holds in each period."
    )
