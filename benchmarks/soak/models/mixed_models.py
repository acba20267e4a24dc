"""Seeded model files whose sizes run from 1 to a billion within one model."""

from random import Random
from typing import Any, NamedTuple

from benchmarks.exact.exact_tables import Table, routes_of

PRICINGS = ["incremental", "incremental", "all-units", "all-units-from"]


class Style(NamedTuple):
    """How many products, the ranges of their sizes as powers of ten, and the chance of each feature."""

    products: tuple[int, int] = (2, 4)
    sizes: tuple[tuple[float, float], ...] = ((0, 9),)
    whole: float = 0.4
    tiers: float = 0.45
    lots: float = 0.2
    routes: float = 0.15
    rules: float = 0.35
    subsidies: float = 0.04
    open_ends: float = 0.1
    odd_rates: float = 0.5
    """A price from cents to millions, and half as often a usage from 0.001 to 1,000."""
    bought: float = 0.4
    """A resource has cost tiers."""
    shut: float = 0.3
    """A resource's first level is none of it, for nothing."""
    resources: tuple[int, ...] = (1, 1, 1, 2, 2, 3)
    """How many there may be."""


def figure(number: float, digits: int = 3) -> float:
    """As someone would type it."""
    rounded = float(f"{number:.{digits}g}")
    return int(rounded) if rounded % 1 == 0 else rounded


def mixed_document(seed: int, style: Style) -> Table:
    return Business(Random(seed), style).document()


