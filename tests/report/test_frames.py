import pytest

from cvp_xl.analysis import break_even, study
from cvp_xl.errors import InputError
from cvp_xl.report.frames import frames
from tests.analysis.businesses import shop
from tests.report.studies import full_study, impossible_model


def test_a_studys_tables():
    tables = frames(full_study())
    assert tables["mix"].set_index("product")["volume"].to_dict() == {"P1": 450, "P2": 600, "P3": 800}
    assert tables["contribution"]["margin"].sum() == pytest.approx(22_580)
    assert tables["limits"].set_index("name").loc["Machine", "worth"] == 1.88
    assert "2.67" in tables["capacity_levels"].attrs["summary"]


def test_a_solution_and_a_break_even_have_theirs():
    assert list(frames(full_study().solution)) == ["mix", "statement", "resources", "choices"]
    assert frames(break_even(shop(), {"Cake": 1}))["break_even"]["revenue"].tolist() == [5000]


def test_what_is_not_known_is_missing_rather_than_text():
    assert frames(study(impossible_model()))["mix"]["volume"].isna().all()


def test_anything_else_is_refused():
    with pytest.raises(InputError, match="got Model"):
        frames(shop())
