"""The model's figures in groups that share a meaning and a header, and rewriting them in another unit."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from cvp_xl.tables.by_column import column_of
from cvp_xl.tables.catalogue import Role
from cvp_xl.tables.cells import CellValue, Percent
from cvp_xl.tables.input_table import Table
from cvp_xl.tables.measures.qualifiers import Qualifiers
from cvp_xl.tables.numerals import band, is_dash, means_no_limit, numeral

MONEY_ROLES = ("price", "lump", "rate")


@dataclass
class Figures:
    """`heading` is the row and column of `label`, where messages about them all point."""

    table: Table
    rows: Sequence[int]
    columns: Sequence[int]
    role: Role | Literal["usage"]
    said: Qualifiers
    label: str
    heading: tuple[int, int]
    header: str = ""
    """The catalogue's name for the column."""
    subject: str = ""
    """The resource or component that they are amounts or rates of."""
    follows: bool = False
    """Unless they say otherwise, they are in whatever the rest of the model is in."""

    def __post_init__(self) -> None:
        said = self.said
        if self.role in MONEY_ROLES and said.unit and not said.per:
            if said.unit.name in ("m", "mm"):
                self.said = replace(said, unit=None, scale=1e6)
            elif said.unit.name == "lb":
                self.said = replace(said, unit=None, currency="£")
            elif self.role != "lump":
                self.said = replace(said, unit=None, per=said.unit)

    def cells(self) -> Iterator[tuple[int, int, CellValue]]:
        for column in self.columns:
            cells = self.table.cells(column)
            yield from ((row, column, cells[row]) for row in self.rows if cells[row] is not None)

    def kinds(self) -> set[type]:
        """Of its cells as they were typed."""
        table, kinds = self.table, set[type]()
        if self.rows is not table.rows:
            rows = map(table.block.rows.__getitem__, self.rows)
            return {type(row[column]) for row in rows for column in self.columns}
        for column in self.columns:
            kinds.update(map(type, table.in_rows(column_of(table.block.rows, column))))
        return kinds

    def has_figures(self) -> bool:
        return any(cell != 0 and not is_dash(cell) and not is_percentage(cell) for *_, cell in self.cells())

    def warn(self, message: str) -> None:
        self.table.warn(*self.heading, message)

    def rewrite(self, convert: Callable[[float], float]) -> None:
        for row, column, cell in list(self.cells()):
            if means_no_limit(cell) or is_dash(cell) or is_percentage(cell):
                continue
            ends = band(cell) if isinstance(cell, str) and not numeral(cell) else None
            if ends and not ends.end:
                self.table.cells(column)[row] = "no limit"
            else:
                self.put(row, column, convert(self.table.number(row, column, ends.end if ends else None)))

    def put(self, row: int, column: int, value: float) -> None:
        self.table.cells(column)[row] = float(f"{value:.15g}")


def is_percentage(cell: CellValue) -> bool:
    return isinstance(cell, Percent) or (isinstance(cell, str) and "%" in cell and bool(numeral(cell)))
