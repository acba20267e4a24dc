from random import Random

import pytest

from cvp_xl.model.model_file import from_dict
from cvp_xl.solver import optimise, solve, solve_target
from tests.solver.oracle import every_plan, exact
from tests.solver.random_models import random_document, rescaled

MOST = 6


def agrees_with_brute_force(document, seed, formulation="default", money=1, resource=1):
    plans = list(every_plan(document, MOST))
    model = from_dict(rescaled(document, money, 1, resource))
    best = solve(model, formulation=formulation, explain=False)
    if not plans:
        assert best.status == "infeasible"
        return

    def near(value):
        return pytest.approx(float(value) * money, rel=1e-9, abs=1e-7 * money)

    most = max(plan.profit for plan in plans)
    assert (best.status, best.profit) == ("optimal", near(most))
    assert best.profit <= best.bound == pytest.approx(best.profit, rel=1e-6, abs=1e-6 * money)
    assert tuple(best.mix.values()) in [plan.mix for plan in plans if plan.profit == most]

    random = Random(seed)
    for target in (0, most + 1, random.choice(plans).profit, random.choice(plans).profit - exact(0.33)):
        ask = {"formulation": formulation, "best": best}
        found = solve_target(model, float(target) * money, **ask)
        assert found.status == "optimal"
        if reaching := [(plan.revenue, -plan.profit) for plan in plans if plan.profit >= target]:
            revenue, loss = min(reaching)
            assert (found.statement.revenue, found.profit) == (near(revenue), near(-loss))
        else:
            assert found.profit == near(most)
        closest = solve_target(model, float(target) * money, rule="closest", **ask)
        deviation = min(abs(profit - target) for plan in plans for profit in plan.profits_at_any_level)
        assert (closest.status, abs(closest.profit - float(target) * money)) == ("optimal", near(deviation))


@pytest.mark.parametrize("seed", range(120))
def test_every_feature_in_combination(seed):
    agrees_with_brute_force(random_document(seed), seed)


@pytest.mark.parametrize("formulation", ["default", "paper"])
@pytest.mark.parametrize("seed", range(20))
def test_the_papers_features_with_rising_and_falling_prices(seed, formulation):
    agrees_with_brute_force(random_document(seed, paper=True), seed, formulation)


@pytest.mark.parametrize("seed", range(200, 260))
def test_screening_forced_on_small_models(seed, monkeypatch):
    monkeypatch.setattr(optimise, "_LEAST_VOLUMES", 0)
    monkeypatch.setattr(optimise, "_VOLUMES_PER_ROW", 0)
    agrees_with_brute_force(random_document(seed), seed)


@pytest.mark.parametrize("seed", range(300, 340))
def test_money_and_resources_in_any_units(seed):
    random = Random(seed)
    # Below 0.01, a tenth of a unit of resource would fall inside an all-units bound's edge of 0.001.
    money, resource = 10.0 ** random.randint(-3, 6), 10.0 ** random.randint(-1, 6)
    agrees_with_brute_force(random_document(seed), seed, money=money, resource=resource)
