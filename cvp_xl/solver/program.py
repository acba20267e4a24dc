"""A mixed-integer programme as plain data, in the user's own units. It is always maximised."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cvp_xl.model.ledger import Plan
from cvp_xl.solver.goal import Goal


class Linear:
    """`constant + Σ weight × column`."""

    __slots__ = ("constant", "weights")

    def __init__(self, weights: dict[int, float] | None = None, constant: float = 0.0) -> None:
        self.weights = weights or {}
        self.constant = constant

    def add(self, other: "Linear", factor: float = 1.0) -> "Linear":
        self.constant += factor * other.constant
        for column, weight in other.weights.items():
            self.weights[column] = self.weights.get(column, 0.0) + factor * weight
        return self

    def put(self, column: int | None, weight: float) -> None:
        """Add a column, or with None a constant."""
        if column is None:
            self.constant += weight
        elif weight:
            self.weights[column] = self.weights.get(column, 0.0) + weight

    def at(self, values: Sequence[float]) -> float:
        return math.fsum([self.constant, *(w * values[column] for column, w in self.weights.items())])

    def size_at(self, values: Sequence[float]) -> float:
        """The size of the terms, which sets the rounding in their sum."""
        return abs(self.constant) + sum(abs(w * values[column]) for column, w in self.weights.items())


class Column(NamedTuple):
    name: str
    low: float
    high: float
    integer: bool = False


class Constraint(NamedTuple):
    name: str
    terms: Linear
    low: float
    high: float


@dataclass
class Program:
    columns: list[Column] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    objective: Linear = field(default_factory=Linear)
    profit: Linear = field(default_factory=Linear)
    switches: list[tuple[int, int]] = field(default_factory=list)
    """(column, binary): the column is 0 unless the binary is 1, but no bound is known to say so in a row."""

    def column(self, name: str, high: float = math.inf, *, low: float = 0.0, integer: bool = False) -> int:
        self.columns.append(Column(name, low, high, integer))
        return len(self.columns) - 1

    def binary(self, name: str) -> int:
        return self.column(name, 1.0, integer=True)

    def require(self, name: str, terms: Linear, low: float = -math.inf, high: float = math.inf) -> None:
        self.constraints.append(Constraint(name, terms, low, high))

    def pursue(self, goal: Goal, profit: Linear, sales: Linear) -> None:
        self.profit = profit
        if math.isfinite(goal.most_sales):
            self.require("most sales", sales, high=goal.most_sales)
        if goal.aim == "profit":
            self.objective = profit
        elif goal.aim == "least-sales":
            self.require("target", profit, low=goal.target)
            self.objective = Linear().add(sales, -1.0)
        else:
            over, under = self.column("over"), self.column("under")
            self.require("target", Linear({over: -1.0, under: 1.0}).add(profit), goal.target, goal.target)
            self.objective = Linear({over: -1.0, under: -1.0})


class Formulation(NamedTuple):
    """A programme, and how to read a plan from the values of its columns."""

    program: Program
    volumes: dict[str, Linear]
    levels: Sequence[tuple[str, int, int | None]] = ()
    """(resource, level, the binary that chooses it). Without these, the cheapest that fits is paid."""

    def plan_at(self, values: Sequence[float]) -> Plan:
        return Plan(
            {name: tidy(v.at(values)) if v.weights else v.constant for name, v in self.volumes.items()},
            {name: level for name, level, chosen in self.levels if chosen is None or values[chosen]},
        )


def tidy(volume: float) -> float:
    """450 for 450.00000000000006: the short number, where only rounding stands between them."""
    short = float(f"{volume:.9g}")
    return short if abs(short - volume) <= min(1e-12 * volume, 1e-6) else volume
