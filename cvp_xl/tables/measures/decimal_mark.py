"""Whether "1,800" stored as text is 1800 or 1.8, from the evidence of the whole model."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cvp_xl.tables.input_table import Findings, Table
from cvp_xl.tables.numerals import Numeral, band, numeral
from cvp_xl.wording import figure

SPREAD = 10
"""A reading fits its column if it is within this factor of the column's other figures."""

_KINDS = (
    ("Fixed cost", "Total revenue", "Total cost", "Target profit"),
    ("Up to", "Capacity", "Min volume", "Min lot", "Max volume", "Current volume", "Demand"),
)
"""Columns of like size, to judge by where a column has nothing but doubtful text."""


class _Doubt(NamedTuple):
    table: Table
    row: int
    column: int
    numeral: Numeral
    fitting_mark: str | None

    def point_out(self, mark: str, reason: str) -> None:
        text, value = self.table.cells(self.column)[self.row], self.numeral.under(mark)
        shown = figure(value) if abs(value) >= 1000 else f"{value:g}"
        advice = 'If that is wrong, type it as a number, or add the setting "Decimal mark".'
        self.table.warn(self.row, self.column, f'the text "{text}" is read as {shown}, {reason}. {advice}')


def settle_decimal_mark(tables: Sequence[Table], findings: Findings) -> None:
    """Text that can be read only one way decides. Failing that, sizes do, with a warning."""
    marks: set[str] = set()
    doubts: list[_Doubt] = []
    for table in tables:
        for column in table.number_columns:
            if found := list(_numerals(table, column)):
                marks |= {"," if n.point is None else "." for _, n in found if None in n}
                doubts += _doubts(tables, table, column, found)
    if len(marks) == 1:
        findings.decimal_mark = mark = marks.pop()
        for doubt in doubts:
            if doubt.fitting_mark not in (None, mark):
                doubt.point_out(mark, "by the decimal mark of other cells, though its size is unusual")
        return
    fitting = [(doubt, doubt.fitting_mark) for doubt in doubts if doubt.fitting_mark]
    # Where both marks are in use, one cell says nothing about another.
    if len({mark for _, mark in fitting}) == 1 and (not marks or len(fitting) == len(doubts)):
        first, findings.decimal_mark = fitting[0]
        others = f" ({len(doubts) - 1:,} more like it are read the same way)" if len(doubts) > 1 else ""
        first.point_out(findings.decimal_mark, f"which fits the size of figures like it{others}")


def _numerals(table: Table, column: int) -> Iterator[tuple[int, Numeral]]:
    cells = table.cells(column)
    has_text = any(issubclass(kind, str) for kind in set(map(type, table.in_rows(cells))))
    for row in [
        *(table.rows if has_text else ()),
        *(entry.row for entry in table.entries.get(column, {}).values()),
    ]:
        if isinstance(text := cells[row], str):
            for part in [text] if numeral(text) else band(text) or []:
                if part and (found := numeral(part)):
                    yield row, found


def _sure_sizes(table: Table, column: int) -> list[float]:
    cells = table.cells(column)
    sure = [value for row in table.rows if isinstance(value := cells[row], float | int)]
    sure += [number.under(".") for _, number in _numerals(table, column) if not number.ambiguous]
    return [abs(value) for value in sure if value]


def _sizes_of_its_kind(tables: Sequence[Table], table: Table, column: int) -> list[float]:
    kinds = (kind for kind in _KINDS if any(table.columns.get(header) == column for header in kind))
    alike = [
        (t, t.columns[header]) for kind in kinds for header in kind for t in tables if header in t.columns
    ]
    return [size for other, index in alike for size in _sure_sizes(other, index)]


def _doubts(
    tables: Sequence[Table], table: Table, column: int, found: Sequence[tuple[int, Numeral]]
) -> Iterator[_Doubt]:
    if ambiguous := [(row, number) for row, number in found if number.ambiguous]:
        sizes = _sure_sizes(table, column) or _sizes_of_its_kind(tables, table, column)
        least, most = min(sizes, default=0) / SPREAD, max(sizes, default=0) * SPREAD
        for row, number in ambiguous:
            fitting = [mark for mark in ".," if least <= abs(number.under(mark)) <= most]
            yield _Doubt(table, row, column, number, fitting[0] if len(fitting) == 1 else None)
