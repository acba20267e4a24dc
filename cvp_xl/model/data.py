"""The business: its resources and rules, and the whole model. Nothing here checks values; see `checks`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Literal

from cvp_xl.model import curves
from cvp_xl.model.curves import Pricing, Tier
from cvp_xl.model.fields import About, Field
from cvp_xl.model.goods import PRICING, Maker, Product, Route, Setup, Stock
from cvp_xl.model.questions import Range, Scenario, Settings
from cvp_xl.model.records import Record
from cvp_xl.wording import figure

__all__ = [
    "Field",
    "Level",
    "Maker",
    "Model",
    "Product",
    "Resource",
    "Route",
    "Rule",
    "ScheduleLine",
    "Setup",
    "Stock",
    "path_text",
]

Level = tuple[float | None, float]
"""(capacity, total fixed cost). None as the last capacity means no limit."""

On = Literal["volume", "made", "sold", "use", "average"]
Scheduled = Literal[
    "price",
    "cost",
    "demand",
    "capacity",
    "sales",
    "min volume",
    "max volume",
    "variable cost",
    "min stock",
    "holding cost",
    "current volume",
]

_START_LEVEL = About("Start level|Opening level|Current level", "before the first period, from 1", 1)
_RAISE_COST = About("Raise cost|Cost to raise", "per level up; blank: not allowed", 0)
_CUT_COST = About("Cut cost|Cost to cut", "per level down; blank: not allowed", 0)


@dataclass(frozen=True)
class Resource(Record):
    """A material, labour or machine. `cost` is tiers of (up to, unit cost); `steps` are levels."""

    name: str
    cost: Annotated[Sequence[Tier], About(words="unit cost", kind="tiers")] = ()
    steps: Annotated[Sequence[Level], About(words="fixed cost", kind="levels")] = ()
    pricing: Annotated[Pricing, PRICING] = "incremental"
    unit: Annotated[str, About("Unit|Unit of measure", "hours, kg")] = ""
    start_level: Annotated[int | None, _START_LEVEL] = None
    raise_cost: Annotated[float | None, _RAISE_COST] = None
    cut_cost: Annotated[float | None, _CUT_COST] = None

    @property
    def limit(self) -> float:
        """The most that can be had, at the highest level; infinite where nothing limits it."""
        return min(curves.limit(self.cost), curves.limit(self.steps))

    @property
    def sizes(self) -> list[float]:
        """Each level's capacity; infinite for an open one."""
        return [math.inf if size is None else size for size, _ in self.steps]

    def amount(self, quantity: float) -> str:
        """A quantity in words, as in "6,400 hours of Labour"."""
        return f"{figure(quantity)} {self.unit or 'units'} of {self.name}"


@dataclass(frozen=True)
class Rule(Record):
    """`min ≤ Σ weight × x ≤ max`, where x is a volume, 1 if any is made, what is sold, or a resource's use.

    On "average" the sum is divided by the terms' total volume, and the rule holds if that is 0.
    It holds in "each" period, or for "all" added up. Over "any", what is made in any period counts once.
    """

    name: str
    terms: Mapping[str, float]
    on: Annotated[On, About("On", "blank: volume", words='"on"')] = "volume"
    min: Annotated[float | None, About("Min|Minimum|At least", "once for a rule", kind="limit")] = None
    max: Annotated[float | None, About("Max|Maximum|At most", "once for a rule", kind="limit")] = None
    over: Annotated[Literal["each", "all", "any"], About("Over", "periods; blank: each", words='"over"')] = (
        "each"
    )


@dataclass(frozen=True)
class ScheduleLine(Record):
    """One input's value in each period; None leaves the table's. `tier` counts from 1."""

    input: Scheduled
    of: Annotated[str, About(words='"of"')]
    values: Sequence[float | None]
    tier: Annotated[int | None, About(least=1)] = None


@dataclass(frozen=True)
class Model(Record):
    """A whole planning problem. `cells` says where a workbook holds each value, for messages.

    With `periods`, every table describes one period, unless the `schedule` says otherwise.
    """

    products: Sequence[Product]
    resources: Sequence[Resource] = ()
    rules: Sequence[Rule] = ()
    targets: Sequence[float] = ()
    name: str = ""
    scenarios: Sequence[Scenario] = ()
    risks: Sequence[Range] = ()
    settings: Settings = field(default_factory=Settings)
    cells: Mapping[Field, str] = field(default_factory=dict, compare=False, repr=False)
    periods: Sequence[str] = ()
    schedule: Sequence[ScheduleLine] = ()

    @cached_property
    def product_index(self) -> Mapping[str, int]:
        return {product.name: index for index, product in enumerate(self.products)}

    @cached_property
    def resource_index(self) -> Mapping[str, int]:
        return {resource.name: index for index, resource in enumerate(self.resources)}

    @cached_property
    def components(self) -> frozenset[str]:
        """The products that go into others. A name that is also a resource's means the resource."""
        used = {name for maker in self.makers() for name in maker.usage}
        return frozenset(used - self.resource_index.keys())

    @cached_property
    def outputs(self) -> frozenset[str]:
        """The products that others yield."""
        return frozenset(name for maker in self.makers() for name in maker.yields)

    def makers(self) -> list[Maker]:
        """The products, then all their routes."""
        return [*self.products, *(route for product in self.products for route in product.routes)]

    def is_process(self, product: Product) -> bool:
        """Has it no output but its yields?"""
        has_own = (
            product.revenue
            or product.stock
            or product.name in self.components
            or product.name in self.outputs
        )
        return not has_own and any(maker.yields for maker in product.makers)

    def can_make(self, product: Product) -> bool:
        """What others yield is not made by itself, except by its routes."""
        return bool(product.routes) or product.name not in self.outputs

    def sells_as_made(self, product: Product) -> bool:
        """Is all that is made sold at once, and nothing else?"""
        if product.stock or product.scrap_cost is not None or not product.revenue:
            return False
        return product.name not in self.components and product.name not in self.outputs

    @cached_property
    def sells_all_as_made(self) -> bool:
        return all(map(self.sells_as_made, self.products))

    def where(self, *path: str | int) -> str:
        """The cell of a value, or of the nearest thing that holds it; failing that, its path."""
        for length in range(len(path), 0, -1):
            if cell := self.cells.get(path[:length]):
                return cell
        return path_text(path)


def path_text(path: Field) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")
