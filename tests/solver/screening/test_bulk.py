"""The search in bulk, against the solvers on the whole model."""

import threading
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from benchmarks.families import make
from benchmarks.soak.models.neighbours import neighbour
from benchmarks.soak.shortcuts import shortcuts
from cvp_xl import solve, solve_target, solver
from cvp_xl.model.data import Rule
from cvp_xl.solver import memory, optimise
from cvp_xl.solver.screening.bulk import search
from tests.solver.oracle import near


def plant(products, seed, resources=("Material 1", "Material 2", "Labour 1", "Machine 1", "Machine 2")):
    """A smaller one than the benchmark's, which the solvers prove quickly."""
    model = make("plant", products, seed)
    return replace(
        model,
        products=[
            replace(p, usage={name: 3 * amount for name, amount in p.usage.items() if name in resources})
            for p in model.products
        ],
        resources=[resource for resource in model.resources if resource.name in resources],
    )


def unscreened(model):
    with shortcuts("off"):
        return solve(model, explain=False)


@pytest.mark.parametrize("seed", range(8))
def test_the_best_plan_and_the_least_sales(seed):
    model = plant(8, seed)
    model = replace(model, products=[replace(p, integer=seed % 4 == 3) for p in model.products])
    expected = unscreened(model)
    with shortcuts("off"):
        least = solve_target(model, round(expected.profit / 2), best=expected)
    with shortcuts("usual") as screening:
        found = solve(model)
        target = solve_target(model, round(expected.profit / 2), best=found)
    assert screening.called
    assert (found.status, found.confirmed, found.profit) == ("optimal", True, near(expected.profit))
    assert (target.status, target.statement.revenue) == ("optimal", near(least.statement.revenue))


@pytest.mark.parametrize("seed", range(4))
def test_a_run_of_neighbours_each_starting_from_the_last(seed):
    model, random = plant(7, seed), Random(seed)
    few = Rule("Few", dict.fromkeys(model.product_index, 1), "made", max=3)
    models = [model, *(neighbour(model, random) for _ in range(4)), replace(model, rules=[few]), model]
    with solver.remembering():
        found = [solver.solve_again(each, time_limit=60) for each in models]
        assert len(memory.current().trees) == 2
    expected = list(map(unscreened, models))
    assert [(s.status, s.profit) for s in found] == [(s.status, near(s.profit)) for s in expected]


@pytest.mark.parametrize("seed", range(4))
def test_the_leaves_allow_every_choice_exactly_once_after_being_carried(seed):
    model, random = plant(3, seed, ("Material 1", "Material 2", "Machine 1", "Machine 2")), Random(seed)
    with solver.remembering(), shortcuts("bulk"):
        for each in (model, neighbour(model, random), neighbour(model, random)):
            solver.solve_again(each, time_limit=60)
            grid, leaves, _ = memory.current().trees[-1]
            choices = np.array([[random.randrange(n) for n in grid.options] for _ in range(2000)])[:, None]
            holders = ((leaves.low <= choices) & (choices <= leaves.high)).all(axis=2).sum(axis=1)
            assert set(holders) == {1}


def test_commitments_that_no_level_can_meet_have_no_plan():
    model = plant(8, 1)
    model = replace(model, products=[replace(p, min_volume=p.demand) for p in model.products])
    assert solve(model, explain=False).status == unscreened(model).status == "infeasible"


@pytest.mark.parametrize(("limit", "whole"), [("_MOST_LEAVES", False), ("_MOST_CLAIMS", True)])
def test_a_tree_that_grows_too_large_is_left_to_the_solvers(monkeypatch, limit, whole):
    model = plant(8, 2)
    model = replace(model, products=[replace(p, integer=whole) for p in model.products])
    monkeypatch.setattr(search, limit, {"_MOST_LEAVES": 3, "_MOST_CLAIMS": 0}[limit])
    found = solve(model)
    assert (found.status, found.profit) == ("optimal", near(unscreened(model).profit))


@pytest.mark.parametrize("rounds", [1, 4, 9])
def test_stopped_early_it_has_a_plan_and_a_true_bound(monkeypatch, rounds):
    stop, calls, improve = threading.Event(), [], search.improve

    def counted(*arguments):
        improve(*arguments)
        calls.append(None)
        if len(calls) == rounds:
            stop.set()

    monkeypatch.setattr(search, "improve", counted)
    with solver.stopping(stop):
        found = solve(make("plant", 22))
    # As HiGHS proves it on the paper's formulation.
    assert found.status == "feasible"
    assert found.profit <= 59_410.38 <= found.bound


def test_a_guess_comes_near_the_best_plan_long_before_the_proof(monkeypatch):
    stop, guess = threading.Event(), search._Search.guess

    def once(self, *arguments):
        guess(self, *arguments)
        stop.set()

    monkeypatch.setattr(search, "_FIRST_GUESS", -1.0)
    monkeypatch.setattr(search._Search, "guess", once)
    monkeypatch.setattr(optimise, "offer_first_plans", lambda _: None)
    with solver.stopping(stop):
        found = solve(make("plant", 22))
    assert found.status == "feasible"
    assert 0.85 * 59_410.37 < found.profit <= 59_410.38
