"""The plan's 0-1 decisions in plain words, beside the paper's symbols."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from cvp_xl.model.curves import Shape, Tier
from cvp_xl.model.data import Model
from cvp_xl.model.solution import Solution
from cvp_xl.model.statement import Statement
from cvp_xl.report.headlines import headline, level_text, spans, verb
from cvp_xl.report.plan.resource_tables import is_at
from cvp_xl.report.table import Column, Row, Table
from cvp_xl.wording import counted, figure, fold, listing

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_PAPER_LETTERS = {"m": "material", "h": "labo"}

_figure = lru_cache(maxsize=16_384)(figure)
"""Among many products, the same bounds and prices come up again and again."""

_COLUMNS = (
    Column("item", "Item"),
    Column("decision", "Decision"),
    Column("symbol", "Symbol"),
    Column("value", "Value", "quantity"),
    Column("choice", "Choice"),
)
_KEY = (
    "The symbols are Tsai and Lin's: ξ is 1 for a product that is made, θ marks its price tier, η a "
    "resource's cost tier and μ its capacity level, counted from 0. Each row names the tier or level that "
    "is 1; the others are 0. On a bend point, the next tier's symbol is just as right."
)


def choices_table(solution: Solution) -> Table:
    model, statement = solution.model, solution.statement
    rows = [*_products(model, statement), *_resources(model, statement)] if statement else []
    lead = _lead(model, statement) if statement else headline(solution)
    notes = [_KEY] if rows else []
    return Table("choices", "Choices", lead, _COLUMNS, rows, notes=notes, range_name="CVP_Result_Choices")


def _levels_bought(model: Model, statement: Statement) -> list[str]:
    """The capacity of each resource that has a choice of levels."""
    return [
        level_text(resource, line.level)
        for resource, line in zip(model.resources, statement.resources, strict=True)
        if line.level is not None and len(resource.steps) > 1
    ]


def _lead(model: Model, statement: Statement) -> str:
    lines = [
        line for product, line in zip(model.products, statement.products, strict=True) if product.revenue
    ]
    dropped, total = (
        [line.name for line in lines if not (line.volume or line.yielded or line.sold)],
        len(lines),
    )
    if len(dropped) == total:
        what = "nothing"
    elif len(dropped) > 3:
        what = f"{total - len(dropped):,} of the {total:,} products"
    else:
        what = f"every product but {listing(dropped)}" if dropped else "every product"
    if routes := [share.volume for line in statement.products for share in line.routes]:
        what += f", using {sum(map(bool, routes)):,} of {counted(len(routes), 'route')}"
    if bought := _levels_bought(model, statement):
        what += f", and pay for {listing(bought, most=3)}"
    return f"{verb(model).capitalize()} {what}."


def _symbol(letter: str, *indices: int) -> str:
    joint = "," if max(indices) > 9 else ""
    return letter + joint.join(map(_subscript, indices))


@lru_cache(maxsize=64)
def _subscript(index: int) -> str:
    return str(index).translate(_SUBSCRIPTS)


def _tier(tiers: Sequence[Tier], pricing: Shape, index: int, amount: float) -> str:
    end, rate = tiers[index]
    start = tiers[index - 1][0] if index else None
    from_bound = pricing == "all-units-from"
    words = [f"{'from' if from_bound else 'over'} {_figure(start)}"] if start is not None else []
    if end is not None:
        words.append(f"{'below' if from_bound and index < len(tiers) - 1 else 'up to'} {_figure(end)}")
    text = f"{' '.join(words) or 'any amount'} at {_figure(rate)}"
    if len(tiers) == 1:
        return text.capitalize()
    if pricing != "incremental":
        text += " for every unit"
    elif index < len(tiers) - 1 and is_at(amount, end):
        text += ", on the bend point"
    return f"Tier {index + 1} of {len(tiers)}: {text}"


def _products(model: Model, statement: Statement) -> Iterator[Row]:
    for number, (product, line) in enumerate(zip(model.products, statement.products, strict=True), start=1):
        made = _yes(line.volume, line.fixed_cost) if model.can_make(product) else None
        if made and statement.periods:
            made += _when(model, [period.products[number - 1].volume for period in statement.periods])
        decision, choice = (
            "Supply it?" if product.routes else "Make it?",
            made or "It comes out of other products",
        )
        yield line.name, decision, "ξ" + _subscript(number), int(line.volume > 0), choice
        # The paper has one tier at 1 even where nothing is sold: the first, at its start.
        sold = "None sold"
        if line.tier is not None and product.revenue_pricing == "demand-curve":
            sold = f"Charge {figure(line.price or 0.0)}, at which {figure(line.sold)} sell"
        elif line.tier is not None:
            sold = _tier(product.revenue, product.revenue_pricing, line.tier, line.sold)
        if product.revenue and not model.periods:
            yield line.name, "Price tier", _symbol("θ", number, (line.tier or 0) + 1), 1, sold
        for route, share in zip(product.routes, line.routes, strict=True) if product.routes else ():
            yield (
                product.route_key(route),
                "Use this route?",
                "",
                int(share.volume > 0),
                _yes(share.volume, share.fixed_cost),
            )


def _when(model: Model, volumes: Sequence[float]) -> str:
    if all(volumes) or not any(volumes):
        return ""
    return f"; made in {spans(model.periods, [at for at, volume in enumerate(volumes) if volume])}"


def _yes(volume: float, fixed_cost: float) -> str:
    if not volume:
        return "No"
    return f"Yes: {_figure(volume)}" + (f", with a fixed cost of {_figure(fixed_cost)}" if fixed_cost else "")


def _resources(model: Model, statement: Statement) -> Iterator[Row]:
    letters = {}
    for letter, word in _PAPER_LETTERS.items():
        named = [
            resource.name for resource in model.resources if resource.cost and word in fold(resource.name)
        ]
        if len(named) == 1:
            letters[named[0]] = letter
    one_machine = sum(1 for resource in model.resources if resource.steps) == 1
    for number, (resource, line) in enumerate(
        zip(model.resources, statement.resources, strict=True), start=1
    ):
        if resource.cost and not model.periods:
            tier = (line.tier or 0) + 1
            symbol = f"η_{letters[line.name]}{tier}" if line.name in letters else _symbol("η", number, tier)
            bought = (
                "None used"
                if line.tier is None
                else _tier(resource.cost, resource.pricing, line.tier, line.used)
            )
            yield line.name, "Cost tier", symbol, 1, bought
        levels = [period.resources[number - 1].level for period in statement.periods] or [line.level]
        for level in sorted({level for level in levels if level is not None and resource.steps}):
            symbol = _symbol("μ", level) if one_machine else _symbol("μ", number, level)
            size, cost = resource.steps[level]
            choice = (
                f"Level {level + 1} of {len(resource.steps)}" if len(resource.steps) > 1 else "The only level"
            )
            choice += f": {'no limit' if size is None else figure(size)}"
            choice += f" for a fixed cost of {figure(cost)}" if cost else ""
            if model.periods:
                chosen = [at for at, own in enumerate(levels) if own == level]
                choice += f", in {'each period' if line.level is not None else spans(model.periods, chosen)}"
            yield line.name, "Capacity level", symbol, 1, choice
