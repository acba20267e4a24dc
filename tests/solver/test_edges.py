"""Cases small enough for arithmetic, at the places where a solver's tolerances bite."""

import math

import pytest

from cvp_xl import InputError, Model, Product, Resource, Route, Rule, solve, solve_target
from cvp_xl.report.as_text import solution_text


def approx(value):
    return pytest.approx(value, rel=1e-12, abs=1e-9)


@pytest.mark.parametrize(
    ("pricing", "prices", "integer", "volume"),
    [
        ("all-units", (5, 2), False, 100),
        ("all-units-from", (5, 2), False, 99.999),
        ("all-units-from", (5, 2), True, 99),
        ("all-units", (-1, 0.5), False, 100.001),
        ("all-units", (-1, 0.5), True, 101),
        ("all-units-from", (-1, 0.5), False, 100),
    ],
)
def test_all_units_edges(pricing, prices, integer, volume):
    tiers = list(zip((100, 200), prices, strict=True))
    product = Product("A", tiers, variable_cost=1, revenue_pricing=pricing, integer=integer, min_volume=50)
    solution = solve(Model([product]))
    assert solution.mix == {"A": approx(volume)}
    assert any("Do not round" in warning.message for warning in solution.warnings) == bool(volume % 1)


def test_a_volume_just_off_a_bound_is_not_shown_as_the_bound():
    product = Product("A", [(250_000, 5), (300_000, 2)], revenue_pricing="all-units-from")
    headline, *table = solution_text(solve(Model([product]))).split("Product mix")
    assert "249,999.999 of A" in headline
    assert "249,999.999" in table[0]


@pytest.mark.parametrize("scale", [1, 1e3, 1e6])
def test_a_discount_just_past_a_level_needs_the_next_level(scale):
    """Over 100 the steel is half price, but holding over 100 costs more than that saves."""
    steel = Resource(
        "Steel", [(100 * scale, 2), (None, 1)], [(100 * scale, 0), (200 * scale, 500 * scale)], "all-units"
    )
    solution = solve(Model([Product("A", [(110 * scale, 3)], usage={"Steel": 1})], [steel]))
    assert (solution.status, solution.profit) == ("optimal", approx(100 * scale))


@pytest.mark.parametrize("scale", [1, 1e3, 1e6])
def test_a_plan_buys_just_past_a_discount(scale):
    steel = Resource("Steel", [(100 * scale, 9), (None, 2)], pricing="all-units")
    product = Product("A", [(90 * scale, 5), (None, 0)], usage={"Steel": 1})
    solution = solve(Model([product], [steel]))
    assert solution.mix["A"] - 100 * scale == pytest.approx(0.001, rel=1e-3)
    assert solution.profit == approx(250 * scale - 0.002)


@pytest.mark.parametrize(("integer", "sliver"), [(False, 0.001), (True, 1)])
@pytest.mark.parametrize("demand", [100, 1e8])
def test_a_product_that_a_rule_needs_is_made_as_a_sliver_with_a_warning(integer, sliver, demand):
    needed = Product("A", [(demand, 1)], variable_cost=2, fixed_cost=7, integer=integer)
    model = Model(
        [needed, Product("B", [(100, 3)])], rules=[Rule("B only with A", {"B": 1, "A": -1}, "made", max=0)]
    )
    solution = solve(model)
    assert (solution.mix, solution.profit) == ({"A": sliver, "B": 100}, approx(293 - sliver))
    assert "minimum lot" in str(solution.warnings[0])


def test_a_sliver_pays_for_a_route():
    needed = Product("A", [(1e8, 1)], variable_cost=0.5, routes=[Route("Make", fixed_cost=1e9)])
    rule = Rule("B only with A", {"B": 1, "A": -1}, "made", max=0)
    assert solve(Model([needed, Product("B", [(100, 3)])], rules=[rule])).profit == 0


def test_a_huge_limit_lets_nothing_through_without_its_fixed_cost():
    products = [Product("A", [(1e12, 10)], fixed_cost=150), Product("B", [(10, 1)])]
    solution = solve(Model(products, rules=[Rule("Ratio", {"A": 1, "B": -1}, max=0)]))
    assert solution.mix == {"A": 0, "B": 10}


@pytest.mark.parametrize("size", [1e3, 1e9, 1e12])
def test_a_volume_is_never_cut_off_by_a_guessed_bound(size):
    product = Product("A", [(None, 2)], fixed_cost=5, usage={"Hours": 1e-3})
    assert solve(Model([product], [Resource("Hours", steps=[(size / 1e3, 0)])])).mix == {"A": approx(size)}


