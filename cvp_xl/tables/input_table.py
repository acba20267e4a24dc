"""One input table, read column by column, with a message for each cell that is not what it should be."""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypeVar

from cvp_xl.errors import Problem
from cvp_xl.tables.by_column import column_of
from cvp_xl.tables.catalogue import Layout
from cvp_xl.tables.cells import Block, CellValue, Duration, ErrorValue, Percent, Turned, Uncomputed
from cvp_xl.tables.keywords import Vocabulary, vocabulary_of
from cvp_xl.tables.measures.qualifiers import NONE, Qualifiers
from cvp_xl.tables.names import Directory, name_in, tidy, without_accents
from cvp_xl.tables.numerals import is_dash, means_no_limit, numeral
from cvp_xl.wording import did_you_mean, figure, fold, listing

T = TypeVar("T")

REFUSED = math.nan
"""Stands for a number whose cell has already had its message."""


@dataclass
class Findings:
    """What the tables of one model share while they are read."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    decimal_mark: str | None = None
    checked: list[str] = field(default_factory=list)
    """Headers of the user's own workings, which were found to follow from the inputs."""


class Entry(NamedTuple):
    """One figure that stands beside a table's rows, such as a limit under a resource's column."""

    table: "Table"
    row: int
    column: int
    label: str
    qualifiers: Qualifiers = NONE

    @property
    def address(self) -> str:
        return self.table.address(self.row, self.column)

    def number(self) -> float:
        return float(self.table.number(self.row, self.column))


EntryKind = Literal["limit", "rate", "fixed", "least", "most"]
"""A resource's limit, unit cost and fixed cost; or the two sides of a rule."""


