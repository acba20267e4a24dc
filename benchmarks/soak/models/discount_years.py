"""Short seeded years with discounts, small enough for the exact search."""

from random import Random

from benchmarks import families
from benchmarks.exact.exact_tables import Table


def year(seed: int, products: tuple[int, int] = (1, 3), periods: tuple[int, int] = (2, 3)) -> Table:
    random = Random(seed)
    tables = families.document("seasons", random.randint(*products), seed)
    tables = families.with_periods(tables, random.randint(*periods))
    material, _, machine = tables["resources"]
    material["cost"] = material["cost"][random.choice((0, 2)) :: 2]
    material["pricing"] = random.choice(("incremental", "incremental", "all-units", "all-units-from"))
    machine["steps"] = machine["steps"][::2]
    if random.random() < 0.5:
        machine.update(raise_cost=random.choice((0, 300)), cut_cost=0)
    for product in tables["products"]:
        product["fixed_cost"] *= random.choice((0, 1, 2, 3))
        product["min_volume"] = random.choice((0, 0, 0, 0, 40))
        product["stock"]["opening"] = random.choice((0, 0, 0, 250))
    return tables | {"name": f"year {seed}"}
