"""A Page's rows as XML. A stretch of rows is put together by columns, so that few steps are per cell."""

from collections.abc import Iterator, Sequence
from itertools import repeat, zip_longest

from cvp_xl.sheets.page import Page, Style
from cvp_xl.tables.cells import column_letters
from cvp_xl.workbook.results.cell_xml import Endings
from cvp_xl.workbook.results.styles import Styles

STRETCH = 1000

Strand = str | Sequence[str]
"""One piece of each row: the same in all, or each row's own."""


def row_xml(page: Page, styles: Styles, height: int) -> Iterator[str]:
    plain, formats = _format(styles, Style()), _formats(page, styles)
    endings = Endings()
    for start in range(0, height, STRETCH):
        rows = range(start + 1, min(start + STRETCH, height) + 1)
        numbers = list(map(str, rows))
        values = page.rows[start : start + STRETCH]
        values += [[]] * (len(rows) - len(values))
        own = (column[start : start + STRETCH] for column in formats)
        strands: list[Strand] = []
        for column, (cells, looks) in enumerate(zip_longest(zip_longest(*values), own), 1):
            ends = endings.of(cells) if cells else ["/>"] * len(rows)
            strands += _column(column, numbers, ends, looks or [], plain)
        yield _rows(page, rows, numbers, strands)


def _format(styles: Styles, style: Style) -> str:
    return f'" s="{styles.number(style)}"'


def _formats(page: Page, styles: Styles) -> list[list[str]]:
    """By column and row, the end of the cell's address with its format; empty for none."""
    columns: list[list[str]] = [[] for _ in range(max((area.right for area, _ in page.styles), default=0))]
    for area, style in page.styles:
        looks = [_format(styles, style) if styles.number(style) else ""] * (area.bottom - area.top + 1)
        for column in columns[area.left - 1 : area.right]:
            column += [""] * (area.top - 1 - len(column))
            column[area.top - 1 : area.bottom] = looks
    return columns


def _column(column: int, numbers: list[str], ends: list[str], looks: list[str], plain: str) -> list[Strand]:
    """A cell with neither a value nor a format is left out."""
    start, count = f'<c r="{column_letters(column)}', len(numbers)
    looks += [""] * (count - len(looks))
    if all(looks):
        return [start, numbers, looks, ends]
    if not any(looks) and (blanks := ends.count("/>")) in (0, count):
        return [] if blanks else [start, numbers, plain, ends]
    return [
        [
            f"{start}{number}{look or plain}{end}" if look or end != "/>" else ""
            for number, look, end in zip(numbers, looks, ends, strict=True)
        ]
    ]


def _rows(page: Page, rows: range, numbers: list[str], strands: list[Strand]) -> str:
    """A row with neither a cell nor a height is left out."""
    sizes: Strand = '">'
    if not page.heights.keys().isdisjoint(rows):
        heights = map(page.heights.get, rows)
        sizes = ['">' if h is None else f'" ht="{min(h, 409):g}" customHeight="1">' for h in heights]
    if any(isinstance(strand, str) for strand in strands):
        return _woven(['<row r="', numbers, sizes, *strands, "</row>"], len(rows))
    contents = map("".join, zip(repeat("", len(rows)), *strands, strict=True))
    return "".join(
        f'<row r="{number}{size}{content}</row>'
        for number, size, content in zip(
            numbers, repeat(sizes) if isinstance(sizes, str) else sizes, contents, strict=False
        )
        if content or size != '">'
    )


def _woven(strands: Sequence[Strand], count: int) -> str:
    pieces = [strand if isinstance(strand, str) else "" for strand in strands] * count
    for at, strand in enumerate(strands):
        if not isinstance(strand, str):
            pieces[at :: len(strands)] = strand
    return "".join(pieces)
