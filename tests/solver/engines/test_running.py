"""What is believed of a run that the clock cuts short."""

import math
import threading

import pytest

from cvp_xl import Model, Product, Rule, solve
from cvp_xl.solver import stopping
from cvp_xl.solver.engines import choice, process
from cvp_xl.solver.engines.running import Limits, run
from cvp_xl.solver.program import Linear, Program

ASK = process.ask


def cut_short(monkeypatch, ending, holds):
    """CBC gives a true bound. Then time ends, and it takes a poor plan for the bound."""
    time_is_up = threading.Event()

    def ask(solver, request, deadline, *listen):
        if solver != "cbc" or request == "versions":
            return ASK(solver, request, deadline, *listen)
        listen[0]("bound", ASK(solver, request, deadline)[2])
        poor = request | {"columns": holds(request["columns"]), "cutoff": math.inf}
        _, values, bound = ASK(solver, poor, deadline)
        time_is_up.set()
        listen[0]("bound", bound)
        return ending, values, bound

    monkeypatch.setattr(process, "ask", ask)
    return stopping(time_is_up)


def first_binary_at_nought(columns):
    first = next(index for index, (*_, integer) in enumerate(columns) if integer)
    return [(0.0, 0.0, *column[2:]) if index == first else column for index, column in enumerate(columns)]


@pytest.mark.parametrize("ending", ["stopped", "optimal"])
def test_a_late_cbc_keeps_its_plan_and_its_earlier_bound(monkeypatch, ending):
    program = Program()
    for name in "ab":
        program.column(name, 1.0, integer=True)
    program.require("one of them", Linear({0: 1.0, 1: 1.0}), -math.inf, 1.0)
    program.objective = Linear({0: 5.0, 1: 3.0})
    with cut_short(monkeypatch, ending, first_binary_at_nought), choice.using("cbc"):
        values, bound, finished = run(program, Limits(math.inf), lambda so_far: None)
    assert (values, bound, finished) == (pytest.approx([0, 1]), pytest.approx(5), False)


@pytest.mark.parametrize("ending", ["stopped", "optimal"])
def test_a_late_cbc_proves_nothing(monkeypatch, ending):
    """Neither first plan keeps the rule, and the best is A alone: 10 × 1.5 − 20."""
    monkeypatch.setattr(choice, "checker", lambda: None)
    products = [Product(name, [(10, price)], fixed_cost=20) for name, price in (("A", 1.5), ("B", 1))]
    with cut_short(monkeypatch, ending, first_binary_at_nought):
        solution = solve(Model(products, rules=[Rule("Some", {"A": 1, "B": 1}, min=10)]))
    assert (solution.status, solution.profit) == ("feasible", -10)
    assert solution.bound >= -5 - 1e-9
