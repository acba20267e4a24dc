"""Lays tables and charts out on a result sheet, one under another."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from cvp_xl.report import palette
from cvp_xl.report.table import Figure, Table
from cvp_xl.sheets import side_panel
from cvp_xl.sheets.chart_placing import place_figure
from cvp_xl.sheets.columns import column_widths
from cvp_xl.sheets.measure import POINTS_PER_CHARACTER, ROW, text_height, too_wide
from cvp_xl.sheets.page import STAMP, Formula, Page, PageValue, Style
from cvp_xl.sheets.side_panel import Panel, place_panel
from cvp_xl.tables.cells import Area

HEADLINE = Style(bold=True, size=13, colour=palette.NAVY, wrap=True, vertical="top")
ALERT = Style(bold=True, colour=palette.RED)
NOTE = Style(size=9, colour=palette.GREY, wrap=True)
TITLE = Style(bold=True, size=12, colour=palette.NAVY, vertical="bottom")
LEAD = Style(wrap=True, vertical="top")
HEADER = Style(bold=True, colour=palette.WHITE, fill=palette.NAVY, wrap=True)
CELL = Style(border="bottom", border_colour="E3E7ED")
STRONG = Style(bold=True, fill=palette.TINT, border="bottom")

WIDEST_PORTRAIT = 135
PORTRAIT, LANDSCAPE = (540.0, 690.0), (770.0, 495.0)
"""Points across and down inside the margins: the wider and the shorter of A4 and Letter."""

SQUEEZED = 1.4
"""A sheet that is no taller than this many pages is shrunk to print on one."""

WIDEST_PROSE, WIDEST_PAGE = 150, 215
"""Of a sheet with periods across, how much a sentence or a row of charts takes, and a printed page."""

SPARE_COLUMNS, USUAL_WIDTH = 24, 8.43
"""Between a panel and its chart's data, since users keep their own notes beside the plan."""

MOST_BREAKS = 1000
"""Excel takes 1,026."""

KEPT_WHOLE = 30
"""A table of up to this many rows is not split between printed pages, unless it opens the sheet."""


def compose(
    name: str,
    headline: str,
    parts: Sequence[Table | Figure],
    alert: Formula | None = None,
    *,
    panel: Panel | None = None,
    across: bool = False,
) -> Page:
    """A sheet with the headline in A1, the alert in A2 and the stamp in A3.

    `across` is for tables that all have the same periods for columns: the first one's header stays in view.
    """
    widths = column_widths([part for part in parts if isinstance(part, Table)], narrow=bool(panel))
    sheet = _Sheet(name, widths, across)
    sheet.prose(headline, HEADLINE, padding=3, beside=side_panel.WIDTH if panel else 0.0)
    sheet.line([alert], ALERT)
    sheet.line([STAMP], replace(NOTE, wrap=False))
    for is_table, run in itertools.groupby(parts, key=lambda part: isinstance(part, Table)):
        some, abreast = (
            list(run),
            2 if not is_table and (across or sheet.page.landscape) and sheet.span > 5 else 1,
        )
        for start in range(0, len(some), abreast):
            sheet.line([])
            if isinstance(part := some[start], Table):
                sheet.table(part, headline)
            else:
                sheet.figures_abreast(
                    [part for part in some[start : start + abreast] if isinstance(part, Figure)]
                )
    return sheet.finished(panel)


