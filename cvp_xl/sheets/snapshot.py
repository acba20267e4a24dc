"""A hidden copy of the inputs as solved, and the ordinary formula that compares them with today's."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from cvp_xl.analysis.plans.last_solve import Earlier
from cvp_xl.sheets.page import STAMP, Formula, Page
from cvp_xl.sheets.solve_record import RECORD, as_cells, earlier
from cvp_xl.tables.by_column import column_of
from cvp_xl.tables.cells import Area, Block, Duration, EmptyFormula, Percent

__all__ = ["RECORD", "SNAPSHOT", "WARNING", "earlier", "snapshot"]

SNAPSHOT = "CVP Solved Inputs"
WARNING = "An input has changed since this was solved. Solve again."

_COMPARABLE = frozenset({float, Percent, Duration, int, str, EmptyFormula, bool, type(None)})
_TOP = 5
_CHECKS_ROW = 3


def snapshot(inputs: Sequence[Block], solved: Earlier | None = None) -> tuple[Page, Formula | None]:
    """The hidden page, and a formula that is empty text until an input changes.

    The blocks end in their empty rows, so a row typed under a table is a change too.
    """
    about = (
        "The inputs as last solved. Row 3 counts the cells that differ now; the result sheets warn if any "
        "do. Row 4 is that solve, packed, for the next one to compare with."
    )
    page = Page(SNAPSHOT, [[STAMP], [about], [], []], hidden=True, only_if_present=not inputs)
    if solved and inputs:
        page.rows[RECORD.top - 1] += as_cells(solved)
    left = 1
    # Side by side and tallest first, so that no row needs padding and none runs off the sheet.
    for block in sorted((block for block in inputs if block.rows), key=lambda block: -len(block.rows)):
        comparable, copied = _comparable(block)
        if len(page.rows) < _TOP:
            page.rows += map(list, copied)
        else:
            for cells, row in zip(itertools.islice(page.rows, _TOP - 1, None), copied, strict=False):
                cells += row
        page.rows[_CHECKS_ROW - 1] += _checks(block, comparable, left)
        left += len(block.rows[0])
    if not (checks := len(page.rows[_CHECKS_ROW - 1])):
        return page, None
    counts = Area(_CHECKS_ROW, 1, _CHECKS_ROW, checks).reference(SNAPSHOT)
    return page, Formula(f'IF(IFERROR(SUM({counts}),1)>0,"{WARNING}","")', "")


def _comparable(block: Block) -> tuple[list[bool], Sequence[Any]]:
    """Whether each row is, and the rows with blanks for those that are not."""
    columns = (column_of(block.rows, index) for index in range(len(block.rows[0])))
    if all(_COMPARABLE.issuperset(map(type, column)) for column in columns):
        return [True] * len(block.rows), block.rows
    comparable = [_COMPARABLE.issuperset(map(type, row)) for row in block.rows]
    blank = [None] * len(block.rows[0])
    return comparable, [row if fit else blank for row, fit in zip(block.rows, comparable, strict=True)]


def _checks(block: Block, comparable: Sequence[bool], left: int) -> Iterator[Formula]:
    """A check for each run of rows. A row with a date or an error, which no input is, cannot be compared."""
    width = len(block.rows[0])
    start = 0
    for is_comparable, run in itertools.groupby(comparable):
        height = len(list(run))
        if is_comparable:
            top, kept_top = block.top + start, _TOP + start
            now = Area(top, block.left, top + height - 1, block.left + width - 1).reference(block.sheet)
            then = Area(kept_top, left, kept_top + height - 1, left + width - 1).a1(absolute=True)
            # Joined to "", since LibreOffice's EXACT finds no two numbers in arrays alike.
            differing = f'SUMPRODUCT(1-EXACT({now}&"",{then}&""))'
            yield Formula(f"IFERROR(IF(ROWS({now})*COLUMNS({now})={height * width},{differing},1),1)", 0.0)
        start += height
