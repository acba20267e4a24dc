"""Where each product comes from and goes to, what must be bought, and what to process further."""

import math
from collections.abc import Iterator, Sequence

from cvp_xl.analysis.budget import is_proven
from cvp_xl.analysis.plans.further_processing import Further
from cvp_xl.model.data import Model
from cvp_xl.model.statement import Statement
from cvp_xl.report.headlines import standing
from cvp_xl.report.table import NOT_PROVEN, NOTE, Column, Row, Table, remarks
from cvp_xl.wording import counted, figure, listing

_FLOWS = (
    ("opening", "opening", "Opening stock"),
    ("volume", "made", "Made"),
    ("yielded", "yielded", "Yielded by others"),
    ("used", "used", "Used by others"),
    ("sold", "sold", "Sold"),
    ("scrapped", "scrapped", "Scrapped"),
    ("closing", "closing", "Closing stock"),
    ("setups", "setups", "Set-ups"),
)


def production_tables(model: Model, plan: Statement) -> list[Table]:
    """None where all that is made is sold at once, with no set-up."""
    if model.sells_all_as_made and not any(maker.setup for maker in model.makers()):
        return []
    purchases = _purchases(model, plan)
    return [_flows(model, plan), *([purchases] if purchases.rows else [])]


def _flows(model: Model, plan: Statement) -> Table:
    columns = [Column("product", "Product")]
    for field, key, header in _FLOWS:
        is_shown = key in ("made", "sold") or any(getattr(line, field) for line in plan.products)
        columns.append(Column(key, header, "quantity" if is_shown else "data"))
    rows = [
        (
            line.name,
            *(getattr(line, field) for field, _, _ in _FLOWS),
            "a process" * model.is_process(product),
        )
        for product, line in zip(model.products, plan.products, strict=True)
    ]
    facts = [f"sells {counted(sum(1 for line in plan.products if line.sold), 'product')}"]
    if used := sum(1 for line in plan.products if line.used):
        facts.append(f"uses {used:,} in making others")
    if setups := math.fsum(line.setups for line in plan.products):
        facts.append(f"takes {counted(round(setups), 'set-up')}")
    if scrapped := [f"{figure(line.scrapped)} of {line.name}" for line in plan.products if line.scrapped]:
        facts.append(f"scraps {listing(scrapped, most=3)}")
    notes = [
        "Opening stock, with what is made and yielded, equals what is used, sold, scrapped and left in stock."
    ]
    return Table(
        "flows",
        "Made, used, sold and scrapped",
        f"The plan {listing(facts)}.",
        [*columns, NOTE],
        rows,
        notes=notes,
    )


def _purchases(model: Model, plan: Statement) -> Table:
    columns = [
        Column("item", "Item"),
        Column("quantity", "Quantity", "quantity"),
        Column("average_cost", "Average cost", "rate"),
        Column("cost", "Cost", "money"),
        NOTE,
    ]
    rows: list[Row] = [
        (name, n, cost / n, cost, note) for name, n, cost, note in _bought(model, plan) if n and cost
    ]
    total = math.fsum(row[3] for row in rows)
    notes = [
        "Resources with a unit cost, and the parts and routes that have a variable cost but take no resource "
        "or component: these are taken to be bought in."
    ]
    lead = f"The plan buys {counted(len(rows), 'item')}, for {figure(total)}."
    return Table(
        "purchases", "What must be bought", lead, columns, rows, [("Total", None, None, total, "")], notes
    )


def _bought(model: Model, plan: Statement) -> Iterator[tuple[str, float, float, str]]:
    for resource, paid in zip(model.resources, plan.resources, strict=True):
        yield paid.name, paid.used, paid.variable_cost, resource.unit
    for product, line in zip(model.products, plan.products, strict=True):
        is_input = product.name in model.components or model.is_process(product)
        if is_input and not product.routes and not any(product.usage.values()):
            yield line.name, line.volume, line.variable_cost, ""
        for route, share in zip(product.routes, line.routes, strict=True):
            if not any(route.usage.values()):
                yield product.route_key(route), share.volume, share.variable_cost, ""


def further_table(found: Sequence[Further]) -> Table:
    columns = [
        Column("product", "Product"),
        Column("sold", "Sold as it is", "quantity"),
        Column("processed", "Processed further", "quantity"),
        Column("gain", "Gain from processing", "money"),
        Column("into", "", "data"),
        Column("decision", "Decision"),
    ]
    rows = [(f.product, f.sold, f.processed, f.gain, list(f.into), _decision(f)) for f in found]
    ranked = sorted(found, key=lambda f: -abs(f.gain or 0.0))
    yes, no = (
        listing([f"{f.product}{_worth(f)}" for f in ranked if bool(f.processed) == side], most=4)
        for side in (True, False)
    )
    lead = " ".join([*[f"Process {yes} further."] * bool(yes), *[f"Do not process {no}."] * bool(no)])
    notes = [
        "The gain compares two best plans: one that processes the product as shown, or all of it where the "
        "plan processes none, and one that processes none. The joint cost is never shared out."
    ]
    stake = max(abs(f.gain or 0.0) for f in found)
    return Table(
        "further_processing", "Sell or process further", lead, columns, rows, notes=notes, stake=stake
    )


def _worth(found: Further) -> str:
    if not found.gain:
        return ""
    if found.gain > 0:
        return f" (gains {figure(found.gain)})"
    return f" (processing it all would lose {figure(-found.gain)})"


def _decision(found: Further) -> str:
    into = listing(found.into, most=3)
    decision = f"Process {'some' if found.sold else 'it'} into {into}"
    if not found.processed:
        decision = f"{'Sell it as it is' if found.sold else 'Leave it'}, rather than make {into}"
    if found.other.status == "infeasible":
        return remarks(
            decision, "the limits allow no plan without" if found.processed else "not all of it could be"
        )
    return remarks(
        decision, standing(found.other) if found.gain is None else not is_proven(found.other) and NOT_PROVEN
    )
