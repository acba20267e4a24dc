"""Each kind of claim is really checked: one solver is made to lie, and the answer is still right."""

import math
import threading
import time

import pytest

from benchmarks.families import make
from cvp_xl import InputError, Model, Product, Resource, Rule, solve, solve_target, study
from cvp_xl.solver import stopping
from cvp_xl.solver.clock import time_left
from cvp_xl.solver.engines import choice, process
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.program import Formulation, Program
from cvp_xl.solver.search import claims
from tests.support import paper_model

ASK = process.ask


def calls_it_infeasible(request, ask):
    return "infeasible", None, math.inf


def calls_a_poor_plan_optimal(request, ask):
    """The best plan with the first binary held at 0, as if its other branch had been thrown away."""
    columns = list(request["columns"])
    for index, (low, high, cost, integer) in enumerate(columns):
        if integer and high == 1:
            columns[index] = (low, 0.0, cost, integer)
            break
    return ask(request | {"columns": columns})


def stops_with_too_low_a_bound(request, ask):
    status, values, bound = calls_a_poor_plan_optimal(request, ask)
    return "stopped" if status == "optimal" else status, values, bound


def fails(request, ask):
    return "error", None, -math.inf


LIES = [calls_it_infeasible, calls_a_poor_plan_optimal, stops_with_too_low_a_bound, fails]


@pytest.fixture
def corrupt(monkeypatch):
    def corrupt(liar, lie):
        def ask(solver, request, deadline, *listen):
            if solver != liar or request == "versions":
                return ASK(solver, request, deadline, *listen)
            return lie(
                request | {"deadline": deadline}, lambda changed: ASK(solver, changed, deadline, *listen)
            )

        monkeypatch.setattr(process, "ask", ask)

    return corrupt


@pytest.mark.parametrize("formulation", ["default", "paper"])
@pytest.mark.parametrize("lie", LIES)
@pytest.mark.parametrize("liar", ["cbc", "highs"])
def test_the_best_plan(corrupt, liar, lie, formulation):
    corrupt(liar, lie)
    solution = solve(paper_model(), formulation=formulation)
    assert (solution.status, solution.profit) == ("optimal", 10_580)
    assert solution.bound >= 10_580
    if lie is fails:
        assert not solution.confirmed
    elif lie is not stops_with_too_low_a_bound:
        assert solution.disagreements


def test_without_the_check_the_lie_would_be_believed(corrupt):
    corrupt("highs", calls_a_poor_plan_optimal)
    solution = solve(paper_model(), solver="highs")
    assert solution.profit < 10_580
    assert (solution.solver, solution.confirmed) == ("highs", False)


@pytest.mark.parametrize("lie", LIES)
def test_a_target(corrupt, lie):
    corrupt("cbc", lie)
    # The least sales for a profit of 3,000 are 727.27 of P1 alone: 600 at 36, and the rest at 32.
    assert solve_target(paper_model(), 3000).statement.revenue == pytest.approx(25_672.73, abs=0.01)


def test_a_model_is_not_called_impossible_on_one_solvers_word(corrupt):
    """Neither first plan keeps this rule, so only the other solver can refute the claim."""
    corrupt("cbc", calls_it_infeasible)
    products = [Product(name, [(10, price)], fixed_cost=20) for name, price in (("A", 1), ("B", 1.5))]
    solution = solve(Model(products, rules=[Rule("Some", {"A": 1, "B": 1}, min=10)]))
    assert (solution.status, solution.profit) == ("optimal", 10 * 1.5 - 20)


def test_unlimited_profit_is_not_missed_on_one_solvers_word(corrupt):
    corrupt("cbc", calls_it_infeasible)
    assert solve(Model([Product("A", [(None, 3)], fixed_cost=5)])).status == "unbounded"


@pytest.mark.parametrize("lie", [calls_it_infeasible, calls_a_poor_plan_optimal])
def test_what_the_screening_leaves_open(corrupt, lie):
    corrupt("cbc", lie)
    solution = solve(make("paper", 100))
    # As HiGHS proves it on the paper's formulation.
    assert (solution.status, solution.profit) == ("optimal", pytest.approx(394_822.58, rel=1e-6))


