"""Resources, from CVP_Resources, CVP_Costs and CVP_Capacity, and the limits and rates beside their usage."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from cvp_xl.model.curves import Tier
from cvp_xl.model.data import Level, Resource
from cvp_xl.tables import catalogue
from cvp_xl.tables.input_table import Entry, EntryKind, Table
from cvp_xl.tables.keywords import PRICING
from cvp_xl.tables.names import Directory
from cvp_xl.tables.numerals import means_no_limit
from cvp_xl.tables.parts.bend_points import BendPoints
from cvp_xl.tables.parts.locations import Cells
from cvp_xl.tables.shape.meanings import is_near
from cvp_xl.tables.shape.sifting import Sifted
from cvp_xl.tables.shape.sums import size_of

_LEVEL_CHANGES = {"start_level": "Start level", "raise_cost": "Raise cost", "cut_cost": "Cut cost"}
_HEADERS: dict[EntryKind, str] = {"limit": "Capacity", "rate": "Unit cost", "fixed": "Fixed cost"}


class ResourceReader:
    """`listed_uses` are the names in a list of usage; `units` those that figures were converted to."""

    def __init__(self, sifted: Sifted, listed_uses: Collection[str], units: Mapping[str, str]) -> None:
        self.names, self.units, tables = sifted.resources, units, sifted.tables
        self.directory = self.names.directory
        self.listed, self.costs, self.capacity = self.names.tables
        # The template's empty Routes keeps the headers of resources that were typed over elsewhere.
        optional = [tables[spec] for spec in (catalogue.ROUTES, catalogue.SETUPS, catalogue.STOCK)]
        self.users = [
            tables[catalogue.USAGE],
            tables[catalogue.PRODUCTS],
            *(t for t in optional if t.rows or t.broken),
        ]
        self.used = {index for table in self.users for index in table.resource_columns}
        self.used |= {index for name in listed_uses if (index := self.directory.exact.get(name)) is not None}
        self.scheduled = {found[0] for line in sifted.forecast.lines if (found := sifted.item_named(line.of))}
        self.points = BendPoints(self.costs, "cost")
        self.sizes = self.capacity.numbers("Capacity", limits=True, dash_is_usual=True)
        self.fixed_costs = self.capacity.numbers("Fixed cost")
        self.places: list[Cells] = []

    def read(self) -> list[Resource]:
        resources = [resource for index in range(len(self.names.rows)) if (resource := self._resource(index))]
        for entry in self.users[1].overheads + self.users[0].overheads:
            resources.append(Resource(entry.label, steps=[(0.0, entry.number())]))
            self.places.append({(): entry.address})
        return resources

    def _resource(self, index: int) -> Resource | None:
        name, (listed, cost_rows, _) = self.directory.names[index], self.names.rows[index]
        for row in listed[1:]:
            message = f'the resource "{name}" is also at {self.listed.address(listed[0])}.'
            self.listed.refuse(row, None, f"{message} Rename one, or remove it.")
        pricing_row, pricing = self.points.pricing(name, cost_rows, PRICING) or (None, "incremental")
        tiers, tier_rows = self.points.tiers(name, cost_rows, pricing)
        cells: Cells = {(): self._place(index)[0].address(*self._place(index)[1:])} | self.points.cells(
            "cost", tier_rows
        )
        steps = self._levels(index, cells)
        entries = self._entries(index)
        tiers, steps = (
            self._with_rate(name, tiers, entries, cells),
            self._with_limit(name, steps, entries, cells),
        )
        if index not in self.used:
            if not tiers and not steps:
                return None  # A name left over in the list, with no part in the model.
            self._unused(index, bool(tiers) or any(size != 0 for size, _ in steps))
        is_known = tiers or steps or entries or name in self.scheduled
        if not (is_known or self.costs.broken or self.capacity.broken):
            message = f"{name} has no cost and no capacity, so it is free and unlimited."
            table, row, column = self._place(index)
            table.warn(row, column, f"{message} If it is not, give it a row in CVP_Costs or CVP_Capacity.")
        if pricing_row is not None:
            cells[("pricing",)] = self.costs.address(pricing_row, "Pricing")
        self.places.append(cells)
        return Resource(name, tiers, steps, pricing, self._unit(index), **self._level_changes(index, cells))

    def _place(self, index: int) -> tuple[Table, int, int | None]:
        for table, rows in zip(self.names.tables, self.names.rows[index], strict=True):
            if rows:
                return table, rows[0], None
        table, column = self.names.columns[index]
        return table, table.header_row, column

    def _unit(self, index: int) -> str:
        name, listed = self.directory.names[index], self.names.rows[index][0]
        unit = (self.listed.name(listed[0], "Unit") if listed else None) or self.units.get(name)
        if not unit and index in self.names.columns:
            table, column = self.names.columns[index]
            said = [entry.qualifiers for entry in table.entries[column].values()] + [
                table.qualifiers_of(column)
            ]
            unit = next(
                (one.unit.name for one in said if one.unit and one.unit.name not in name.casefold()), ""
            )
        return unit or ""

    def _levels(self, index: int, cells: Cells) -> list[Level]:
        """A blank capacity is 0 for a company-wide fixed cost; for a resource in use it is no limit."""
        table, name, given = self.capacity, self.directory.names[index], self.capacity.cells("Capacity")
        rows = [] if table.broken else self.names.rows[index][2]
        rows = [row for row in rows if given[row] is not None or self.fixed_costs[row] is not None]
        for row in rows if index in self.used else ():
            advice = (
                f'Give the most {name} that this level allows, "no limit", or 0 for a cost with no capacity.'
            )
            if given[row] is None and row != rows[-1]:
                table.refuse_value(row, "Capacity", "a number", advice)
            elif given[row] is None and len(rows) == 1:
                table.warn(row, "Capacity", f"this blank is read as no limit. {advice}")
        is_open = {
            row: means_no_limit(given[row]) or (given[row] is None and row == rows[-1] and index in self.used)
            for row in rows
        }
        rows.sort(key=lambda row: (is_open[row], self.sizes[row] or 0.0))
        for level, row in enumerate(rows):
            cells[("steps",)] = cells["steps", level] = cells["steps", level, 0] = table.address(
                row, "Capacity"
            )
            cells["steps", level, 1] = table.address(row, "Fixed cost")
        return [
            (None if is_open[row] else self.sizes[row] or 0.0, self.fixed_costs[row] or 0.0) for row in rows
        ]

    def _entries(self, index: int) -> dict[EntryKind, Entry]:
        """A limit, rate or fixed cost given as one figure: under the resource's column, or in its row."""
        found: dict[EntryKind, Entry] = {}
        listed, _, levels = self.names.rows[index]
        given = [(self.listed, row, kind) for row in listed[:1] for kind in _HEADERS]
        entries = [
            (kind, Entry(table, row, table.columns[_HEADERS[kind]], _HEADERS[kind]))
            for table, row, kind in [*given, *((self.capacity, row, "rate") for row in levels)]
            if table.cells(_HEADERS[kind])[row] is not None
        ]
        owners = [
            (user, user.resource_columns[index]) for user in self.users[:2] if index in user.resource_columns
        ]
        for table, column in dict.fromkeys([*owners, *filter(None, [self.names.columns.get(index)])]):
            entries += [
                (kind, entry) for kind, entry in table.entries.get(column, {}).items() if kind in _HEADERS
            ]
        for kind, entry in entries:
            if entry.table is self.capacity and self.fixed_costs[entry.row]:
                self._not_read(entry, "rate", "a level with a fixed cost is paid as one sum")
            elif _figure(found.setdefault(kind, entry)) != _figure(entry):
                self._not_read(entry, kind, f"it is also at {found[kind].address}")
        return found

    @staticmethod
    def _not_read(entry: Entry, what: str, reason: str) -> None:
        entry.table.warn(
            entry.row, entry.column, f"this {what} is not read, since {reason}. Clear the one that is wrong."
        )

    def _with_rate(
        self, name: str, tiers: Sequence[Tier], entries: Mapping[EntryKind, Entry], cells: Cells
    ) -> Sequence[Tier]:
        if not (rate := entries.get("rate")):
            return tiers
        if not tiers:
            cells[("cost",)] = rate.address
            return [(None, rate.number())]
        if _figure(rate) != tiers[0][1]:
            self._not_read(rate, "rate", f"CVP_Costs gives {name}'s")
        return tiers

    def _with_limit(
        self, name: str, steps: list[Level], entries: Mapping[EntryKind, Entry], cells: Cells
    ) -> list[Level]:
        limit, fixed = entries.get("limit"), entries.get("fixed")
        is_open = not limit or means_no_limit(limit.table.cells(limit.column)[limit.row])
        if steps:
            for entry, side, what in ((limit, 0, "limit"), (fixed, 1, "fixed cost")):
                if entry and _figure(entry) not in [level[side] or 0.0 for level in steps]:
                    self._not_read(entry, what, f"CVP_Capacity gives {name}'s levels")
            return steps
        if not (first := fixed if is_open else limit):
            return []
        cells[("steps",)], cells["steps", 0, 1] = first.address, (fixed or first).address
        is_company_wide = not limit and self.directory.exact[name] not in self.used
        size = 0.0 if is_company_wide else None if is_open else first.number()
        return [(size, fixed.number() if fixed else 0.0)]

    def _level_changes(self, index: int, cells: Cells) -> dict[str, Any]:
        found: dict[str, Any] = {}
        listed, _, levels = self.names.rows[index]
        for table, rows in ((self.capacity, levels), (self.listed, listed)):
            for field, header in _LEVEL_CHANGES.items():
                given = [
                    (row, table.number(row, header)) for row in rows if table.cells(header)[row] is not None
                ]
                if agreed := table.agreed(header, given, f"the {header.lower()}"):
                    row, value = agreed
                    found[field] = (
                        int(value) if field == "start_level" and value.is_integer() else float(value)
                    )
                    cells[(field,)] = table.address(row, header)
        return found

    def _unused(self, index: int, is_usable: bool) -> None:
        """Only a company-wide fixed cost needs no column. Any other such name is likely a slip."""
        name, (listed, cost_rows, level_rows) = self.directory.names[index], self.names.rows[index]
        if any(
            user.broken or any(is_near(text, name) for text in user.unknown_resources) for user in self.users
        ):
            return
        used = Directory([self.directory.names[other] for other in sorted(self.used)])
        own: Sequence[tuple[Table, list[int]]] = ((self.costs, cost_rows), (self.capacity, level_rows))
        table, row, column = next(((t, rows[0], None) for t, rows in own if rows), self._place(index))
        company_wide = "A company-wide fixed cost has a capacity of 0."
        usage, products = self.users[:2]
        where = usage.layout.name if usage.block.rows else products.layout.name
        if listed and is_usable:
            message = f"nothing uses {name}, since it has no column in {where}. Give it one, or remove it."
            table.warn(row, column, f"{message} {company_wide}")
        elif not listed and (is_usable or any(is_near(name, other) for other in used.names)):
            hint = used.suggestion(name) or Directory(list(map(products.header, products.unread))).suggestion(
                name
            )
            advice = hint or f" Give it a column there, or correct the name. {company_wide}"
            table.refuse(row, column, f'there is no resource "{name}" in {where}.{advice}')


def _figure(entry: Entry) -> float:
    return size_of(entry.table.cells(entry.column)[entry.row])
