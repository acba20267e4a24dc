"""Where a table ends, in a file and in live Excel, and which of its cells were read."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from cvp_xl.tables import cells
from cvp_xl.tables.bands import Band, BandedRows, by_row
from cvp_xl.tables.by_column import ByColumn, Rows, column_of, narrowed
from cvp_xl.tables.catalogue import PERIODS
from cvp_xl.tables.cells import LAST_ROW, Area, Block, CellValue, ExcelTable, Range, Row, turned
from cvp_xl.tables.input_table import Table
from cvp_xl.tables.numerals import is_figure


def filled(top: int, left: int, rows: Iterable[Iterable[CellValue]]) -> dict[int, Row]:
    """A rectangle of values as an `Extent` takes them."""
    return {n: {c: v for c, v in enumerate(row, left) if v is not None} for n, row in enumerate(rows, top)}


def has_something(row: Row, left: int, right: int) -> bool:
    return any(left <= column <= right and value != "" for column, value in row.items())


class Extent:
    """A named range with the rows straight below it and the columns straight beside, less any totals row.

    `found` is the sheet's filled cells by row and column, at least as far as a gap on both those sides.
    The rows that have something in the table are in `rows` or, if `found` has them so, in `bands`.
    """

    def __init__(self, place: Range, found: Mapping[int, Row], tables: Iterable[ExcelTable]) -> None:
        top, left, bottom, right = place.area
        last = bottom
        while has_something(found.get(last + 1, {}), left, right):
            last += 1
        tables = [table for table in tables if table.totals_rows and table.sheet == place.sheet]
        rows, self.bands = _between(found, Area(top, left, last, right), bottom, tables)
        edge = right
        while any(row.get(edge + 1, "") != "" for n, row in rows.items() if n <= bottom) or any(
            band.has_something(edge + 1) for band in self.bands
        ):
            edge += 1
        if right == cells.LAST_COLUMN:  # Whole rows are as wide as what is in them.
            filled_columns: list[Iterable[int]] = [*rows.values(), *(band.columns for band in self.bands)]
            edge = right = max([left, *(column for columns in filled_columns for column in columns)])
        for table in tables:
            _, start, totals, stop = table.area
            if totals in rows:
                rows[totals] = {c: value for c, value in rows[totals].items() if not start <= c <= stop}
        self.sheet, self.area, self._named_end = place.sheet, Area(top, left, last, edge), (bottom, right)
        self.rows = {n: row for n, row in rows.items() if row.get(left) or has_something(row, left, edge)}

    @property
    def filled_rows(self) -> int:
        return len(self.rows) + sum(len(band.numbers) for band in self.bands)

    def block(self) -> Block:
        (top, left, last, edge), (bottom, right) = self.area, self._named_end
        lowest = max([top, *self.rows, *(band.numbers[-1] for band in self.bands)])
        end = last if last > bottom else min(bottom, lowest + cells.SPARE_ROWS)
        numbers, columns = range(top, end + 1), range(left, edge + 1)
        is_dense = bool(self.bands) and 2 * self.filled_rows >= len(numbers)
        values = self._by_column(numbers, columns) if is_dense else self._by_row(numbers, columns)
        return Block(self.sheet, top, left, values, rows_below=last - bottom, columns_beside=edge - right)

    def _by_row(self, numbers: range, columns: range) -> Rows:
        rows = self.rows | {number: row for band in self.bands for number, row in by_row(*band)}
        empty: Sequence[CellValue] = (None,) * len(columns)
        return [tuple(map(rows[n].get, columns)) if n in rows else empty for n in numbers]

    def _by_column(self, numbers: range, columns: range) -> Rows:
        found, top = [], numbers.start
        for column in columns:
            values: list[CellValue] = [None] * len(numbers)
            for band in self.bands:
                if column in band.columns:
                    values[band.numbers.start - top : band.numbers.stop - top] = band.columns[column]
            for number, row in self.rows.items():
                values[number - top] = row.get(column)
            found.append(values)
        return ByColumn(found)


def _between(
    found: Mapping[int, Row], area: Area, named_end: int, tables: Sequence[ExcelTable]
) -> tuple[dict[int, Row], list[Band]]:
    """The area's rows. Bands stay whole where they are all inside the name, and all part of the table."""
    if not isinstance(found, BandedRows):
        return {number: row for number, row in found.items() if area.top <= number <= area.bottom}, []
    whole = []
    for band in list(found.bands):
        first, last = band.numbers[0], band.numbers[-1]
        has_totals = any(table.area.bottom in band.numbers for table in tables)
        if area.top <= first and last <= named_end and not has_totals and band.fills(area.left, area.right):
            whole.append(band)
        elif first <= area.bottom and area.top <= last:
            found.loosen(first)
    return _between(found.loose, area, named_end, tables)[0], whole


