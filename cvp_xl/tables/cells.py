"""Cell values and addresses, the same from a file and from live Excel."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

TABLE_NAMES = (
    "CVP_Products",
    "CVP_Revenue",
    "CVP_Usage",
    "CVP_Costs",
    "CVP_Capacity",
    "CVP_Resources",
    "CVP_Routes",
    "CVP_Rules",
    "CVP_Targets",
    "CVP_Scenarios",
    "CVP_Risk",
    "CVP_Settings",
)

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

SPARE_ROWS = 200
"""Empty rows at a range's end that are kept, so that the results can warn when one is filled in."""


class Percent(float):
    """A number in a cell that is formatted as a percentage: 0.1 shows as 10%."""


@dataclass(frozen=True)
class ErrorValue:
    """An Excel error, such as "#N/A". It is never a blank."""

    code: str


@dataclass(frozen=True)
class Uncomputed:
    """A formula whose value is not known. It is never zero."""

    formula: str


CellValue = float | str | bool | datetime.date | ErrorValue | Uncomputed | None


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return letters


def quoted_sheet(sheet: str) -> str:
    """A sheet's name as a formula may always write it."""
    return "'" + sheet.replace("'", "''") + "'"


class Area(NamedTuple):
    """A rectangle of cells. Rows and columns count from 1, and both ends are inside."""

    top: int
    left: int
    bottom: int
    right: int

    def a1(self, absolute: bool = False) -> str:
        mark = "$" if absolute else ""
        first = f"{mark}{column_letters(self.left)}{mark}{self.top}"
        last = f"{mark}{column_letters(self.right)}{mark}{self.bottom}"
        return first if first == last else f"{first}:{last}"

    def reference(self, sheet: str) -> str:
        return f"{quoted_sheet(sheet)}!{self.a1(absolute=True)}"


@dataclass(frozen=True)
class Block:
    """The values of one input table, with `rows[0][0]` at (`top`, `left`). Rows are equally long.

    So that nothing typed beside a table is dropped in silence, `rows` goes on past the named range:
    down for as long as rows have something in them, and right for as long as columns do. The counts of
    those are `rows_below` and `columns_beside`. Empty rows at the end may be left off. In a merged
    area only the first cell has the value.
    """

    sheet: str
    top: int
    left: int
    rows: Sequence[Sequence[CellValue]]
    rows_below: int = 0
    columns_beside: int = 0

    def address(self, row: int, column: int) -> str:
        """Where `rows[row][column]` is, as messages show it: Revenue!D9."""
        sheet = self.sheet if re.fullmatch(r"[^\W\d]\w*", self.sheet) else quoted_sheet(self.sheet)
        return f"{sheet}!{column_letters(self.left + column)}{self.top + row}"