def test_a_demand_curve(corrupt):
    corrupt("cbc", calls_it_infeasible)
    curves = [Product(name, [(0, 600), (1500, 0)], 1000, 100, {"Hours": 1}, "demand-curve") for name in "AB"]
    solution = solve(Model(curves, [Resource("Hours", steps=[(1000, 0)])]))
    # They share the hours equally, and 500 units sell at 400.
    assert (solution.status, solution.profit) == ("optimal", pytest.approx(2 * (500 * 300 - 1000)))


def test_the_analysis(corrupt):
    corrupt("cbc", calls_it_infeasible)
    levels = study(paper_model()).capacity_levels
    assert [level.solution.profit for level in levels] == pytest.approx(
        [8225.33, 10_577.33, 10_580], abs=0.01
    )


def test_a_solver_whose_own_plan_passes_its_bound_is_asked_again(corrupt, monkeypatch):
    """So many units go to it as a fraction. It stops 10.5 short, and making that whole mends it."""
    monkeypatch.setattr(claims, "offer_first_plans", lambda best: None)
    told = []

    def stops_short_once(request, ask):
        if told:
            return ask(request)
        told.append(request)
        columns = [(low, high * (1 - 10.5e-5), *rest) for low, high, *rest in request["columns"]]
        return ask(request | {"columns": columns})

    corrupt("highs", stops_short_once)
    products = [
        Product(name, [(100_000, price)], usage={"Hours": 1}, integer=True)
        for name, price in (("A", 3), ("B", 1))
    ]
    solution = solve(Model(products, [Resource("Hours", steps=[(100_000, 0)])]), solver="highs")
    assert (solution.status, solution.profit) == ("optimal", 300_000)


def test_two_honest_solvers_confirm_each_other():
    solution = solve(paper_model())
    assert (solution.confirmed, solution.solver, solution.disagreements) == (True, "cbc", 0)
    assert solve_target(paper_model(), 3000).confirmed
    impossible = Model([Product("A", [(10, 3)], min_volume=5, min_lot=20)])
    assert (solve(impossible).status, solve(impossible).confirmed) == ("infeasible", True)


def stalls(request, ask):
    while time_left(request["deadline"]):
        time.sleep(0.01)
    raise TimeoutError


@pytest.mark.parametrize("slow", ["cbc", "highs"])
def test_a_proof_is_one_solvers_if_time_ends_before_the_other_has(corrupt, monkeypatch, slow):
    monkeypatch.setattr(claims, "_LEAST_PATIENCE", 0.1)
    corrupt(slow, stalls)
    solution = solve(paper_model(), time_limit=600)
    assert (solution.status, solution.profit, solution.confirmed) == ("optimal", 10_580, False)


def test_a_solve_that_is_stopped_keeps_a_plan_and_claims_no_proof():
    stop = threading.Event()
    stop.set()
    with stopping(stop):
        solution = solve(paper_model())
    assert (solution.status, solution.confirmed) == ("feasible", False)
    assert 0 < solution.profit <= 10_580


def test_highs_works_alone_where_cbc_is_missing(monkeypatch):
    monkeypatch.setattr(choice, "is_installed", lambda solver: solver == "highs")
    solution = solve(paper_model())
    assert (solution.profit, solution.solver, solution.confirmed) == (10_580, "highs", False)
    with pytest.raises(InputError, match="CBC is not installed"):
        solve(paper_model(), solver="cbc")
    with pytest.raises(InputError, match="Use cbc or highs"):
        solve(paper_model(), solver="gurobi")


def test_a_check_that_is_cut_short_above_a_curves_bound_leaves_no_proof(monkeypatch):
    def search(formulation, best):
        if choice.current() == "cbc":
            return 10.0
        best.attempt, best.deadline = (12.0, ()), 0.0
        return 50.0

    monkeypatch.setattr(claims, "search", search)
    best = Incumbent(Model([Product("A", [(10, 1)])]), Goal(), 1e-6, math.inf)
    with claims.Claims(best) as made:
        made.settle(Formulation(Program(), {}, exact=False))
        assert made.bound() == 12
