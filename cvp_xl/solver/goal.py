"""What a solve is after. Every goal is a score to be made as high as possible."""

import math
from dataclasses import dataclass
from typing import Literal

from cvp_xl.model.curves import ROUNDING
from cvp_xl.model.statement import ProductLine, ResourceLine, Statement

_CANCELLED = 1e-13


@dataclass(frozen=True)
class Goal:
    """The most profit, the least sales that earn `target`, or the profit closest to `target`."""

    aim: Literal["profit", "least-sales", "closest"] = "profit"
    target: float = 0.0
    most_sales: float = math.inf
    needless_capacity: bool = False
    """May a level be paid although a cheaper one fits? Only `closest` can gain by it."""

    @property
    def watches_sales(self) -> bool:
        """Then understating revenue could pay, so the solver must have no way to do it."""
        return self.aim != "profit" or math.isfinite(self.most_sales)

    def score(self, statement: Statement) -> float:
        if self.aim == "profit":
            return statement.profit
        return -statement.revenue if self.aim == "least-sales" else -abs(statement.profit - self.target)

    def admits(self, statement: Statement) -> bool:
        noise = ROUNDING * turnover(statement)
        short = self.aim == "least-sales" and statement.profit < self.target - noise
        # Where subsidies cancel costs, the totals are small but their rounding is not.
        short = short and statement.profit < self.target - _CANCELLED * _without_signs(statement)
        return not (statement.breaches or short or statement.revenue > self.most_sales + noise)


def turnover(statement: Statement) -> float:
    """The size of the sums behind a profit, which sets how exactly it can be known."""
    return abs(statement.revenue) + abs(statement.variable_cost) + abs(statement.fixed_cost)


def _without_signs(statement: Statement) -> float:
    lines: list[ProductLine | ResourceLine] = [*statement.products, *statement.resources]
    return math.fsum(abs(line.variable_cost) + abs(line.fixed_cost) for line in lines)
