"""Small models whose answers can be worked out by hand, and brute force for the rest."""

from dataclasses import replace

from cvp_xl.model.data import Model, Product, Resource, Route
from tests.solver.oracle import every_plan

MOST = 6


def shop(price=10, demand=1000, rent=2000, **changes):
    """One product at 10 that costs 6, with a rent of 2,000: break-even is 500 units."""
    product = Product("Cake", [(demand, price)], variable_cost=6)
    return replace(Model([product], [Resource("Rent", steps=[(0, rent)])]), **changes)


def make_or_buy():
    """Making costs 3 and an hour, of which there are 60; buying costs 5; setting up to make costs 50."""
    routes = [Route("Make", 3, 50, usage={"Hours": 1}), Route("Buy", 5)]
    product = Product("Part", [(100, 9)], fixed_cost=90, routes=routes)
    return Model([product], [Resource("Hours", steps=[(60, 0)])])


def brute_force_best(document, most=MOST):
    return max((plan.profit for plan in every_plan(document, most)), default=None)
