"""What a model uses beyond products that are sold as they are made, in one period."""

from collections.abc import Iterator

from cvp_xl.model.data import Field, Model, Product


def planning_features(model: Model) -> Iterator[tuple[Field, str]]:
    """Each with its place, and in words such as "P1 has stock"."""
    if model.periods:
        yield ("periods",), "the model has periods"
    for index, product in enumerate(model.products):
        for path, feature in _of_product(model, product):
            yield ("products", index, *path), f"{product.name} has {feature}"
    for index, resource in enumerate(model.resources):
        if resource.steps and resource.steps[-1][0] is None:
            yield (
                ("resources", index, "steps", len(resource.steps) - 1, 0),
                f"{resource.name} has an open last level",
            )
        for name in ("start_level", "raise_cost", "cut_cost"):
            if getattr(resource, name) is not None:
                yield ("resources", index, name), f"{resource.name} has a {name.replace('_', ' ')}"
    for index, rule in enumerate(model.rules):
        if rule.on not in ("volume", "made") or rule.over != "each":
            yield ("rules", index), f'the rule "{rule.name}" is on {rule.on}, over {rule.over} of the periods'


def is_plain(model: Model) -> bool:
    """Kept with the model, since every report asks, and the answer takes a look at each product."""
    if (kept := vars(model).get("_is_plain")) is None:
        kept = vars(model)["_is_plain"] = next(planning_features(model), None) is None
    return bool(kept)


def _of_product(model: Model, product: Product) -> Iterator[tuple[Field, str]]:
    if not product.revenue:
        yield ("revenue",), "no price"
    if product.revenue_pricing == "demand-curve":
        yield ("revenue_pricing",), "a demand curve"
    if product.max_volume is not None:
        yield ("max_volume",), "a maximum volume"
    if product.commission:
        yield ("commission",), "a commission"
    if product.scrap_cost is not None:
        yield ("scrap_cost",), "a scrap cost"
    if product.stock:
        yield ("stock",), "stock"
    for number, maker in enumerate(product.makers):
        path: Field = () if maker is product else ("routes", number)
        if maker.setup:
            yield (*path, "setup"), "set-ups"
        if maker.yields:
            yield (*path, "yields"), "yields"
        if path and maker.min_lot:
            yield (*path, "min_lot"), "a route with a minimum lot"
        if model.components and not model.components.isdisjoint(maker.usage):
            yield (*path, "usage"), "components"
