"""Deadlines, on `time.monotonic`, and ways to end them early."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from cvp_xl.model.context import holding

_reasons_to_stop: ContextVar[tuple[Callable[[], bool], ...]] = ContextVar("reasons_to_stop", default=())


def stopping(event: threading.Event) -> contextlib.AbstractContextManager[None]:
    """Once the event is set, all solving inside acts as if its time had run out, and keeps its best plan."""
    return stopping_when(event.is_set)


@contextlib.contextmanager
def stopping_when(condition: Callable[[], bool]) -> Iterator[None]:
    with holding(_reasons_to_stop, (*_reasons_to_stop.get(), condition)):
        yield


def time_left(deadline: float) -> float:
    """Seconds; 0 once the deadline has passed or the work has been stopped."""
    for is_stopped in _reasons_to_stop.get():
        if is_stopped():
            return 0.0
    return max(deadline - time.monotonic(), 0.0)