class Business:
    """`products` may be changed until `document` sizes the resources and rules to them."""

    def __init__(self, random: Random, style: Style) -> None:
        self.random, self.style = random, style
        self.count = random.randint(*style.products)
        self.sizes: dict[str, float] = {}
        self.prices: dict[str, float] = {}
        self.names = [f"R{n}" for n in range(random.choice(style.resources) + (self.count > 9))]
        self.names *= not self.often(style.rules / 5)
        self.products = [self.product(number) for number in range(self.count)]

    def often(self, chance: float) -> bool:
        return self.random.random() < chance

    def share(self, amount: float, low: float, high: float, digits: int = 3) -> float:
        return figure(amount * self.random.uniform(low, high), digits)

    def cost(self, amount: float, high: float) -> float:
        return self.share(amount, 0.02, high) * (-1 if self.often(self.style.subsidies) else 1)

    def bounds(self, top: float, count: int) -> list[float]:
        return sorted({top, *(self.share(top, 0.1, 0.9) for _ in range(count - 1))})

    def document(self) -> Table:
        products = self.products
        resources = [self.resource(name, products) for name in self.names]
        document: Table = {"products": products, "resources": resources, "rules": []}
        while self.count > 1 and len(document["rules"]) < 3 and self.often(self.style.rules):
            document["rules"].append({"name": f"Rule {len(document['rules'])}", **self.rule(document)})
        if self.often(0.35):
            sales = [self.sales(item) for item in products]
            scale = sum(sales) if self.often(0.7) else min(sales)
            document["targets"] = [self.random.choice([0, 1, 1, 1, 1, -1]) * self.share(scale, 0.001, 0.25)]
        return document

    def sales(self, product: Table) -> float:
        return self.sizes[product["name"]] * self.prices[product["name"]]

    def product(self, number: int) -> Table:
        random, style, name = self.random, self.style, f"P{number}"
        power = random.uniform(*style.sizes[number % len(style.sizes)])
        size = max(1, round(figure(10**power, random.choice([1, 3, 3]))))
        price = max(0.01, round(figure(10 ** random.uniform(-2, min(9 - power, 6) + 2), 4), 2))
        price = price if self.often(style.odd_rates) else round(random.uniform(2, 90), 2)
        self.sizes[name], self.prices[name] = size, price
        tiers = random.randint(2, 3) if self.often(style.tiers) else 1
        revenue: list[list[Any]] = [
            [top, self.share(price, 0.65, 1.15, 4)] for top in self.bounds(size, tiers)
        ]
        product: Table = self.costs(name, size, price) | {
            "revenue": revenue,
            "integer": self.often(style.whole),
        }
        if tiers > 1:
            product["revenue_pricing"] = random.choice(PRICINGS)
        if self.often(style.open_ends):
            revenue[-1][0] = None
            # Most such products stop paying, so that few models are unbounded.
            if self.often(0.6 if self.count < 9 else 1) and len(revenue) > 1:
                revenue[-1][1] = figure(abs(product["variable_cost"]) * 0.5)
            elif self.names:
                product["usage"].setdefault(self.names[0], 1)
        if self.often(min(0.15, 2 / self.count)):
            product["min_volume"] = random.choice([1, self.share(size, 0.01, 0.4, 2)])
        if self.often(style.lots):
            product["min_lot"] = self.share(size, 0.05, 0.9, 2)
        if self.often(style.routes):
            product["routes"] = [self.costs(route, size, price / 2) for route in ("Make", "Buy")]
            for route in product["routes"]:
                self.sizes[f"{name}: {route['name']}"] = size
                route |= {"max_volume": self.share(size, 0.2, 0.9)} if self.often(0.5) else {}
                route |= {"min_volume": self.share(size, 0.001, 0.15, 1)} if self.often(0.1) else {}
        return product

    def costs(self, name: str, size: float, price: float) -> Table:
        def amount() -> float:
            if self.often(self.style.odd_rates / 2):
                return figure(10 ** self.random.uniform(-3, 3), 2)
            return 1 if self.often(0.2) else self.random.randint(2, 45) / 10

        return {
            "name": name,
            "variable_cost": self.cost(price, 0.9) if self.often(0.75) else 0,
            "fixed_cost": self.cost(price * size, 0.5) if self.often(0.45) else 0,
            "usage": {resource: amount() for resource in self.names if self.often(0.8)},
        }

    def resource(self, name: str, products: list[Table]) -> Table:
        needs, sales = [], 0.0
        for product in products:
            if each := sum(part["usage"].get(name, 0) for part in (product, *product.get("routes", []))):
                needs.append(each * self.sizes[product["name"]])
                sales += self.sales(product)
        need, sales = sum(needs) or 1, sales or self.sales(products[0])
        top = min(self.share(need, 0.3, 1.2, 5), 10**9) if self.often(0.93) else 10**9
        resource: Table = {"name": name}
        if self.often(self.style.bought):
            bounds = self.bounds(top, self.random.randint(1, 3))
            resource["cost"] = [[bound, self.cost(sales / need, 0.3)] for bound in bounds]
            resource["pricing"] = self.random.choice(PRICINGS)
            if self.often(0.3 + self.style.open_ends):
                resource["cost"][-1][0] = None
        if "cost" not in resource or self.often(0.4):
            sizes = self.bounds(top, self.random.choice([1, 2, 2, 2, 3]))
            if self.often(0.15):
                sizes = sorted({figure(min(*needs, top, top) * self.random.choice([1, 2]), 6), *sizes})
            dearest = sales * min(1, top / need) * self.random.choice([0.05, 0.1, 0.3, 0.3, 1.5])
            costs = sorted(self.cost(dearest, 1) for _ in sizes)
            if self.often(0.3):
                costs[0] = 0
            resource["steps"] = [[0, 0]] * self.often(self.style.shut) + [
                list(p) for p in zip(sizes, costs, strict=True)
            ]
        return resource

    def rule(self, document: Table) -> Table:
        random = self.random
        products = random.sample(document["products"][: self.count], random.randint(2, min(self.count, 8)))
        keys = [random.choice([item["name"], *routes_of(item)]) for item in products]
        if self.often(0.5):
            ones = dict.fromkeys(keys, 1)
            shapes: list[Table] = [
                {"terms": ones, "max": random.randint(1, len(keys) - 1)},
                {"terms": ones, "min": random.randint(1, len(keys))},
                {"terms": ones, "min": 1, "max": 1},
                {"terms": {keys[0]: 1, keys[1]: -1}, "max": 0},
            ]
            return {"on": "made", **random.choice(shapes)}
        # With at most one open-ended term to a rule, profit is unbounded only if one volume makes it so.
        endless = [key for key, item in zip(keys, products, strict=True) if item["revenue"][-1][0] is None]
        keys = [key for key in keys if key not in endless[1:]]
        total, ratio = sum(self.sizes[key] for key in keys), random.choice([1, 1, 2, 0.5, 10, 1000])
        pair = dict(zip(keys, (1, -ratio), strict=False))
        shapes = [
            {"terms": dict.fromkeys(keys, 1), "max": self.share(total, 0.2, 0.9)},
            {"terms": dict.fromkeys(keys, 1), "min": self.share(total, 0.001, 0.3)},
            {"terms": pair, "min": 0},
            {"terms": pair, "max": 0},
            {"terms": pair, "min": 0, "max": random.choice([0, self.share(total, 0.01, 0.3)])},
        ]
        return random.choice(shapes)
