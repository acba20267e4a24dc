"""Everything that can be wrong with a model, found at once and before any solving."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from cvp_xl.errors import InputError, Problem
from cvp_xl.model.curves import PRICINGS
from cvp_xl.model.data import Field, Model, Product, Resource, Route, Rule
from cvp_xl.model.questions import (
    DISTRIBUTIONS,
    INPUTS,
    PRODUCT_INPUTS,
    RESOURCE_INPUTS,
    TARGET_RULES,
    Change,
    Range,
    Scenario,
    Settings,
)
from cvp_xl.wording import did_you_mean, figure, fold, listing

LARGEST = 1e15
"""Past this, a double no longer holds whole units."""

MOST_DRAWS = 1_000_000
MOST_SUGGESTIONS = 50


def require_valid(model: Model) -> None:
    if found := problems(model):
        raise InputError(found)


def require_choice(what: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f'There is no {what} "{value}". Use {listing(choices, "or")}.')


def problems(model: Model) -> list[Problem]:
    if not isinstance(model, Model):
        return [Problem("", f"expected a Model but got {type(model).__name__}. Use cvp_xl.load for a file.")]
    return _Checker(model).run()


def is_number(value: Any) -> bool:
    numeric = type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
    return numeric and bool(abs(value) <= LARGEST)


def _shown(value: object) -> str:
    if value is None:
        return "missing"
    return f'"{value}"' if isinstance(value, str) else repr(value)[:60]


class _Checker:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.found: list[Problem] = []
        self.resources: dict[str, Resource] = {}
        self.products: dict[str, Product] = {}
        self.route_keys: set[str] = set()

    def run(self) -> list[Problem]:
        model = self.model
        if model.products == ():
            self.add(("products",), "there are no products. Add at least one.")
        self.text(("name",), model.name, "the model's name")
        resources = list(self.named(("resources",), model.resources, Resource))
        products = list(self.named(("products",), model.products, Product))
        self.resources = {resource.name: resource for _, resource in resources}
        self.products = {product.name: product for _, product in products}
        for path, product in products:
            self.product(path, product)
        for path, resource in resources:
            self.resource(path, resource)
        for path, rule in self.named(("rules",), model.rules, Rule):
            self.rule(path, rule)
        for path, target in self.items(("targets",), model.targets, object):
            self.number(path, target, "a target profit")
        for path, scenario in self.named(("scenarios",), model.scenarios, Scenario):
            for change_path, change in self.items((*path, "changes"), scenario.changes, Change):
                self.change(change_path, change)
        for path, risk in self.items(("risks",), model.risks, Range):
            self.range(path, risk)
            if risk.input == "capacity":
                self.add(
                    (*path, "input"), "risk covers prices, costs and demand. Try capacity as a scenario."
                )
        self.settings(("settings",), model.settings)
        return self.found

    def add(self, path: Field, message: str) -> None:
        self.found.append(Problem(self.model.where(*path), message))

    def unknown(self, path: Field, kind: str, name: object, known: Iterable[str]) -> None:
        # A suggestion compares with every known name, too slow for thousands of faults.
        hint = did_you_mean(str(name), known) if len(self.found) < MOST_SUGGESTIONS else ""
        self.add(path, f'there is no {kind} "{name}".{hint or " Add it, or correct the name."}')

    def number(self, path: Field, value: Any, what: str, least: float = -math.inf) -> bool:
        if isinstance(value, str):
            self.add(path, f"{what} is the text {_shown(value)}. Give a number, without quotes.")
        elif not is_number(value):
            self.add(path, f"{what} is {_shown(value)}. Give a number of at most 15 digits.")
        elif value < least:
            self.add(path, f"{what} is {figure(value)}. It must be {figure(least)} or more.")
        else:
            return True
        return False

    def text(self, path: Field, value: object, what: str) -> None:
        if not isinstance(value, str):
            self.add(path, f"{what} is {_shown(value)}. Give it as text.")

    def choice(self, path: Field, value: object, what: str, choices: Sequence[object]) -> bool:
        if not (known := isinstance(value, str | int) and value in choices):
            self.add(path, f"{what} is {_shown(value)}. Use {listing([str(c) for c in choices], 'or')}.")
        return known

    def items(self, path: Field, values: object, kind: type) -> Iterator[tuple[Field, Any]]:
        if not isinstance(values, tuple):
            self.add(path, f"this is {_shown(values)}. Give a list.")
            return
        for index, value in enumerate(values):
            if isinstance(value, kind):
                yield (*path, index), value
            else:
                self.add((*path, index), f"found {_shown(value)}. Give a {kind.__name__}.")

    def named(self, path: Field, values: object, kind: type) -> Iterator[tuple[Field, Any]]:
        seen: dict[str, Field] = {}
        noun = kind.__name__.lower()
        for item_path, item in self.items(path, values, kind):
            if not isinstance(item.name, str) or not (key := fold(item.name)):
                self.add((*item_path, "name"), f"a {noun}'s name is {_shown(item.name)}. Give it as text.")
                continue
            if (first := seen.setdefault(key, item_path)) is not item_path:
                message = f'the {noun} "{item.name}" is also at {self.model.where(*first, "name")}.'
                self.add((*item_path, "name"), f"{message} Rename one, or remove it.")
            yield item_path, item

    def pairs(self, path: Field, pairs: Any, owner: str, bound: str, amount: str, *, tiers: bool) -> None:
        """Tiers (whose last bound may be open) or capacity levels: pairs with rising bounds."""
        previous = None
        for pair_path, pair in self.items(path, pairs, object):
            if not isinstance(pair, tuple) or len(pair) != 2:
                self.add(pair_path, f"{owner} has {_shown(pair)}. Give a pair: [{bound}, {amount}].")
                continue
            self.number((*pair_path, 1), pair[1], f"{owner}'s {amount}")
            size, at = pair[0], (*pair_path, 0)
            if size is None and tiers:
                if pair_path[-1] != len(pairs) - 1:
                    self.add(at, f"only {owner}'s last tier may be without a limit. Give this one a bound.")
            elif self.number(at, size, f"{owner}'s {bound}", least=0):
                if size == 0 and tiers and len(pairs) > 1:
                    self.add(at, f"{owner} has a tier that ends at 0. Give the quantity where it ends.")
                elif previous is not None and size == previous:
                    self.add(at, f"{owner}'s {bound} {figure(size)} is given twice. Remove one.")
                elif previous is not None and size < previous:
                    message = f"{owner}'s {bound} {figure(size)} comes after {figure(previous)}."
                    self.add(at, f"{message} Put them in rising order.")
                previous = size

    def costs(self, path: Field, item: Product | Route, owner: str) -> None:
        self.number((*path, "fixed_cost"), item.fixed_cost, f"{owner}'s fixed cost")
        self.number((*path, "variable_cost"), item.variable_cost, f"{owner}'s variable cost")
        self.number((*path, "min_volume"), item.min_volume, f"{owner}'s minimum volume", least=0)
        if not isinstance(item.usage, Mapping):
            self.add((*path, "usage"), f"{owner}'s usage is {_shown(item.usage)}. Give amounts by resource.")
            return
        for name, amount in item.usage.items():
            if name not in self.resources:
                self.unknown((*path, "usage", name), "resource", name, self.resources)
            self.number((*path, "usage", name), amount, f"{owner}'s use of {name}", least=0)

    def product(self, path: Field, product: Product) -> None:
        name = product.name
        if product.revenue == ():
            self.add((*path, "revenue"), f"{name} has no price. Give it at least one revenue tier.")
        self.pairs((*path, "revenue"), product.revenue, name, "bound", "unit price", tiers=True)
        self.choice((*path, "revenue_pricing"), product.revenue_pricing, f"{name}'s pricing", PRICINGS)
        self.choice((*path, "integer"), product.integer, f"{name}'s whole units", (True, False))
        self.number((*path, "min_lot"), product.min_lot, f"{name}'s minimum lot", least=0)
        if product.current_volume is not None:
            self.number((*path, "current_volume"), product.current_volume, f"{name}'s current volume", 0)
        self.costs(path, product, name)
        for route_path, route in self.named((*path, "routes"), product.routes, Route):
            key = product.route_key(route)
            if key in self.products or key in self.route_keys:
                self.add((*route_path, "name"), f'"{key}" names two things. Rename the route.')
            self.route_keys.add(key)
            self.costs(route_path, route, key)
            if route.max_volume is not None:
                self.number((*route_path, "max_volume"), route.max_volume, f"{key}'s maximum volume", 0)

    def resource(self, path: Field, resource: Resource) -> None:
        name = resource.name
        self.pairs((*path, "cost"), resource.cost, name, "bound", "unit cost", tiers=True)
        self.pairs((*path, "steps"), resource.steps, name, "capacity", "fixed cost", tiers=False)
        self.choice((*path, "pricing"), resource.pricing, f"{name}'s pricing", PRICINGS)
        self.text((*path, "unit"), resource.unit, f"{name}'s unit")

    def rule(self, path: Field, rule: Rule) -> None:
        owner = f'the rule "{rule.name}"'
        self.choice((*path, "on"), rule.on, f"what {owner} is on", ("volume", "made"))
        if rule.min is None and rule.max is None:
            self.add(path, f"{owner} has neither a min nor a max. Give one.")
        for side, value in (("min", rule.min), ("max", rule.max)):
            if value is not None:
                self.number((*path, side), value, f"the {side} of {owner}")
        if not isinstance(rule.terms, Mapping) or not rule.terms:
            self.add((*path, "terms"), f"{owner} names no product. Give products with their weights.")
            return
        for key, weight in rule.terms.items():
            if key not in self.products and key not in self.route_keys:
                kind = "product or route" if self.route_keys else "product"
                self.unknown((*path, "terms", key), kind, key, [*self.products, *self.route_keys])
            self.number((*path, "terms", key), weight, f"{key}'s weight in {owner}")

    def subject(self, path: Field, item: Change | Range) -> None:
        self.choice((*path, "percent"), item.percent, "percent", (True, False))
        if not self.choice((*path, "input"), item.input, "the input to change", INPUTS) or item.of is None:
            return
        name, at = str(item.of), (*path, "of")
        as_product = name in self.products and item.input in PRODUCT_INPUTS
        as_resource = name in self.resources and item.input in RESOURCE_INPUTS
        if as_product and as_resource:
            self.add(at, f'"{name}" is both a product and a resource. Rename one.')
        elif name not in self.products and name not in self.resources:
            self.unknown(at, "product or resource", name, [*self.products, *self.resources])
        elif not as_product and not as_resource:
            self.add(at, f"{name} has no {item.input}: demand is a product's and capacity a resource's.")

    def change(self, path: Field, change: Change) -> None:
        self.subject(path, change)
        if self.number((*path, "by"), change.by, "the change") and change.percent and change.by < -1:
            self.add((*path, "by"), f"a fall of {-change.by:.0%} is more than all of it. Use -100% at most.")

    def range(self, path: Field, item: Range) -> None:
        self.subject(path, item)
        self.choice((*path, "distribution"), item.distribution, "the distribution", DISTRIBUTIONS)
        if item.of is None and not item.percent:
            self.add((*path, "low"), "one value cannot fit every item. Name the item, or use percentages.")
        low = self.number((*path, "low"), item.low, "the low value")
        if self.number((*path, "high"), item.high, "the high value") and low:
            if item.low > item.high:
                self.add((*path, "low"), "the low value is above the high one. Swap them.")
            elif item.percent and item.low < -1:
                self.add(
                    (*path, "low"), f"a fall of {-item.low:.0%} is more than all of it. Use -100% at most."
                )

    def settings(self, path: Field, settings: Settings) -> None:
        if not isinstance(settings, Settings):
            self.add(path, f"found {_shown(settings)}. Give Settings.")
            return
        for name in ("time_limit", "formula_time_limit"):
            what, seconds = f"the {name.replace('_', ' ')}", getattr(settings, name)
            if self.number((*path, name), seconds, what) and seconds <= 0:
                self.add((*path, name), f"{what} is {figure(seconds)}. Give a number of seconds above 0.")
        self.choice((*path, "target_rule"), settings.target_rule, "the target rule", TARGET_RULES)
        self.choice((*path, "targets_after_tax"), settings.targets_after_tax, "after tax", (True, False))
        if self.number((*path, "tax_rate"), settings.tax_rate, "the tax rate", 0) and settings.tax_rate >= 1:
            self.add(
                (*path, "tax_rate"), f"the tax rate is {settings.tax_rate:.0%}. Give one like 25% or 0.25."
            )
        for name, least, most in (("draws", 1, MOST_DRAWS), ("seed", 0, LARGEST)):
            value = getattr(settings, name)
            if self.number((*path, name), value, f"the simulation's {name}", least) and (
                value % 1 or value > most
            ):
                self.add((*path, name), f"found {figure(value)}. Give a whole number up to {figure(most)}.")
        if isinstance(settings.sweep, Range):
            self.range((*path, "sweep"), settings.sweep)
        elif settings.sweep is not None:
            self.add((*path, "sweep"), f"found {_shown(settings.sweep)}. Give a Range.")
