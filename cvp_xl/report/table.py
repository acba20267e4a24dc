"""A table of results, built once for the sheets, the text, the JSON and the DataFrames."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from cvp_xl.analysis import money
from cvp_xl.wording import HALVES_UP, is_just_off

Kind = Literal["text", "money", "rate", "quantity", "count", "share", "times", "data"]
"""A "rate" is money per unit. A "data" column is for programs: no sheet or text shows it."""

Row = Sequence[Any]

NOT_PROVEN = "not proven"
NOT_SOLVED = "not worked out"
UNDEFINED = "none"
NO_LIMIT = "no limit"
NO_PLAN = "no plan"
"""Stands where a number would, so that a formula that counts on it fails rather than takes 0."""

MOST_DECIMALS = 10
_NUMBERS = (float, int)


class Column(NamedTuple):
    """`key` names it for programs; a column without one is only for people."""

    key: str
    header: str
    kind: Kind = "text"


NOTE = Column("note", "Note")
PROVEN = Column("proven", "", "data")
MIX = Column("mix", "", "data")


class Digits(NamedTuple):
    """How the numbers of a column are written."""

    decimals: int
    suffix: str = ""

    def text(self, value: float) -> str:
        shown = round(value * (100 if self.suffix == "%" else 1) * HALVES_UP, self.decimals) + 0.0
        return f"{shown:,.{self.decimals}f}{self.suffix}"

    def plain_format(self) -> str:
        suffix = self.suffix if self.suffix in ("", "%") else f'"{self.suffix}"'
        return "#,##0" + ("." + "0" * self.decimals if self.decimals else "") + suffix

    def accounting_format(self) -> str:
        return f"{self.plain_format()}_);({self.plain_format()})"


PERCENT = Digits(1, "%")


def sizes_among(values: Iterable[object]) -> list[float]:
    """Of the numbers other than 0."""
    return [abs(value) for value in values if isinstance(value, _NUMBERS) and value]


def digits_for(kind: Kind, values: Iterable[object]) -> Digits:
    """Enough decimals that no volume or rate looks like zero, and no more."""
    if kind in ("share", "times"):
        return PERCENT if kind == "share" else Digits(2, "×")
    if kind == "count":
        return Digits(0)
    sizes = sizes_among(values)
    if kind == "money":
        return Digits(min(money.decimals(max(sizes, default=0.0)), MOST_DECIMALS))
    sizes = list(set(sizes)) if kind == "quantity" else sizes
    if kind == "quantity" and all(size >= 0.5 and abs(size - round(size)) < 1e-6 for size in sizes):
        return Digits(0)
    if not sizes:
        return Digits(2)
    for_least = -math.floor(math.log10(min(sizes)))
    for_largest = (3 if kind == "quantity" else 2) - math.floor(math.log10(max(sizes)))
    fewest = 3 if kind == "quantity" and any(map(is_just_off, sizes)) else 2
    return Digits(min(max(fewest, min(for_least, for_largest + 6), for_largest), MOST_DECIMALS))


@dataclass(frozen=True)
class Table:
    """`lead` says in a sentence what the table shows. A table without a `key` is only for people.

    `totals` follow the rows and are no part of the data. `row_kinds` is for a table whose rows differ
    in kind, and `strong` rows are results, as totals are unless it says otherwise; both count through the
    rows and on into the totals. `subtotals` are rows that programs do not get. `stake` is the money that the
    lead is about, by which findings are ranked.
    """

    key: str
    title: str
    lead: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    totals: Sequence[Row] = ()
    notes: Sequence[str] = ()
    row_kinds: Mapping[int, Kind] = field(default_factory=dict)
    strong: Sequence[int] = ()
    range_name: str = ""
    subtotals: Sequence[int] = ()
    stake: float = 0.0

    @cached_property
    def body(self) -> list[Row]:
        return [*self.rows, *self.totals]

    @cached_property
    def shown(self) -> list[int]:
        """The columns that people see. An empty column of text is left out, unless formulas may count it."""
        return [
            index
            for index, column in enumerate(self.columns)
            if column.kind != "data"
            and (column.kind != "text" or self.range_name or any(row[index] for row in self.body))
        ]

    def cells(self, column: int) -> list[Any]:
        """Down through the rows and the totals."""
        return [row[column] for row in self.body]

    def digits(self, column: int, row: int | None = None) -> Digits:
        """Numbers of one kind are written alike throughout a table."""
        kind = self.columns[column].kind
        return self._digits[kind if row is None else self.row_kinds.get(row, kind)]

    def records(self) -> list[dict[str, Any]]:
        """The rows for programs, which get None where people get words in place of a number."""
        keyed = [(index, key, kind != "text") for index, (key, _, kind) in enumerate(self.columns) if key]
        return [
            {
                key: None if numeric and row[index] in (NO_PLAN, UNDEFINED, NO_LIMIT) else row[index]
                for index, key, numeric in keyed
            }
            for at, row in enumerate(self.rows)
            if at not in self.subtotals
        ]

    @cached_property
    def _digits(self) -> dict[Kind, Digits]:
        values: dict[Kind, list[object]] = {}
        for index, (_, _, kind) in enumerate(self.columns):
            if kind not in ("text", "data"):
                plain = self.cells(index)
                if self.row_kinds:
                    plain = [value for at, value in enumerate(plain) if at not in self.row_kinds]
                values.setdefault(kind, []).extend(plain)
                for at, own_kind in self.row_kinds.items():
                    values.setdefault(own_kind, []).append(self.body[at][index])
        return {kind: digits_for(kind, of_kind) for kind, of_kind in values.items()}


class Measure(NamedTuple):
    """A single figure: `key` for programs, `name` and `definition` for people."""

    key: str
    name: str
    value: float | str | None
    kind: Kind
    definition: str


def measure_table(key: str, title: str, lead: str, measures: Sequence[Measure]) -> Table:
    columns = [
        Column("measure", "", "data"),
        Column("", ""),
        Column("value", "", "money"),
        Column("definition", ""),
    ]
    rows = [(m.key, m.name, UNDEFINED if m.value is None else m.value, m.definition) for m in measures]
    return Table(key, title, lead, columns, rows, row_kinds={at: m.kind for at, m in enumerate(measures)})


def list_table(title: str, lines: Iterable[object], lead: str = "") -> Table:
    """Sentences under a heading."""
    return Table("", title, lead, [Column("", "")], [(sentence(line),) for line in lines])


class Plot(NamedTuple):
    """One series of a figure. `x` is the categories of a bar or column chart."""

    name: str
    x: Sequence[float | str]
    y: Sequence[float | None]
    colour: str
    line: bool = True
    markers: bool = False


@dataclass(frozen=True)
class Figure:
    """A chart with its data, before either has a place on a sheet."""

    kind: Literal["scatter", "column", "bar", "line"]
    title: str
    plots: Sequence[Plot]
    x_title: str = ""
    y_title: str = ""
    x_kind: Kind = "money"
    y_kind: Kind = "money"
    overlap: bool = False
    y_most: float | None = None


def sentence(text: object) -> str:
    """A message as a sentence of its own. One that starts with a cell or a name keeps its spelling."""
    words = str(text)
    first = words.partition(" ")[0]
    return capitalised(words) if first in _OPENERS else words


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]


_OPENERS = frozenset(
    {"a", "an", "no", "none", "the", "there", "this", "time", "nothing", "profit", "in", "over", "what"}
)


def remarks(*parts: str | bool | None) -> str:
    """A note from those of its parts that apply."""
    return "; ".join([part for part in parts if part and isinstance(part, str)])
