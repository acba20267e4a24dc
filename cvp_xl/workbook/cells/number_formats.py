"""What a cell's number format says that its number is: a date, a time, a percentage or just a number."""

import datetime
import re
from collections.abc import Callable
from functools import partial

from cvp_xl.tables.cells import CellValue, Duration, Percent, shown_as
from cvp_xl.workbook.package.book import Book
from cvp_xl.workbook.package.markup import child, children, is_on

Meaning = Callable[[float], CellValue]

_BUILT_IN: dict[int, type | None] = {
    **dict.fromkeys([*range(14, 23), *range(27, 37), *range(50, 59), *range(71, 82)], datetime.date),
    **dict.fromkeys([18, 19, 20, 21, 32, 33, 45, 46, 47, 75, 76, 78, 79, 80], Duration),
    **dict.fromkeys([9, 10, 67, 68], Percent),
}


class Day(datetime.date):
    """A date that remembers the number under it, which is what formulas calculate with."""

    serial: float


def uses_1904(book: Book) -> bool:
    return is_on(book.setting("workbookPr"), "date1904")


def _first_day(book: Book) -> datetime.datetime:
    return datetime.datetime(1904, 1, 1) if uses_1904(book) else datetime.datetime(1899, 12, 30)


def day(book: Book, serial: float) -> Day:
    ordinal = min(max(_first_day(book).toordinal() + serial, 1), datetime.date.max.toordinal())
    found = Day.fromordinal(int(ordinal))
    found.serial = serial
    return found


def iso_day(book: Book, text: str) -> Day | Duration:
    """Strict files spell dates and times out."""
    if is_time := not re.match(r"\d{4}-", text):
        text = f"{_first_day(book).date()}T{text.removeprefix('T')}"
    moment = datetime.datetime.fromisoformat(text).replace(tzinfo=None)
    serial = (moment - _first_day(book)) / datetime.timedelta(days=1)
    return Duration(serial) if is_time else day(book, serial)


def meanings(book: Book) -> dict[str | None, Meaning]:
    """By a cell's `s`, for the formats that show more than a plain number."""
    if not (part := book.related("styles")):
        return {}
    root = book.package.tree(part)
    custom = children(child(root, "numFmts"), "numFmt")
    kinds = {str(number): kind for number, kind in _BUILT_IN.items()}
    kinds |= {entry.get("numFmtId", ""): shown_as(entry.get("formatCode", "")) for entry in custom}
    found: dict[str | None, Meaning] = {}
    as_day = partial(day, book)
    for number, entry in enumerate(children(child(root, "cellXfs"), "xf")):
        if kind := kinds.get(entry.get("numFmtId", "")):
            found[str(number)] = as_day if kind is datetime.date else kind
    return found | ({None: found["0"]} if "0" in found else {})
