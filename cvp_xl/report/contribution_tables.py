"""The contribution statement, and the ratios with their definitions."""

from collections.abc import Sequence

from cvp_xl.analysis.contribution import Contribution, ContributionLine
from cvp_xl.report.table import UNDEFINED, Column, Kind, Row, Table
from cvp_xl.wording import figure

_COLUMNS = (
    Column("product", "Product"),
    Column("revenue", "Revenue", "money"),
    Column("variable_cost", "Own variable cost", "money"),
    Column("resource_cost", "Share of resource costs", "money"),
    Column("contribution", "Contribution", "money"),
    Column("contribution_ratio", "Contribution ratio", "share"),
    Column("fixed_cost", "Own fixed cost", "money"),
    Column("margin", "Product margin", "money"),
)
_METHOD = (
    "Each resource's variable cost is shared among the products by how much of it they use, at its average "
    "rate in this plan, discounts and overtime included. Joint fixed costs are not shared out. Rounding is "
    "spread so that every row and column adds up. Products that are not made are left out."
)

Measure = tuple[str, float | str | None, Kind, str]
"""A name, its value, how to write that, and its definition."""

_MEASURES = (Column("measure", ""), Column("value", "", "money"), Column("definition", ""))


def contribution_table(found: Contribution) -> Table:
    blank = [None] * (len(_COLUMNS) - 2)
    totals = [
        _row(found.total),
        *((f"Joint fixed cost: {name}", *blank, 0.0 - cost) for name, cost in found.joint_costs),
        ("Profit", *blank, found.profit),
    ]
    rows = list(map(_row, found.lines))
    strong = [len(rows), len(rows) + len(totals) - 1]
    return Table(
        "contribution",
        "Contribution statement",
        _lead(found),
        _COLUMNS,
        rows,
        totals,
        [_METHOD],
        strong=strong,
    )


def _row(line: ContributionLine) -> Row:
    return (*line[:5], line.ratio, line.fixed_cost, line.margin)


def _lead(found: Contribution) -> str:
    fixed = figure(found.total.contribution - found.profit)
    if not found.lines:
        return f"Nothing is made, so nothing contributes to fixed costs of {fixed}."
    lead = f"The products contribute {figure(found.total.contribution)} towards fixed costs of {fixed}"
    top = max(found.lines, key=lambda line: line.margin)
    if len(found.lines) == 1 or top.margin <= 0:
        return f"{lead}."
    return f"{lead}; {top.product} earns the most after its own fixed cost, {figure(top.margin)}."


def ratio_table(found: Contribution) -> Table:
    measures: list[Measure] = [
        (
            "Contribution ratio",
            found.ratio,
            "share",
            "Contribution ÷ revenue. Contribution is revenue less all variable costs.",
        ),
        (
            "Break-even sales",
            found.break_even_sales,
            "money",
            "The revenue at which a loss begins if all volumes fall in proportion, with capacity cut to fit.",
        ),
        ("Margin of safety", found.margin_of_safety, "share", "(Revenue − break-even sales) ÷ revenue."),
        (
            "Operating leverage",
            found.operating_leverage,
            "times",
            "Contribution ÷ profit: the percentage by which profit moves for 1% of volume, at average prices and rates.",
        ),
    ]
    if _held_differs(found):
        about = "The same, if the capacity that this plan buys must still be paid for."
        measures.insert(2, ("Break-even, capacity kept", found.break_even_held, "money", about))
    return measure_table("ratios", "How safe the plan is", _safety(found), measures)


def measure_table(key: str, title: str, lead: str, measures: Sequence[Measure]) -> Table:
    rows = [(name, UNDEFINED if value is None else value, about) for name, value, _, about in measures]
    kinds = {at: kind for at, (_, _, kind, _) in enumerate(measures)}
    return Table(key, title, lead, _MEASURES, rows, row_kinds=kinds)


def _held_differs(found: Contribution) -> bool:
    held, cut = found.break_even_held, found.break_even_sales
    return held is not None and cut is not None and figure(held) != figure(cut)


def _safety(found: Contribution) -> str:
    if found.margin_of_safety is None or found.break_even_sales is None:
        return f"The plan {'makes a loss' if found.profit < 0 else 'has no sales'}, so it has no margin of safety."
    if not found.break_even_sales:
        lead = "At this mix, no fall in sales makes a loss"
    else:
        lead = f"Sales can fall by {found.margin_of_safety:.1%}, to {figure(found.break_even_sales)}, before a loss begins"
    if _held_differs(found):
        return f"{lead}; if the plan's capacity must still be paid for, only to {figure(found.break_even_held or 0)}."
    return f"{lead}."
