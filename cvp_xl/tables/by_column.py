"""A large table's rows, kept by column: in half the room, and the way that they are read."""

from collections.abc import Iterator, Sequence
from itertools import islice
from operator import eq
from typing import overload

from cvp_xl.tables.cells import CellValue

Rows = Sequence[Sequence[CellValue]]


class ByColumn(Sequence[Sequence[CellValue]]):
    """The rows `span` of equally long `columns`, which nothing changes. A slice shares them."""

    def __init__(self, columns: Sequence[list[CellValue]], span: range | None = None) -> None:
        self._columns = columns
        self._span = range(len(columns[0])) if span is None else span

    def column(self, index: int) -> list[CellValue]:
        return self._columns[index][self._span.start : self._span.stop]

    def __len__(self) -> int:
        return len(self._span)

    @overload
    def __getitem__(self, at: int) -> Sequence[CellValue]: ...
    @overload
    def __getitem__(self, at: slice) -> Rows: ...
    def __getitem__(self, at: int | slice) -> Sequence[CellValue] | Rows:
        if isinstance(at, slice):
            span = self._span[at]
            return ByColumn(self._columns, span) if span.step == 1 else list(self)[at]
        row = self._span[at]
        return tuple([column[row] for column in self._columns])

    def __iter__(self) -> Iterator[Sequence[CellValue]]:
        start, stop = self._span.start, self._span.stop
        return zip(*(islice(column, start, stop) for column in self._columns), strict=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and all(map(eq, self, other))


def column_of(rows: Rows, index: int) -> list[CellValue]:
    """A new list."""
    return rows.column(index) if isinstance(rows, ByColumn) else [row[index] for row in rows]


def narrowed(rows: Rows, first: int, stop: int, empty_rows: int = 0) -> Rows:
    """The columns from `first` to before `stop`, with so many empty rows after them."""
    if isinstance(rows, ByColumn) and first < stop:
        return ByColumn([rows.column(index) + [None] * empty_rows for index in range(first, stop)])
    return [*(row[first:stop] for row in rows), *[[None] * (stop - first)] * empty_rows]
