"""The widths of a sheet's columns, which all of its tables share."""

import math
from collections.abc import Iterator, Sequence

from cvp_xl.report.table import Table, sizes_among
from cvp_xl.sheets.measure import text_width

FIRST, LEAST, WIDEST_TEXT = 20.0, 12.0, 42.0
LEAST_SHEET, WIDEST_NOTE, NARROW_NOTE = 104.0, 58.0, 26.0


def column_widths(tables: Sequence[Table], *, narrow: bool = False) -> list[float]:
    """Every number fits its column. Text that ends a table runs on to the sheet's edge.

    `narrow` leaves room for a panel beside the tables, and adds no column to theirs.
    """
    widths = [FIRST]
    for table in tables:
        for column, width in enumerate(_needs(table)):
            widths += [LEAST] * (column + 1 - len(widths))
            widths[column] = max(widths[column], float(math.ceil(width)))
    if narrow:
        widths[-1] = max(widths[-1], NARROW_NOTE)
        return widths
    total = LEAST_SHEET
    for table in tables:
        if table.body and table.columns[last := table.shown[-1]].kind == "text":
            before = sum(widths[: len(table.shown) - 1])
            total = max(total, before + min(_text_need(table, last), WIDEST_NOTE))
    if (spare := math.ceil(total - sum(widths))) > 0:
        if spare >= LEAST / 2:
            widths.append(spare)
        else:
            widths[-1] += spare
    return widths


def _needs(table: Table) -> Iterator[float]:
    for index in table.shown:
        _, header, kind = table.columns[index]
        if kind == "text":
            yield LEAST if index == table.shown[-1] else min(_text_need(table, index), WIDEST_TEXT)
            continue
        longest_word = max(text_width(word, bold=True) for word in header.split(" "))
        for_header = min(max(longest_word, text_width(header, bold=True) / 1.8) + 3.5, WIDEST_TEXT / 2)
        yield max(for_header, _number_need(table, index))


def _text_need(table: Table, index: int) -> float:
    texts = sorted(filter(None, table.cells(index)), key=len, reverse=True)[:20]
    return max(text_width(text, bold=True) for text in (table.columns[index].header, *texts)) + 3


def _number_need(table: Table, index: int) -> float:
    values = table.cells(index)
    largest = max(sizes_among(values), default=0.0)
    texts = [table.digits(index).text(largest), *{value for value in values if isinstance(value, str)}]
    texts += [
        table.digits(index, at).text(values[at]) for at in table.row_kinds if isinstance(values[at], float)
    ]
    # Room for brackets and bold, and for a workbook whose own font makes columns narrower.
    return 1.1 * max(map(text_width, texts)) + 3
