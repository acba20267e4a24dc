"""A sheet's stored values and formulas, read from its XML."""

import contextlib
import math
import re
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from cvp_xl.tables.bands import Band, BandedRows, by_row
from cvp_xl.tables.cells import LAST_ROW, Area, CellValue, ErrorValue, Row, Uncomputed
from cvp_xl.tables.extent import has_something
from cvp_xl.workbook.cells import number_formats
from cvp_xl.workbook.cells.formula_text import shifted
from cvp_xl.workbook.cells.plain_rows import PlainReader, PlainRows, SharedText, is_utf8
from cvp_xl.workbook.cells.shared_strings import fill_in_texts
from cvp_xl.workbook.package import markup, quotas
from cvp_xl.workbook.package.addresses import (
    WHOLE_SHEET,
    cell_count,
    cells_of,
    column_number,
    one_cell,
    parse_area,
)
from cvp_xl.workbook.package.book import Book, Sheet
from cvp_xl.workbook.package.markup import Element
from cvp_xl.workbook.package.runs import rows_of

_ROW_NUMBER = re.compile(rb'<[^>]*?\sr="([0-9]+)"')
_LARGEST_ARRAY = 1_000_000

LEAST_PLAIN = 30_000
"""A run of fewer bytes is parsed in less time than its pattern takes to compile."""


class StoredFormula(NamedTuple):
    source: str
    """For a shared formula, the text of the cell that it was filled from, `offset` rows and columns back."""
    offset: tuple[int, int]
    area: Area
    """The cells that it fills."""
    is_array: bool
    spills: bool
    style: str | None

    @property
    def text(self) -> str:
        return shifted(self.source, *self.offset)


@dataclass
class Grid:
    rows: MutableMapping[int, Row] = field(default_factory=dict)
    """By row and column. A formula with no stored value is `Uncomputed`; empty cells are left out."""
    formulas: dict[tuple[int, int], StoredFormula] = field(default_factory=dict)
    anchors: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    """For each cell that a formula fills, the cell that holds the formula."""
    gaps: list[tuple[int, int]] = field(default_factory=list)
    """The first and last rows of each stretch that was not read."""
    has_all_formulas: bool = True

    def covers(self, area: Area) -> bool:
        return not any(first <= area.bottom and area.top <= last for first, last in self.gaps)

    def value(self, row: int, column: int) -> CellValue:
        return self.rows[row].get(column) if row in self.rows else None

    def add(self, plain: PlainRows) -> None:
        numbers = range(plain.numbers[0], plain.numbers[0] + len(plain.numbers))
        if plain.numbers == list(numbers) and any(None not in cells for cells in plain.columns.values()):
            if not isinstance(self.rows, BandedRows):
                self.rows = BandedRows(dict(self.rows))
            self.rows.add(Band(numbers, plain.columns))
        else:
            self.rows.update(by_row(plain.numbers, plain.columns))

    def place(self, anchor: tuple[int, int], formula: StoredFormula) -> None:
        self.formulas[anchor] = formula
        self.anchors[anchor] = anchor
        for row, column in cells_of(formula.area) if formula.is_array else ():
            self.anchors[row, column] = anchor
            self.rows.setdefault(row, {}).setdefault(column, Uncomputed(formula.source))

    def cells_in(self, area: Area) -> Iterator[tuple[int, int]]:
        """Those with something in them."""
        is_short = area.bottom - area.top < len(self.rows)
        for row in range(area.top, area.bottom + 1) if is_short else self.rows:
            if area.top <= row <= area.bottom:
                yield from ((row, c) for c in self.rows.get(row, ()) if area.left <= c <= area.right)


