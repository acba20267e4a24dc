"""The texts that cells refer to by number. Only the stretches that hold wanted ones are parsed."""

import contextlib
import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence, Set
from typing import Any

from cvp_xl.tables.bands import BandedRows
from cvp_xl.tables.cells import Row
from cvp_xl.workbook.cells.plain_rows import SharedText, is_utf8, plain_text
from cvp_xl.workbook.package import markup, quotas
from cvp_xl.workbook.package.book import Book
from cvp_xl.workbook.package.runs import Runs

_PLAIN = re.compile(r'<si><t(?: xml:space="preserve")?>([^<]++)</t></si>')


def fill_in_texts(book: Book, sheets: Sequence[Mapping[int, Row]]) -> None:
    """Put its text in place of each `SharedText`."""
    loose = [rows.loose if isinstance(rows, BandedRows) else rows for rows in sheets]
    places: list[tuple[Row, int, Any]] = [
        (row, column, value)
        for rows in loose
        for row in rows.values()
        for column, value in row.items()
        if type(value) is SharedText
    ]
    bands = [band for rows in sheets if isinstance(rows, BandedRows) for band in rows.bands]
    columns: list[list[Any]] = [
        cells for band in bands for cells in band.columns.values() if SharedText in set(map(type, cells))
    ]
    numbers = {number for _, _, number in places}
    numbers.update(value for cells in columns for value in cells if type(value) is SharedText)
    texts = _shared_strings(book, numbers)
    for row, column, number in places:
        row[column] = texts[number]
    for cells in columns:
        cells[:] = [texts[value] if type(value) is SharedText else value for value in cells]


def _shared_strings(book: Book, numbers: Set[int]) -> dict[int, str]:
    wanted, texts = sorted(numbers), {}
    if wanted and (part := book.related("sharedStrings")):
        runs = Runs(book.package, part, b"sst", b"si")
        end, empty = b"</%bsi>" % runs.prefix, re.compile(rb"<%bsi\s*/>" % re.escape(runs.prefix))
        first = size = 0
        for run in runs:
            after = first + run.count(end) + (len(empty.findall(run)) if b"/>" in run else 0)
            if here := wanted[bisect_left(wanted, first) : bisect_left(wanted, after)]:
                found = _texts(runs, run, first, here)
                if (size := size + sum(map(len, found.values()))) > quotas.TEXT_BYTES:
                    most = quotas.megabytes(quotas.TEXT_BYTES)
                    raise quotas.too_large(book.package.name, "its input sheets hold too much text", most)
                texts.update(found)
            if (first := after) > wanted[-1]:
                break
    if len(texts) < len(wanted):
        raise book.package.damaged("a cell refers to a text that is not there")
    return texts


def _texts(runs: Runs, run: bytes, first: int, numbers: Sequence[int]) -> dict[int, str]:
    with contextlib.suppress(ValueError):
        parts = _PLAIN.split(run.decode())
        if is_utf8(runs.head) and not runs.prefix and not any(parts[::2]):
            return {n: plain_text(parts[2 * (n - first) + 1]) for n in numbers}
    items = list(markup.children(runs.parse(run), "si"))
    return {n: markup.rich_text(items[n - first]) for n in numbers if n - first < len(items)}
