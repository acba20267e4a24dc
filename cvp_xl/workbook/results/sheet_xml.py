"""A Page as worksheet XML. It is written as text, which is many times faster than through cell objects."""

from collections.abc import Iterator, Mapping

from cvp_xl.errors import FileError
from cvp_xl.sheets.page import WIDEST_COLUMN, Page, Validation, cut
from cvp_xl.tables.cells import LAST_COLUMN, LAST_ROW, Area, column_letters
from cvp_xl.workbook.package.markup import escaped
from cvp_xl.workbook.results.row_xml import row_xml
from cvp_xl.workbook.results.styles import Styles

ORDER = (
    *("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr"),
    *("sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState", "dataConsolidate"),
    *(
        "customSheetViews",
        "mergeCells",
        "phoneticPr",
        "conditionalFormatting",
        "dataValidations",
        "hyperlinks",
    ),
    *(
        "printOptions",
        "pageMargins",
        "pageSetup",
        "headerFooter",
        "rowBreaks",
        "colBreaks",
        "customProperties",
    ),
    *(
        "cellWatches",
        "ignoredErrors",
        "smartTags",
        "drawing",
        "legacyDrawing",
        "legacyDrawingHF",
        "drawingHF",
    ),
    *("picture", "oleObjects", "controls", "AlternateContent", "webPublishItems", "tableParts", "extLst"),
)
"""A worksheet's children, in the order that Excel insists on."""

_MARGINS = '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>'
_LONGEST_MESSAGE = 225


def sheet_xml(
    page: Page, styles: Styles, kept: Mapping[str, str], *, selected: bool, code_name: str
) -> Iterator[str]:
    """Piece by piece. `kept` is XML that the sheet is to have besides the page's own, by tag."""
    height = max([len(page.rows), *page.heights, *(area.bottom for area, _ in page.styles), 1])
    width = max([max(map(len, page.rows), default=1), *(area.right for area, _ in page.styles), 1])
    if height > LAST_ROW or width > LAST_COLUMN:
        raise FileError(f'The sheet "{page.name}" would need more rows or columns than Excel has.')
    extent = Area(1, 1, height, width)
    columns = [
        f'<col min="{number}" max="{number}" width="{min(size, WIDEST_COLUMN) + 0.71:g}" customWidth="1"/>'
        for number, size in enumerate(page.widths, 1)
    ]
    breaks = [f'<brk id="{row}" max="{LAST_COLUMN - 1}" man="1"/>' for row in sorted(set(page.page_breaks))]
    orientation = "landscape" if page.landscape else "portrait"
    fit = f'fitToHeight="{page.pages_tall}"' + (f' fitToWidth="{page.pages_wide}"' * (page.pages_wide != 1))
    parts = {
        "sheetPr": _properties(page, code_name),
        "dimension": f'<dimension ref="{extent.a1()}"/>',
        "sheetViews": _view(page, selected),
        "sheetFormatPr": '<sheetFormatPr defaultRowHeight="15"/>',
        "cols": f"<cols>{''.join(columns)}</cols>" if columns else "",
        "mergeCells": _counted("mergeCells", [f'<mergeCell ref="{area.a1()}"/>' for area in page.merges]),
        "dataValidations": _counted("dataValidations", list(map(_validation, page.validations))),
        "pageMargins": _MARGINS,
        "pageSetup": f'<pageSetup paperSize="9" {fit} orientation="{orientation}"/>',
        "headerFooter": "<headerFooter><oddFooter>&amp;L&amp;8&amp;A&amp;R&amp;8&amp;P / &amp;N</oddFooter>"
        "</headerFooter>",
        "rowBreaks": _counted("rowBreaks", breaks, f' manualBreakCount="{len(breaks)}"'),
        # A product code such as 007 is text on purpose.
        "ignoredErrors": f'<ignoredErrors><ignoredError sqref="{extent.a1()}" numberStoredAsText="1"/>'
        "</ignoredErrors>",
        **kept,
    }
    cells = ORDER.index("sheetData")
    yield "".join(parts.get(tag, "") for tag in ORDER[:cells]) + "<sheetData>"
    yield from row_xml(page, styles, height)
    yield "</sheetData>" + "".join(parts.get(tag, "") for tag in ORDER[cells + 1 :])


def _counted(tag: str, entries: list[str], attributes: str = "") -> str:
    return f'<{tag} count="{len(entries)}"{attributes}>{"".join(entries)}</{tag}>' if entries else ""


def _properties(page: Page, code_name: str) -> str:
    name = f' codeName="{escaped(code_name)}"' if code_name else ""
    colour = f'<tabColor rgb="FF{page.tab_colour}"/>' if page.tab_colour else ""
    return f'<sheetPr{name}>{colour}<pageSetUpPr fitToPage="1"/></sheetPr>'


def _view(page: Page, selected: bool) -> str:
    rows, columns, pane = page.frozen_rows, page.frozen_columns, ""
    if rows or columns:
        active = ("bottom" if rows else "top") + ("Right" if columns else "Left")
        corner = f"{column_letters(columns + 1)}{rows + 1}"
        split = (f' xSplit="{columns}"' if columns else "") + (f' ySplit="{rows}"' if rows else "")
        pane = f'<pane{split} topLeftCell="{corner}" activePane="{active}" state="frozen"/>'
        pane += f'<selection pane="{active}" activeCell="{corner}" sqref="{corner}"/>'
    tab = ' tabSelected="1"' if selected else ""
    return f'<sheetViews><sheetView showGridLines="0"{tab} workbookViewId="0">{pane}</sheetView></sheetViews>'


def _validation(rule: Validation) -> str:
    if rule.choices:
        kind, formula = 'type="list"', '"' + ",".join(rule.choices).replace('"', '""') + '"'
    elif rule.source:
        kind, formula = 'type="list"', rule.source.removeprefix("=")
    else:
        least = -1e300 if rule.least is None else rule.least
        kind, formula = 'type="decimal" operator="greaterThanOrEqual"', f"{least:.15G}"
    style = "" if rule.strict else ' errorStyle="warning"'
    return (
        f'<dataValidation {kind}{style} allowBlank="1" showErrorMessage="1" '
        f'error="{escaped(cut(rule.message, _LONGEST_MESSAGE))}" sqref="{rule.area.a1()}">'
        f"<formula1>{escaped(formula)}</formula1></dataValidation>"
    )
