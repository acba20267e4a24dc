"""Rows that are put together by columns, and packed piece by piece, hold what each cell alone would."""

import math
import random
import zlib

import openpyxl
import pytest

from cvp_xl import workbook
from cvp_xl.sheets.page import Formula, Page, Style
from cvp_xl.tables.cells import Area, Percent
from cvp_xl.workbook.package import packing
from cvp_xl.workbook.results import cell_xml, row_xml
from cvp_xl.workbook.results.cell_xml import Endings, ending

ODD = [
    *(
        None,
        0.0,
        -0.0,
        1,
        1.0,
        True,
        False,
        1e22,
        -1.5e-9,
        Percent(0.5),
        math.inf,
        math.nan,
        Formula("1", 1.0),
    ),
    *("", "1", " a", "a ", "a  b", "a\nb", "a\u00a0b", "&", "<", ">", '"', "_x0041_", "\x07", "😀" * 20_000),
]


@pytest.mark.parametrize("odd", ODD, ids=range(len(ODD)))
def test_one_odd_value_in_a_column(odd, monkeypatch):
    monkeypatch.setattr(cell_xml, "_MOST_REMEMBERED", 5)
    endings = Endings()
    for usual in (["P 1", "P2"], [1.0, 0.0, 2.5], ["P2", None, 1], []):
        column = [*usual, odd, *usual]
        assert endings.of(column) == list(map(ending, column))


@pytest.mark.parametrize("seed", range(10))
def test_ragged_rows_with_scattered_styles_and_heights(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(row_xml, "STRETCH", 4)
    monkeypatch.setattr(packing, "BATCH", 200)
    rng = random.Random(seed)
    values = [None] * (seed % 3) + ["a", "b & c", 1.5, 7, True]
    rows = [rng.choices(values, k=rng.randrange(seed % 2, 6)) for _ in range(22)]
    page = Page("Ragged", rows, heights={rng.randrange(1, 35): 30 for _ in range(3)})
    sizes = {}
    for size in range(11, 15):
        top, left = rng.randrange(1, 20), rng.randrange(1, 6)
        area = Area(top, left, top + rng.randrange(12), left + rng.randrange(3))
        page.styles.append((area, Style(size=size)))
        sizes |= {(r, c): size for r in range(top, area.bottom + 1) for c in range(left, area.right + 1)}
    workbook.create(path := tmp_path / "ragged.xlsx", [page])
    sheet = openpyxl.load_workbook(path).active
    filled = {(r, c): v for r, row in enumerate(rows, 1) for c, v in enumerate(row, 1) if v is not None}
    assert {place: (cell.value, cell.font.size) for place, cell in sheet._cells.items()} == {
        place: (filled.get(place), sizes.get(place, 10)) for place in filled | sizes
    }
    assert {number: row.height for number, row in sheet.row_dimensions.items()} == page.heights


def test_a_packed_part_gives_back_its_pieces(monkeypatch):
    monkeypatch.setattr(packing, "BATCH", 100_000)
    pieces = [random.Random(0).randbytes(400_000), b"", b"a" * 2_000_000, b"end"]
    whole, found = b"".join(pieces), packing.packed(pieces)
    assert (found.size, found.crc) == (len(whole), zlib.crc32(whole))
    assert b"".join(found.chunks()) == zlib.decompress(found.content, -zlib.MAX_WBITS) == whole
