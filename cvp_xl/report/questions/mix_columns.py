"""Several plans' volumes and capacity levels, for tables that compare plans."""

from collections.abc import Sequence
from dataclasses import replace

from cvp_xl.model.data import Model
from cvp_xl.model.statement import Statement
from cvp_xl.report.table import NOTE, Column, Table
from cvp_xl.wording import fold

MOST_BESIDE, LONGEST_BESIDE = 6, 36
"""More volumes than this, or longer names, get a table of their own, with a row for each."""

MOST_ACROSS, MOST_ALIKE = 8, 20


def quantity_names(model: Model) -> list[str]:
    names = []
    for product in model.products:
        if model.can_make(product):
            names += [product.name, *map(product.route_key, product.routes)]
        if product.revenue and not model.sells_as_made(product):
            names.append(f"{product.name} sold")
    stepped = [resource.name for resource in model.resources if len(resource.steps) > 1]
    return names + [name if "capacity" in fold(name) else f"{name} capacity" for name in stepped]


def quantities(model: Model, statement: Statement | None) -> list[float | None]:
    """In the order of `quantity_names`. The plan may be of a changed copy of the model."""
    if statement is None:
        return [None] * len(quantity_names(model))
    found: list[float | None] = []
    for product, line in zip(model.products, statement.products, strict=True):
        if model.can_make(product):
            found += [line.volume, *(share.volume for share in line.routes)]
        if product.revenue and not model.sells_as_made(product):
            found.append(line.sold)
    lines = zip(model.resources, statement.resources, strict=False)
    return found + [line.capacity for resource, line in lines if len(resource.steps) > 1]


def _fit_beside(model: Model) -> bool:
    # That a catalogue has too many is known without naming them all.
    if sum(map(model.can_make, model.products[: 2 * MOST_BESIDE])) > MOST_BESIDE:
        return False
    names = quantity_names(model)
    return len(names) <= MOST_BESIDE and all(len(name) <= LONGEST_BESIDE for name in names)


def with_volumes(table: Table, model: Model, plans: Sequence[Statement | None]) -> Table:
    """A table that has a row for each plan, with the volumes beside it if they are few."""
    if not _fit_beside(model):
        return table
    at, names = table.columns.index(NOTE), quantity_names(model)
    columns = [*table.columns[:at], *(Column("", name, "quantity") for name in names), *table.columns[at:]]
    rows = [
        (*row[:at], *quantities(model, plan), *row[at:]) for row, plan in zip(table.rows, plans, strict=True)
    ]
    return replace(table, columns=columns, rows=rows)


def volumes_apart(model: Model, plans: Sequence[Statement | None], labels: Sequence[str]) -> list[Table]:
    """The volumes that are too many for `with_volumes`."""
    return [] if _fit_beside(model) else side_by_side(model, plans, labels)


def side_by_side(
    model: Model, plans: Sequence[Statement | None], labels: Sequence[str], *, only_differing: bool = False
) -> list[Table]:
    """A column for each plan, in as many tables as keep them printable."""
    if not any(plans):
        return []
    names = quantity_names(model)
    tables = []
    for start in range(0, len(plans), MOST_ACROSS):
        some = slice(start, start + MOST_ACROSS)
        columns = [Column("", "Product"), *(Column("", label, "quantity") for label in labels[some])]
        rows = list(zip(names, *(quantities(model, plan) for plan in plans[some]), strict=True))
        title = "Volumes, continued" if start else "Volumes"
        if only_differing and len(rows) > MOST_ALIKE:
            title, rows = (
                "Volumes that differ",
                [row for row in rows if len({round(v or 0.0, 6) for v in row[1:]}) > 1],
            )
        tables.append(Table("", title, "", columns, rows))
    return tables
