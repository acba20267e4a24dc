"""A sheet's filled cells, with long stretches kept by column. A dict for each row takes far more room."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from itertools import chain
from typing import NamedTuple

from cvp_xl.tables.cells import CellValue, Row


def by_row(numbers: Iterable[int], columns: Mapping[int, list[CellValue]]) -> Iterator[tuple[int, Row]]:
    """The rows that have something in them."""
    for number, values in zip(numbers, zip(*columns.values(), strict=True), strict=False):
        if row := {c: v for c, v in zip(columns, values, strict=True) if v is not None}:
            yield number, row


class Band(NamedTuple):
    """Consecutive rows, none of them empty. None is an empty cell."""

    numbers: range
    columns: dict[int, list[CellValue]]

    def fills(self, left: int, right: int) -> bool:
        """Has one of these columns something in every row?"""
        inside = (cells for column, cells in self.columns.items() if left <= column <= right)
        return any(None not in cells and "" not in cells for cells in inside)

    def has_something(self, column: int) -> bool:
        return any(value is not None and value != "" for value in self.columns.get(column, ()))


class BandedRows(MutableMapping[int, Row]):
    """Rows by number. Each is `loose` or in one of the `bands`; asking for one loosens its whole band."""

    def __init__(self, loose: dict[int, Row]) -> None:
        self.loose = loose
        self.bands: list[Band] = []

    def add(self, band: Band) -> None:
        is_next = not self.bands or self.bands[-1].numbers.stop <= band.numbers.start
        if is_next and self.loose.keys().isdisjoint(band.numbers):
            self.bands.append(band)
        else:
            self.update(by_row(*band))

    def _band_of(self, number: int) -> int | None:
        at = bisect_left(self.bands, number, key=lambda band: band.numbers[-1])
        return at if at < len(self.bands) and number in self.bands[at].numbers else None

    def loosen(self, number: int) -> None:
        if number not in self.loose and (at := self._band_of(number)) is not None:
            self.loose.update(by_row(*self.bands.pop(at)))

    def __contains__(self, number: object) -> bool:
        return number in self.loose or (isinstance(number, int) and self._band_of(number) is not None)

    def __getitem__(self, number: int) -> Row:
        self.loosen(number)
        return self.loose[number]

    def __setitem__(self, number: int, row: Row) -> None:
        self.loosen(number)
        self.loose[number] = row

    def __delitem__(self, number: int) -> None:
        self.loosen(number)
        del self.loose[number]

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(chain(self.loose, *(band.numbers for band in self.bands))))

    def __len__(self) -> int:
        return len(self.loose) + sum(len(band.numbers) for band in self.bands)
