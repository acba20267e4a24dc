"""The products by name, and the rows that each has in the other tables."""

from collections.abc import Mapping, Sequence
from itertools import compress
from operator import ne

from cvp_xl.tables.input_table import Table
from cvp_xl.tables.names import Directory, name_in

Maker = tuple[int, str | None]
"""A product's index, and the name of one of its routes or None for the product itself."""


class ProductList:
    def __init__(self, table: Table, routes: Table, directory: Directory) -> None:
        self.table, self.routes, self.directory = table, routes, directory
        self.rows: Sequence[int] = [row for row, _ in table.named_rows()]
        self.all_known = bool(self.rows) and len(self.rows) == len(table.rows)
        self.hints: set[str] = set()
        self.route_rows: dict[int, list[tuple[int, str]]] = {}
        for index, rows in self.rows_in(routes).items():
            self.route_rows[index] = [
                (row, name) for row in rows if (name := self._route_name(row)) is not None
            ]

    def _route_name(self, row: int) -> str | None:
        table = self.routes
        if table.cells("Route")[row] is None and not table.is_bare(row) and not table.broken:
            table.refuse_value(row, "Route", "the route's name", f"Name it, or clear the {table.row_word}.")
        return table.name(row, "Route")

    def find(self, table: Table, row: int, column: str, name: str) -> int | None:
        """The product that a cell names. An unknown one is refused, unless the list itself is at fault."""
        index = table.look_up(row, column, name, self.directory)
        if index is None and self.all_known:
            self.hints.add(hint := self.directory.suggestion(name))
            advice = hint or " Add it to CVP_Products, or correct the name."
            table.refuse(row, column, f'there is no product "{name}".{advice}')
        return index

    def route(self, table: Table, row: int, index: int, name: str) -> str | None:
        """The route of a product that a cell names, as CVP_Routes spells it."""
        routes = Directory([route for _, route in self.route_rows.get(index, [])])
        if (number := table.look_up(row, "Route", name, routes)) is not None:
            return routes.names[number]
        if not self.routes.broken:
            advice = routes.suggestion(name) or " Add it to CVP_Routes, or correct the name."
            table.refuse(row, "Route", f'{self.directory.names[index]} has no route "{name}".{advice}')
        return None

    def rows_in(self, table: Table, *, headings: bool = True) -> Mapping[int, Sequence[int]]:
        """With `headings`, a name alone on its row matters only if rows follow that repeat it."""
        return self._unbroken_rows(table) or self._scattered_rows(table, headings)

    def _unbroken_rows(self, table: Table) -> dict[int, range] | None:
        """None unless each product's rows follow each other, under its exact name."""
        span, keys = table.row_range, table.in_rows(table.cells("Product"))
        if not span or table.sole_name or table.layout.key != "Product" or keys[0] is None:
            return None
        starts = list(compress(range(len(keys)), map(ne, keys, [None, *keys])))
        if table.layout.long:
            starts = [at for at in starts if keys[at] is not None]
        names = [name_in(key) if type(key := keys[at]) is str else None for at in starts]
        edges = [span.start + at for at in starts] + [span.stop]
        indices = map(self.directory.exact.get, names)  # type: ignore[arg-type]
        found = dict(zip(indices, map(range, edges, edges[1:]), strict=True))
        return None if None in found or len(found) < len(starts) else found  # type: ignore[return-value]

    def _scattered_rows(self, table: Table, headings: bool) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        index, above, named_row = None, None, 0
        keys, exact = table.cells("Product"), self.directory.exact
        for row, name in table.named_rows():
            if keys[row] is not None:
                named_row = row
            if name in exact:
                index, above = exact[name], name
            elif name != above or index is None:
                if headings and table.is_bare(row):
                    index, above = self.directory.find(name), None
                else:
                    index, above = self.find(table, named_row, "Product", name), name
            if index is not None:
                found.setdefault(index, []).append(row)
        return found

    def maker_rows(self, table: Table) -> dict[Maker, list[int]]:
        """For a table with a Route column. A blank there means the whole product."""
        found: dict[Maker, list[int]] = {}
        for index, rows in self.rows_in(table).items():
            for row in rows:
                name = table.name(row, "Route")
                if name is None or (name := self.route(table, row, index, name)) is not None:
                    found.setdefault((index, name), []).append(row)
        return found

    def one_row(self, table: Table, index: int, rows: Sequence[int], what: str) -> int:
        for again in rows[1:]:
            found = f"{self.directory.names[index]} is also at {table.address(rows[0])}."
            table.refuse(again, None, f"{found} Give its {what} in one {table.row_word}.")
        return rows[0]
