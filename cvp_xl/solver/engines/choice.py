"""Which solver is at work."""

import contextlib
import importlib.util
from collections.abc import Iterator
from contextvars import ContextVar
from functools import cache
from typing import get_args

from cvp_xl.errors import InputError
from cvp_xl.model.context import holding
from cvp_xl.model.solution import SolverName

SOLVERS: tuple[SolverName, ...] = get_args(SolverName)
TITLES: dict[SolverName, str] = {"cbc": "CBC", "highs": "HiGHS"}

_PACKAGES: dict[SolverName, tuple[str, ...]] = {"cbc": ("mip", "cbcbox"), "highs": ("highspy",)}
_chosen: ContextVar[SolverName | None] = ContextVar("solver", default=None)


@cache
def is_installed(solver: SolverName) -> bool:
    return all(map(importlib.util.find_spec, _PACKAGES[solver]))


def chosen() -> SolverName | None:
    """The one asked for with `using`, if any, to pass on to another process."""
    return _chosen.get()


def current() -> SolverName:
    return _chosen.get() or ("cbc" if is_installed("cbc") else "highs")


def checker() -> SolverName | None:
    """The solver that checks the current one."""
    return "highs" if current() == "cbc" and is_installed("highs") else None


@contextlib.contextmanager
def using(solver: str | None) -> Iterator[None]:
    """All solving inside uses "cbc", which HiGHS checks, or "highs" alone. None changes nothing."""
    name = next((name for name in SOLVERS if name == solver), None)
    if solver is not None and name is None:
        raise InputError(f"The solver is {solver!r}. Use cbc or highs.")
    if name == "cbc" and not is_installed(name):
        raise InputError("CBC is not installed on this computer. Leave the solver out, and HiGHS is used.")
    with holding(_chosen, name or _chosen.get()):
        yield
