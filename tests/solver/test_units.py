from random import Random

import pytest

from cvp_xl.model.model_file import from_dict
from cvp_xl.solver import solve, solve_target
from tests.solver.random_models import random_document, rescaled
from tests.support import CASES, CASES_WITH_PROFIT


def factors(seed):
    random = Random(seed)
    return [10.0 ** random.randint(-3, 6) for _ in range(3)]


def without_edges(document):
    """An edge is 0.001 in a table's own units, so it alone does not scale."""
    for item in document["products"]:
        item.pop("revenue_pricing", None)
        item["min_lot"] = item.get("min_lot", 0) or 1
        for part in (item, *item.get("routes", [])):
            part["fixed_cost"] = abs(part["fixed_cost"])
    for resource in document["resources"]:
        resource.pop("pricing", None)
    document["rules"] = [
        r for r in document["rules"] if r.get("on") != "made" or ":" not in "".join(r["terms"])
    ]
    return document


@pytest.mark.parametrize("seed", range(60))
def test_the_same_business_in_other_units_has_the_same_answers(seed):
    document = without_edges(random_document(seed, products=4, most=40, integer=0))
    money, volume, resource = factors(seed)
    plain, scaled = from_dict(document), from_dict(rescaled(document, money, volume, resource))
    expected, found = solve(plain, explain=False), solve(scaled, explain=False)
    assert found.status == expected.status
    if expected.statement:
        assert found.profit / money == pytest.approx(expected.profit, rel=1e-8, abs=1e-7)
        target = expected.profit - 10
        sales = solve_target(scaled, target * money, best=found).statement.revenue
        assert sales / money == pytest.approx(
            solve_target(plain, target).statement.revenue, rel=1e-8, abs=1e-7
        )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", CASES_WITH_PROFIT)
def test_published_cases_in_other_units(name, seed):
    case, expected = CASES[name], CASES[name]["expected"]
    money, volume, resource = factors(f"{name} {seed}")
    if any(item.get("integer") for item in case["products"]):
        volume = 1
    solution = solve(from_dict(rescaled(case, money, volume, resource)))
    assert (solution.status, solution.profit) == (
        "optimal",
        pytest.approx(expected["profit"] * money, rel=1e-9),
    )
    if expected["mix_unique"]:
        assert solution.mix == pytest.approx({p: v * volume for p, v in expected["mix"].items()}, rel=1e-8)
