import pytest

from cvp_xl.analysis import Request, break_even, evaluate, study
from cvp_xl.report.as_json import break_even_json, solution_json, study_json
from tests.analysis.businesses import make_or_buy, shop
from tests.report.studies import full_study, impossible_model, paper_study
from tests.support import paper_model


def part(document, *keys):
    return {key: document[key] for key in keys}


def test_the_papers_example():
    found = study_json(paper_study())
    assert part(found, "status", "profit", "warnings") == {
        "status": "optimal",
        "profit": pytest.approx(10_580),
        "warnings": [],
    }
    assert found["bound"] == pytest.approx(10_580)
    assert found["mix"] == pytest.approx({"P1": 450, "P2": 600, "P3": 800})
    machine = {"used": 12_000, "cost": 12_000, "capacity": 12_000, "shadow_price": 1.88}
    assert part(found["resources"]["Machine"], *machine) == pytest.approx(machine)
    costs = {"revenue": 56_400, "other_cost": 15_000, "joint_fixed_cost": 12_000}
    assert part(found["statement"], *costs) == pytest.approx(costs)
    assert found["statement"]["resources"] == pytest.approx({"Material": 6620, "Labour": 12_200})
    target = {"target": 11_000, "profit": 10_580, "revenue": 56_400, "over": 0, "under": 420}
    assert part(found["targets"][12], *target) == pytest.approx(target)
    assert found["targets"][1]["mix"] == pytest.approx({"P1": 0, "P2": 750, "P3": 0})
    assert part(found["choices"][-1], "item", "symbol", "value") == {
        "item": "Machine",
        "symbol": "μ₂",
        "value": 1,
    }


def test_every_analysis_is_there_and_led_by_a_sentence():
    analysis = study_json(full_study())["analysis"]
    parts = ["contribution", "ratios", "break_even", "least_sales", "limits", "capacity_levels"]
    parts += ["current_plan", "scenarios", "tornado", "sweep", "risk"]
    assert all(analysis[key]["summary"].endswith(".") for key in parts)
    assert analysis["ratios"]["operating_leverage"] == pytest.approx(28_680 / 10_580)
    assert [row["scenario"] for row in analysis["scenarios"]["rows"]] == ["Price war", "Slump"]


def test_tax():
    assert part(study_json(full_study())["statement"], "tax", "profit_after_tax") == pytest.approx(
        {"tax": 2645, "profit_after_tax": 7935}
    )


def test_a_shadow_price_is_null_until_it_is_worked_out():
    assert study_json(study(shop(), Request(quick=True)))["resources"]["Rent"]["shadow_price"] is None
    assert study_json(study(shop()))["resources"]["Rent"]["shadow_price"] == 0


def test_no_plan_has_the_same_keys_and_its_reasons():
    found = study_json(study(impossible_model()))
    assert found.keys() == study_json(paper_study()).keys()
    assert part(found, "status", "profit", "bound", "mix") == {
        "status": "infeasible",
        "profit": None,
        "bound": None,
        "mix": {},
    }
    assert "commitment" in found["reasons"][0]


def test_an_evaluated_plan_has_the_same_keys_too():
    found = solution_json(evaluate(make_or_buy(), {"Part": 100}))
    assert found.keys() == study_json(paper_study()).keys()
    assert (found["status"], found["routes"]["Part"]) == ("feasible", pytest.approx({"Make": 60, "Buy": 40}))


def test_break_even_points():
    [point] = break_even_json(break_even(paper_model(), {"P2": 1}))["points"]
    assert (point["revenue"], point["mix"]["P2"]) == pytest.approx((18_533.87, 669.3548), abs=0.005)
