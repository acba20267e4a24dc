"""Seeded random models of any size.

paper  the paper's Table 4: five falling prices, a discounted material, overtime, six machine levels
wavy   the same, with prices that rise as well as fall
whole  the paper family in whole units
plant  eight materials, four kinds of labour and six machines, each product using about half
"""

from dataclasses import dataclass, replace
from itertools import accumulate
from random import Random

from cvp_xl.model.data import Model, Product, Resource

FAMILIES = ("paper", "wavy", "whole", "plant")
TIERS = 5


@dataclass(frozen=True)
class _Kind:
    name: str
    in_plant: int
    usage: tuple[float, float]
    first_rate: float = 0.0
    rate_change: tuple[float, float] = (1.0, 1.0)
    share_of_demand: float = 0.0


_KINDS = (
    _Kind("Material", 8, (2, 6), 1.0, (0.85, 0.96), 0.8),
    _Kind("Labour", 4, (1, 5), 2.0, (1.05, 1.2), 0.7),
    _Kind("Machine", 6, (4, 9)),
)


def make(family: str, size: int, seed: int = 1) -> Model:
    if family == "whole":
        model = make("paper", size, seed)
        return replace(model, products=[replace(product, integer=True) for product in model.products])
    random = Random(f"{family}/{size}/{seed}")
    names = {
        kind: [f"{kind.name} {n}" for n in range(1, (kind.in_plant if family == "plant" else 1) + 1)]
        for kind in _KINDS
    }
    price_change = (0.85, 1.12) if family == "wavy" else (0.88, 0.98)
    products = [_product(random, f"P{n}", names, price_change) for n in range(1, size + 1)]
    resources = [
        _resource(random, name, kind, sum(p.usage.get(name, 0) * p.demand for p in products) or 100.0)
        for kind in _KINDS
        for name in names[kind]
    ]
    return Model(products, resources, name=f"{family}-{size}-{seed}")


def _product(
    random: Random, name: str, names: dict[_Kind, list[str]], change: tuple[float, float]
) -> Product:
    usage: dict[str, float] = {}
    for kind, resources in names.items():
        chosen = [resource for resource in resources if random.random() < 0.5] or [random.choice(resources)]
        for resource in chosen:
            usage[resource] = round(random.uniform(*kind.usage) / len(chosen), 2)
    prices, widths = [random.uniform(25, 38)], []
    for _ in range(TIERS):
        widths.append(random.randint(100, 300))
        prices.append(prices[-1] * random.uniform(*change))
    tiers = [(bound, round(price, 2)) for bound, price in zip(accumulate(widths), prices, strict=False)]
    return Product(name, tiers, random.randint(1000, 3000), round(random.uniform(3, 7), 2), usage)


def _resource(random: Random, name: str, kind: _Kind, demand: float) -> Resource:
    if kind.first_rate:
        changes = [random.uniform(*kind.rate_change) for _ in range(TIERS)]
        rates = list(accumulate(changes, lambda rate, change: rate * change, initial=kind.first_rate))
        most = kind.share_of_demand * demand
        return Resource(
            name, cost=[(round(most * (n + 1) / TIERS), round(rates[n], 3)) for n in range(TIERS)]
        )
    levels = [(0.2 * demand, 0.2 * demand)]
    for _ in range(TIERS + 1):
        extra = demand * random.uniform(0.06, 0.12)
        levels.append((levels[-1][0] + extra, levels[-1][1] + extra * random.uniform(0.8, 1.2)))
    return Resource(name, steps=[(round(size), round(cost)) for size, cost in levels[:-1]])
