"""The best plan so far, as the ledger prices it, and the clock of the search for a better one."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from cvp_xl.model.data import Model
from cvp_xl.model.solution import Progress
from cvp_xl.model.statement import Plan, Statement
from cvp_xl.solver import memory
from cvp_xl.solver.clock import time_left
from cvp_xl.solver.goal import Goal, turnover

_REPORT_EVERY = 0.5

ARITHMETIC = 2e-10
"""The share of turnover below which the solver cannot tell two profits apart."""


USABLE = 0.9
"""The share of a tolerance that a search may use. The rest is left for rounding."""


@dataclass
class Checks:
    """What the second opinion has made of the bounds so far."""

    confirmed: bool = True
    """None rests on one solver's word alone."""
    disagreements: int = 0


@dataclass
class Incumbent:
    model: Model
    goal: Goal
    gap: float
    deadline: float
    progress: Callable[[Progress], None] | None = None
    statement: Statement | None = None
    score: float = -math.inf
    turnover: float = 0.0
    ceiling: float = math.inf
    """The most that any plan could score, as far as is known; for progress reports."""
    checks: Checks = field(default_factory=Checks)
    has_first_plans: bool = False
    attempt: tuple[float, Sequence[float]] = (-math.inf, ())
    """Of inexact formulations: the highest score that one has promised, and its quantities."""

    def __post_init__(self) -> None:
        self._started = self._reported = time.monotonic()

    def offer(self, plan: Plan) -> Statement | None:
        """Keep a plan if it is the best yet. Returns its statement, unless it breaks a limit."""
        return self.consider(self.price(plan))

    def price(self, plan: Plan) -> Statement:
        return memory.price(self.model, plan)

    def consider(self, statement: Statement) -> Statement | None:
        if not self.goal.admits(statement):
            return None
        if (score := self.goal.score(statement)) > self.score:
            self.statement, self.score, self.turnover = statement, score, self.size_of(statement)
        return statement

    def seeking(self, goal: Goal) -> "Incumbent":
        """A fresh start on another goal, as part of the same answer."""
        return Incumbent(self.model, goal, self.gap, self.deadline, checks=self.checks)

    def apart(self) -> "Incumbent":
        """A silent copy, for a search in another thread."""
        return replace(self, progress=None)

    def adopt(self, other: "Incumbent") -> None:
        """A mere tie is not taken, so that the plan does not depend on which search ends first."""
        if other.score > self.score + self.noise:
            self.statement, self.score, self.turnover = other.statement, other.score, other.turnover

    def size_of(self, statement: Statement) -> float:
        """A plan with no money in it still has the rounding of the smallest sale."""
        sales = (abs(price) * min(up_to or 1, 1) for p in self.model.products for up_to, price in p.revenue)
        return turnover(statement) or min(filter(None, sales), default=1.0)

    @property
    def noise(self) -> float:
        return ARITHMETIC * self.turnover

    @property
    def cutoff(self) -> float:
        """What cannot score above this need not be searched."""
        return self.score + USABLE * self.tolerance

    @property
    def tolerance(self) -> float:
        """How much a better plan must gain for the search to care."""
        return max(self.gap * abs(self.score), self.noise) if self.statement else 0.0

    def meets(self, bound: float) -> bool:
        return bound <= self.score + self.tolerance

    @property
    def out_of_time(self) -> bool:
        return not time_left(self.deadline)

    @property
    def is_late(self) -> bool:
        return time_left(self.deadline) < time.monotonic() - self._started

    @property
    def report_due(self) -> bool:
        return time.monotonic() - self._reported >= _REPORT_EVERY

    def report(self, bound: float = math.inf) -> None:
        if self.progress and self.report_due:
            now = self._reported = time.monotonic()
            bound = max(min(bound, self.ceiling), self.score)
            known = (value if math.isfinite(value) else None for value in (self.score, bound))
            self.progress(Progress(next(known), next(known), now - self._started))
