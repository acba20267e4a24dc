"""Putting pages into a workbook. Besides them, only its lists of sheets, names, styles and parts change."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cvp_xl.errors import Problem
from cvp_xl.sheets.page import Page
from cvp_xl.tables.cells import Cell, quoted_sheet
from cvp_xl.workbook.calculation import calc_settings
from cvp_xl.workbook.package import markup
from cvp_xl.workbook.package.archive import EMPTY, Archive
from cvp_xl.workbook.package.book import Book, Sheet
from cvp_xl.workbook.package.markup import DECLARATION, MAIN, RELATIONSHIPS, Element, add, child, children
from cvp_xl.workbook.package.packing import packed
from cvp_xl.workbook.package.parts import CONTENT_TYPES, Package
from cvp_xl.workbook.results import additions
from cvp_xl.workbook.results.drawings import draw_charts
from cvp_xl.workbook.results.result_sheets import ResultSheets
from cvp_xl.workbook.results.sheet_xml import sheet_xml
from cvp_xl.workbook.results.styles import Styles

WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_NO_CONTENT_TYPES = (
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/></Types>'
)


class Spliced(NamedTuple):
    sheets: list[str]
    formulas: list[Cell]
    """Those that a user typed on the replaced sheets, and that are still there."""
    notes: list[Problem]


def new_book(name: str, pages: Sequence[Page], front: str | None = None) -> Book:
    """A workbook of these pages, which opens on `front` or else on the first that is not hidden."""
    pages = [page for page in pages if not page.only_if_present]
    active = next(n for n, page in enumerate(pages) if page.name == front or not (front or page.hidden))
    package, part = Package(Archive(EMPTY, name)), "xl/workbook.xml"
    package.put(CONTENT_TYPES, (DECLARATION + _NO_CONTENT_TYPES).encode())
    workbook = (
        f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}"><workbookPr/><bookViews>'
        '<workbookView xWindow="0" yWindow="0" windowWidth="28800" windowHeight="16000" tabRatio="850" '
        f'activeTab="{active}"/></bookViews><sheets/></workbook>'
    )
    package.put(part, workbook.encode(), WORKBOOK_TYPE)
    package.relate("", f"{RELATIONSHIPS}/officeDocument", part)
    book = Book(package)
    styles = Styles(book)
    for position, page in enumerate(pages):
        _draw(book, _append(book, page), page, styles, None, selected=position == active)
    return Book(package)


def splice(results: ResultSheets, pages: Sequence[Page]) -> Spliced:
    """Replace our earlier sheets in their places, and add the others last."""
    book, ours = results.book, {sheet.name.lower(): sheet for sheet in results.ours}
    pages = [page for page in pages if not page.only_if_present or page.name.lower() in ours]
    results.check([page.name for page in pages], [name for page in pages for name in page.names])
    notes = [
        Problem(
            quoted_sheet(sheet.name),
            f'this renamed result sheet keeps its old figures. The new ones are on "{page.name}", '
            "and the CVP_Result names now point there.",
        )
        for page in pages
        for sheet in {sheet for name in page.names for sheet in results.sheets_under(name)} - {*results.ours}
    ]
    styles, formats, written = Styles(book), additions.our_formats(book), additions.last_written(book)
    spliced = Spliced([], [], notes)
    for page in pages:
        if sheet := ours.get(page.name.lower()):
            frame = results.frame(sheet)
            typed, covered = additions.typed_cells(book, sheet, page, formats, written.get(page.name))
            _draw(book, sheet, page, styles, frame, selected=_is_in_front(book, sheet, frame))
            additions.put_back(book, sheet, typed)
            spliced.formulas.extend(cell for cell, xml in typed.items() if b"<f" in xml)
            spliced.notes.extend(covered)
        else:
            _draw(book, sheet := _append(book, page), page, styles, None, selected=False)
        spliced.sheets.append(sheet.name)
    calc_settings.unchain(book, [sheet.id for sheet in results.ours])
    return spliced


def _is_in_front(book: Book, sheet: Sheet, frame: Element) -> bool:
    """Selecting any other sheet would group it with the one in front, and edits would go to both."""
    view = child(book.setting("bookViews"), "workbookView")
    is_active = view is not None and view.get("activeTab", "0") == str(sheet.position)
    return is_active and markup.is_on(frame.find("{*}sheetViews/{*}sheetView"), "tabSelected")


def _append(book: Book, page: Page) -> Sheet:
    """Last, since names that belong to a sheet know it by its position."""
    root = book.package.edit(book.part)
    if child(root, "bookViews") is None:  # A sheet's view needs a workbook's view to belong to.
        before = calc_settings.BEFORE_NAMES[: calc_settings.BEFORE_NAMES.index("bookViews")]
        add(markup.ensure(root, "bookViews", before), "workbookView")
    sheets = markup.ensure(root, "sheets")
    taken = [entry.get("sheetId", "") for entry in children(sheets, "sheet")]
    sheet_id = str(max((int(text) for text in taken if text.isdecimal()), default=0) + 1)
    part = book.package.free_name("xl/worksheets/sheet{}.xml")
    entry = add(sheets, "sheet", name=page.name, sheetId=sheet_id)
    if page.hidden:
        entry.set("state", "hidden")
    entry.set(f"{{{book.relationship_namespace}}}id", book.relate(book.part, "worksheet", part))
    return Sheet(page.name, part, True, len(taken), sheet_id, page.hidden)


def _draw(book: Book, sheet: Sheet, page: Page, styles: Styles, old: Element | None, selected: bool) -> None:
    kept, namespaces, code_name = {}, "", ""
    if old is not None:
        kept, namespaces = additions.kept_elements(old), additions.namespaces(old)
        code_name = "".join(entry.get("codeName", "") for entry in children(old, "sheetPr"))
        for link in book.package.relationships(sheet.part):
            if link.kind == "printerSettings" and "customSheetViews" not in kept:
                book.package.unrelate(sheet.part, link)
                book.package.remove(link.part)
    kept["drawing"] = draw_charts(book, sheet.part, page)
    start = book.namespaced(f'<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}"')
    body = sheet_xml(page, styles, kept, selected=selected, code_name=code_name)
    pieces = itertools.chain([f"{DECLARATION}{start}{namespaces}>"], body, ["</worksheet>"])
    book.package.put(sheet.part, packed(map(str.encode, pieces)), _WORKSHEET_TYPE)
    _define_names(book, sheet, page)


def _define_names(book: Book, sheet: Sheet, page: Page) -> None:
    repeated = ["$A:$A"] * page.print_title_column
    repeated += [f"${page.print_title_row}:${page.print_title_row}"] * bool(page.print_title_row)
    titles = ",".join(f"{quoted_sheet(sheet.name)}!{cells}" for cells in repeated)
    scope = str(sheet.position)
    wanted: dict[tuple[str, str | None], str | None] = {
        ("_xlnm.Print_Area", scope): page.print_area.reference(sheet.name) if page.print_area else None,
        ("_xlnm.Print_Titles", scope): titles or None,
        ("_xlnm._FilterDatabase", scope): None,
        **{(name, None): area.reference(sheet.name) for name, area in page.names.items()},
    }
    define_names(book, wanted)


def define_names(book: Book, wanted: Mapping[tuple[str, str | None], str | None]) -> None:
    """By name and the position of the sheet that it belongs to, if any. None removes a name."""
    root = book.package.edit(book.part)
    names = markup.ensure(root, "definedNames", calc_settings.BEFORE_NAMES)
    entries = {(e.get("name", "").lower(), e.get("localSheetId")): e for e in children(names, "definedName")}
    for (name, local), formula in wanted.items():
        entry = entries.get((name.lower(), local))
        if formula and entry is None:
            entry = add(names, "definedName", name=name, **({"localSheetId": local} if local else {}))
        if entry is not None and formula:
            entry.text = formula
        elif entry is not None:
            names.remove(entry)
    if not len(names):
        root.remove(names)
