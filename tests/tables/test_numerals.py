import pytest

from cvp_xl.tables.cells import Percent
from cvp_xl.tables.numerals import band, numeral


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("36", 36),
        (" 36\u00a0", 36),
        ("1,800.50", 1800.5),
        ("1.800,50", 1800.5),
        ("1 800", 1800),
        ("1\u202f800,5", 1800.5),
        ("1'800.5", 1800.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("0,800", 0.8),
        ("1800,000", 1800),
        ("3,7", 3.7),
        (".5", 0.5),
        ("$36", 36),
        ("36 €", 36),
        ("EUR 36", 36),
        ("R$ 36,5", 36.5),
        ("36,- kr", 36),
        ("36,-", 36),
        ("(200)", -200),
        ("($200.50)", -200.5),
        ("$ (200)", -200),
        ("-$200", -200),
        ("−200", -200),
        ("200-", -200),
        ("+5", 5),
        ("25%", 0.25),
        ("-2,5 %", -0.025),
        ("(10%)", -0.1),
        ("-", 0),
        (" $ -   ", 0),
        ("–", 0),
        ("1.8E+03", 1800),
        ("１８００", 1800),
        ("١٨٠٠", 1800),
        ("'36", 36),
    ],
)
def test_text_with_one_meaning(text, value):
    found = numeral(text)
    assert (found.under("."), found.under(","), found.ambiguous) == (value, value, False)
    assert isinstance(found.under("."), Percent) == ("%" in text)


@pytest.mark.parametrize(("text", "point", "comma"), [("1,800", 1800, 1.8), ("€12.500", 12.5, 12500)])
def test_text_with_two_meanings(text, point, comma):
    assert numeral(text) == (point, comma)
    assert numeral(text).ambiguous


@pytest.mark.parametrize(
    "text",
    [
        "",
        "n/a",
        "nan",
        "inf",
        "1,2,3",
        "1.2.2024",
        "12 34",
        "1_000",
        "5k",
        "10³",
        "1½",
        "(200",
        "-(5)",
        "3-4",
        "$",
    ],
)
def test_text_that_is_no_number(text):
    assert numeral(text) is None


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("601-1000", ("601", "1000")),
        ("601 – 1,000", ("601", "1,000")),
        ("From 601 to 1000 units", ("601", "1000")),
        ("up to 600", (None, "600")),
        ("≤ 600", (None, "600")),
        ("601+", ("601", None)),
        ("over 600", ("600", None)),
        ("601 and above", ("601", None)),
        ("601-∞", ("601", None)),
        ("a-b", None),
        ("2024-01-05", None),
    ],
)
def test_bands(text, ends):
    assert band(text) == ends
