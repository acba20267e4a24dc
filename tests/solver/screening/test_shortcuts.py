"""Every shortcut gives what the unscreened solve gives."""

from itertools import islice

import pytest

from benchmarks import families
from benchmarks.soak.seeds import document_of, seeds_of
from benchmarks.soak.shortcuts import shortcuts
from benchmarks.soak.trial import Conditions, run_trial
from cvp_xl import solve, solve_target
from cvp_xl.model.model_file import from_dict
from cvp_xl.solver.screening import prices, relaxation
from tests.solver.oracle import near

FORCED = ["forced-markets", "forced-parts", "forced-stock"]


def answers(model, mode):
    """The best profit and the least sales for most of it, and whether they were screened."""
    with shortcuts(mode) as screen:
        best = solve(model, explain=False)
        if best.status != "optimal":
            return (best.status, None, None), screen.called
        target = solve_target(model, float(f"{best.profit - 0.2 * abs(best.profit):.3g}"), best=best)
    return (target.status, best.profit, target.statement.revenue), screen.called


def is_screened_and_agrees(model, mode):
    (status, profit, sales), was_screened = answers(model, "off")
    found, is_screened = answers(model, mode)
    assert (found, was_screened) == ((status, near(profit), near(sales)), False), model.name
    return is_screened


@pytest.mark.parametrize("family", FORCED)
def test_forced_on_small_models_it_agrees_with_the_unscreened_solve(family):
    models = [from_dict(document_of(seed)) for seed in islice(seeds_of([family], 1000), 6)]
    assert sum(is_screened_and_agrees(model, "forced") for model in models) >= 4


@pytest.mark.parametrize("family", FORCED)
def test_forced_on_small_models_it_agrees_with_the_exact_search(family):
    trials = [run_trial(seed, Conditions(time_limit=2)) for seed in islice(seeds_of([family], 100), 15)]
    assert {trial.seed: trial.verdict.faults for trial in trials if trial.verdict.faults} == {}
    assert sum(trial.screened for trial in trials) >= 12


@pytest.mark.parametrize(
    ("family", "size"), [("sourcing", 12), ("assembly", 10), ("seasons", 2), ("lots", 4)]
)
def test_on_the_benchmarks_it_agrees_with_the_unscreened_solve(family, size):
    assert is_screened_and_agrees(
        from_dict(families.with_periods(families.document(family, size), 2)), "forced"
    )


@pytest.mark.parametrize(("family", "seed"), [("paper", 1), ("paper", 2), ("wavy", 3)])
def test_starting_from_a_samples_prices_it_agrees_with_the_unscreened_solve(family, seed, monkeypatch):
    monkeypatch.setattr(relaxation, "_VAST", 0)
    monkeypatch.setattr(prices, "_ONE_IN", 3)
    monkeypatch.setattr(prices, "_LARGE_USE", 0.5)
    assert is_screened_and_agrees(families.make(family, 14, seed), "usual")
