"""Probing proves what the exact search finds, whatever prices its solver suggests."""

import math
import time
from array import array
from functools import cache
from random import Random

import numpy as np
import pytest

from benchmarks import families
from benchmarks.soak.models.discount_years import year
from benchmarks.textbook import solve_textbook
from cvp_xl.errors import SolverError
from cvp_xl.model.model_file import from_dict
from cvp_xl.solver.engines.process import Team
from cvp_xl.solver.formulations.building import structure_of
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.probing import scope, tree
from cvp_xl.solver.probing.boxes import Box, Ceiling
from cvp_xl.solver.search.claims import Claims
from tests.solver.oracle import exact_optimum

GAP = 1e-6


def probed(document):
    """The profit, the bound, and whether the solvers had to be asked for a proof."""
    model = from_dict(document)
    best = Incumbent(model, Goal(), GAP, time.monotonic() + 60)
    with Claims(best) as claims:
        bound = max(tree.probe(structure_of(model, Goal()), best, claims), claims.bound())
    return best.score, bound, bool(claims.made)


def answering(monkeypatch, change):
    """Every answer from HiGHS passes through `change`."""
    ask = Team.ask
    monkeypatch.setattr(Team, "ask", lambda *asked: [change(*answer) for answer in ask(*asked)])


@cache
def optimum(seed):
    return float(exact_optimum(year(seed))[1])


def check(seed):
    profit, bound, asked = probed(year(seed))
    assert profit == pytest.approx(optimum(seed), rel=GAP, abs=1e-6)
    assert optimum(seed) - 1e-6 <= bound <= profit + GAP * abs(profit) + 1e-6
    return asked


@pytest.mark.parametrize("few_gates", [0, 15])
@pytest.mark.parametrize("seed", range(4, 16))
def test_it_proves_the_exact_optimum_by_itself(seed, few_gates, monkeypatch):
    monkeypatch.setattr(tree, "_FEW_GATES", few_gates)
    assert not check(seed)


@pytest.mark.parametrize("seed", [1, 3, 5])
def test_on_longer_years_it_agrees_with_the_textbook(seed, monkeypatch):
    monkeypatch.setattr(tree, "_FEW_GATES", 0)
    document = year(seed, products=(5, 6), periods=(5, 6))
    profit, _, asked = probed(document)
    assert (profit, asked) == (pytest.approx(solve_textbook(document, "highs", 60).value, rel=2 * GAP), False)


@pytest.mark.parametrize("seed", [4, 9, 11])
def test_wrong_prices_cost_only_time(seed, monkeypatch):
    random = Random(seed)

    def blurred(status, values, prices):
        return (
            status,
            values,
            array("d", (p * random.uniform(0.5, 1.5) for p in array("d", prices))).tobytes(),
        )

    answering(monkeypatch, blurred)
    check(seed)


def test_a_false_claim_of_no_plan_is_not_believed(monkeypatch):
    answering(monkeypatch, lambda status, values, prices: ("infeasible", b"", prices))
    assert check(1)


def test_after_a_crash_the_solvers_take_over(monkeypatch):
    def crash(*_):
        raise SolverError("crashed")

    answering(monkeypatch, crash)
    assert check(1)


@pytest.mark.parametrize("allowed", [0, 1, 5, 15, 30])
def test_the_bound_holds_wherever_time_runs_out(allowed, monkeypatch):
    document, asked = year(1, products=(5, 6), periods=(5, 6)), []
    model = from_dict(document)
    best = Incumbent(model, Goal(), GAP, math.inf)

    def hurried(*answer):
        asked.append(answer)
        if len(asked) > allowed:
            best.deadline = 0.0
            raise TimeoutError
        return answer

    answering(monkeypatch, hurried)
    with Claims(best) as claims:
        bound = tree.probe(structure_of(model, Goal()), best, claims)
    assert best.out_of_time
    assert solve_textbook(document, "highs", 60).value - 1e-6 <= bound < math.inf


def test_that_there_is_no_plan_is_left_to_both_solvers():
    document = year(1)
    for product in document["products"]:
        product["min_volume"], product["usage"]["Machine 1"] = 100, 1e4
    assert probed(document)[:2] == (-math.inf, -math.inf)


@pytest.mark.parametrize(
    ("family", "periods", "suits"),
    [("seasons", 12, True), ("seasons", 3, False), ("lots", 12, False), ("paper", 12, False)],
)
def test_it_is_for_discounts_in_many_periods(family, periods, suits):
    model = from_dict(families.with_periods(families.document(family, 2), periods))
    assert scope.suits(structure_of(model, Goal())) == suits


def test_prices_narrow_a_box_to_what_can_pass_the_cutoff():
    # The curve adds 2x up to 10 and 50 - 3x from there to 20, the binaries 4 and -7: at most 100 + 20 + 4.
    box = Box(np.array([[0.0, 10.0]]), np.array([[10.0, 20.0]]), np.zeros(2), np.ones(2))
    ceiling = Ceiling(100.0, np.array([4.0, -7.0]), np.array([[0.0, 50.0]]), np.array([[2.0, -3.0]]))
    assert ceiling.over(box) == 124
    assert [part.tolist() for part in ceiling.narrowed(box, 118.0)] == [[[7, 10]], [[10, 12]], [0, 0], [1, 0]]
    assert ceiling.narrowed(box, 124.0) is None
