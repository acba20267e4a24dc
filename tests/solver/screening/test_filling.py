"""The beam search chooses set-ups that fit the capacity."""

import math

import pytest

from benchmarks import families
from benchmarks.soak.shortcuts import shortcuts
from benchmarks.soak.trial import Conditions, run_trial
from benchmarks.textbook import solve_textbook
from cvp_xl import solve
from cvp_xl.model.model_file import from_dict
from cvp_xl.solver.formulations.building import structure_of
from cvp_xl.solver.formulations.default import formulate
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.screening.chains.filling import filled
from cvp_xl.solver.screening.owners import owners_of
from cvp_xl.solver.screening.relaxation import Relaxation
from cvp_xl.solver.search.branching import search
from tests.solver.oracle import near


def filled_profit(document):
    model = from_dict(document)
    structure, best = structure_of(model, Goal()), Incumbent(model, Goal(), 1e-6, math.inf)
    relaxation = Relaxation(owners_of(structure, 150), best)
    pieces, relaxed = relaxation.first()
    for core in filled(structure, relaxation, pieces, relaxation.final(pieces, relaxed)):
        formulation = formulate(core)
        assert not any(column.integer for column in formulation.program.columns)
        search(formulation, best)
    return best.score


@pytest.mark.parametrize("seed", range(1, 5))
def test_its_set_ups_come_close_to_the_textbook_optimum(seed):
    document = families.with_periods(families.document("lots", 14, seed), 5)
    assert filled_profit(document) == pytest.approx(solve_textbook(document, "highs", 60).value, rel=0.002)


def test_of_like_products_just_enough_are_made_early():
    # Both periods' orders in one lot would save each product 100 - 10, but the line has room for 5 such lots.
    product = {"revenue": [[None, 0]], "usage": {"Line": 1}, "setup": {"cost": 100}}
    products = [product | {"name": f"P{n}", "stock": {"holding_cost": 1 + n / 10}} for n in range(8)]
    document = {
        "periods": ["Jan", "Feb"],
        "products": products,
        "resources": [{"name": "Line", "cost": [[135, 0]]}],
        "schedule": [{"input": "sales", "of": own["name"], "values": [10, 10]} for own in products],
    }
    assert filled_profit(document) == pytest.approx(-(8 + 3) * 100 - (10 + 11 + 12 + 13 + 14))


def test_with_no_resource_each_product_takes_its_own_best_lots():
    # Of 10 for each month, two lots of 20 cost 2 x (100 + 10 x 6); one lot 460, and four 400.
    product = {"revenue": [[None, 0]], "setup": {"cost": 100}, "stock": {"holding_cost": 6}}
    document = {
        "periods": ["Jan", "Feb", "Mar", "Apr"],
        "products": [product | {"name": f"P{n}", "min_volume": 10} for n in range(8)],
    }
    with shortcuts("forced"):
        assert solve(from_dict(document)).profit == pytest.approx(-8 * 320)


def test_a_chain_with_no_path_of_lots_is_left_to_the_solvers():
    assert run_trial(33262, Conditions(time_limit=10)).verdict.faults == []


def with_opening_stock(seed):
    document = families.with_periods(families.document("seasons", 3, seed), 3)
    for number, product in enumerate(document["products"], 1):
        product["setup"] = {"cost": 400 * number, "usage": {"Machine 1": 100}}
        product["stock"]["opening"] = min(200 * number * seed, product["stock"]["max"])
    return document


@pytest.mark.parametrize("seed", range(1, 4))
def test_set_ups_with_opening_stock_and_open_sales_are_screened_rightly(seed):
    document = with_opening_stock(seed)
    model = from_dict(document)
    assert all(chain.is_opening_made for chain in owners_of(structure_of(model, Goal()), 150).chains)
    with shortcuts("forced") as screen:
        profit = solve(model).profit
    assert (profit, screen.called) == (near(solve_textbook(document, "highs", 60).value), True)