def _named_area(block: Block) -> Area:
    bottom = block.top + len(block.rows) - block.rows_below - 1
    return Area(block.top, block.left, bottom, block.left + len(block.rows[0]) - block.columns_beside - 1)


def _is_title(row: Sequence[CellValue]) -> bool:
    return [isinstance(value, str) and not is_figure(value) for value in row if value is not None] == [True]


def clipped(block: Block, others: Iterable[Block]) -> Block:
    """A block without the rows and columns that belong to the other tables."""
    if not block.rows:
        return block
    own = _named_area(block)
    height, width = len(block.rows), len(block.rows[0])
    for area in (_named_area(other) for other in others if other.rows and other.sheet == block.sheet):
        if area.top > own.top and area.left <= own.right and area.right >= own.left:
            height = min(height, area.top - own.top)
        elif area.left > own.right and area.top <= own.bottom and area.bottom >= own.top:
            width = min(width, area.left - own.left)
    if (height, width) == (len(block.rows), len(block.rows[0])):
        return block
    if own.bottom - own.top + 1 < height < len(block.rows) and _is_title(block.rows[height - 1][:width]):
        height -= 1
    return replace(
        block,
        rows=narrowed(block.rows[:height], 0, width),
        rows_below=max(0, own.top + height - own.bottom - 1),
        columns_beside=own.left + width - own.right - 1,
    )


def cells_read(table: Table, whole: Block) -> Iterator[Block]:
    """Each run of columns that was read, with the spare columns and the next row, where input would go."""
    if not table.columns:
        return
    apart = [*table.overheads, *(entry for own in table.entries.values() for entry in own.values())]
    block, columns = table.block, {*table.read_columns, *table.entries, *(entry.column for entry in apart)}
    top = min([table.header_row, *table.set_aside])
    if table.layout.by_resource or table.layout is PERIODS:
        inside = range(table.width - block.columns_beside)
        body = block.rows[table.header_row :]
        columns |= {c for c in set(inside) - columns if column_of(body, c).count(None) == len(body)}
    rows = block.rows[top:]
    is_whole = len(block.rows) == (len(whole.rows[0]) if table.is_turned else len(whole.rows))
    has_next = is_whole and block.top + len(block.rows) <= (
        cells.LAST_COLUMN if table.is_turned else LAST_ROW
    )
    # A row of the sheet that has a date cannot be compared later, so periods' dates are left out.
    columns -= {table.columns.get("Period") if table.layout is PERIODS else None}
    if table.is_turned and any(isinstance(value, datetime.date) for value in rows[0]):
        top, rows = top + 1, rows[1:]
    for _, run in groupby(enumerate(sorted(columns)), lambda pair: pair[1] - pair[0]):
        indices = [column for _, column in run]
        part = narrowed(rows, indices[0], indices[-1] + 1, empty_rows=has_next)
        found = type(block)(block.sheet, block.top + top, block.left + indices[0], part)
        yield turned(found) if table.is_turned else found
