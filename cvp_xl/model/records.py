"""What every frozen record of a model does with the values that it is given."""

import dataclasses
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any

_PLAIN = frozenset({float, int, str, bool, type(None)})
_TUPLES = frozenset({tuple})


def _frozen(value: Any) -> Any:
    """Lists as tuples, mappings as dicts of their own, and NumPy's numbers as Python's."""
    kind = type(value)
    if kind is dict and (not value or _PLAIN.issuperset(map(type, value.values()))):
        return dict(value)
    if kind is tuple and (not value or _PLAIN.issuperset(map(type, value)) or _is_plain_table(value)):
        return value
    if kind in _PLAIN or isinstance(value, Record):
        return value
    if kind is not tuple and kind is not list:
        if isinstance(value, Mapping):
            return {key: _frozen(item) for key, item in value.items()}
        if hasattr(value, "dtype") and hasattr(value, "tolist"):
            return _frozen(value.tolist())
        if isinstance(value, Decimal | Fraction):
            return float(value)
        if isinstance(value, str) or not isinstance(value, Iterable):
            return value
    return tuple(map(_frozen, value))


def _is_plain_table(rows: tuple[Any, ...]) -> bool:
    return _TUPLES.issuperset(map(type, rows)) and _PLAIN.issuperset(map(type, chain.from_iterable(rows)))


@cache
def _field_names(record: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(record) if field.name != "cells"]


class Record:
    def __post_init__(self) -> None:
        """Copy the caller's lists and dicts, so that changing them later cannot change the model."""
        # Not through vars(), which would give each record a dict, and slow every later use of its fields.
        kind: Any = type(self)
        for name in _field_names(kind):
            if type(value := getattr(self, name)) not in _PLAIN and (frozen := _frozen(value)) is not value:
                object.__setattr__(self, name, frozen)
