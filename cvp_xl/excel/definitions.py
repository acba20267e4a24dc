"""Which of a workbook's names and Excel tables are the input tables."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from cvp_xl.errors import InputError, Problem
from cvp_xl.tables.cells import TABLE_NAMES, Area, Block
from cvp_xl.wording import listing

_TABLES = {name.lower(): name for name in TABLE_NAMES}
_NAME_MANAGER = "in Formulas > Name Manager"


class Definition(NamedTuple):
    """A name or an Excel table. `block` is None where a name does not point to one rectangle of cells."""

    name: str
    of_one_sheet: bool
    block: Block | None


def table_name(name: str) -> str | None:
    """The input table that a defined name stands for, such as CVP_Products for Sheet1!cvp_products."""
    return _TABLES.get(name.rpartition("!")[2].lower())


def chosen_blocks(definitions: Iterable[Definition]) -> tuple[dict[str, Block], list[Problem]]:
    """Each table's cells, and warnings. Copying a sheet copies its names, so the workbook's own win."""
    given = list(definitions)
    blocks, problems, warnings = {}, [], []
    for name in TABLE_NAMES:
        if not (named := [one for one in given if table_name(one.name) == name]):
            continue
        overall = [one for one in named if not one.of_one_sheet]
        chosen = _by_corner(overall or named)
        if len(chosen) > 1:
            message = f"this name is defined more than once, at {listing(list(chosen))}."
            problems.append(Problem(name, f"{message} Keep one, {_NAME_MANAGER}."))
        elif not chosen:
            message = "this name does not refer to one block of cells. Point it at the table"
            problems.append(Problem(name, f"{message}, with its header row, {_NAME_MANAGER}."))
        else:
            [(corner, blocks[name])] = chosen.items()
            if others := [f'"{block.sheet}"' for at, block in _by_corner(named).items() if at != corner]:
                message = f"The one of the same name on {listing(others)} was not."
                warnings.append(Problem(name, f"the table at {corner} was read. {message}"))
    if problems:
        raise InputError(problems)
    return blocks, warnings


def without_totals(block: Block, totals: Area) -> Block:
    """An Excel table's totals row is no input, whatever it is labelled."""
    index = totals.top - block.top
    if not 0 <= index < len(block.rows) - block.rows_below:
        return block
    cells = enumerate(block.rows[index], block.left)
    emptied = [None if totals.left <= column <= totals.right else value for column, value in cells]
    return replace(block, rows=[*block.rows[:index], emptied, *block.rows[index + 1 :]])


def _by_corner(definitions: Iterable[Definition]) -> dict[str, Block]:
    return {one.block.address(0, 0): one.block for one in definitions if one.block}
