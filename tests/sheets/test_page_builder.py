import pytest

from cvp_xl.report.table import Column, Figure, Plot, Table, digits_for
from cvp_xl.sheets.page_builder import compose
from tests.report.studies import cells

COLUMNS = [
    Column("", "Name"),
    Column("", "Amount", "money"),
    Column("", "Volume", "quantity"),
    Column("", "Note"),
]


def table(rows):
    return Table("", "Title", "", COLUMNS, rows)


@pytest.mark.parametrize(
    ("kind", "values", "text"),
    [
        ("money", [1234.5, 1e-9], "1,234.50"),
        ("money", [0.01058], "0.010580"),
        ("quantity", [450.0, 600], "450"),
        ("quantity", [0.001, 600], "0.001"),
        ("rate", [0.000188], "0.000188"),
        ("share", [0.7025], "70.3%"),
        ("money", [-1e-9, 5000], "0.00"),
    ],
)
def test_numbers_have_the_decimals_that_they_need(kind, values, text):
    assert digits_for(kind, values).text(values[0]) == text


def test_styles_do_not_grow_with_the_rows():
    few, many = (compose("S", "Head.", [table([("A", 1.0, 2.0, "fine")] * rows)]) for rows in (40, 4000))
    assert len(few.styles) == len(many.styles)


def test_long_names_that_are_alike_stay_apart_in_a_chart():
    names = [
        f"{'Stainless steel pressure vessel, ' * 2}model {n} (for export, with certificates)" for n in "AB"
    ]
    page = compose("S", "Head.", [Figure("bar", "Chart", [Plot("Volume", names, [1, 2], "000000")])])
    [first], [second] = cells(page, page.charts[0].series[0].x)
    assert ("model A" in first, "model B" in second, len(first) < 50) == (True, True, True)


def test_a_column_is_as_wide_as_its_longest_number():
    page = compose("S", "Head.", [table([("A", -987_654_321_012_345.0, 0.000123, "")])])
    assert page.widths[1] >= len("(987,654,321,012,345.00)")


def test_a_long_sentence_gets_the_lines_that_it_needs():
    sentence = "0123456789 " * 60
    page = compose("S", sentence, [table([(sentence, 1.0, 1.0, "")])])
    assert page.heights[1] >= 13 * len(sentence) / sum(page.widths)
    assert page.heights[7] >= 12 * len(sentence) / page.widths[0]


@pytest.mark.parametrize("length", [20, 25, 30])
def test_the_headline_is_never_printed_alone(length):
    columns = [Column(f"c{at}", "Amounts", "money") for at in range(12)]
    table = Table("t", "Limits", "A lead.", columns, [[1_000_000.0] * 12] * length, notes=["A note."] * 10)
    page = compose("Limits", "A headline.", [table] * 8)
    first_figures = 1 + page.rows.index([1_000_000.0] * 12)
    assert min(page.page_breaks) > first_figures
