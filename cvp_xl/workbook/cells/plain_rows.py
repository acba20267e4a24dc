"""Rows of nothing but plain values, read by pattern, which is many times faster than parsing their XML.

The pattern is for a whole row, with a group for each form of cell that each column has been seen to hold.
So it gives the values by column, and it accounts for every character on the way.
"""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from cvp_xl.tables.cells import CellValue
from cvp_xl.workbook.cells.number_formats import Meaning
from cvp_xl.workbook.package import markup
from cvp_xl.workbook.package.addresses import column_number

_NEEDS_PARSING = re.compile(r"[>\x00-\x1f\ufffe\uffff]|&(?!amp;)")
_ATTRIBUTES = r'(?: [\w:]++="[^"<&]*+")*+'
_ROW_START = re.compile(f'<row r="[0-9]+"({_ATTRIBUTES})')
_CELL_START = re.compile(
    r'<c r="([A-Z]{1,2})[0-9]+"(?: s="([0-9]+)")?'
    r'((?: t="n")?(?:/>|></c>|><v>)| t="s"><v>| t="inlineStr"><is><t>)'
)
_OTHER_ENCODING = re.compile(rb"""encoding=["'](?!utf-8)""", re.IGNORECASE)

_MOST_REMEMBERED = 200_000
_MOST_COMPILED = 200_000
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
    has_style: bool
    opening: str
    """What follows the style, up to the value if there is one."""
    meaning: Meaning | None

    @property
    def kind(self) -> str:
        if self.opening.endswith("<v>"):
            return "shared" if '"s"' in self.opening else "number"
        return "text" if self.opening.endswith("<t>") else "blank"


_VALUES = {
    "number": "([-+.0-9eE]++)</v></c>",
    "shared": "([0-9]++)</v></c>",
    "text": "([^<]++)</t></is></c>",
    "blank": "",
}


class _Remembered(dict[str | None, CellValue]):
    """Tables repeat their values, and equal ones then share one object."""

    def __init__(self, read: Callable[[str], CellValue]) -> None:
        self._read = read

    def __missing__(self, stored: str | None) -> CellValue:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        value = self[stored] = None if stored is None else self._read(stored)
        return value


def is_utf8(head: bytes) -> bool:
    return not _OTHER_ENCODING.search(head, 0, 100)


def plain_text(stored: str) -> str:
    """Raises ValueError for text that only the parser can judge."""
    if _NEEDS_PARSING.search(stored):
        raise ValueError(stored)
    return markup.decoded(stored.replace("&amp;", "&"))


def _number(meaning: Meaning | None, stored: str) -> CellValue:
    if not math.isfinite(value := float(stored)):
        raise ValueError(stored)
    return meaning(value) if meaning else value


class PlainReader:
    """For the sheets of one workbook, each begun with `start`."""

    def __init__(self, meanings: Mapping[str | None, Meaning]) -> None:
        self._meanings = meanings
        self._values: dict[tuple[str, Meaning | None], _Remembered] = {
            ("shared", None): _Remembered(SharedText),
            ("text", None): _Remembered(plain_text),
            **{("number", m): _Remembered(partial(_number, m)) for m in {None, *meanings.values()}},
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
            return self._matched(text) or (self._matched(text) if self._learn(text) else None)
        except ValueError:
            return None

    def _learn(self, text: str) -> bool:
        """Whether there were new forms."""
        if self._compiled > _MOST_COMPILED:
            return False
        seen = [self._form(*start) for start in dict.fromkeys(_CELL_START.findall(text))]
        forms = list(dict.fromkeys([*self._forms, *seen]))
        if len(forms) == len(self._forms):
            return False
        self._forms = sorted(forms, key=lambda form: column_number(form.letters))
        choices: dict[str, str] = {}
        for form in self._forms:
            choices[form.letters] = choices.get(form.letters, "") + f"{self._pattern_of(form)}|"
        cells = "".join(f"(?:{own})" for own in choices.values())
        # Most rows have the same attributes, and those are matched sooner as they stand.
        last = _ROW_START.match(text, text.rfind("<row "))
        attributes = f"(?:{re.escape(last[1]) if last else ''}|{_ATTRIBUTES})"
        self._pattern = re.compile(f'<row r="([1-9][0-9]*+)"{attributes}(?:>{cells}</row>|/>)')
        self._compiled += len(cells)
        return True

    def _form(self, letters: str, style: str, opening: str) -> _Form:
        form = _Form(letters, bool(style), opening, None)
        return form._replace(meaning=self._meanings.get(style or None)) if form.kind == "number" else form

    def _pattern_of(self, form: _Form) -> str:
        digits = "[0-9]++"
        if form.kind == "number":
            meant = [s for s, meaning in self._meanings.items() if s and form.meaning in (None, meaning)]
            either = "|".join(meant)
            digits = f"(?:{either})" if form.meaning else f'(?!(?:{either})"){digits}' if meant else digits
        style = f' s="{digits}"' if form.has_style else ""
        return rf'<c r="{form.letters}\1"{style}{form.opening}{_VALUES[form.kind]}'

    def _matched(self, text: str) -> PlainRows | None:
        if not self._pattern:
            return None
        parts, step = self._pattern.split(text), self._pattern.groups + 1
        if any(parts[::step]):  # What lies between the rows that match.
            return None
        columns: dict[int, list[CellValue]] = {}
        cells = 0
        for at, form in enumerate((form for form in self._forms if form.kind != "blank"), 2):
            stored = parts[at::step]
            if count := len(stored) if all(stored) else len(stored) - stored.count(None):
                column, cells = column_number(form.letters), cells + count
                values = list(map(self._values[form.kind, form.meaning].__getitem__, stored))
                columns[column] = _merged(values, columns.get(column))
        return PlainRows(list(map(int, parts[1::step])), columns, cells)


def _merged(values: list[CellValue], others: list[CellValue] | None) -> list[CellValue]:
    return [b if a is None else a for a, b in zip(values, others, strict=True)] if others else values
