"""Values against their declarations, and the list of what was found wrong."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from numbers import Real
from typing import Any

from cvp_xl.errors import Problem
from cvp_xl.model.data import Field, Model
from cvp_xl.model.fields import Declared, declared
from cvp_xl.wording import did_you_mean, figure, fold, listing

LARGEST = 1e15
"""Past this, a double no longer holds whole units."""

MOST_SUGGESTIONS = 50
_PLAIN = (float, int)


def is_number(value: Any) -> bool:
    numeric = type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
    return numeric and bool(abs(value) <= LARGEST)


def shown(value: object) -> str:
    if value is None:
        return "missing"
    return f'"{value}"' if isinstance(value, str) else repr(value)[:60]


class Checker:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.found: list[Problem] = []

    def add(self, path: Field, message: str) -> None:
        self.at(self.model.where(*path), message)

    def at(self, place: str, message: str) -> None:
        self.found.append(Problem(place, message))

    def unknown(self, path: Field, kind: str, name: object, known: Iterable[str]) -> None:
        # A suggestion compares with every known name, too slow for thousands of faults.
        hint = did_you_mean(str(name), known) if len(self.found) < MOST_SUGGESTIONS else ""
        self.add(path, f'there is no {kind} "{name}".{hint or " Add it, or correct the name."}')

    def number(self, path: Field, value: Any, what: str, least: float = -math.inf) -> bool:
        if isinstance(value, str):
            self.add(path, f"{what} is the text {shown(value)}. Give a number, without quotes.")
        elif not is_number(value):
            self.add(path, f"{what} is {shown(value)}. Give a number of at most 15 digits.")
        elif value < least:
            self.add(path, f"{what} is {figure(value)}. It must be {figure(least)} or more.")
        else:
            return True
        return False

    def text(self, path: Field, value: object, what: str) -> None:
        if not isinstance(value, str):
            self.add(path, f"{what} is {shown(value)}. Give it as text.")

    def choice(self, path: Field, value: object, what: str, choices: Sequence[object]) -> bool:
        if not (known := isinstance(value, str | int) and value in choices):
            known_words = listing([str(c) for c in choices], "or", most=len(choices))
            self.add(path, f"{what} is {shown(value)}. Use {known_words}.")
        return known

    def items(self, path: Field, values: object, kind: type) -> Iterator[tuple[Field, Any]]:
        if not isinstance(values, tuple):
            self.add(path, f"this is {shown(values)}. Give a list.")
            return
        for index, value in enumerate(values):
            if isinstance(value, kind):
                yield (*path, index), value
            else:
                self.add((*path, index), f"found {shown(value)}. Give a {kind.__name__}.")

    def named(self, path: Field, values: object, kind: type) -> Iterator[tuple[Field, Any]]:
        seen: dict[str, Field] = {}
        noun = kind.__name__.lower()
        for item_path, item in self.items(path, values, kind):
            if not isinstance(item.name, str) or not (key := fold(item.name)):
                self.add((*item_path, "name"), f"a {noun}'s name is {shown(item.name)}. Give it as text.")
                continue
            if (first := seen.setdefault(key, item_path)) is not item_path:
                message = f'the {noun} "{item.name}" is also at {self.model.where(*first, "name")}.'
                self.add((*item_path, "name"), f"{message} Rename one, or remove it.")
            yield item_path, item

    def pairs(self, path: Field, pairs: Any, owner: str, bound: str, amount: str, *, from_zero: bool) -> None:
        """Tiers, levels or points: pairs with rising bounds, of which the last may be open."""
        if are_plainly_sound(pairs):
            return
        previous = None
        for pair_path, pair in self.items(path, pairs, object):
            if not isinstance(pair, tuple) or len(pair) != 2:
                self.add(pair_path, f"{owner} has {shown(pair)}. Give a pair: [{bound}, {amount}].")
                continue
            self.number((*pair_path, 1), pair[1], f"{owner}'s {amount}")
            size, at = pair[0], (*pair_path, 0)
            if size is None:
                if pair_path[-1] != len(pairs) - 1:
                    row = "level" if bound == "capacity" else "tier"
                    self.add(
                        at, f"only {owner}'s last {row} may be without a limit. Give this one a {bound}."
                    )
            elif self.number(at, size, f"{owner}'s {bound}", least=0):
                if size == 0 and not from_zero and len(pairs) > 1:
                    self.add(at, f"{owner} has a tier that ends at 0. Give the quantity where it ends.")
                elif previous is not None and size == previous:
                    self.add(at, f"{owner}'s {bound} {figure(size)} is given twice. Remove one.")
                elif previous is not None and size < previous:
                    message = f"{owner}'s {bound} {figure(size)} comes after {figure(previous)}."
                    self.add(at, f"{message} Put them in rising order.")
                previous = size

    def fields(self, path: Field, item: Any, owner: str = "") -> bool:
        """Each value against its declaration. Names, lists and amounts are their holder's to check."""
        before = len(self.found)
        for name, default, field in to_check(item.__class__):
            if (value := getattr(item, name)) is default:
                continue
            if field.kind in ("tiers", "levels"):
                from_zero = field.kind == "levels" or getattr(item, "revenue_pricing", "") == "demand-curve"
                bound = "bound" if field.kind == "tiers" else "capacity"
                self.pairs((*path, name), value, owner, bound, field.words, from_zero=from_zero)
            else:
                self.value((*path, name), value, field, owner)
        return len(self.found) == before

    def value(self, path: Field, value: Any, field: Declared, owner: str) -> None:
        kind, about, what = (
            field.kind,
            field.about,
            f"{owner}'s {field.words}"
            if owner
            else field.words
            if '"' in field.words
            else f"the {field.words}",
        )
        if kind in ("choice", "flag"):
            self.choice(path, value, what, field.of if kind == "choice" else (True, False))
        elif kind == "text":
            self.text(path, value, what)
        elif kind == "object":
            self.nested(path, value, field.of, owner)
        elif not self.number(path, value, what, about.least):
            return
        elif kind == "seconds" and value <= 0:
            self.add(path, f"{what} is {figure(value)}. Give a number of seconds above 0.")
        elif kind == "size" and value <= 0:
            self.add(path, f"{what} is {figure(value)}. Give one above 0, or none.")
        elif kind == "share" and value >= 1:
            self.add(path, f"{what} is {value:.0%}. Give one like 25% or 0.25.")
        elif kind == "whole" and (value % 1 or value > about.most):
            most = figure(min(about.most, LARGEST))
            self.add(path, f"found {figure(value)}. Give a whole number up to {most}.")

    def nested(self, path: Field, item: Any, kind: type, owner: str = "") -> None:
        if isinstance(item, kind):
            self.fields(path, item, owner)
        else:
            self.add(path, f"found {shown(item)}. Give a {kind.__name__} object.")

    def amounts(self, path: Field, amounts: Any, what: str, kind: str, known: Mapping[str, object]) -> None:
        """`what` is as in "P1's use"."""
        if not isinstance(amounts, Mapping):
            self.add(path, f"{what} is {shown(amounts)}. Give amounts by {kind}.")
            return
        for name, amount in amounts.items():
            if name not in known:
                self.unknown((*path, name), kind, name, known)
            if type(amount) is not float or not 0 <= amount <= LARGEST:
                self.number((*path, name), amount, f"{what} of {name}", least=0)


@cache
def to_check(record: type) -> list[tuple[str, Any, Declared]]:
    fields = declared(record).items()
    return [
        (name, f.default, f) for name, f in fields if name != "name" and f.kind not in ("list", "amounts")
    ]


def are_plainly_sound(pairs: Any) -> bool:
    """Most are, and this takes a tenth of the time that finding the words for a fault would."""
    if type(pairs) is not tuple:
        return False
    previous: float = 0
    for pair in pairs:
        if type(pair) is not tuple or len(pair) != 2:
            return False
        bound, amount = pair
        if type(amount) not in _PLAIN or not -LARGEST < amount < LARGEST:
            return False
        if bound is None and previous < LARGEST:
            previous = LARGEST  # So that no pair may follow an open one.
        elif type(bound) in _PLAIN and previous < bound < LARGEST:
            previous = bound
        else:
            return False
    return True