class Grids:
    """Reads a workbook's sheets, each once, and counts all their cells against the limit."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.loaded: dict[str, Grid] = {}
        self._cells = self._text = 0

    @cached_property
    def meanings(self) -> dict[str | None, number_formats.Meaning]:
        return number_formats.meanings(self.book)

    @cached_property
    def _plain(self) -> PlainReader:
        return PlainReader(self.meanings)

    def whole(self, name: str) -> Grid:
        """All of a sheet; of a very large one, only the stretches that have formulas."""
        if name not in self.loaded and (sheet := self.book.sheet(name)):
            is_large = self.book.package.size(sheet.part) > quotas.CALCULATED_BYTES
            self.loaded.update(self.read({sheet: [] if is_large else [WHOLE_SHEET]}))
        return self.loaded[name]

    def read(self, wanted: Mapping[Sheet, Sequence[Area]], run_on: bool = True) -> dict[str, Grid]:
        """Each sheet down to the end of its areas and, with `run_on`, of whatever directly follows them."""
        grids = {sheet.name: self._grid(sheet, areas, run_on) for sheet, areas in wanted.items()}
        fill_in_texts(
            self.book, [grid.rows for name, grid in grids.items() if grid is not self.loaded.get(name)]
        )
        self.loaded.update({name: grid for name, grid in grids.items() if not grid.gaps})
        return grids

    def _grid(self, sheet: Sheet, areas: Sequence[Area], run_on: bool) -> Grid:
        if (grid := self.loaded.get(sheet.name)) and not grid.gaps:
            return grid
        grid = Grid()
        if sheet.has_cells:
            self._check_size(sheet, areas)
            try:
                self._read(sheet, grid, areas, run_on)
            except ValueError:
                raise self.book.package.damaged(f'a cell of "{sheet.name}" cannot be read') from None
        return grid

    def _read(self, sheet: Sheet, grid: Grid, areas: Sequence[Area], run_on: bool) -> None:
        """With no areas, whatever has formulas."""
        runs = rows_of(self.book.package, sheet.part)
        first_row = min((area.top for area in areas), default=LAST_ROW)
        ends = {area: area.bottom for area in areas}
        last_row = max(ends.values(), default=LAST_ROW)
        number = filled_to = parsed = 0
        shared: dict[str, tuple[str, int, int]] = {}
        is_usual = not runs.prefix and is_utf8(runs.head)
        self._plain.start()
        for run in runs:
            # A formula above the wanted rows may be shared with them, or spill into them.
            end = _last_row(run, runs.prefix)
            if filled_to <= number < end < first_row and b"<%bf" % runs.prefix not in run:
                grid.gaps.append((number + 1, end))
                number = end
                continue
            if not areas and parsed > quotas.CALCULATED_BYTES:
                last_row = number - 1
            parsed += len(run)
            self._text += len(run) if b"inlineStr" in run or b'"str"' in run else 0
            is_inside = 0 < end <= last_row and not any(number <= e < end for e in ends.values())
            if is_usual and is_inside and len(run) >= LEAST_PLAIN and (plain := self._plain.read(run)):
                grid.add(plain)
                self._cells += plain.cells
                self._check_count(sheet, self._cells)
                number = end
                continue
            for element in markup.children(runs.parse(run), "row"):
                if (number := int(element.get("r") or number + 1)) > last_row + run_on:
                    grid.gaps.append((number, LAST_ROW))
                    grid.has_all_formulas = False
                    return self._place_formulas(grid)
                if row := self._row(element, number, grid, shared):
                    grid.rows[number] = row
                    for area in areas if run_on else ():
                        if ends[area] == number - 1 and has_something(row, area.left, area.right):
                            ends[area], last_row = number, max(last_row, number)
            if b"array" in run:
                filled_to = max((formula.area.bottom for formula in grid.formulas.values()), default=0)
            self._check_count(sheet, self._cells)
        return self._place_formulas(grid)

    def _check_size(self, sheet: Sheet, areas: Sequence[Area]) -> None:
        """Counting end tags is some thirty times faster than reading cells until there are too many."""
        package, rows = self.book.package, max((area.bottom - area.top for area in areas), default=0)
        if package.size(sheet.part) > quotas.CALCULATED_BYTES and rows >= quotas.CELLS // 100:
            count, last_row = self._cells, max(area.bottom for area in areas)
            runs = rows_of(package, sheet.part)
            for run in runs:
                count += run.count(b"</%bc>" % runs.prefix)
                self._check_count(sheet, count)
                if (last_row := last_row - run.count(b"</%brow>" % runs.prefix)) < 0:
                    return

    def _check_count(self, sheet: Sheet, cells: int) -> None:
        name = self.book.package.name
        if cells > quotas.CELLS:
            raise quotas.too_large(name, f'"{sheet.name}" has too many cells to read', f"{quotas.CELLS:,}")
        if self._text > quotas.TEXT_BYTES:
            raise quotas.too_large(
                name, f'"{sheet.name}" has too much text', quotas.megabytes(quotas.TEXT_BYTES)
            )

    def _row(self, element: Element, number: int, grid: Grid, shared: dict[str, tuple[str, int, int]]) -> Row:
        namespace = element.tag.removesuffix("row")
        value_tag, formula_tag, text_tag = f"{namespace}v", f"{namespace}f", f"{namespace}is"
        meanings, column = self.meanings, 0
        row: Row = {}
        for cell in element.iterchildren(f"{namespace}c"):
            address = cell.get("r")
            column = column_number(address.rstrip("0123456789")) if address else column + 1
            if not len(cell):
                continue
            kind, stored, formula = cell.get("t"), None, None
            for part in cell:
                if (tag := part.tag) == value_tag:
                    stored = part.text or ""
                elif tag == text_tag:
                    row[column] = markup.rich_text(part)
                elif tag == formula_tag:
                    formula = part
            if stored and (kind is None or kind == "n"):
                if not math.isfinite(value := float(stored)):
                    row[column] = ErrorValue("#NUM!")
                else:
                    row[column] = meaning(value) if (meaning := meanings.get(cell.get("s"))) else value
            elif stored and kind == "s":
                row[column] = SharedText(stored)
            elif stored or (stored == "" and kind == "str"):
                row[column] = self._other_value(kind, stored)
            if formula is not None and (found := _formula(formula, cell, number, column, shared)):
                grid.formulas[number, column] = found
                if column not in row:
                    row[column] = Uncomputed(found.text)
        self._cells += len(row)
        return row

    def _other_value(self, kind: str | None, stored: str) -> CellValue:
        if kind == "b":
            return stored.strip().lower() in ("1", "true")
        if kind == "d":
            with contextlib.suppress(ValueError):
                return number_formats.iso_day(self.book, stored)
        return ErrorValue(stored) if kind == "e" else markup.decoded(stored)

    def _place_formulas(self, grid: Grid) -> None:
        for anchor, formula in grid.formulas.items():
            self._cells += cell_count(formula.area) - 1
            if cell_count(formula.area) > _LARGEST_ARRAY or self._cells > quotas.CELLS:
                found = "its array formulas fill too many cells"
                raise quotas.too_large(self.book.package.name, found, f"{_LARGEST_ARRAY:,} each")
            grid.place(anchor, formula)


def _last_row(run: bytes, prefix: bytes) -> int:
    """The number of a run's last row, or 0 if it does not say."""
    stated = _ROW_NUMBER.match(run, max(run.rfind(b"<%brow" % prefix), 0))
    return int(stated[1]) if stated else 0


def _formula(
    element: Element, cell: Element, row: int, column: int, shared: dict[str, tuple[str, int, int]]
) -> StoredFormula | None:
    text, kind, offset = markup.decoded(element.text or "").removeprefix("="), element.get("t"), (0, 0)
    if kind == "shared" and text:
        shared[element.get("si", "")] = (text, row, column)
    elif kind == "shared":
        text, from_row, from_column = shared.get(element.get("si", ""), ("#REF!", row, column))
        offset = (row - from_row, column - from_column)
    elif kind == "dataTable":
        top, left, bottom, right = parse_area(element.get("ref", "")) or one_cell(row, column)
        text = f"TABLE({Area(max(top - 1, 1), max(left - 1, 1), bottom, right).a1()})"  # With its margins.
    if not text:  # The later cells of a spill may have an empty one.
        return None
    is_array = kind in ("array", "dataTable")
    area = (is_array and parse_area(element.get("ref", ""))) or one_cell(row, column)
    return StoredFormula(text, offset, area, is_array, is_array and "cm" in cell.attrib, cell.get("s"))
