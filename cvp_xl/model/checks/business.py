"""Checks products, resources and rules, and the names by which they refer to each other."""

from collections.abc import Mapping
from itertools import chain, pairwise

from cvp_xl.model.checks.checker import Checker
from cvp_xl.model.checks.in_bulk import are_sound, is_simple
from cvp_xl.model.data import Field, Maker, Product, Resource, Route, Rule, Setup, Stock
from cvp_xl.wording import counted, figure

MANY = 20
"""Fewer products are checked sooner one by one than in bulk."""


class Business:
    """Holds the items that are sound enough to have a name."""

    def __init__(self, checker: Checker) -> None:
        self.checker, model = checker, checker.model
        if model.products == ():
            checker.add(("products",), "there are no products. Add at least one.")
        self.listed_resources = list(checker.named(("resources",), model.resources, Resource))
        self.listed_products = list(checker.named(("products",), model.products, Product))
        self.resources: dict[str, Resource] = {item.name: item for _, item in self.listed_resources}
        self.products: dict[str, Product] = {item.name: item for _, item in self.listed_products}
        self.usable: dict[str, object] = {**self.products, **self.resources}
        self.route_keys: set[str] = set()
        self.used: set[str] = set()
        self.yielded: set[str] = set()
        self.yielding: set[str] = set()

    def check(self) -> None:
        for path, product in self._uncleared_products():
            self.product(path, product)
        for path, resource in self.listed_resources:
            self.resource(path, resource)
        for path, rule in self.checker.named(("rules",), self.checker.model.rules, Rule):
            self.rule(path, rule)

    def _uncleared_products(self) -> list[tuple[Field, Product]]:
        listed = self.listed_products
        simple = [product for _, product in listed if is_simple(product)] if len(listed) >= MANY else []
        if not simple or not are_sound(simple, self.usable):
            return listed
        self.used.update(chain.from_iterable(product.usage for product in simple))
        return [pair for pair in listed if not is_simple(pair[1])] if len(simple) < len(listed) else []

    def product(self, path: Field, product: Product) -> None:
        checker = self.checker
        if checker.fields(path, product, product.name) and product.revenue_pricing == "demand-curve":
            self.demand_curve((*path, "revenue"), product)
        self.maker(path, product, product, product.name)
        if isinstance(product.stock, Stock):
            what = f"{product.name}'s use in stock"
            checker.amounts((*path, "stock", "usage"), product.stock.usage, what, "resource", self.resources)
        for route_path, route in checker.named((*path, "routes"), product.routes, Route):
            key = product.route_key(route)
            if key in self.products or key in self.route_keys:
                checker.add((*route_path, "name"), f'"{key}" names two things. Rename the route.')
            self.route_keys.add(key)
            checker.fields(route_path, route, key)
            self.maker(route_path, product, route, key)

    def maker(self, path: Field, product: Product, maker: Maker, key: str) -> None:
        checker = self.checker
        checker.amounts((*path, "usage"), maker.usage, f"{key}'s use", "resource", self.usable)
        if isinstance(maker.usage, Mapping):
            self.used.update(maker.usage)
        if maker.yields != {}:
            checker.amounts((*path, "yields"), maker.yields, f"{key}'s yield", "product", self.products)
            self.yielding.add(product.name)
            self.yielded.update(maker.yields if isinstance(maker.yields, Mapping) else ())
        if isinstance(setup := maker.setup, Setup):
            checker.amounts(
                (*path, "setup", "usage"), setup.usage, f"{key}'s use in a set-up", "resource", self.resources
            )
            if setup.full and setup.size is None:
                checker.add(
                    (*path, "setup", "full"),
                    f"{key} comes in full batches, but of no size. Give a batch size.",
                )

    def demand_curve(self, path: Field, product: Product) -> None:
        for number, ((_, before), (volume, price)) in enumerate(pairwise(product.revenue), 1):
            if price > before:
                found = (
                    f"{product.name}'s price rises from {figure(before)} to {figure(price)} as more is sold"
                )
                self.checker.add(
                    (*path, number, 1),
                    f"{found}. On a demand curve it may only fall. Correct it, or choose another pricing.",
                )
            elif volume is None and price != before:
                found = f"{product.name}'s demand curve has a price of {figure(price)} at no volume"
                self.checker.add((*path, number, 0), f"{found}. Give the volume that sells at it.")

    def resource(self, path: Field, resource: Resource) -> None:
        if not self.checker.fields(path, resource, resource.name):
            return
        name, count = resource.name, len(resource.steps)
        for field in ("start_level", "raise_cost", "cut_cost"):
            if getattr(resource, field) is not None and not count:
                found = f"{name} has a {field.replace('_', ' ')}, but no capacity levels"
                self.checker.add((*path, field), f"{found}. Give it levels, or clear this.")
        if resource.start_level and 0 < count < resource.start_level:
            found = (
                f"{name} starts at level {figure(resource.start_level)}, but has {counted(count, 'level')}"
            )
            self.checker.add(
                (*path, "start_level"), f"{found}. Give the level's number, from 1, not its capacity."
            )

    def rule(self, path: Field, rule: Rule) -> None:
        checker, owner = self.checker, f'the rule "{rule.name}"'
        checker.fields(path, rule, owner)
        if rule.min is None and rule.max is None:
            checker.add(path, f"{owner} has neither a min nor a max. Give one.")
        if rule.over == "any" and rule.on != "made":
            checker.add(
                (*path, "over"), f'{owner} is over "any" period, which only suits "made". Use each or all.'
            )
        kind = "resource" if rule.on == "use" else "product"
        if not isinstance(rule.terms, Mapping) or not rule.terms:
            checker.add((*path, "terms"), f"{owner} names no {kind}. Give {kind}s with their weights.")
            return
        items = self.resources if rule.on == "use" else self.products
        routes = () if rule.on in ("use", "sold") else self.route_keys
        for key, weight in rule.terms.items():
            at = (*path, "terms", key)
            if rule.on == "sold" and key in self.route_keys:
                checker.add(
                    at, f"{owner} is on what is sold, and sales have no route. Name the product alone."
                )
            elif key not in items and key not in routes:
                checker.unknown(at, f"{kind} or route" if routes else kind, key, [*items, *routes])
            checker.number(at, weight, f"{key}'s weight in {owner}")
