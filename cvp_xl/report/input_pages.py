"""The template: a model's input tables, laid out to be typed over."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cvp_xl.model.data import Model
from cvp_xl.report import input_pages_text as text
from cvp_xl.report import palette
from cvp_xl.report.page import Page, PageValue, Style, Validation
from cvp_xl.tables import keywords, layout
from cvp_xl.tables.cells import Area, Percent
from cvp_xl.tables.settings import SETTING
from cvp_xl.tables.writing import Row, Value, table_rows

HEADER_ROW = 4
LEAST_ROWS = 20
SPARE_ROWS = 12
LEAST_RESOURCE_COLUMNS = 6
SPARE_RESOURCE_COLUMNS = 3

# Tables lie side by side, never one under another, and any that grows sideways has a sheet to itself.
_SHEETS = {
    "Products": (layout.PRODUCTS,),
    "Revenue": (layout.REVENUE,),
    "Resources": (layout.RESOURCES, layout.COSTS, layout.CAPACITY),
    "Usage": (layout.USAGE,),
    "Routes": (layout.ROUTES,),
    "Rules": (layout.RULES,),
    "What if": (layout.TARGETS, layout.SCENARIOS, layout.RISK),
}
_OPTIONAL = ("Routes", "Rules", "What if")

_TITLE = Style(bold=True, size=15, colour=palette.NAVY)
_HELP = Style(colour=palette.GREY, wrap=True, vertical="top")
_HINT = Style(colour=palette.GREY, italic=True, size=8, wrap=True, vertical="bottom")
_HEADER = Style(bold=True, colour=palette.WHITE, fill=palette.NAVY, border="box", wrap=True)
_INPUT = Style(colour=palette.INPUT_TEXT, fill=palette.INPUT_FILL, border="box", border_colour="E0DCC8")
_LABEL = Style(bold=True, colour=palette.NAVY)
_PERCENT = "0.0###%"

_PRODUCT_LIST = "OFFSET(CVP_Products,1,0,ROWS(CVP_Products)-1,1)"
_RESOURCE_LIST = "OFFSET(CVP_Resources,1,0,ROWS(CVP_Resources)-1,1)"
_CHOICES: Mapping[str, tuple[str, ...]] = {
    "Whole units": keywords.YES_NO.words,
    "Pricing": keywords.PRICING.words,
    "On": keywords.ON.words,
    "Change": keywords.INPUT.words,
    "Input": tuple(word for word in keywords.INPUT.words if word != "capacity"),
    "Distribution": keywords.DISTRIBUTION.words,
    "targets_after_tax": keywords.YES_NO.words,
    "target_rule": keywords.TARGET_RULE.words,
    "sweep.input": keywords.INPUT.words,
    "decimal_mark": keywords.DECIMAL_MARK.words,
}
_SIGNED = ("Weight", "Min", "Max", "Target profit", "By", "Low", "High")
_AMOUNT_OR_SHARE = ("By", "Low", "High")
_PER_UNIT = ("Variable cost", "Unit price", "Unit cost", "Weight", "")


def input_pages(model: Model) -> list[Page]:
    """The sheets of a workbook that reads back as `model`, which must be valid."""
    tables = table_rows(model)
    pages = [_start_page(tables[layout.SETTINGS.name])]
    for name, specs in _SHEETS.items():
        page = Page(
            name,
            heights={1: 28, 2: 42 if name == "Rules" else 30, 3: 25, HEADER_ROW: 20},
            frozen_rows=HEADER_ROW,
            frozen_columns=int(specs[0].by_resource),
            print_title_row=HEADER_ROW,
            landscape=name != "Revenue",
            tab_colour=palette.LIGHT_GREY if name in _OPTIONAL else palette.BLUE,
        )
        height = max(LEAST_ROWS, *(len(tables[spec.name]) - 1 + SPARE_ROWS for spec in specs))
        for spec in specs:
            page.widths += [3] if page.widths else []
            _add_table(
                page,
                spec,
                tables[spec.name],
                2 * LEAST_ROWS if height < 40 and not page.landscape else height,
            )
        pages.append(page)
    return pages


def _put(page: Page, row: int, column: int, values: Sequence[PageValue]) -> None:
    page.rows += [[] for _ in range(row - len(page.rows))]
    line = page.rows[row - 1]
    line += [None] * (column - 1 - len(line))
    line[column - 1 : column - 1 + len(values)] = values


def _write(page: Page, area: Area, value: PageValue, style: Style) -> None:
    _put(page, area.top, area.left, [value])
    page.styles.append((area, style))
    if style.wrap and area.right > area.left:
        page.merges.append(area)


def _add_table(page: Page, spec: layout.Layout, rows: Sequence[Row], height: int) -> None:
    columns = [column for column in spec.columns if column.in_template]
    fixed = len(columns)
    if spec.by_resource:
        count = max(LEAST_RESOURCE_COLUMNS, len(rows[0]) - fixed + SPARE_RESOURCE_COLUMNS)
        columns += [layout.Column("", "number")] * count
    left = len(page.widths) + 1
    area = page.names[spec.name] = Area(HEADER_ROW, left, HEADER_ROW + height, left + len(columns) - 1)
    help_ = text.TABLES[spec.name]
    _write(page, Area(1, left, 1, left), help_.title, _TITLE)
    _write(page, Area(2, left, 2, min(area.right, left + 8)), help_.text, _HELP)
    for number, row in enumerate(rows):
        _put(page, HEADER_ROW + number, left, row)
    for offset, column in enumerate(columns):
        values = [row[offset] if offset < len(row) else None for row in rows]
        hint = help_.hints.get(column.header) if column.header else text.RESOURCE_HINT
        _add_column(page, spec, column, area._replace(left=left + offset, right=left + offset), values, hint)
    if spec.by_resource:
        headers = Area(HEADER_ROW, left + fixed, HEADER_ROW, area.right)
        page.styles.append((headers, replace(_HEADER, fill=palette.BLUE, align="right")))
        message = "Choose a resource from the Resources sheet."
        page.validations.append(Validation(headers, message, source=_RESOURCE_LIST, strict=False))


def _add_column(
    page: Page,
    spec: layout.Layout,
    column: layout.Column,
    area: Area,
    values: Sequence[Value],
    hint: str | None,
) -> None:
    """`area` and `values` start at the header."""
    body = area._replace(top=area.top + 1)
    figures = column.kind == "number"
    style = replace(_INPUT, align="right" if figures else "left", indent=0 if figures else 1)
    if figures:
        style = replace(style, number_format=_number_format(column.header, values))
    placing = {"align": style.align, "indent": style.indent}
    _write(page, area._replace(top=area.top - 1, bottom=area.top - 1), hint, replace(_HINT, **placing))  # type: ignore[arg-type]
    page.styles += [(area._replace(bottom=area.top), replace(_HEADER, **placing)), (body, style)]  # type: ignore[arg-type]
    _mark_percentages(page, area, values, style)
    longest = max((len(f"{v:,.2f}" if isinstance(v, float) else v or "") for v in values), default=0)
    least = 22 if column.kind == "name" and column.header != "Unit" else 15 if not figures else 13
    page.widths.append(min(48, max(least, longest + 3)))
    if validation := _validation(spec, column, body):
        page.validations.append(validation)


def _mark_percentages(page: Page, area: Area, values: Sequence[Value], style: Style) -> None:
    for row, value in enumerate(values, area.top):
        if isinstance(value, Percent):
            page.styles.append((area._replace(top=row, bottom=row), replace(style, number_format=_PERCENT)))


def _number_format(header: str, values: Sequence[Value]) -> str:
    """With enough decimals that no input looks like another number."""
    if header in _AMOUNT_OR_SHARE:
        return "General"
    fractions = [abs(value) for value in values if isinstance(value, float) and value % 1]
    if not fractions and header not in _PER_UNIT:
        return "#,##0"
    return "#,##0.00" + "#" * (8 if min(fractions, default=1) < 0.01 else 2)


def _validation(spec: layout.Layout, column: layout.Column, area: Area) -> Validation | None:
    header = column.header
    if header in _CHOICES:
        return _drop_down(area, _CHOICES[header])
    if header == "Product" and spec is not layout.PRODUCTS:
        return Validation(area, "This is not on the Products sheet yet.", source=_PRODUCT_LIST, strict=False)
    if header == "Resource" and spec is not layout.RESOURCES:
        return Validation(
            area, "This is not in the list of resources yet.", source=_RESOURCE_LIST, strict=False
        )
    if column.kind == "number" and header not in _SIGNED:
        return Validation(area, "A number of 0 or more is usual here.", least=0, strict=False)
    return None


def _drop_down(area: Area, choices: tuple[str, ...]) -> Validation:
    return Validation(area, f"Choose one of: {', '.join(choices)}.", choices)


def _start_page(settings: Sequence[Row]) -> Page:
    page = Page("Start", widths=[22, 32, 44], heights={1: 34}, tab_colour=palette.NAVY)

    def line(value: str, style: Style, after: int = 0, beside: str | None = None) -> None:
        row = len(page.rows) + 1 + after
        _write(page, Area(row, 1, row, 3 if style.wrap else 1), value, style)
        page.heights.setdefault(row, 26 if style.size > 12 else 18)
        if beside:
            _write(page, Area(row, 2, row, 3), beside, Style(wrap=True, indent=1, align="left"))

    heading, note = replace(_TITLE, size=13), replace(_HELP, vertical="center")
    line("Cost-volume-profit model", replace(_TITLE, size=18))
    line(text.SUBTITLE, note)
    line("Start here", heading, after=1)
    for step, what in text.STEPS:
        line(step, _LABEL, beside=what)
    line(text.KEY[0], _INPUT, after=1, beside=text.KEY[1])
    for tip in (*text.TIPS, text.SHARED_SHEET):
        line(tip, note)
    line(text.TABLES[layout.SETTINGS.name].title, heading, after=1)
    line(text.TABLES[layout.SETTINGS.name].text, note)
    _add_settings(page, settings)
    return page


def _add_settings(page: Page, rows: Sequence[Row]) -> None:
    top = len(page.rows) + 1
    page.names[layout.SETTINGS.name] = area = Area(top, 1, top + len(rows) - 1, 2)
    values, style = area._replace(left=2), replace(_INPUT, align="left", indent=1)
    page.styles += [
        (area._replace(right=3), Style(border="bottom", border_colour=palette.TINT)),
        (values, style),
        (Area(top, 1, top, 3), replace(_HEADER, align="left")),
        (Area(top, 2, top, 3), replace(_HEADER, align="left", indent=1)),
    ]
    _mark_percentages(page, values, [row[1] for row in rows], style)
    _put(page, top, 1, [*rows[0], "Notes"])
    note = Style(colour=palette.GREY, align="left", indent=1, border="bottom", border_colour=palette.TINT)
    for number, row in enumerate(rows[1:], top + 1):
        field = SETTING.find(str(row[0])) or ""
        _put(page, number, 1, row)
        _write(page, Area(number, 3, number, 3), text.SETTINGS[field], note)
        page.heights[number] = 17
        if field in _CHOICES:
            page.validations.append(_drop_down(Area(number, 2, number, 2), _CHOICES[field]))
