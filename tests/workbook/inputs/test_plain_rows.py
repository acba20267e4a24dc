"""The quick way through plain rows gives what parsing them does."""

import datetime
import math
import random

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from cvp_xl.tables.by_column import ByColumn
from cvp_xl.tables.cells import Percent
from cvp_xl.workbook.cells import grid, shared_strings
from cvp_xl.workbook.cells.plain_rows import PlainReader, SharedText
from cvp_xl.workbook.package import archive
from tests.workbook.books import Raw, blocks, build

TEXT = '<c r="A7" s="2" t="inlineStr"><is><t>R&amp;D_x000A_é</t></is></c>'
ROWS = 400


def typed(values):
    return [(type(value), value) for value in values]


def test_each_kind_of_plain_cell():
    run = f'<row r="7" spans="1:4">{TEXT}<c r="B7" s="1"><v>0.4</v></c><c r="C7" s="1"/>'
    run += '<c r="AA7" t="s"><v>3</v></c></row><row r="8"/><row r="9"><c r="B9"><v>-1.5E-3</v></c></row>'
    run += '<row r="11"><c r="B11" s="11" t="n"><v>0.4</v></c><c r="AA11"><v>3</v></c></row>'
    numbers, columns, cells = PlainReader({"1": Percent}).read(run.encode())
    assert (numbers, list(columns), cells) == ([7, 8, 9, 11], [1, 2, 27], 6)
    assert columns[1] == ["R&D\né", None, None, None]
    assert typed(columns[2]) == typed([Percent(0.4), None, -0.0015, 0.4])
    assert typed(columns[27]) == typed([SharedText(3), None, None, 3.0])


def test_a_later_run_may_bring_new_columns_and_formats():
    reader = PlainReader({"1": Percent, None: Percent})
    reader.read(b'<row r="1"><c r="B1" s="2"><v>5</v></c></row>')
    found = reader.read(b'<row r="2"><c r="A2"><v>5</v></c><c r="B2" s="1"><v>5</v></c></row>')
    assert typed(found.columns[1] + found.columns[2]) == typed([Percent(5)] * 2)


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="B7"><f>1+1</f><v>2</v></c>',
        '<c r="B7" t="b"><v>1</v></c>',
        '<c r="B7"><v>1E+999</v></c>',
        '<c r="B7"><v>1-2</v></c>',
        '<c r="B8"><v>1</v></c>',
        '<c r="A7"><v>1</v></c>',
        '<c r="C7"><v>1</v></c><c r="B7"><v>1</v></c>',
        "<c><v>1</v></c>",
        '<c r="B7" t="inlineStr"><is><t>&lt;=</t></is></c>',
        '<c r="B7" t="inlineStr"><is><t>a\r\nb</t></is></c>',
        '<!-- <c r="B7"><v>1</v></c> -->',
        '<c r="B7"><v>1</v>',
    ],
)
def test_anything_else_is_left_to_the_parser(cell):
    assert PlainReader({}).read(f'<row r="7">{TEXT}{cell}</row>'.encode()) is None


def price_list(rng):
    """Long enough for many runs, with something else here and there."""
    book = openpyxl.Workbook()
    odd = [None, None, "n/a", " padded ", "a<b", True, 0, "#N/A", datetime.date(2027, 1, 1)]
    for number in range(ROWS):
        row = [f"P{number} & co", number / 7, None, -number * 1e20, rng.choice(["east", "west"])]
        if rng.random() < 0.05:
            row[rng.randrange(5)] = rng.choice(odd)
        book.active.append([] if rng.random() < 0.005 else row)
        if rng.random() < 0.1:
            book.active.cell(number + 1, 2).number_format = rng.choice(["0%", "0.00", "h:mm"])
    return book


def read_both_ways(path, monkeypatch):
    monkeypatch.setattr(archive, "_CHUNK", 3000)
    monkeypatch.setattr(grid, "LEAST_PLAIN", 0)
    quick = blocks(path)["CVP_Products"]
    monkeypatch.setattr(grid, "LEAST_PLAIN", math.inf)
    monkeypatch.setattr(shared_strings, "is_utf8", lambda _: False)
    parsed = blocks(path)["CVP_Products"]
    assert not isinstance(parsed.rows, ByColumn)
    assert quick == parsed and list(map(typed, quick.rows)) == list(map(typed, parsed.rows))
    return quick


@pytest.mark.parametrize("area", ["A1:E400", "A1:E200", "B90:B310", "A1:B900", "A:E", "1:400", "C1:C400"])
@pytest.mark.parametrize("seed", range(3))
def test_a_table_is_the_same_either_way(tmp_path, monkeypatch, area, seed):
    book = price_list(random.Random(seed))
    book.defined_names["CVP_Products"] = DefinedName("CVP_Products", attr_text=f"Sheet!{area}")
    book.save(path := tmp_path / "plain.xlsx")
    quick = read_both_ways(path, monkeypatch)
    assert isinstance(quick.rows, ByColumn) or area == "C1:C400"


def test_spills_and_totals_rows_reach_into_plain_rows(tmp_path, monkeypatch):
    book = price_list(random.Random(0))
    book.active["C2"] = ArrayFormula("C2:C120", "=ROW(A2:A120)")
    book.active.add_table(Table(displayName="Other", ref="D200:E250", totalsRowCount=1, headerRowCount=0))
    book.defined_names["CVP_Products"] = DefinedName("CVP_Products", attr_text="Sheet!$A$1:$E$400")
    book.save(path := tmp_path / "plain.xlsx")
    quick = read_both_ways(path, monkeypatch)
    assert isinstance(quick.rows, ByColumn)
    assert quick.rows[99][2] is not None and quick.rows[249][3:] == (None, None)


def test_shared_texts_of_every_kind_reach_their_cells(tmp_path, monkeypatch):
    items = [f"<t>P{number} &amp; co</t>" for number in range(ROWS)]
    texts = [f"P{number} & co" for number in range(ROWS)]
    items[5], texts[5] = '<t xml:space="preserve"> a_x000A_</t>', " a\n"
    items[150], texts[150] = "<r><t>ri</t></r><r><t>ch</t></r>", "rich"
    items[300], texts[300] = "<t>&lt;</t>", "<"
    cells = {f"A{ROWS - number}": Raw(f' t="s"><v>{number}</v>') for number in range(ROWS)}
    cells |= {f"B{row}": row for row in range(1, ROWS + 1)}
    strings = "".join(f"<si>{item}</si>" for item in items)
    path = build(tmp_path / "shared.xlsx", {"S": cells}, [("CVP_Products", "S!$A$1:$B$400")], strings=strings)
    quick = read_both_ways(path, monkeypatch)
    assert isinstance(quick.rows, ByColumn)
    assert list(quick.rows) == list(zip(reversed(texts), range(1, ROWS + 1), strict=True))


def test_of_a_row_that_comes_twice_the_later_counts(tmp_path, monkeypatch):
    numbers = [*range(1, 300), *range(100, ROWS + 1)]
    rows = "".join(f'<row r="{n}"><c r="A{n}"><v>{at}</v></c></row>' for at, n in enumerate(numbers))
    path = build(tmp_path / "twice.xlsx", {"S": rows}, [("CVP_Products", "S!$A$1:$A$400")])
    assert read_both_ways(path, monkeypatch).rows[99] == (299,)
