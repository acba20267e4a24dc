"""Amounts by name: usage from a matrix or a list, and yields."""

from cvp_xl.tables import catalogue
from cvp_xl.tables.input_table import Table
from cvp_xl.tables.parts.locations import Cells
from cvp_xl.tables.parts.product_list import Maker, ProductList
from cvp_xl.tables.shape.sifting import Sifted


class Matrix:
    """A table with a column for each resource or component."""

    def __init__(self, table: Table, sifted: Sifted) -> None:
        self.table = table
        kinds = (
            (sifted.resources.directory, table.resource_columns),
            (sifted.products, table.component_columns),
        )
        self.columns = {
            known.names[n]: column for known, taken in kinds for n, column in sorted(taken.items())
        }
        self._amounts = [(name, table.numbers(column)) for name, column in self.columns.items()]

    def amounts(self, row: int) -> dict[str, float]:
        return {name: amount for name, column in self._amounts if (amount := column[row]) is not None}

    def keep_only_addresses(self) -> None:
        del self._amounts

    def cells(self, row: int) -> Cells:
        cells: Cells = {("usage", name): self.table.address(row, c) for name, c in self.columns.items()}
        return cells | {("usage",): self.table.address(row)} if self.columns else {}


class Listed:
    """A table with a row for each thing that a product uses, or yields."""

    def __init__(self, table: Table, products: ProductList, sifted: Sifted) -> None:
        self.table, self.products, self.sifted = table, products, sifted
        is_yields = table.layout is catalogue.YIELDS
        self.field, self.header = ("yields", "Yields") if is_yields else ("usage", "Uses")
        self.amounts: dict[Maker, dict[str, float]] = {}
        self.rows: dict[Maker, dict[str, int]] = {}
        self.named: set[str] = set()
        if is_yields or table.layout is catalogue.USAGE_LIST:
            self._numbers = table.numbers("Amount")
            for maker, rows in {} if table.broken else products.maker_rows(table).items():
                self.amounts[maker], self.rows[maker] = {}, {}
                for row in rows:
                    self._add(maker, row)

    def _add(self, maker: Maker, row: int) -> None:
        table, amount = self.table, self._numbers[row]
        if table.cells(self.header)[row] is None:
            if amount is not None:
                table.refuse_value(row, self.header, "a name", f"Name it, or clear the {table.row_word}.")
            return
        if not (text := table.name(row, self.header)) or not (name := self._item(row, text)):
            return
        self.named.add(name)
        if amount is None:
            table.warn(
                row, "Amount", f"there is no amount of {name} here, so none is read. Give one, even 0."
            )
            return
        first = self.rows[maker].setdefault(name, row)
        if first != row:
            found = (
                f"{name} is also at {table.address(first, self.header)}, and the two amounts are added up."
            )
            table.warn(row, self.header, f"{found} If that is right, give their sum in one {table.row_word}.")
        self.amounts[maker][name] = self.amounts[maker].get(name, 0.0) + amount

    def _item(self, row: int, text: str) -> str | None:
        products, resources = self.products, self.sifted.resources
        if self.field == "yields":
            index = products.find(self.table, row, self.header, text)
            return None if index is None else products.directory.names[index]
        if found := self.sifted.item_named(text):
            return found[0]
        if products.all_known and not any(table.broken for table in resources.tables):
            hint = resources.directory.suggestion(text) or products.directory.suggestion(text)
            advice = hint or " Add it to CVP_Products, CVP_Costs or CVP_Capacity, or correct the name."
            self.table.refuse(row, self.header, f'there is no resource or product "{text}".{advice}')
            self.table.unknown_resources.append(text)
        return None

    def cells(self, maker: Maker) -> Cells:
        rows = self.rows.get(maker, {})
        cells: Cells = {(self.field, name): self.table.address(row, "Amount") for name, row in rows.items()}
        return cells | {(self.field,): self.table.address(min(rows.values()), self.header)} if rows else {}
