"""The best profit at each capacity level."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from cvp_xl import solver
from cvp_xl.analysis.budget import MEDIUM, Budget
from cvp_xl.analysis.variants import at_levels, with_levels
from cvp_xl.model.data import Model
from cvp_xl.model.schedule import period_models
from cvp_xl.model.solution import Solution
from cvp_xl.model.statement import Statement


class LevelProfit(NamedTuple):
    """The best plan that pays for this level of this resource in every period, with everything else free.

    `capacity` and `fixed_cost` are one period's. None is `chosen` where the best plan moves between levels.
    """

    resource: str
    capacity: float
    fixed_cost: float
    chosen: bool
    solution: Solution


def level_profits(best: Solution, plan: Statement, budget: Budget) -> tuple[LevelProfit, ...]:
    """Every level of each resource that has a choice. One that there was no time for has no plan."""
    model = best.model
    chosen = [line.level for line in plan.resources]
    levels = [
        (index, level)
        for index, resource in enumerate(model.resources)
        for level in range(len(resource.steps))
        if len(resource.steps) > 1
    ]
    solved = {(index, level): best for index, level in levels if level == chosen[index]}
    nearest_first = sorted(
        (at for at in levels if at not in solved), key=lambda at: abs(at[1] - (chosen[at[0]] or 0))
    )
    for index, level in budget.each(nearest_first, "the profit at other capacity levels", MEDIUM):
        near = (solved.get((index, level + step)) for step in (-1, 1))
        starts = [found.statement for found in near if found and found.statement]
        solved[index, level] = solve_at(model, {model.resources[index].name: level}, budget, starts)
    unsolved, tables = Solution(model, "no-plan"), period_models(model)
    return tuple(
        LevelProfit(
            model.resources[index].name,
            float(max(period.resources[index].sizes[level] for period in tables)),
            float(model.resources[index].steps[level][1]),
            level == chosen[index],
            solved.get((index, level), unsolved),
        )
        for index, level in levels
    )


def solve_at(model: Model, levels: Mapping[str, int], budget: Budget, starts: list[Statement]) -> Solution:
    """The best plan that keeps these levels throughout, priced in `model` with the cost of moving to them."""
    throughout = [levels] * max(len(model.periods), 1)
    solution = budget.solve(
        at_levels(model, throughout), starts=[with_levels(start.plan) for start in starts]
    )
    if solution.statement is None:
        return solution
    priced = solver.price(model, with_levels(solution.statement.plan, throughout))
    if priced.breaches:
        return Solution(model, "infeasible", reasons=priced.breaches)
    bound = None if solution.bound is None else solution.bound + priced.profit - solution.statement.profit
    return replace(solution, model=model, statement=priced, bound=bound)
