"""A plan's answer in one sentence."""

import math

from cvp_xl.analysis import Evaluation, money
from cvp_xl.model.data import Model
from cvp_xl.model.ledger import Statement
from cvp_xl.model.solution import Solution
from cvp_xl.report.table import NOT_PROVEN, NOT_SOLVED, sentence
from cvp_xl.wording import counted, figure, listing

MOST_NAMED = 4

_NO_PLAN = {
    "infeasible": "No plan meets all the limits.",
    "unbounded": "There is no best plan, because profit has no limit.",
    "no-plan": "No plan was found in the time allowed.",
}


_STANDING = {
    "optimal": "",
    "feasible": NOT_PROVEN,
    "infeasible": "no plan meets the limits",
    "unbounded": "profit has no limit",
    "no-plan": NOT_SOLVED,
}


def headline(solution: Solution) -> str:
    """The answer. Where there is no plan, its `reasons` say why."""
    statement = solution.statement
    if statement is None:
        return _NO_PLAN[solution.status]
    if isinstance(solution, Evaluation):
        if broken := len(statement.breaches):
            return f"This plan breaks {counted(broken, 'limit')}; on paper it gives {outcome(statement)}."
        return f"This plan keeps within every limit and gives {outcome(statement)}."
    if solution.status == "optimal":
        return f"The best plan is to {action(solution.model, statement)}, for {outcome(statement)}."
    found = f"The best plan found in the time is to {action(solution.model, statement)}"
    return f"{found}, for {outcome(statement)}; it is {doubt(solution)}."


def doubt(solution: Solution) -> str:
    if solution.bound is None or solution.profit is None or not math.isfinite(solution.bound):
        return "not proven the best"
    return f"not proven, and a better plan could earn up to {figure(solution.bound - solution.profit)} more"


def standing(solution: Solution) -> str:
    """What to note beside a figure from a further solve: nothing, if it is proven."""
    return _STANDING[solution.status]


def with_reasons(solution: Solution, most: int = 3) -> str:
    """The headline and the first of its reasons, for a sheet's first cell."""
    return " ".join([headline(solution), *map(sentence, solution.reasons[:most])])


def profit_of(statement: Statement) -> float:
    return money.settled(statement.profit, money.size(statement))


def outcome(statement: Statement) -> str:
    profit = profit_of(statement)
    return f"a loss of {figure(-profit)}" if profit < 0 else f"a profit of {figure(profit)}"


def action(model: Model, statement: Statement) -> str:
    made = [line for line in statement.products if line.volume]
    if not made:
        return "make nothing"
    if len(made) <= MOST_NAMED and sum(len(line.name) for line in made) <= 30 * MOST_NAMED:
        return "make " + listing([f"{figure(line.volume)} of {line.name}" for line in made])
    total = len(model.products)
    return (
        f"make all {total:,} products"
        if len(made) == total
        else f"make {len(made):,} of the {total:,} products"
    )
