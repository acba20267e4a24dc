"""Rows of nothing but plain values, read by pattern, which is many times faster than parsing their XML.

The pattern is for a whole row, with a group for each form of cell that each column has been seen to hold.
So it gives the values by column, and it checks every character on the way.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from cvp_xl.tables.cells import CellValue
from cvp_xl.workbook.cells.number_formats import Meaning
from cvp_xl.workbook.package import markup
from cvp_xl.workbook.package.addresses import column_number

T = TypeVar("T")

TEXT = r"(?:[^<>&\x00-\x1f\ufffe\uffff]++|&amp;)++"
"""Text that needs no more than `text_of`."""

_NUMBER = r"-?[0-9]{1,30}+(?:\.[0-9]++)?+(?:[eE][-+]?[0-9]{1,2})?+"
_ANY_STYLE = r'(?: s="[0-9]++"|)'
_ROW = r'<row r="([1-9][0-9]*+)"(?: [\w:]++="[^"<&]*+")*+'
_CELL_START = re.compile(r'<c r="([A-Z]{1,2})[0-9]+"(?: s="([0-9]+)")?(?: t="(n|s|inlineStr)")?(?=><[vi]|(/|></))')
_OTHER_ENCODING = re.compile(rb"""encoding=["'](?!utf-8)""", re.IGNORECASE)

_MOST_REMEMBERED = 200_000
_MOST_COMPILED = 2_000_000
"""Characters of patterns, after which a sheet whose forms keep changing is left to the parser."""


class SharedText(int):
    """The number of a shared text, standing in for it until the sheets are read."""

    __slots__ = ()


class PlainRows(NamedTuple):
    """A column has a value for each of the `numbers`, or None."""

    numbers: list[int]
    columns: dict[int, list[CellValue]]
    cells: int


class _Form(NamedTuple):
    letters: str
    kind: str
    """Its `t`: "n", "s" or "inlineStr"; empty for a cell with no value."""
    meaning: Meaning | None


class _Remembered(dict[str | None, T | None], Generic[T]):
    """Tables repeat their values, and equal ones then share one object."""

    def __init__(self, read: Callable[[str], T]) -> None:
        self._read = read

    def __missing__(self, stored: str | None) -> T | None:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        value = self[stored] = None if stored is None else self._read(stored)
        return value


def is_utf8(head: bytes) -> bool:
    return not _OTHER_ENCODING.search(head, 0, 100)


def text_of(stored: str) -> str:
    return markup.decoded(stored.replace("&amp;", "&"))


class PlainReader:
    """For the sheets of one workbook, each begun with `start`."""

    def __init__(self, meanings: Mapping[str | None, Meaning]) -> None:
        self._meanings = meanings
        self._values: dict[str, _Remembered[CellValue]] = {
            "n": _Remembered(float),
            "s": _Remembered(SharedText),
            "inlineStr": _Remembered(text_of),
        }
        self.start()

    def start(self) -> None:
        self._forms: list[_Form] = []
        self._pattern: re.Pattern[str] | None = None
        self._compiled = 0

    def read(self, run: bytes) -> PlainRows | None:
        """None if the run has anything else, such as a formula."""
        if b"f" in run and b"<f" in run:
            return None
        try:
            text = run.decode()
        except UnicodeDecodeError:
            return None
        return self._matched(text) or (self._matched(text) if self._learn(text) else None)

    def _learn(self, text: str) -> bool:
        """Whether there were new forms."""
        if self._compiled > _MOST_COMPILED:
            return False
        seen = [self._form(*start) for start in dict.fromkeys(_CELL_START.findall(text))]
        forms = list(dict.fromkeys([*self._forms, *seen]))
        if len(forms) == len(self._forms):
            return False
        self._forms = sorted(forms, key=lambda form: column_number(form.letters))
        choices: dict[str, list[str]] = {}
        for form in self._forms:
            choices.setdefault(form.letters, []).append(self._pattern_of(form))
        cells = "".join(rf'(?:<c r="{letters}\1"(?:{"|".join(own)})|)' for letters, own in choices.items())
        self._pattern = re.compile(f"{_ROW}(?:>{cells}</row>|/>)")
        self._compiled += len(cells)
        return True

    def _form(self, letters: str, style: str, kind: str, blank: str) -> _Form:
        if blank or kind not in ("", "n"):
            return _Form(letters, "" if blank else kind, None)
        return _Form(letters, "n", self._meanings.get(style or None))

    def _pattern_of(self, form: _Form) -> str:
        if form.kind == "s":
            return f'{_ANY_STYLE} t="s"><v>([0-9]++)</v></c>'
        if form.kind == "inlineStr":
            return f'{_ANY_STYLE} t="inlineStr"><is><t>({TEXT})</t></is></c>'
        if not form.kind:
            return f'{_ANY_STYLE}(?:/>|></c>| t="n"></c>| t="n"/>)'
        styles = "|".join(
            "(?! s=)" if style is None else f' s="{style}"'
            for style, meaning in self._meanings.items()
            if form.meaning in (None, meaning)
        )
        guard = f"(?={styles})" if form.meaning else f"(?!{styles})" if styles else ""
        return f'{guard}{_ANY_STYLE}(?:>| t="n">)<v>({_NUMBER})</v></c>'

    def _matched(self, text: str) -> PlainRows | None:
        if not self._pattern:
            return None
        parts, step = self._pattern.split(text), self._pattern.groups + 1
        if any(parts[::step]):  # What lies between the rows that match.
            return None
        numbers = list(map(int, parts[1::step]))
        columns: dict[int, list[CellValue]] = {}
        cells = 0
        for at, form in enumerate((form for form in self._forms if form.kind), 2):
            stored = parts[at::step]
            if count := len(stored) if all(stored) else len(stored) - stored.count(None):
                column, cells = column_number(form.letters), cells + count
                columns[column] = _merged(self._read(form, stored), columns.get(column))
        return PlainRows(numbers, columns, cells)

    def _read(self, form: _Form, stored: Sequence[str | None]) -> list[CellValue]:
        if meaning := form.meaning:
            return [None if text is None else meaning(float(text)) for text in stored]
        return list(map(self._values[form.kind].__getitem__, stored))


def _merged(values: list[CellValue], others: list[CellValue] | None) -> list[CellValue]:
    return [b if a is None else a for a, b in zip(values, others, strict=True)] if others else values
