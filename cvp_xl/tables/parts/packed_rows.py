"""The rows that each of many things came from, in a tenth of the room that lists of them take."""

from array import array
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain


class PackedRows:
    def __init__(self, rows: Mapping[int, Sequence[int]], count: int) -> None:
        """`rows` are by an index below `count`."""
        each = [rows.get(index, ()) for index in range(count)]
        self._rows = array("i", chain.from_iterable(each))
        self._starts = array("i", accumulate(map(len, each), initial=0))

    def __getitem__(self, index: int) -> Sequence[int]:
        return self._rows[self._starts[index] : self._starts[index + 1]]
