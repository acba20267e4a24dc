from dataclasses import replace

import pytest

from cvp_xl.analysis import Request, break_even, evaluate, study
from cvp_xl.model.data import Model, Product
from cvp_xl.report.as_text import break_even_text, headline, solution_text, study_text
from cvp_xl.solver import solve
from tests.analysis.businesses import make_or_buy, shop
from tests.report.studies import paper_study
from tests.support import case_model


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_papers_summary():
    text = study_text(paper_study())
    assert text.isascii()
    assert "Other cost -15,000.00" in " ".join(lines(text))
    assert "1.88 with one more unit of Machine" in text
    assert any(line.startswith("11,000.00 10,580.00 56,400.00 0.00 420.00") for line in lines(text))


@pytest.mark.parametrize(
    ("solution", "words"),
    [
        (lambda: solve(shop(price=5)), "The best plan is to make nothing, for a loss of 2,000."),
        (
            lambda: solve(case_model("pasta-make-or-buy")),
            "The best plan is to supply 100 of Pasta A, 200 of Pasta B and 300 of Pasta C, at a cost of 372.",
        ),
        (lambda: solve(shop(demand=None)), "There is no best plan, because profit has no limit."),
        (
            lambda: evaluate(shop(), {"Cake": 500}),
            "This plan keeps within every limit and gives a profit of 0.",
        ),
        (
            lambda: evaluate(shop(), {"Cake": 1001}),
            "This plan breaks 1 limit; on paper it gives a profit of 2,004.",
        ),
    ],
)
def test_headlines(solution, words):
    assert headline(solution()) == words


def test_a_breach_is_spelt_out():
    assert "at most 1,000 can be sold" in solution_text(evaluate(shop(), {"Cake": 1001}))


def test_routes_are_shown():
    assert "Part: Make 60 180.00 50.00" in lines(solution_text(solve(make_or_buy())))


def test_a_long_table_is_cut_short_but_keeps_its_total():
    model = Model([Product(f"P{n}", [(1, 2)]) for n in range(100)])
    shown = lines(study_text(study(model, Request(quick=True))))
    assert shown[shown.index("... and 75 more") + 1] == "Total 200.00"


def test_what_was_left_out_is_said():
    assert "for lack of time: the sweep." in study_text(replace(paper_study(), left_out=("the sweep",)))


@pytest.mark.parametrize(
    ("model", "mix", "words"),
    [
        (shop(), {"Cake": 1}, "At this mix the business breaks even at sales of 5,000."),
        (
            shop(demand=400),
            {"Cake": 1},
            "At this mix every volume makes a loss, right up to the demand for Cake.",
        ),
        (shop(price=6, demand=None), {"Cake": 1}, "At this mix every volume makes a loss."),
        (shop(rent=0), {"Cake": 1}, "At this mix no volume makes a loss, so there is no break-even point."),
        (shop(demand=0), {"Cake": 1}, "Nothing can be sold at this mix, because of the demand for Cake."),
        (shop(demand=400), None, "No plan breaks even: the best gives a loss of 400."),
    ],
)
def test_break_even_in_a_sentence(model, mix, words):
    assert lines(break_even_text(break_even(model, mix)))[0] == words
