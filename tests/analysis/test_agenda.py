from dataclasses import replace
from types import SimpleNamespace

import pytest

from cvp_xl import solver
from cvp_xl.analysis import Request, agenda, budget, study
from cvp_xl.errors import InputError, Problem, SolverError
from cvp_xl.model.questions import Change, Scenario, Settings
from cvp_xl.solver import target_rules
from cvp_xl.solver.optimise import optimise
from tests.analysis.businesses import shop
from tests.support import paper_model

LEAST_SALES = [18_533.87, 20_550, 22_566.13, 25_672.73, 27_910.49, 30_148.25, 32_386.01, 35_803.28]
LEAST_SALES += [37_907.03, 43_607.01, 45_519.26, 56_400, 56_400, 56_400]


@pytest.mark.parametrize("formulation", ["default", "paper"])
@pytest.mark.parametrize("rule", ["least-sales", "closest"])
def test_the_papers_targets(formulation, rule):
    model = paper_model()
    plans = study(
        model, Request(quick=True, targets=model.targets, target_rule=rule, formulation=formulation)
    ).targets
    assert [(plan.over, plan.under) for plan in plans] == [(0, 0)] * 12 + [(0, 420), (0, 1420)]
    if rule == "least-sales":
        assert [plan.solution.statement.revenue for plan in plans] == pytest.approx(LEAST_SALES, abs=0.005)


def test_quick_is_the_best_plan_alone():
    found = study(paper_model(), Request(quick=True))
    assert found.solution.profit == pytest.approx(10_580)
    assert not any((found.targets, found.contribution, found.limits, found.tornado, found.left_out))


@pytest.mark.parametrize(
    ("after_tax", "target", "units", "under"),
    [(False, 600, 650, 0), (True, 600, 700, 0), (True, -400, 400, 0), (True, 1600, 1000, 100)],
)
def test_targets_before_or_after_tax(after_tax, target, units, under):
    [plan] = study(
        shop(targets=[target], settings=Settings(tax_rate=0.25, targets_after_tax=after_tax))
    ).targets
    assert (plan.solution.mix["Cake"], plan.under) == pytest.approx((units, under))


def test_an_unbounded_model_still_gets_its_targets_and_break_even():
    found = study(shop(demand=None, targets=[400]))
    assert found.solution.status == "unbounded"
    assert (found.targets[0].solution.mix["Cake"], found.least_sales.points[0].revenue) == pytest.approx(
        (600, 5000)
    )


def test_a_further_solve_that_fails_costs_a_warning_and_not_the_plan(monkeypatch):
    def crash(*arguments, **options):
        raise SolverError("CBC stopped.")

    monkeypatch.setattr(solver, "solve_target", crash)
    found = study(shop(targets=[0, 100]))
    assert (found.solution.profit, found.targets[1].solution.status) == (2000, "no-plan")
    assert list(map(str, found.warnings)) == ["a solve for the target profits failed: CBC stopped."]


def test_the_readers_warnings_come_first():
    earlier = Problem("Products!B2", "check this.")
    found = study(shop(rent=-1), warnings=[earlier])
    assert (found.warnings[0], len(found.warnings)) == (earlier, 2)


@pytest.mark.parametrize(
    "asked",
    [
        {"targets": ["5"]},
        {"targets": 5},
        {"targets": [float("inf")]},
        {"target_rule": "x"},
        {"time_limit": 0},
    ],
)
def test_a_bad_request_is_refused(asked):
    with pytest.raises(InputError):
        study(shop(), Request(**asked))


@pytest.fixture
def clock(monkeypatch):
    """A clock that moves only when something is solved: by `pace` seconds, or as long as is allowed."""
    clock = SimpleNamespace(now=0.0, pace=1.0)
    clock.monotonic = lambda: clock.now

    def timed(real):
        def solve(*arguments, time_limit=None, **options):
            taken = min(clock.pace, time_limit or 60)
            clock.now += taken
            return replace(real(*arguments, time_limit=60, **options), seconds=taken)

        return solve

    monkeypatch.setattr(solver, "time_left", lambda deadline: max(deadline - clock.now, 0.0))
    for module in (agenda, budget):
        monkeypatch.setattr(module, "time", clock)
    for name in ("solve", "solve_again", "solve_target"):
        monkeypatch.setattr(solver, name, timed(getattr(solver, name)))
    return clock


def test_the_parts_share_one_time_limit_and_say_what_was_left_out(clock):
    model = replace(paper_model(), targets=[0, 5000], scenarios=[Scenario("Up", [Change("price", 1)])])
    lines = []
    found = study(model, Request(time_limit=6), progress=lines.append)
    assert clock.now <= 6.1
    assert all(part.solution.statement for part in (*found.targets, *found.scenarios))
    assert "the inputs that matter most" in found.left_out
    assert lines[0] == "Working out the target profits"


def test_a_minor_question_that_cannot_be_finished_does_not_sit_out_the_limit(clock):
    clock.pace = 2
    found = study(replace(paper_model(), targets=[]))
    assert clock.now < 55
    assert found.limits[2].worth == 1.88
    assert any(part.startswith("the inputs that matter most (") for part in found.left_out)


def test_a_minor_question_that_will_soon_be_done_may_pass_its_share(clock):
    """The tornado's 20 solves take 10 s, where its share of the limit is 6 s."""
    clock.pace = 0.5
    found = study(replace(paper_model(), targets=[]))
    assert not any(part.startswith("the inputs that matter most") for part in found.left_out)
    assert len(found.tornado) == 10


def test_a_best_plan_that_takes_all_the_time_still_gets_what_the_ledger_can_tell(clock):
    clock.pace = 60
    found = study(paper_model())
    assert (clock.now, found.contribution.profit, len(found.break_even.points)) == (60, 10_580, 1)
    assert [(plan.solution.status, plan.under) for plan in found.targets] == [("no-plan", None)] * 14
    assert {limit.worth for limit in found.limits} == {None}


def test_a_target_that_is_all_but_proven_gives_way_and_one_that_is_not_goes_on(monkeypatch):
    """The first search ends out of time, with a plan and a bound some way from it."""
    for open_share, searches, status in ((1e-4, 1, "feasible"), (0.1, 2, "optimal")):
        goals = []

        def search(best, formulation, share=open_share, goals=goals):
            bound = optimise(best, formulation)
            goals.append(best.goal.aim)
            if len(goals) > 1:
                return bound
            best.deadline = 0.0
            return bound + share * abs(bound)

        monkeypatch.setattr(target_rules, "optimise", search)
        found = solver.solve_target(paper_model(), 1000, patience=30)
        assert (goals.count("least-sales"), found.status) == (searches, status)
        assert found.statement.revenue == pytest.approx(20_550)
