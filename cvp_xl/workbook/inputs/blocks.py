"""The input tables of a workbook, as blocks of cell values."""

from typing import NamedTuple

from cvp_xl.errors import Problem
from cvp_xl.tables.cells import EMPTY_FORMULA, Area, Block, Cell, Range
from cvp_xl.tables.extent import Extent
from cvp_xl.tables.table_places import Definition, table_name, table_places
from cvp_xl.workbook.calculation import calc_settings
from cvp_xl.workbook.calculation.audit import Audit
from cvp_xl.workbook.calculation.calculator import Calculator
from cvp_xl.workbook.cells.formula_text import Call, bare, parse, walk
from cvp_xl.workbook.cells.grid import Grid, Grids
from cvp_xl.workbook.package import quotas
from cvp_xl.workbook.package.book import Name, Sheet


class Inputs(NamedTuple):
    blocks: dict[str, Block]
    warnings: list[Problem]


def read_blocks(grids: Grids) -> Inputs:
    book, calculator = grids.book, Calculator(grids, Audit(grids))
    definitions = [_definition(calculator, name) for names in book.names.values() for name in names]
    places, warnings = table_places(definitions, book.tables.values())
    wanted: dict[Sheet, list[Area]] = {}
    for place in places.values():
        if sheet := book.sheet(place.sheet):
            wanted.setdefault(sheet, []).append(place.area)
    read = grids.read(wanted)
    blocks = {name: _block(calculator, read[place.sheet], place) for name, place in places.items()}
    if calc_settings.may_be_out_of_date(book) and any(grid.formulas for grid in read.values()):
        message = (
            "the workbook was saved without being calculated, so inputs that are formulas may be out of "
            "date. Open it in Excel, press F9 and save it."
        )
        warnings.append(Problem("", message))
    return Inputs(blocks, warnings)


def _definition(calculator: Calculator, name: Name) -> Definition:
    if not table_name(name.name):
        return Definition(name.name, name.scope, None)
    corner = Cell(name.scope or calculator.book.sheets[0].name, 1, 1)
    nodes, place = bare(parse(calculator.book, corner, name.formula)), None
    if "#REF!" in walk(nodes):
        fault = f"refers to {name.formula}: its cells were deleted"
    elif "," in nodes and not any(isinstance(node, Call) for node in nodes):
        fault = f"refers to several areas ({name.formula}), not one"
    else:
        place = calculator.reference(corner, nodes)
        fault = f"refers to {name.formula}, which is no range of this workbook that cvp-xl can find"
    return Definition(name.name, name.scope, place, fault)


def _block(calculator: Calculator, grid: Grid, place: Range) -> Block:
    extent = Extent(place, grid.rows, calculator.book.tables.values())
    rows, (_, left, _, right) = extent.rows, extent.area
    if extent.filled_rows * (right - left + 1) > (most := 4 * quotas.CELLS):
        found = f"{place} is {extent.filled_rows:,} rows by {right - left + 1:,} columns"
        raise quotas.too_large(calculator.book.package.name, found, f"{most:,} cells in one table")
    for row, column in grid.anchors:
        if left <= column <= right and column in rows.get(row, ()):
            value = calculator.value_in(grid, Cell(place.sheet, row, column))
            rows[row] = rows[row] | {column: EMPTY_FORMULA if value == "" else value}
    return extent.block()
