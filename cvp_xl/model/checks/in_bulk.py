"""Clears many products at once, a field at a time. It finds no faults: what it doubts is checked singly."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

from cvp_xl.model.checks.checker import LARGEST, Checker, are_plainly_sound, to_check
from cvp_xl.model.data import Model, Product
from cvp_xl.model.fields import Declared

_NONE = type(None)


def is_simple(product: Product) -> bool:
    """Has it nothing to check but what `are_sound` does?"""
    return (
        type(product) is Product
        and product.setup is None
        and product.stock is None
        and product.routes == ()
        and product.yields == {}
        and product.revenue_pricing != "demand-curve"
    )


def are_sound(products: Sequence[Product], usable: Mapping[str, object]) -> bool:
    """For products that are simple."""
    return _is_sound_usage([product.usage for product in products], usable) and all(
        _is_sound(list(map(attrgetter(name), products)), field) for name, _, field in to_check(Product)
    )


def _is_sound_usage(usages: list[Any], usable: Mapping[str, object]) -> bool:
    if set(map(type, usages)) != {dict}:
        return False
    ends = _extremes(list(chain.from_iterable(map(dict.values, usages))))
    is_in_range = ends is not None and all(0 <= amount <= LARGEST for amount in ends)
    return is_in_range and set(chain.from_iterable(usages)) <= usable.keys()


def _is_sound(values: list[Any], field: Declared) -> bool:
    if field.kind == "tiers":
        return all(map(are_plainly_sound, values))
    given = [value for value in values if value is not field.default]
    if field.kind in ("number", "limit", "share"):
        samples = _extremes(given)
    else:
        samples = list(set(given)) if set(map(type, given)) <= {str, bool, _NONE} else None
    trial = Checker(Model(()))
    for value in samples or ():
        trial.value((), value, field, "")
    return samples is not None and not trial.found


def _extremes(values: list[Any]) -> list[Any] | None:
    """None unless all are plain numbers. What lies between two that are in range is in range."""
    if not set(map(type, values)) <= {float, int}:
        return None
    ends = [min(values), max(values)] if values else []
    return ends if all(abs(end) <= LARGEST for end in ends) and not any(map(math.isnan, values)) else None
