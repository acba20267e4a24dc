"""The quick ways through large, regular tables read what the general ways do."""

from dataclasses import replace

import pytest

from cvp_xl.errors import InputError
from cvp_xl.tables.by_column import ByColumn
from cvp_xl.tables.cells import Percent
from cvp_xl.tables.parts.product_list import ProductList
from tests.tables.blocks import block, edited, read

ROWS = [(1.0, "a"), (2.0, None), (3.0, "c"), (4.0, "d")]


def by_column(rows):
    return ByColumn([list(column) for column in zip(*rows, strict=True)])


@pytest.mark.parametrize(
    "cut", [slice(1, 3), slice(2, 99), slice(3, 1), slice(-2, None), slice(None, None, -1)]
)
def test_it_is_sliced_as_a_list_is(cut):
    rows = by_column(ROWS)
    assert (list(rows[cut]), len(rows[cut]), list(rows[1:][cut])) == (
        ROWS[cut],
        len(ROWS[cut]),
        ROWS[1:][cut],
    )
    assert (rows[-1], rows[1:][0]) == (ROWS[-1], ROWS[1])
    assert rows == ROWS and rows != ROWS[:3] and rows != ROWS[::-1]


def outcome(blocks):
    try:
        found = read(blocks)
    except InputError as error:
        return error.problems
    inputs = [replace(part, rows=list(map(tuple, part.rows))) for part in found.inputs]
    return found.model, dict(found.model.cells), found.warnings, found.understood, inputs


@pytest.mark.parametrize(
    "odd", [None, 0, -1, 700, "P1", "p2", "Total", "-", "no limit", "0-600", Percent(0.1)]
)
def test_any_one_cell_typed_over(odd, monkeypatch):
    cells = [f"Revenue_{column}{row}" for column in "ABCD" for row in (2, 3, 5, 8)]
    cells += [f"{table}_{cell}" for table in ("Products", "Usage") for cell in ("A3", "C3", "A5")]
    books = [{name: block(name, rows) for name, rows in edited(**{cell: odd}).items()} for cell in cells]
    quick = [outcome({n: replace(b, rows=by_column(b.rows)) for n, b in book.items()}) for book in books]
    monkeypatch.setattr(ProductList, "_unbroken_rows", lambda *_: None)
    assert quick == list(map(outcome, books))
