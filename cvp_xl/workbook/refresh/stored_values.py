"""A new stored value for a cell, in its XML. Its formula and format stay as they are."""

import re

from cvp_xl.tables.cells import Area, CellValue, Uncomputed
from cvp_xl.workbook.cells.cell_edits import Edit
from cvp_xl.workbook.package.markup import PREFIX
from cvp_xl.workbook.results.cell_xml import stored_form

_START = re.compile(rb"<[^>]*?(?=/?>)")
_OLD_KIND = re.compile(rb"""\s(?:t|vm)\s*=\s*["'][^"']*["']""")
_FORMULA = re.compile(rb"<%bf(?:\s[^>]*?)?(?:/>|>.*?</%bf>)" % (PREFIX, PREFIX), re.DOTALL)
_REF = re.compile(rb"""(\sref\s*=\s*["'])[^"']*""")


def storing(value: CellValue, spill: Area | None = None) -> Edit:
    """None and `Uncomputed` leave the cell with no stored value. `spill` is the area that it now fills."""

    def edit(cell: bytes, prefix: bytes) -> bytes:
        start = _OLD_KIND.sub(b"", b"".join(_START.findall(cell)[:1]))
        formula = b"".join(_FORMULA.findall(cell))
        if spill:
            formula = _REF.sub(lambda match: match[1] + spill.a1().encode(), formula, count=1)
        if value is None or isinstance(value, Uncomputed):
            return b"%b>%b</%bc>" % (start, formula, prefix)
        kind, text = (part.encode() for part in stored_form(getattr(value, "serial", value)))
        return b"%b%b>%b<%bv>%b</%bv></%bc>" % (start, kind, formula, prefix, text, prefix, prefix)

    return edit
