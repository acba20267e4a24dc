"""The second opinion: whatever one solver claims of a programme, the other is asked too.

Both run the same search, at once, each with a best plan of its own. A plan that the ledger accepts
refutes any claim that it passes, and of two bounds the weaker stands.
"""

import contextvars
import math
import threading
import time
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from cvp_xl.errors import SolverError
from cvp_xl.model.solution import SolverName
from cvp_xl.solver.clock import stopping_when
from cvp_xl.solver.engines import choice
from cvp_xl.solver.engines.process import KilledError
from cvp_xl.solver.first_plans import offer_first_plans
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.program import Formulation
from cvp_xl.solver.search.branching import search
from cvp_xl.solver.search.rays import UnboundedError

_LEAST_PATIENCE = 10.0
_PATIENCE = 4.0
"""Once one solver has its proof, the other gets this many times as long, so that a study has time left."""

_RETRIALS = 3


class _Opinion(NamedTuple):
    """One solver's bound. It is `settled` if more time would not lower it."""

    bound: float = math.inf
    settled: bool = False
    score: float = -math.inf
    """Of the best plan that it ended with."""
    error: SolverError | UnboundedError | None = None


@dataclass
class _Claim:
    formulation: Formulation
    ceiling: float
    """A bound from our own arithmetic."""
    second_best: Incumbent
    started: float = field(default_factory=time.monotonic)
    opinions: dict[SolverName, _Opinion] = field(default_factory=dict)
    given_up_at: float = math.inf


class Claims:
    """Use it in a `with`. Unless `eager`, nothing is checked before `bound` is asked for."""

    def __init__(self, best: Incumbent, *, eager: bool = True) -> None:
        self.best, self.eager, self.first, self.second = best, eager, choice.current(), choice.checker()
        self.made: list[_Claim] = []
        self.unchecked: deque[_Claim] = deque()
        self.checking: threading.Thread | None = None
        self.own_bound = -math.inf
        """Of the parts that needed no solver."""
        self.unchecked_bound = -math.inf
        """On the first solver's word."""
        self.lock = threading.Lock()
        self.started, self.given_up_at = time.monotonic(), math.inf

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.given_up_at = -math.inf
        if thread := self.checking:
            thread.join()

    def settle(self, formulation: Formulation, ceiling: float = math.inf) -> None:
        """Search a part of the problem, for which `ceiling` is a bound by arithmetic."""
        if not self.best.statement:
            offer_first_plans(self.best)
        if ceiling <= self.best.score + self.best.noise:
            self.own_bound = max(self.own_bound, ceiling)
            return
        claim = _Claim(formulation, ceiling, self.best.apart())
        self.made.append(claim)
        if self.second:
            self._queue(claim)
        with stopping_when(lambda: time.monotonic() > claim.given_up_at):
            first = self._ask(self.first, claim, self.best)
        if isinstance(first.error, KilledError) or (first.error and not self.second):
            raise first.error
        self.unchecked_bound = max(self.unchecked_bound, min(first.bound, ceiling))

    def bound(self) -> float:
        """Wait for the checks. Returns a bound for all the parts, and leaves every better plan in `best`."""
        self.given_up_at = _patience_from(self.started)
        for trial in range(_RETRIALS + 1):
            self._check(helping=True)
            while (thread := self.checking) and thread.is_alive():
                thread.join(0.05)
                self.best.report()
            open_claims = [claim for claim in self.made if claim.ceiling > self.best.cutoff]
            for claim in open_claims:
                self.best.adopt(claim.second_best)
                self.best.attempt = max(self.best.attempt, claim.second_best.attempt)
            # A list, so that every claim is heard.
            if not any([self._retry_refuted(claim, trial < _RETRIALS) for claim in open_claims]):  # noqa: C419
                break
        return max([self.own_bound, *map(self._verdict, self.made)])

    def _queue(self, claim: _Claim) -> None:
        with self.lock:
            self.unchecked.append(claim)
            if self.eager and not self.checking:
                context = contextvars.copy_context()
                self.checking = threading.Thread(target=context.run, args=(self._check,), daemon=True)
                self.checking.start()

    def _check(self, helping: bool = False) -> None:
        """Take claims while there are any. The caller's thread helps only if it need not wait idle."""
        while self.second:
            with self.lock:
                if not self.unchecked or (helping and self.checking and len(self.made) == 1):
                    self.checking = self.checking if helping else None
                    return
                claim = self.unchecked.popleft()
            if claim.ceiling > self.best.cutoff:
                with stopping_when(lambda: time.monotonic() > self.given_up_at):
                    second = self._ask(self.second, claim, claim.second_best)
                if second.settled:
                    claim.given_up_at = _patience_from(claim.started)

    def _ask(self, solver: SolverName, claim: _Claim, best: Incumbent) -> _Opinion:
        opinion = _Opinion()
        try:
            with choice.using(solver):
                bound = search(claim.formulation, best)
            is_done = best.meets(bound) if claim.formulation.exact else not best.out_of_time
            opinion = _Opinion(bound, is_done, best.score)
        except UnboundedError as error:
            opinion = _Opinion(settled=True, error=error)
        except SolverError as error:
            opinion = _Opinion(score=best.score, error=error)
        finally:
            claim.opinions[solver] = opinion
        return opinion

    def _retry_refuted(self, claim: _Claim, may_retry: bool) -> bool:
        """A solver that missed the other's plan is asked again, to check that plan in its turn."""
        found = max((opinion.score for opinion in claim.opinions.values()), default=-math.inf)
        for solver, opinion in claim.opinions.items():
            if found > opinion.bound + self.best.noise and found > opinion.score + self.best.tolerance:
                self.best.checks.disagreements += 1
                claim.opinions[solver] = _Opinion(score=opinion.score)
                if may_retry:
                    with stopping_when(lambda: time.monotonic() > self.given_up_at):
                        self._ask(solver, claim, self.best)
                return True
        return False

    def _verdict(self, claim: _Claim) -> float:
        if claim.ceiling <= self.best.cutoff:
            return claim.ceiling
        opinions = list(claim.opinions.values())
        errors = [opinion.error for opinion in opinions if opinion.error]
        settled = [opinion for opinion in opinions if opinion.settled]
        heard = settled or [opinion for opinion in opinions if opinion.bound < math.inf]
        self.best.checks.confirmed &= len(heard) == 2
        if endless := [error for error in errors if isinstance(error, UnboundedError)]:
            # The ray was checked by arithmetic, and its start by the ledger.
            self.best.checks.disagreements += len(settled) - len(endless)
            raise endless[0]
        if errors and not heard and not self.best.out_of_time:
            raise errors[0]
        bound = min(claim.ceiling, max((opinion.bound for opinion in heard), default=math.inf))
        if not claim.formulation.exact and len(heard) < len(opinions):
            # A check that was cut short may have passed the bound, with no time to make a plan of it.
            bound = max(bound, min(claim.ceiling, claim.second_best.attempt[0]))
        # A plan that ties with ours may have a larger turnover, and so more rounding in its bound.
        is_proof = settled and claim.formulation.exact
        return min(bound, self.best.score + self.best.tolerance) if is_proof else bound


def _patience_from(started: float) -> float:
    now = time.monotonic()
    return now + max(_LEAST_PATIENCE, _PATIENCE * (now - started))
