"""What a model asks beyond its best plan: scenarios, a sweep, risk ranges and settings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

TargetRule = Literal["least-sales", "closest"]
TARGET_RULES: tuple[TargetRule, ...] = get_args(TargetRule)

Input = Literal["price", "cost", "variable cost", "fixed cost", "demand", "capacity"]
INPUTS: tuple[Input, ...] = get_args(Input)

Distribution = Literal["triangular", "uniform"]
DISTRIBUTIONS: tuple[Distribution, ...] = get_args(Distribution)

PRODUCT_INPUTS: tuple[Input, ...] = ("price", "cost", "variable cost", "fixed cost", "demand")
RESOURCE_INPUTS: tuple[Input, ...] = ("price", "cost", "variable cost", "fixed cost", "capacity")
"""A named resource's "price", "cost" and "variable cost" all mean its unit rates."""


@dataclass(frozen=True)
class Change:
    """An input of one product or resource, or of all, moved by an amount or a share (0.1 is 10%)."""

    input: Input
    by: float
    of: str | None = None
    percent: bool = False


@dataclass(frozen=True)
class Scenario:
    """Changes made together, after which the model is optimised afresh."""

    name: str
    changes: Sequence[Change]

    def __post_init__(self) -> None:
        if isinstance(self.changes, list):
            object.__setattr__(self, "changes", tuple(self.changes))


@dataclass(frozen=True)
class Range:
    """Low and high for an input: its own values, or with `percent` changes from today's (-0.1, 0.1)."""

    input: Input
    low: float
    high: float
    of: str | None = None
    percent: bool = False
    distribution: Distribution = "triangular"


@dataclass(frozen=True)
class Settings:
    """Time limits are in seconds; the tax rate is a share (0.25 is 25%)."""

    time_limit: float = 60.0
    formula_time_limit: float = 10.0
    target_rule: TargetRule = "least-sales"
    tax_rate: float = 0.0
    targets_after_tax: bool = False
    sweep: Range | None = None
    draws: int = 10_000
    seed: int = 1
