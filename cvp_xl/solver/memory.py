"""What the solves of one study have in common, so that none but the first starts from nothing."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cvp_xl.model import ledger
from cvp_xl.model.data import Model
from cvp_xl.model.statement import Plan, Statement

if TYPE_CHECKING:
    from cvp_xl.solver.screening.bulk.carrying import Grown


@dataclass
class Memory:
    trees: list["Grown"] = field(default_factory=list)
    """Of the first solve and the latest."""
    priced: list[tuple[Model, Statement]] = field(default_factory=list)
    """The first plan that kept every limit, and the latest."""


_current: ContextVar[Memory | None] = ContextVar("memory", default=None)


def current() -> Memory | None:
    return _current.get()


@contextlib.contextmanager
def remembering() -> Iterator[None]:
    """For solves of one model and then of its neighbours. It changes no answer but by a tie."""
    token = _current.set(Memory())
    try:
        yield
    finally:
        _current.reset(token)


def price(model: Model, plan: Plan) -> Statement:
    """As the ledger does. Most products have the same line in a neighbour's plan."""
    if (memory := current()) is None:
        return ledger.price(model, plan)
    statement = ledger.price(model, plan, tuple(memory.priced))
    if not statement.breaches:
        memory.priced[1:] = [(model, statement)]
    return statement
