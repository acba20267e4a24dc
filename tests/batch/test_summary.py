import csv
from pathlib import Path

import openpyxl
import pytest

from cvp_xl.batch import BatchRow
from cvp_xl.batch.summary import check_summary_path, write_summary
from cvp_xl.errors import FileError, InputError
from tests.batch.plans import plan
from tests.tools import ooxml_errors

ROWS = [
    BatchRow(Path("crème.xlsx"), "optimal", -90.0, 10.5, 0.25, warnings=("one", "two")),
    BatchRow(Path("=1+1.xlsx"), "error", error='@SUM(1): found "x;=2+2\x07"'),
]


def test_csv_holds_numbers_as_numbers_and_no_formula(tmp_path):
    write_summary(tmp_path / "s.csv", ROWS)
    with (tmp_path / "s.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert list(csv.reader(stream)) == [
            ["workbook", "status", "profit", "change", "seconds", "error", "warnings", "written"],
            ["crème.xlsx", "optimal", "-90.0", "-100.5", "0.25", "", "one | two", ""],
            ["'=1+1.xlsx", "error", "", "", "0.0", "'@SUM(1): found \"x;'=2+2\ufffd\"", "", ""],
        ]


def test_a_workbook_holds_text_as_text(tmp_path):
    write_summary(tmp_path / "s.xlsx", ROWS)
    sheet = openpyxl.load_workbook(tmp_path / "s.xlsx").active
    assert [cell.value for cell in sheet[2]][:6] == ["crème.xlsx", "optimal", -90, -100.5, 0.25, None]
    assert (sheet["A3"].value, sheet["A3"].data_type) == ("=1+1.xlsx", "s")
    assert ooxml_errors(tmp_path / "s.xlsx") == []


def test_only_an_earlier_summary_may_be_replaced(tmp_path):
    write_summary(tmp_path / "s.xlsx", ROWS)
    check_summary_path(tmp_path / "s.xlsx")
    with pytest.raises(FileError, match="not just a batch summary"):
        check_summary_path(plan(tmp_path / "mine.xlsx"))
    with pytest.raises(InputError, match="must end in"):
        check_summary_path(tmp_path / "s.txt")
    with pytest.raises(FileError, match="no folder"):
        check_summary_path(tmp_path / "nowhere" / "s.csv")