def test_volumes_that_only_limit_each_other():
    """A is at most B, and a pair loses 1 beyond B's first 50: 50 × 3 + 50 × 2 − 30."""
    products = [Product("A", [(None, 3)], fixed_cost=20), Product("B", [(50, 6), (None, 0)], 10, 4)]
    solution = solve(Model(products, rules=[Rule("Ratio", {"A": 1, "B": -1}, max=0)]))
    assert (solution.status, solution.profit, solution.mix) == ("optimal", approx(220), {"A": 50, "B": 50})


def test_an_endless_product_that_a_rule_shuts_out_is_not_unbounded():
    products = [Product("A", [(None, 3)]), Product("B", [(10, 2)], min_volume=1)]
    solution = solve(Model(products, rules=[Rule("One only", {"A": 1, "B": 1}, "made", max=1)]))
    assert (solution.status, solution.profit) == ("optimal", 20)


def test_making_nothing_can_be_best_and_lose_money():
    solution = solve(Model([Product("A", [(10, 1)], variable_cost=2)], [Resource("Rent", steps=[(0, 70)])]))
    assert (solution.status, solution.profit, solution.mix) == ("optimal", -70, {"A": 0})


def test_an_unbounded_model_names_the_product_and_still_breaks_even():
    products = [Product(f"P{n}", [(None, 10)], fixed_cost=100 + n, variable_cost=6) for n in range(40)]
    model = Model([Product("Limited", [(5, 1)]), *products], [Resource("Rent", steps=[(0, 305)])])
    solution = solve(model)
    assert (solution.status, solution.profit, solution.mix) == ("unbounded", None, {})
    assert "how much of P" in solution.reasons[0].message
    assert "Limited" not in str(solution.reasons)
    found = solve_target(model, 0)
    assert (found.status, found.statement.revenue, found.mix["P0"]) == ("optimal", approx(1005), approx(100))


@pytest.mark.parametrize("limit", [1e6, 1e9, 1e12])
@pytest.mark.parametrize("rule", ["least-sales", "closest"])
def test_a_small_target_under_enormous_limits(limit, rule):
    """B needs (193 + 7) ÷ 4 = 50 units, for 400; A would need sales of 530."""
    products = [Product("A", [(limit, 10)], 19, 6), Product("B", [(20, 8), (limit, 8)], 7, 4, min_lot=5)]
    found = solve_target(Model(products), 193, rule=rule)
    assert (found.status, found.profit, found.mix) == ("optimal", approx(193), approx({"A": 0, "B": 50}))


def test_small_products_are_optimised_beside_an_enormous_one_that_a_rule_shuts_out():
    products = [Product("Huge", [(1e12, 10)]), Product("A", [(2, 3.5), (14, 6), (19, 2)], variable_cost=3)]
    solution = solve(Model(products, rules=[Rule("Not now", {"Huge": 1}, "made", max=0)]))
    assert (solution.status, solution.profit) == ("optimal", approx(2 * 0.5 + 12 * 3))


def test_an_enormous_number_of_whole_units():
    products = [Product("A", [(1e12, 11)], 0, 3, integer=True), Product("B", [(18, 3.5)], fixed_cost=1)]
    assert solve(Model(products)).profit == pytest.approx(8e12, rel=1e-6)


def test_a_target_that_cbcs_bound_propagation_takes_for_impossible():
    product = Product("A", [(None, 6.5)], integer=True, usage={"Steel": 3})
    found = solve_target(Model([product], [Resource("Steel", [(None, 2)])]), 350)
    assert (found.status, found.mix) == ("optimal", {"A": 700})


def test_closest_pays_for_needless_capacity_only_to_get_closer():
    model = Model([Product("A", [(2, 10)], integer=True)], [Resource("Shed", steps=[(1, 0), (2, 3)])])
    levels = [solve_target(model, t, rule="closest").statement.resources[0].level for t in (10, 7, 8.5)]
    assert levels == [0, 1, 0]


@pytest.mark.parametrize(
    "ask",
    [{"time_limit": 0}, {"time_limit": math.nan}, {"time_limit": "5"}, {"formulation": "x"}, {"gap": -1}],
)
def test_a_bad_request_is_refused(ask):
    with pytest.raises(InputError):
        solve(Model([Product("A", [(1, 1)])]), **ask)
