"""A plan's resources: how much of each is used, and which are used up."""

import math
from collections.abc import Sequence

from cvp_xl.analysis.limits.in_force import AT_LIMIT, Limit
from cvp_xl.model.data import Model
from cvp_xl.model.statement import ResourceLine, Statement
from cvp_xl.report.headlines import spans
from cvp_xl.report.table import NOTE, Column, Table, remarks
from cvp_xl.wording import listing

ALL_BUT = 0.9995
"""A share that is shown as 100.0%."""


def is_at(amount: float, bound: float | None) -> bool:
    return bound is not None and math.isclose(amount, bound, rel_tol=AT_LIMIT)


def resource_table(model: Model, plan: Statement, limits: Sequence[Limit] = ()) -> Table:
    columns = [
        Column("resource", "Resource"),
        Column("used", "Used", "quantity"),
        Column("capacity", "Available", "quantity"),
        Column("share_used", "Share used", "share"),
        Column("cost", "Cost", "money"),
        NOTE,
    ]
    bottlenecks = list(dict.fromkeys(limit.name for limit in limits if limit.is_bottleneck))
    steps = _least_steps(model, plan)
    rows, full, short = [], [], []
    for index, (resource, line) in enumerate(zip(model.resources, plan.resources, strict=True)):
        periods = [period.resources[index] for period in plan.periods or [plan]]
        over = [at for at, own in enumerate(periods) if _is_over(own)]
        used_up = [
            at
            for at, own in enumerate(periods)
            if at not in over and _is_full(own, steps.get(line.name, 0.0))
        ]
        scarce = sorted(limit.period or 0 for limit in limits if limit.is_bottleneck and limit.item == index)
        full_in, over_in, scarce_in = (
            f" in {spans(model.periods, some)}" if model.periods else "" for some in (used_up, over, scarce)
        )
        full += [line.name] if used_up and line.name not in bottlenecks else []
        short += [line.name + over_in] if over else []
        level = (
            "its level moves" if line.level is None else f"level {line.level + 1} of {len(resource.steps)}"
        )
        note = remarks(
            resource.unit,
            line.name in bottlenecks and f"bottleneck{scarce_in}",
            bool(used_up) and line.name not in bottlenecks and f"used up{full_in}",
            bool(over) and f"over the limit{over_in}",
            all(own.capacity is None for own in periods) and "no limit",
            line.capacity == 0 and not line.used and len(resource.steps) == 1 and "a fixed cost",
            len(resource.steps) > 1 and level,
        )
        share = line.used / line.capacity if line.capacity else None
        rows.append((line.name, line.used, line.capacity, share, line.cost, note))
    sentences = []
    if bottlenecks:
        sentences.append(
            f"The {'bottleneck is' if len(bottlenecks) == 1 else 'bottlenecks are'} {listing(bottlenecks)}."
        )
    if full:
        at_times = ", in some periods at least" if model.periods else ""
        sentences.append(
            f"The plan {'also ' * bool(bottlenecks)}uses all there is of {listing(full)}{at_times}."
        )
    lead = f"The plan needs more of {listing(short)} than there is." if short else " ".join(sentences)
    return Table("resources", "Resources", lead or "No resource is used up.", columns, rows)


def _least_steps(model: Model, plan: Statement) -> dict[str, float]:
    """By resource, the least more that the plan could take of it: a whole unit's, or a full batch's."""
    steps: dict[str, float] = {}
    for product, line in zip(model.products, plan.products, strict=True):
        for maker in product.makers if line.volume else ():
            setup = maker.setup or product.setup
            units = (setup and setup.full and setup.size) or float(product.integer)
            for name, amount in maker.usage.items():
                if amount and units * amount < steps.get(name, math.inf):
                    steps[name] = units * amount
    return steps


def _is_full(line: ResourceLine, step: float) -> bool:
    if not line.used or line.capacity is None:
        return False
    return line.used >= ALL_BUT * line.capacity or line.used + step * (1 - AT_LIMIT) > line.capacity


def _is_over(line: ResourceLine) -> bool:
    return line.capacity is not None and line.used > line.capacity and not is_at(line.used, line.capacity)
