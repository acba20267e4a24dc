"""A row for each workbook of a batch, as CSV or as a workbook."""

import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cvp_xl.batch.job import BatchRow
from cvp_xl.errors import FileError, InputError
from cvp_xl.files import write_whole
from cvp_xl.workbook.limits import CELL_TEXT
from cvp_xl.workbook.saving import check_writable

if TYPE_CHECKING:
    import pandas as pd

SHEET = "Batch summary"

_MONEY = "#,##0.00"
_COLUMNS = {
    "workbook": (40, "General"),
    "status": (12, "General"),
    "profit": (16, _MONEY),
    "change": (16, f"+{_MONEY};-{_MONEY};{_MONEY}"),
    "seconds": (10, "0.00"),
    "error": (60, "General"),
    "warnings": (60, "General"),
    "written": (40, "General"),
}
"""Each one's width and number format."""

_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def check_summary_path(path: Path) -> None:
    """Before any work is done. A workbook is replaced only if it is an earlier summary and no more."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"The summary's name, {path}, must end in .csv or .xlsx.")
    check_writable(path)
    if path.suffix.lower() == ".xlsx" and path.exists() and not _is_summary(path):
        raise FileError(f"{path} is there already, and is not just a batch summary. Choose another name.")


def _is_summary(path: Path) -> bool:
    import pandas as pd

    try:
        with pd.ExcelFile(path, engine="openpyxl") as book:
            return bool(book.sheet_names == [SHEET] and list(book.parse(nrows=0)) == list(_COLUMNS))
    except Exception:  # Whatever cannot be read is not ours to replace.
        return False


def write_summary(path: Path, rows: Sequence[BatchRow]) -> None:
    import pandas as pd

    as_csv = path.suffix.lower() == ".csv"
    lines = [[_text(v, as_csv) if isinstance(v, str) else v for v in _values(row)] for row in rows]
    frame = pd.DataFrame(lines, columns=list(_COLUMNS))
    # Without the byte-order mark, Excel reads a CSV file in the local code page.
    write_whole(path, frame.to_csv(index=False).encode("utf-8-sig") if as_csv else _workbook(frame))


def _values(row: BatchRow) -> list[str | float | None]:
    profit = None if row.profit is None else round(row.profit, 6)
    texts = [row.error, "\n".join(row.warnings), str(row.written or "")]
    return [str(row.workbook), row.status, profit, row.change, round(row.seconds, 3), *texts]


def _text(text: str, as_csv: bool) -> str:
    """A CSV file has no types, so text that a spreadsheet would run as a formula gets an apostrophe."""
    text = _UNWRITABLE.sub("\ufffd", text[: CELL_TEXT - 1000])
    if not as_csv:
        return text
    # Where the list separator is a semicolon, Excel starts a new cell after one, and on each line.
    return re.sub(r"(^|;)(?=[\s\"]*[-=+@])", r"\1'", text.replace("\n", " | "))


def _workbook(frame: "pd.DataFrame") -> bytes:
    import pandas as pd

    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="openpyxl") as writer:
        frame.to_excel(writer, sheet_name=SHEET, index=False, freeze_panes=(1, 1))
        sheet: Any = writer.sheets[SHEET]
        sheet.auto_filter.ref = sheet.dimensions
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        for cells, (width, number_format) in zip(sheet.columns, _COLUMNS.values(), strict=True):
            sheet.column_dimensions[cells[0].column_letter].width = width
            cells[0].style = "Headline 3"
            for cell in cells[1:]:
                cell.number_format = number_format
                if cell.value == "":
                    cell.value = None
                elif isinstance(cell.value, str):
                    cell.data_type = "s"  # Not a formula or an error, whatever it starts with.
    return content.getvalue()
