"""Works out some parts of a study in a second process, while the first goes on with the others."""

import contextlib
import contextvars
import os
import pickle
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import Any, Self, TypeVar

from cvp_xl import solver
from cvp_xl.analysis.budget import Budget
from cvp_xl.errors import SolverError
from cvp_xl.model.context import holding
from cvp_xl.model.data import Model
from cvp_xl.solver import memory
from cvp_xl.solver.engines import choice, process

Found = TypeVar("Found")

_SCRIPT = Path(__file__).with_name("aside_child.py")
_FEWEST_PRODUCTS, _MOST_PRODUCTS, _FEWEST_LADDERS = 150, 5000, 3
"""A smaller study is over before the process has started, and a larger one would take too much memory."""

_GRACE, _TICK = 1.0, 0.1

_may_spread = contextvars.ContextVar("may_spread", default=True)


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_one_process() -> contextlib.AbstractContextManager[None]:
    """For a caller that has work for the other cores itself."""
    return holding(_may_spread, False)


def _pays(model: Model) -> bool:
    """With periods, the two solvers keep the cores busy."""
    ladders = sum(len(resource.steps) > 1 for resource in model.resources)
    is_large = len(model.products) >= _FEWEST_PRODUCTS or ladders >= _FEWEST_LADDERS
    fits = len(model.products) <= _MOST_PRODUCTS and not model.periods
    return is_large and fits and _may_spread.get() and cores() > 1


class Aside:
    """Use it in a `with`. Whatever the second process has not begun, or fails at, is done in this one."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self._budget, self._queue, self._line = budget, ThreadPoolExecutor(1), ""
        self._child: process.Child | None = None
        if _pays(model) and budget.can_ask_more:
            with contextlib.suppress(SolverError):
                self._child = process.Child(choice.current(), _SCRIPT)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            self._child.stop()
        self._queue.shutdown(cancel_futures=True)

    def begin(self, part: Callable[[Budget], Found]) -> Callable[[], Found]:
        """Returns what waits for the `part`."""
        budget = self._budget
        if not self._child or not (request := _request(part, budget)):
            return partial(part, budget)
        answer = self._queue.submit(contextvars.copy_context().run, self._ask, self._child, request)

        def waited_for() -> Found:
            while not (answer.cancel() or wait([answer], _TICK).done):
                if line := self._line:
                    self._line = ""
                    budget.say(line)
            if answer.cancelled() or not answer.result():
                return part(budget)
            found: Found = answer.result()[0]
            budget.take_over(answer.result()[1])
            return found

        return waited_for

    def _ask(self, child: process.Child, request: bytes) -> Any:
        """None if there is no answer."""
        if child.process.poll() is None:
            try:
                return child.ask(request, self._budget.deadline + _GRACE, self._listen)
            except (SolverError, TimeoutError):
                child.stop()
        return None

    def _listen(self, kind: str, line: str) -> None:
        if kind == "progress":
            self._line = line


def _request(part: Callable[[Budget], Any], budget: Budget) -> bytes | None:
    """None for a model that a caller has built of things that cannot be sent."""
    try:
        return pickle.dumps((_work, part, budget.apart(), choice.chosen(), memory.first_solve()))
    except (pickle.PicklingError, AttributeError, TypeError):
        return None


def _work(
    send: Callable[..., None],
    part: Callable[[Budget], Any],
    budget: Budget,
    chosen: str | None,
    known: memory.Memory,
) -> tuple[Any, Budget]:
    with solver.using(chosen), solver.remembering(known):
        solver.start()
        budget.progress = partial(send, "progress")
        found = part(budget)
    budget.progress, budget.starts = None, ()
    return found, budget
