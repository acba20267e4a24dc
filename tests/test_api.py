import subprocess
import sys

import pytest

import cvp_xl
from cvp_xl.wording import figure, listing
from tests.support import paper_model


def test_every_public_name_is_there():
    assert (
        {"load", "solve", "Model", "Product", "Resource", "CvpError"}
        <= set(cvp_xl.__all__)
        <= set(dir(cvp_xl))
    )
    assert all(callable(getattr(cvp_xl, name)) for name in cvp_xl.__all__)
    assert not hasattr(cvp_xl, "no_such_name")


def test_importing_the_package_imports_nothing_else_of_it():
    script = "import sys, cvp_xl; print([name for name in sys.modules if name.startswith('cvp_xl.')])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: cvp_xl.solve("paper.xlsx"),
        lambda: cvp_xl.study("paper.xlsx"),
        lambda: cvp_xl.evaluate("paper.xlsx", {}),
        lambda: cvp_xl.break_even("paper.xlsx"),
        lambda: cvp_xl.load("no such file.xlsx"),
        lambda: cvp_xl.solve(cvp_xl.Model([cvp_xl.Product("A", 5)])),
        lambda: cvp_xl.solve_target(paper_model(), "high"),
        lambda: cvp_xl.evaluate(paper_model(), {"P1": "many"}),
    ],
)
def test_a_users_mistake_is_a_cvp_error(mistake):
    with pytest.raises(cvp_xl.CvpError):
        mistake()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1200, "1,200"),
        (1234.5, "1,234.50"),
        (1.125, "1.13"),
        (0.001, "0.001"),
        (0.5, "0.50"),
        (99.999, "99.999"),
    ],
)
def test_figures_in_sentences(value, text):
    assert figure(value) == text


def test_lists_in_sentences():
    assert [listing("ABCDEFGH"[:n]) for n in (1, 2, 8)] == ["A", "A and B", "A, B, C, D, E and 3 more"]
