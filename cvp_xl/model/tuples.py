"""Makes named tuples in half the time, for those that a catalogue has by the hundred thousand."""

from collections.abc import Callable
from typing import Any, TypeVar

Named = TypeVar("Named")

quickly: Callable[[type[Named], tuple[Any, ...]], Named] = tuple.__new__  # type: ignore[assignment]
"""It must be given every field, in order."""
