"""What a product earns and costs by its own row: a price or a margin, and a cost whole or in parts."""

from collections.abc import Callable, Collection, Sequence

from cvp_xl.tables.input_table import Table
from cvp_xl.tables.measures.figures import is_percentage
from cvp_xl.tables.shape.headers import Namesakes
from cvp_xl.tables.shape.meanings import core
from cvp_xl.tables.shape.sums import is_rounding, size_of
from cvp_xl.wording import counted, figure, listing

ResourceCost = Callable[[int, str | None], float]
"""What one unit of the product in a row pays for one resource, or for all, at their first rates."""


class Earnings:
    """`priced` are the rows whose prices CVP_Revenue gives. Figures are kept by row."""

    def __init__(self, table: Table, priced: Collection[int], paid: ResourceCost, charged: Namesakes) -> None:
        self.table = table
        self.rows = [row for row in table.rows if row not in priced]
        self.prices: dict[int, float] = {}
        self.costs: dict[int, float] = {}
        self.shares: dict[int, float] = {}
        self.price_header, self.are_margins = "Unit price", False
        self._drop_resource_costs(paid, charged)
        self.cost_columns = (
            [table.columns["Variable cost"]] if "Variable cost" in table.columns else table.cost_parts
        )
        self.cost_column: str | int = next(iter(self.cost_columns), "Variable cost")
        for column in self.cost_columns:
            self._add_costs(column)
        self.prices = self._figures("Unit price")
        if "Margin" in table.columns:
            self._use_margins(paid, is_alone=not priced)

    def _figures(self, header: str) -> dict[int, float]:
        cells = self.table.cells(header)
        return {row: float(self.table.number(row, header)) for row in self.rows if cells[row] is not None}

    def _matches(self, column: str | int, expected: Callable[[int], float]) -> bool:
        cells, rows = self.table.cells(column), self.table.rows
        return all(is_rounding(size_of(cells[row]), expected(row)) for row in rows) and any(
            map(expected, rows)
        )

    def _drop_resource_costs(self, paid: ResourceCost, charged: Namesakes) -> None:
        """A column that shows what the resources cost must not be charged on top of them."""
        table = self.table
        for column in list(table.cost_parts):
            header = table.header(column)
            words = core(header).removesuffix("cost").removeprefix("direct")
            name = next((n for n in charged.known.names if core(n).removeprefix("direct") == words), None)
            if name and column not in table.resource_columns.values():
                table.cost_parts.remove(column)
                table.other_columns.remove(column)
                table.unread[column] = (
                    f'{name} is charged at its rate. If that is right, start its header with "Note".'
                )
        if "Variable cost" not in table.columns or not charged.known.names:
            return
        if self._matches("Variable cost", lambda row: paid(row, None)):
            found = "it equals what the resources cost at their rates"
            if "Variable cost" in table.guessed:
                table.leave_unread("Variable cost", f"{found}.")
            elif len(table.rows) > 1:
                message = f"the variable cost is charged on top of the resources, but {found}."
                table.warn(table.header_row, "Variable cost", f"{message} If it is the same cost, clear it.")

    def _add_costs(self, column: int) -> None:
        table, cells = self.table, self.table.cells(column)
        says_percent = table.qualifiers_of(column).percent
        shares = []
        for row in table.rows:
            if (cell := cells[row]) is None:
                continue
            if type(cell) is float and not says_percent:
                self.costs[row] = self.costs[row] + cell if row in self.costs else cell or 0.0
                continue
            amount = table.amount_or_share(row, column, "%" if says_percent else "")
            if (says_percent or is_percentage(cell)) and 0 < amount < 1:
                self.shares[row] = self.shares.get(row, 0.0) + amount
                shares.append(row)
                continue
            self.costs[row] = self.costs.get(row, 0.0) + amount
            if amount and (says_percent or is_percentage(cell)):
                found = (
                    f"this percentage is no share of a price, so it is read as a cost of {figure(amount)}."
                )
                table.warn(row, column, f"{found} Format the cell as a number.")
        for row in shares[:1]:
            others = f", like {counted(len(shares) - 1, 'other')}" if shares[1:] else ""
            found = f'this percentage under "{table.header(column)}" is read as a share of the price{others}.'
            table.warn(
                row, column, f'{found} If that is right, give it under "Commission"; if not, as an amount.'
            )

    def _use_margins(self, paid: ResourceCost, *, is_alone: bool) -> None:
        table, cells = self.table, self.table.cells("Margin")
        has_costs = bool(self.costs or self.shares)
        rows = [row for row in self.rows if cells[row] is not None]

        def after_resources(row: int) -> float:
            return self.prices.get(row, 0.0) - paid(row, None) if paid(row, None) else 0.0

        if rows and not self.prices:
            self._price_by_margins(rows, has_costs)
        elif is_alone and rows and not has_costs and not self._matches("Margin", after_resources):
            for row in rows:
                if (price := self.prices.get(row)) is not None:
                    margin = self._margin(row)
                    self.costs[row] = float(
                        f"{price - (margin * price if self._is_share(row) else margin):.13g}"
                    )
            self.cost_column = "Margin"
        else:
            table.leave_unread("Margin")
            return
        if not has_costs and any(paid(row, None) for row in rows):
            found = "what the resources cost at their rates is taken off these margins."
            table.warn(table.header_row, "Margin", f"{found} If it is in them already, clear the rates.")

    def _is_share(self, row: int) -> bool:
        return self.table.qualifiers_of("Margin").percent or is_percentage(self.table.cells("Margin")[row])

    def _margin(self, row: int) -> float:
        return float(self.table.amount_or_share(row, "Margin", "%" if self._is_share(row) else ""))

    def _price_by_margins(self, rows: Sequence[int], has_costs: bool) -> None:
        """Beside a cost, a margin gives the price."""
        table = self.table
        self.price_header, self.are_margins = "Margin", not has_costs
        if shares := [row for row in rows if self._is_share(row) or row in self.shares]:
            names = listing([table.address(row, "Margin") for row in shares[1:]])
            also = f" The same goes for {names}." if names else ""
            table.refuse(shares[0], "Margin", f'a percentage needs a price. Add a "Unit price".{also}')
        for row in rows:
            self.prices[row] = float(f"{table.number(row, 'Margin') + self.costs.get(row, 0.0):.15g}")
