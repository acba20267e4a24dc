"""A model changed at random, as the questions of a study change one."""

from dataclasses import replace
from random import Random

from cvp_xl.model.data import Model, Product, Resource


def neighbour(model: Model, random: Random) -> Model:
    """What is not changed is the very same object, as in a study."""
    products = [_product(product, random) if random.random() < 0.3 else product for product in model.products]
    resources = [_resource(each, random) if random.random() < 0.3 else each for each in model.resources]
    rules = model.rules[: random.randint(0, 2 * len(model.rules))]
    return replace(model, products=products, resources=resources, rules=rules)


def _product(product: Product, random: Random) -> Product:
    times = random.choice([0.5, 0.9, 1.0001, 1.1, 2])
    versions = [
        replace(product, revenue=[(bound, price * times) for bound, price in product.revenue]),
        replace(product, revenue=[(bound and bound * times, price) for bound, price in product.revenue]),
        replace(product, revenue=product.revenue[:1]),
        replace(product, fixed_cost=0, min_lot=0, min_volume=0),
        replace(product, min_volume=1),
    ]
    return random.choice(versions)


def _resource(resource: Resource, random: Random) -> Resource:
    times, steps = random.choice([0.3, 0.9, 1.0001, 1.1, 3]), resource.steps
    versions = [
        replace(resource, steps=[(size and size * times, cost) for size, cost in steps]),
        replace(resource, cost=[(bound, rate * times) for bound, rate in resource.cost]),
        replace(resource, steps=random.sample(list(steps), min(len(steps), 1)), start_level=None),
    ]
    return random.choice(versions)
