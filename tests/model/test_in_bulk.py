"""Many products are checked at once, with the same outcome as one by one."""

import math
from dataclasses import fields, replace

import pytest

from cvp_xl.errors import InputError
from cvp_xl.model import checks
from cvp_xl.model.checks import business
from cvp_xl.model.data import Model, Product, Resource, Route, Setup

PRODUCTS = [Product(f"P{n}", [(10, 5.0), (None, 4.0)], 1.0, 2.0, {"Labour": 1.0}) for n in range(30)]
MODEL = Model(PRODUCTS, [Resource("Labour", [(100, 1.0)])])
ODD = [
    *(None, -1.0, 0, 0.5, 1, 1e16, 10**400, math.nan, math.inf, True, "2", "demand-curve", (), {}),
    *({"Labour": -1.0}, {"Labour": math.nan}, {"Labour": True}, {"Other": 1.0}, {"P3": 1.0}),
    *(((5, 1), (5, 2)), ((None, 1), (5, 2)), ((None, 1), (None, 2)), ((5, math.nan),), ((5,),)),
    *((Route("Buy", min_lot=-1),), Setup(full=True)),
]


def with_one(**changes):
    return replace(MODEL, products=[*PRODUCTS[:7], replace(PRODUCTS[7], **changes), *PRODUCTS[8:]])


@pytest.mark.parametrize("name", [field.name for field in fields(Product)])
def test_one_odd_value_among_many(name, monkeypatch):
    models = [with_one(**{name: odd}) for odd in ODD]
    at_once = list(map(checks.problems, models))
    monkeypatch.setattr(business, "MANY", math.inf)
    assert any(at_once) and at_once == list(map(checks.problems, models))


def test_sound_products_are_not_checked_singly(monkeypatch):
    monkeypatch.delattr(business.Business, "product")
    assert checks.problems(MODEL) == []


@pytest.mark.parametrize("tiers", [[(None, 1), (5, 2)], [(None, 1), (None, 2)]])
def test_only_the_last_tier_may_be_open(tiers):
    [problem] = checks.problems(with_one(revenue=tiers))
    assert problem.where == "products[7].revenue[0][0]"


def test_only_the_model_just_checked_is_passed_over_and_only_for_a_while():
    wrong = with_one(min_lot=-1)
    with checks.just_checked(wrong):
        checks.require_valid(wrong)
        with pytest.raises(InputError):
            checks.require_valid(replace(wrong))
    with pytest.raises(InputError):
        checks.require_valid(wrong)
