"""For each product left out, the least price rise that would bring it into the best plan."""

import math
from dataclasses import replace
from typing import NamedTuple

from cvp_xl import solver
from cvp_xl.analysis import money
from cvp_xl.analysis.budget import MEDIUM, Budget, is_proven
from cvp_xl.analysis.limits.marginal_costs import MarginalCosts
from cvp_xl.analysis.plans.bills import resource_cost
from cvp_xl.analysis.variants import variant, with_levels, with_products
from cvp_xl.analysis.what_if.changes import moved
from cvp_xl.analysis.what_if.levers import Move
from cvp_xl.model import curves
from cvp_xl.model.curves import EDGE
from cvp_xl.model.data import Model, Product, Rule
from cvp_xl.model.features import is_plain
from cvp_xl.model.schedule import period_models
from cvp_xl.model.statement import Plan, Statement

CLOSE_ENOUGH = 1e-7
"""As a share of the price."""

MANY, NEAREST = 30, 2
"""With more than so many left out, only the nearest are solved for, and the rest estimated."""


class EntryPrice(NamedTuple):
    """`rise` is per unit, on every tier: None if not worked out, infinite if no price would do.

    `volume` is what would then be sold; None where it would have no limit. An `estimated` rise is what the
    product lacks with resources at their marginal costs.
    """

    product: str
    price: float
    rise: float | None = None
    volume: float | None = None
    proven: bool = False
    estimated: bool = False


def left_out(model: Model, plan: Statement) -> list[int]:
    """The products that have a price, and of which the plan has none. A part is never left out."""
    pairs = enumerate(zip(model.products, plan.products, strict=True))
    return [at for at, (p, line) in pairs if p.revenue and not (line.volume or line.sold or line.yielded)]


def entry_prices(
    model: Model,
    plan: Statement,
    base: tuple[Statement, bool],
    costs: MarginalCosts | None,
    budget: Budget,
) -> tuple[EntryPrice, ...]:
    """`base` is the best plan to a tight gap, and whether it is proven."""
    products, wanted = period_models(model)[0].products, left_out(model, plan)
    found = {
        index: EntryPrice(products[index].name, float(products[index].revenue[0][1])) for index in wanted
    }
    guesses = {index: guess for index in wanted if costs and (guess := costs.entry_rise(products[index]))}

    def distance(index: int) -> float:
        product, price = products[index], found[index].price
        if index in guesses:
            return guesses[index][0] / price if price > 0 else math.inf
        cost = product.variable_cost + resource_cost(model, product.usage)
        if 0 < product.demand < math.inf:
            price = curves.total(product.revenue, product.revenue_pricing, product.demand) / product.demand
            cost += product.fixed_cost / product.demand
        return cost / price - 1 if price > 0 else math.inf

    likeliest = sorted(wanted, key=distance)
    if len(wanted) > MANY and not any(rule.on == "made" for rule in model.rules):
        for index in likeliest[NEAREST:]:
            if index in guesses and guesses[index][0] > 0:
                found[index] = found[index]._replace(
                    rise=guesses[index][0], volume=guesses[index][1], estimated=True
                )
    unsolved = [index for index in likeliest if not found[index].estimated]
    for index in budget.each(unsolved, "the prices that would bring products in", MEDIUM):
        # A little over the estimate, the first solve most often finds the very plan that comes in.
        start = max(guesses[index][0], 0.0) + 0.02 * abs(found[index].price) if index in guesses else None
        found[index] = _entry_price(model, index, found[index], start, base, budget)
    return tuple(found.values())


def _entry_price(
    model: Model,
    index: int,
    found: EntryPrice,
    start: float | None,
    base: tuple[Statement, bool],
    budget: Budget,
) -> EntryPrice:
    """The rise is the least, over plans that sell the product, of the profit given up per unit sold.

    Solving at the lowest such ratio so far either finds a plan with a lower one or proves that there is
    none (Dinkelbach's method). Where a rise leaves profit without limit, halving takes over.
    """
    product, (best, proven) = model.products[index], base
    if product.commission >= 1:
        return found._replace(rise=math.inf, proven=True)
    scale = abs(found.price) or abs(product.variable_cost) or 1.0
    too_low, enough, rise = 0.0, math.inf, start or scale
    trial, volume = model, None
    starts: list[Plan] = []
    while math.isinf(enough) or enough - too_low > CLOSE_ENOUGH * max(scale, enough):
        solution = budget.solve(moved(trial, {("price", index): Move(1.0, rise)}), tight=True, starts=starts)
        proven, plan = proven and is_proven(solution), solution.statement
        sold = plan.products[index].sold if plan else 0.0
        if solution.status == "infeasible":
            return found._replace(rise=math.inf, proven=True)
        ratio = math.inf
        if plan and sold:
            starts = [with_levels(plan.plan)]
            ratio = (
                max(money.gain(best, solver.price(model, starts[0])), 0.0) / sold / (1 - product.commission)
            )
        if solution.status == "unbounded":
            enough, volume, rise = rise, None, (too_low + rise) / 2
        elif ratio < enough * (1 - CLOSE_ENOUGH):
            enough, volume, rise, trial = ratio, sold, ratio, model
        elif math.isinf(enough):
            trial, rise = _having_to_sell(model, product), max(rise, scale)
        else:
            too_low, rise = rise, (rise + enough) / 2
        if not is_proven(solution) or not budget.has_time():
            proven = proven and too_low >= enough
            break
    return found._replace(rise=enough, volume=volume, proven=proven) if math.isfinite(enough) else found


def _having_to_sell(model: Model, product: Product) -> Model:
    if not is_plain(model):
        some = Rule(
            "Some is sold", {product.name: 1.0}, "sold", min=1.0 if product.integer else EDGE, over="all"
        )
        return variant(model, rules=[*model.rules, some])
    least = max(product.min_lot, 1.0 if product.integer else min(EDGE, product.demand) or EDGE)
    return with_products(model, lambda _, p: replace(p, min_volume=least) if p is product else p)