class Table:
    """Rows and columns are indices into the block. The modules of `shape` fill in which of them are read."""

    def __init__(self, layout: Layout, block: Block, findings: Findings) -> None:
        self.layout = layout
        self.block = block
        self.findings = findings
        self.header_row = 0
        self.columns: dict[str, int] = {}
        self.resource_columns: dict[int, int] = {}
        """By the index of the resource."""
        self.component_columns: dict[int, int] = {}
        """By the index of the product."""
        self.other_columns: list[int] = []
        """More that are read as figures: periods, rules and the parts of a variable cost."""
        self.cost_parts: list[int] = []
        self.qualifiers: dict[int, Qualifiers] = {}
        self.guessed: set[str] = set()
        """Columns that were known only by a wider word for them."""
        self.unread: dict[int, str] = {}
        """Columns of figures that are not read, each with the reason if there is one."""
        self.entries: dict[int, dict[EntryKind, Entry]] = {}
        """By the column that they stand in."""
        self.overheads: list[Entry] = []
        self.workings: list[Entry] = []
        """Rows such as "Hours used", which should follow from the inputs."""
        self.set_aside: set[int] = set()
        """Rows that are accounted for, though they are not among `rows`."""
        self.totals: list[int] = []
        self.sole_name = ""
        """For a list of labels and values, the name of its one product."""
        self.unknown_resources: list[str] = []
        """Headers that were refused for naming no resource."""
        self.rows: list[int] = []
        """In rising order."""
        self.broken = False
        """Its headers were refused, so nothing can be concluded from what it lacks."""
        self._cells: dict[int | None, list[CellValue]] = {}
        self.is_turned = isinstance(block, Turned)
        self.row_word, self.column_word = ("column", "row") if self.is_turned else ("row", "column")
        """What the user sees."""

    def copy(self) -> "Table":
        """To try its headers on, with nothing placed and nothing said."""
        other = Table(self.layout, self.block, Findings())
        other.header_row, other._cells = self.header_row, self._cells
        return other

    @property
    def read_columns(self) -> list[int]:
        return sorted({*self.columns.values(), *self.usage_columns, *self.other_columns})

    @property
    def usage_columns(self) -> list[int]:
        return [*self.resource_columns.values(), *self.component_columns.values()]

    @property
    def width(self) -> int:
        return len(self.block.rows[0]) if self.block.rows else 0

    @property
    def number_columns(self) -> list[int]:
        headers = [column.header for column in self.layout.columns if column.kind == "number"]
        fixed = (self.columns[header] for header in headers if header in self.columns)
        return list(dict.fromkeys([*fixed, *self.usage_columns, *self.other_columns]))

    def header(self, column: str | int) -> str:
        """As the user wrote it."""
        index = self._index(column)
        return "" if index is None else name_in(self.block.rows[self.header_row][index]) or ""

    def captions(self) -> list[str]:
        """Titles and headings: the texts that are no column's header and no row's name, and the corner."""
        rows, read = self.block.rows, set(self.read_columns)
        texts = [v for n, row in enumerate(rows[: self.header_row]) if n not in self.set_aside for v in row]
        for column in range(self.width):
            if column not in read:
                cells = [self.cells(column)[row] for row in self.rows[:50]]
                if not self.header(column):
                    texts += cells
                elif not any(cells):
                    texts.append(self.header(column))
        return [text for text in (*texts, self.header(self.layout.key)) if isinstance(text, str)]

    def qualifiers_of(self, column: str | int) -> Qualifiers:
        index = self._index(column)
        return NONE if index is None else self.qualifiers.get(index, NONE)

    def leave_unread(self, header: str, reason: str = "") -> None:
        if header in self.columns:
            self.unread[self.columns.pop(header)] = reason

    def _index(self, column: str | int) -> int | None:
        return self.columns.get(column) if isinstance(column, str) else column

    def cells(self, column: str | int) -> list[CellValue]:
        """A whole column, by header or index. Cells of spaces, and a column that is not there, are None."""
        if (index := self._index(column)) not in self._cells:
            rows = self.block.rows
            values: list[CellValue] = [None] * len(rows) if index is None else column_of(rows, index)
            if blanks := {v for v in set(values) if isinstance(v, str) and not (v[:1].isalnum() or tidy(v))}:
                values = [None if value in blanks else value for value in values]
            self._cells[index] = values
        return self._cells[index]

    @property
    def row_range(self) -> range | None:
        """Its rows, if none is missing between the first and the last."""
        rows = self.rows
        return range(rows[0], rows[-1] + 1) if rows and rows[-1] - rows[0] == len(rows) - 1 else None

    def in_rows(self, cells: list[T]) -> list[T]:
        """Of a whole column, what is in the rows that are read."""
        span = self.row_range
        return cells[span.start : span.stop] if span else list(map(cells.__getitem__, self.rows))

    def keep_only_addresses(self) -> None:
        """A model holds on to its tables for as long as it lives, to name their cells."""
        self.block, self.rows, self._cells = replace(self.block, rows=()), [], {}

    def address(self, row: int, column: str | int | None = None) -> str:
        """Of a cell; for a column that is not there, of the cell that names the row."""
        index = None if column is None else self._index(column)
        return self.block.address(row, self.columns.get(self.layout.key, 0) if index is None else index)

    def refuse(self, row: int, column: str | int | None, message: str) -> None:
        self.findings.problems.append(Problem(self.address(row, column), message))

    def warn(self, row: int, column: str | int | None, message: str) -> None:
        self.findings.warnings.append(Problem(self.address(row, column), message))

    def refuse_value(self, row: int, column: str | int, wanted: str, advice: str) -> None:
        value = self.cells(column)[row]
        if isinstance(value, ErrorValue):
            message = f"this cell shows {value.code} where {wanted} belongs. Correct its formula, or type it."
        elif isinstance(value, Uncomputed):
            message = (
                f"the formula ={value.formula.removeprefix('=')[:80]} has no stored value. "
                f"Open the workbook in Excel and save it, or type {wanted} here."
            )
        elif isinstance(value, datetime.date):
            message = (
                f"found the date {value.isoformat()[:10]} where {wanted} belongs. "
                "Format the cell as General and type it again; start with ' if Excel makes it a date."
            )
        elif isinstance(value, Duration):
            message = (
                f"found a time where {wanted} belongs. Format the cell as General, and check its figure."
            )
        elif value is None:
            message = f"this cell is empty, but {wanted} belongs here. {advice}"
        else:
            message = f'found "{(name_in(value) or str(value))[:80]}" where {wanted} belongs. {advice}'
        self.refuse(row, column, message)

    def number(self, row: int, column: str | int, text: str | None = None) -> float:
        """The number in a cell that must have one, or in `text`, a part of it. Percentages stay Percent."""
        value = self.cells(column)[row] if text is None else text
        if isinstance(value, float | int) and not isinstance(value, bool | Duration):
            return value if isinstance(value, float) else float(value)
        if not isinstance(value, str) or not (found := numeral(value)):
            self.refuse_value(row, column, "a number", "Type the number alone.")
            return REFUSED
        if found.ambiguous and not self.findings.decimal_mark:
            small, large = sorted((found.under("."), found.under(",")), key=abs)
            message = (
                f'the text "{tidy(value)}" could be {small:g} or {figure(large)}. Type it as a number, '
                'or add the setting "Decimal mark" (point or comma) to CVP_Settings.'
            )
            self.refuse(row, column, message)
            return REFUSED
        return found.under(self.findings.decimal_mark or ".")

    def numbers(
        self, column: str | int, *, limits: bool = False, dash_is_usual: bool = False
    ) -> list[float | None]:
        """A whole column, None where blank. `limits` may also say "no limit"."""
        cells = self.cells(column)
        if self._index(column) is None:
            return [None] * len(cells)
        found = [value if type(value) is float else None for value in cells]
        for row in () if self.has_only_numbers(column) else self.rows:
            if found[row] is None and cells[row] is not None and not (limits and means_no_limit(cells[row])):
                found[row] = float(self.number(row, column))
                if limits and not dash_is_usual and is_dash(cells[row]):
                    self.warn(row, column, "the dash is read as 0. For no limit, clear the cell.")
        return found

    def records(self, but: str = "") -> dict[int, dict[str, Any]]:
        """By row, the declared fields that it gives."""
        records: dict[int, dict[str, Any]] = {row: {} for row in self.rows}
        for header, declared in self.layout.fields:
            values: Any
            if header == but or header not in self.columns or self.is_empty(header):
                continue
            if declared.kind in ("flag", "choice"):
                values = {row: self.keyword(row, header, vocabulary_of(declared)) for row in self.rows}
            elif declared.kind == "text":
                values = {row: name_in(self.cells(header)[row]) for row in self.rows}
            elif declared.kind == "share":
                values = {row: self._share(row, header) for row in self.rows}
            else:
                values = self.numbers(header, limits=declared.kind == "limit")
            for row, record in records.items():
                if values[row] is not None:
                    record[declared.name] = values[row]
        return records

    def is_empty(self, column: str) -> bool:
        cells = self.cells(column)
        is_possible = sum(cell is not None for cell in cells[:100]) <= 1
        return is_possible and cells.count(None) == len(cells) - 1

    def has_values(self, column: str) -> bool:
        return column in self.columns and self.in_rows(self.cells(column)).count(None) < len(self.rows)

    def has_only_numbers(self, column: str | int) -> bool:
        """Plain ones, or blanks, so that no cell needs reading by itself."""
        return set(map(type, self.in_rows(self.cells(column)))) <= {float, type(None)}

    def _share(self, row: int, column: str) -> float | None:
        if self.cells(column)[row] is None:
            return None
        return float(self.amount_or_share(row, column, self.header(column)))

    def field_cells(self, row: int) -> dict[tuple[str | int, ...], str]:
        return {(declared.name,): self.address(row, header) for header, declared in self.layout.fields}

    def amount_or_share(self, row: int, column: str | int, label: CellValue) -> float:
        """A number that is a Percent if it is shown as one, or if its label says "(%)"."""
        value = self.number(row, column)
        if isinstance(value, Percent) or "%" not in str(label):
            return value
        if 0 < abs(value) < 1:
            message = (
                f'{value:g} under "{label}" could be {value:g}% or {value * 100:g}%. Type it with its %.'
            )
            self.refuse(row, column, message)
        return Percent(value / 100)

    def name(self, row: int, column: str) -> str | None:
        """None where the cell is blank, or was refused."""
        value = self.cells(column)[row]
        if (name := name_in(value)) is None and value is not None:
            self.refuse_value(row, column, "a name", "Type it as text.")
        return name

    def keyword(self, row: int, column: str, vocabulary: Vocabulary[T], *, needed: bool = False) -> T | None:
        """None where the cell is blank, or was refused."""
        if (value := self.cells(column)[row]) is None and not needed:
            return None
        text = name_in(value) or ""
        if (choice := vocabulary.find(text)) is None:
            advice = did_you_mean(text, vocabulary.words).strip() or "Choose one of them."
            self.refuse_value(row, column, listing(vocabulary.words, "or"), advice)
        return choice

    def agreed(self, column: str, values: Iterable[tuple[int, T | None]], what: str) -> tuple[int, T] | None:
        """The first of the values, by row, that several rows may give for one thing. They must not differ."""
        given = [(row, value) for row, value in values if value is not None and value == value]
        for row, value in given[1:]:
            if value != given[0][1]:
                other = self.address(given[0][0], column)
                self.refuse(row, column, f"{what} differs from the one at {other}. Make them agree.")
        return given[0] if given else None

    def named_rows(self) -> list[tuple[int, str]]:
        """Each row with the name in its first column, or in a long table the nearest one above."""
        if self.sole_name:
            return [(row, self.sole_name) for row in self.rows]
        key, named, word = self.layout.key, [], self.row_word
        cells = self.cells(key)
        above: CellValue = None
        name = None
        for row in self.rows:
            if (value := cells[row]) is None:
                if above is None or not self.layout.long:
                    self.refuse(row, key, f"this {word} has no {key.lower()}. Name one, or clear the {word}.")
                    continue
            elif type(value) is not str or value != above:
                above, name = value, name_in(value) or self.name(row, key)
            if name is not None:
                named.append((row, name))
        return named

    def groups(self) -> dict[str, list[int]]:
        """The rows of each name, under its first spelling."""
        by_spelling: dict[str, list[int]] = {}
        for row, name in self.named_rows():
            by_spelling.setdefault(name, []).append(row)
        first: dict[str, str] = {}
        groups: dict[str, list[int]] = {}
        for name, rows in by_spelling.items():
            groups.setdefault(first.setdefault(fold(name), name), []).extend(rows)
        return {name: sorted(rows) for name, rows in groups.items()}

    def look_up(self, row: int, column: str | int, name: str, known: Directory) -> int | None:
        """Which of the known things a cell names. A match that rests on ignoring accents is pointed out."""
        index = known.find(name)
        if index is None or (listed := known.names[index]) == name:
            return index
        if fold(listed) != fold(name) and without_accents(fold(listed)) == without_accents(fold(name)):
            self.warn(row, column, f'"{name}" is read as "{listed}". Spell them alike.')
        return index

    def is_bare(self, row: int) -> bool:
        """Whether a row holds nothing but its name."""
        key, columns = self.columns.get(self.layout.key), (*self.columns.values(), *self.usage_columns)
        return all(self.cells(column)[row] is None for column in columns if column != key)