class _Sheet:
    def __init__(self, name: str, widths: list[float], across: bool) -> None:
        self.page = Page(name, widths=list(widths), landscape=sum(widths) > WIDEST_PORTRAIT)
        self.widths, self.is_across = widths, across
        self.span = len(widths)
        """The columns that sentences and charts take."""
        if across and sum(widths) > WIDEST_PROSE:
            self.span = sum(total <= WIDEST_PROSE for total in itertools.accumulate(widths))
            pages = math.ceil(sum(widths[1:]) / (WIDEST_PAGE - widths[0]))
            # A year of months is shrunk to one page, however long its figures.
            self.page.pages_wide = 1 if len(widths) <= 15 else pages
            self.page.print_title_column = self.page.pages_wide > 1
        self.row = 0
        self.unbroken: dict[int, int] = {}
        """The first and last rows of what a page break must not cut."""
        self.long_tables: list[tuple[int, int]] = []
        """The header and last rows of tables that may well run over a page."""
        self.figures: list[tuple[Figure, Area]] = []

    def across(self, row: int, left: int = 1) -> Area:
        return Area(row, left, row, self.span)

    def line(self, values: list[PageValue], style: Style | None = None) -> None:
        self.page.rows.append(values)
        self.row += 1
        if style:
            self.page.styles.append((self.across(self.row), style))

    def prose(self, text: str, style: Style, padding: float = 0, beside: float = 0.0) -> None:
        """`beside` is the width of one more column that it runs into."""
        self.line([text])
        self.page.merges.append(area := self.across(self.row)._replace(right=self.span + bool(beside)))
        self.page.styles.append((area, style))
        height = text_height(text, sum(self.widths[: self.span]) + beside, style.size, style.bold)
        self.page.heights[self.row] = min(height + padding, 409)

    def figures_abreast(self, figures: Sequence[Figure]) -> None:
        rows = max(map(_chart_rows, figures))
        top = self.row + 1
        for _ in range(rows):
            self.line([])
            self.page.heights[self.row] = ROW
        # With the empty row above, or the chart's frame shows at the foot of the page before.
        self.unbroken[top - 1] = self.row
        # A chart that began in a frozen column would be torn in two by scrolling.
        left = 2 if self.page.frozen_columns else 1
        reach = list(itertools.accumulate(self.widths[left - 1 : self.span]))
        middle = (
            left + 1 + min(range(len(reach) - 1), key=lambda at: abs(2 * reach[at] - reach[-1]), default=0)
        )
        edges = [left, *[middle] * (len(figures) - 1), self.span + 1]
        for figure, (start, end) in zip(figures, itertools.pairwise(edges), strict=True):
            self.figures.append((figure, Area(top, start, self.row, end - 1)))

    def table(self, table: Table, headline: str) -> None:
        top = self.row + 1
        self.line([table.title], TITLE)
        self.page.heights[self.row] = 19
        if table.lead and not headline.startswith(table.lead):
            self.prose(table.lead, LEAD, padding=2)
        if table.body or table.range_name:
            self.grid(table)
        for note in table.notes:
            self.prose(note, NOTE, padding=2)
        # Moved whole to the next page, the first table would leave the headline alone on its own.
        is_kept_whole = len(table.body) <= KEPT_WHOLE and bool(self.unbroken)
        self.unbroken[top] = self.row if is_kept_whole else min(top + 5, self.row)

    def grid(self, table: Table) -> None:
        page, shown = self.page, table.shown
        headers = [table.columns[index].header for index in shown]
        ends_in_text = table.columns[shown[-1]].kind == "text"
        widths = self.widths[: len(shown)]
        if ends_in_text:
            widths[-1] = sum(self.widths[len(shown) - 1 : self.span])
        if has_header := any(headers):
            self.line(list(headers))
            if self.is_across and not page.frozen_rows:
                page.frozen_rows, page.frozen_columns = self.row, int(sum(self.widths) > WIDEST_PROSE)
            if len(table.body) > KEPT_WHOLE:
                self.long_tables.append((self.row, self.row + len(table.body)))
            heights = (
                text_height(text, width - 1, bold=True) for text, width in zip(headers, widths, strict=True)
            )
            page.heights[self.row] = min(max(heights) + 3, 409)
        first = self.row + 1
        page.rows += map(
            list, zip(*(_without_empty_texts(table.cells(index)) for index in shown), strict=True)
        )
        self.row += len(table.body)
        if table.range_name:
            page.names[table.range_name] = Area(first - 1, 1, first + len(table.rows) - 1, len(shown))
        for column, index in enumerate(shown, start=1):
            right = self.span if ends_in_text and column == len(shown) else column
            if has_header:
                heading = _aligned(HEADER, table, index)
                page.styles.append((Area(first - 1, column, first - 1, right), heading))
            self.column(table, index, Area(first, column, self.row, right), widths[column - 1])

    def column(self, table: Table, index: int, area: Area, width: float) -> None:
        """Styles go on by area, and only rows that differ get their own."""
        page, is_text = self.page, table.columns[index].kind == "text"
        runs_on = area.right > area.left
        strong = set(table.strong or range(len(table.rows), len(table.body)))
        tall = set()
        if is_text:
            room = width - (area.left > 1)
            texts = table.cells(index)
            if long := too_wide(filter(None, set(texts)), room):
                tall = {at for at, text in enumerate(texts) if text in long}
            for at in sorted(tall):
                height = text_height(table.body[at][index], room, bold=at in strong)
                page.heights[area.top + at] = max(height, page.heights.get(area.top + at, ROW))
                if runs_on:
                    page.merges.append(self.across(area.top + at, area.left))

        def style(at: int | None) -> Style:
            base = _aligned(STRONG if at in strong else CELL, table, index)
            if is_text:
                return replace(base, wrap=at in tall if runs_on else bool(tall))
            return replace(base, number_format=table.digits(index, at).accounting_format())

        if table.body:
            page.styles.append((area, usual := style(None)))
            for at in sorted(strong | (tall if runs_on else set()) | set(table.row_kinds)):
                if (own := style(at)) != usual:
                    page.styles.append((area._replace(top=area.top + at, bottom=area.top + at), own))

    def finished(self, panel: Panel | None) -> Page:
        page = self.page
        if panel:
            area = place_panel(page, panel)
            self.figures += [(panel.figure, area)] if panel.figure else []
            self.unbroken = {top: end for top, end in self.unbroken.items() if top > area.bottom}
            self.row = max(self.row, area.bottom)
            page.landscape = self.height() <= self.room(LANDSCAPE)
        page.print_area = Area(1, 1, self.row, len(page.widths))
        page.tab_colour = palette.GREEN
        last_chart = self.figures[-1][1].bottom if self.figures and not panel else 0
        long_ones = [rows for rows in self.long_tables if rows[0] > last_chart]
        room = self.room(LANDSCAPE if page.landscape else PORTRAIT)
        if (
            page.landscape
            and SQUEEZED * room < self.height() <= SQUEEZED * self.room(PORTRAIT)
            and not self.is_across
        ):
            page.landscape, room = False, self.room(PORTRAIT)
        if self.height() <= SQUEEZED * room:
            page.pages_tall = 1
        else:
            page.page_breaks = self.breaks(long_ones[0][0] + 1 if long_ones else self.row, room)
            if len(long_ones) == 1:
                [(page.print_title_row, end)] = long_ones
                # The repeated header must not open a page that holds only the tables after its own.
                page.page_breaks += [end - 4] if max(self.unbroken, default=0) > end else []
        page.widths += [USUAL_WIDTH] * SPARE_COLUMNS if panel and panel.figure else []
        for figure, area in self.figures:
            place_figure(page, figure, area)
        return page

    def height(self) -> float:
        return ROW * (self.row - len(self.page.heights)) + sum(self.page.heights.values())

    def room(self, paper: tuple[float, float]) -> float:
        """The height that fits a page, once the sheet is shrunk to its width."""
        across, down = paper
        return down * max(1.0, sum(self.page.widths) / self.page.pages_wide * POINTS_PER_CHARACTER / across)

    def breaks(self, last: int, room: float) -> list[int]:
        """Breaks up to the row `last`, early enough that the spreadsheet needs none of its own."""
        ends = [0.0, *itertools.accumulate(self.page.heights.get(row, ROW) for row in range(1, last + 1))]
        breaks = [0]
        for row in range(2, last + 1):
            if ends[min(self.unbroken.get(row, row), last)] - ends[breaks[-1]] > room:
                breaks.append(row - 1)
        return breaks[1 : MOST_BREAKS + 1]


def _chart_rows(figure: Figure) -> int:
    bars = len(figure.plots[0].x) * (1 if figure.overlap else len(figure.plots) ** 0.5)
    return 8 + math.ceil(1.1 * bars) if figure.kind == "bar" else 20 if figure.kind == "scatter" else 16


def _without_empty_texts(values: list[PageValue]) -> list[PageValue]:
    return [None if value == "" else value for value in values] if "" in values else values


def _aligned(style: Style, table: Table, index: int) -> Style:
    is_first = index == table.shown[0]
    if table.columns[index].kind != "text":
        return replace(style, align="right", indent=int(style is HEADER))
    runs_on = index == table.shown[-1]
    return replace(style, align="left", indent=0 if is_first else 1, wrap=style.wrap and not runs_on)
