"""One time limit, shared out among the questions of a study."""

import copy
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from cvp_xl import solver
from cvp_xl.errors import CvpError, Problem
from cvp_xl.model.checks import require_valid
from cvp_xl.model.data import Model
from cvp_xl.model.solution import Solution
from cvp_xl.model.statement import Plan

Item = TypeVar("Item")

ASKED, MAJOR, MEDIUM, MINOR = 0.75, 0.2, 0.1, 0.05
"""The most of the time limit that a part may take: one that the user asked for, and those they did not."""

LEAST_ALLOWANCE = 2.0
LEAST_SOLVE = 0.02
"""Seconds. A solve is not begun with less."""

_LEEWAY = 4.0
"""The last items of a part may be its hardest."""

TIGHT_GAP = 1e-9
"""For a small difference of two large profits, which the usual gap would swamp."""


class Budget:
    """Hands out time part by part, and notes what it had no time for. Made when the best plan is known."""

    def __init__(self, limit: float, started: float, progress: Callable[[str], None] | None = None) -> None:
        self.left_out: list[str] = []
        self.failures: dict[str, Problem] = {}
        self.starts: Sequence[Plan] = ()
        """Plans that are likely to be good in any neighbouring model."""
        self.coarse = False
        """The user has settled for a looser proof, so no further solve is held to a tighter one."""
        self.loosest = 0.0
        """A gap at which further solves may stop, unproven."""
        self._part = ""
        self._limit = limit
        self._first_solve = time.monotonic() - started
        self.deadline = self._part_deadline = started + limit
        self.progress = progress
        self._items_left = 1
        self._quickest: float | None = None

    def begin(self, what: str, share: float) -> None:
        """Start a part, which may take that share of the limit."""
        allowance = max(share * self._limit, LEAST_ALLOWANCE)
        self._part_deadline = min(self.deadline, time.monotonic() + allowance)
        self._part, self._items_left = what, 1
        if share < ASKED and self._left() < (self._quickest or 0.0):
            self._part_deadline = 0.0
        if self.has_time():
            self.say(f"Working out {what}")

    def only_what_is_asked(self) -> None:
        """Where the best plan was not proven in its time, no neighbour will be in less."""
        self._quickest = math.inf

    @property
    def can_ask_more(self) -> bool:
        return self._quickest != math.inf and solver.time_left(self.deadline) > self._first_solve

    def apart(self) -> "Budget":
        """A silent copy with nothing noted, for a part that is worked out elsewhere."""
        other = copy.copy(self)
        other.left_out, other.failures, other.progress = [], {}, None
        return other

    def take_over(self, other: "Budget") -> None:
        self.left_out += other.left_out
        self.failures |= other.failures

    @property
    def patience(self) -> float:
        """The seconds after which a target that is all but proven gives way to the other questions."""
        return max(MINOR * self._limit, LEAST_ALLOWANCE, 10 * self._first_solve)

    def has_time(self) -> bool:
        return self._left() >= LEAST_SOLVE

    def each(self, items: Sequence[Item], what: str, share: float) -> Iterator[Item]:
        """A part that takes items in turn for as long as its time lasts."""
        if items:
            self.begin(what, share)
        started = time.monotonic()
        for done, item in enumerate(items):
            if done:
                self._let_finish((time.monotonic() - started) / done * (len(items) - done))
            if not self.has_time():
                self.leave_out(what, done, len(items))
                return
            self._items_left = len(items) - done
            if done:
                self.say(f"Working out {what}: {done + 1:,} of {len(items):,}")
            yield item

    def _let_finish(self, expected: float) -> None:
        """A whole table is worth waiting for, so a part that will soon be done may pass its share."""
        if expected <= (spare := solver.time_left(self.deadline) / 2):
            self._part_deadline = max(self._part_deadline, time.monotonic() + min(_LEEWAY * expected, spare))

    def leave_out(self, what: str, done: int = 0, of: int = 0) -> None:
        self.left_out.append(f"{what} ({of - done:,} of {of:,})" if done else what)

    def seconds(self) -> float:
        """The time for one solve: a hard item must leave some for the rest, but too little is wasted."""
        left = self._left()
        return max(left / min(self._items_left, 3), min(left, 1.5 * self._first_solve), LEAST_SOLVE)

    def solve(
        self,
        model: Model,
        *,
        tight: bool = False,
        explain: bool = False,
        check: bool = False,
        starts: Sequence[Plan] = (),
    ) -> Solution:
        """`check` is for a model that a user's own figures have changed, and may have spoilt."""
        gap = TIGHT_GAP if tight and not self.coarse else model.settings.gap

        def solve(time_limit: float) -> Solution:
            if check:
                require_valid(model)
            known = [*starts, *self.starts]
            found = solver.solve_again(
                model, time_limit=time_limit, gap=max(gap, self.loosest), starts=known, explain=explain
            )
            if self.loosest > gap and found.status == "optimal" and found.profit and found.bound is not None:
                is_open = found.bound - found.profit > gap * abs(found.profit)
                return replace(found, status="feasible", confirmed=False) if is_open else found
            return found

        solution = self.attempt(model, solve)
        if self._quickest != math.inf:
            self._quickest = min(solution.seconds, self._quickest or solution.seconds)
        return solution

    def attempt(self, model: Model, solve: Callable[..., Solution]) -> Solution:
        """A further solve that fails costs its own figure and a warning, never the best plan."""
        try:
            return solve(time_limit=self.seconds())
        except CvpError as error:
            reason = Problem("", str(error).partition("\n")[0])
            self.failures.setdefault(self._part, Problem("", f"a solve for {self._part} failed: {reason}"))
            return Solution(model, "no-plan", reasons=(reason,))

    def _left(self) -> float:
        return solver.time_left(self._part_deadline)

    def say(self, line: str) -> None:
        if self.progress:
            self.progress(line)


def is_proven(solution: Solution) -> bool:
    """Whether more time could not change the answer, be it a plan or that there is none."""
    return solution.status not in ("feasible", "no-plan")
