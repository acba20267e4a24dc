"""What the solves of one study have in common, so that none but the first starts from nothing."""

from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cvp_xl.model import ledger
from cvp_xl.model.context import holding
from cvp_xl.model.data import Model
from cvp_xl.model.statement import Plan, Statement

if TYPE_CHECKING:
    from cvp_xl.solver.formulations.flows import Flows
    from cvp_xl.solver.screening.bulk.carrying import Grown


@dataclass
class Memory:
    """Each list has the first of its kind and the latest."""

    has_solved: bool = False
    """The best plan is known, and what follows are its neighbours."""
    flows: list["Flows"] = field(default_factory=list)
    trees: list["Grown"] = field(default_factory=list)
    priced: list[tuple[Model, Statement]] = field(default_factory=list)
    """Plans that keep every limit."""


_current: ContextVar[Memory | None] = ContextVar("memory", default=None)


def current() -> Memory | None:
    return _current.get()


def first_solve() -> Memory:
    """What is worth sending to another process."""
    known = current() or Memory()
    return Memory(known.has_solved, [], known.trees[:1], known.priced[:1])


def remembering(known: Memory | None = None) -> AbstractContextManager[None]:
    """For solves of one model and then of its neighbours. It changes no answer but by a tie."""
    return holding(_current, known or Memory())


def price(model: Model, plan: Plan) -> Statement:
    """As the ledger does. Most products have the same line in a neighbour's plan."""
    if (memory := current()) is None:
        return ledger.price(model, plan)
    statement = ledger.price(model, plan, tuple(memory.priced))
    if not statement.breaches:
        memory.priced[1:] = [(model, statement)]
    return statement
