import pytest

from cvp_xl.model import ledger
from cvp_xl.model.data import Model, Product, Resource
from cvp_xl.model.statement import Plan
from cvp_xl.solver.goal import Goal


@pytest.mark.parametrize(("cost", "breaks_even"), [(0.3, True), (0.3000001, False)])
def test_a_subsidy_that_cancels_a_cost_breaks_even_but_for_rounding(cost, breaks_even):
    """Each unit costs 3 × 0.1 in waste, and is paid 0.3, so the totals are 0 and the sums behind them 600."""
    waste = Resource("Waste", [(None, cost / 3)])
    product = Product("Given away", [(10_000, 0)], variable_cost=-0.3, usage={"Waste": 3})
    statement = ledger.price(Model([product], [waste]), Plan({"Given away": 1000}))
    assert Goal("least-sales", 1e-12).admits(statement) == breaks_even
