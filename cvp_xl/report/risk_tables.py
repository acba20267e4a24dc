"""The simulation's results."""

import math

from cvp_xl.analysis.levers import levers, subject, value_text
from cvp_xl.analysis.risk import Risk
from cvp_xl.model.data import Model
from cvp_xl.model.questions import Range
from cvp_xl.report import palette
from cvp_xl.report.contribution_tables import measure_table
from cvp_xl.report.plan_tables import list_table
from cvp_xl.report.table import Column, Figure, Plot, Table
from cvp_xl.wording import figure


def risk_tables(model: Model, risk: Risk) -> list[Table]:
    middle = f"9 draws in 10 give a profit between {figure(risk.percentiles[5])} and {figure(risk.percentiles[95])}"
    loss = f"The chance of a loss is {_chance(risk.chance_of_loss)}"
    lead = f"{loss if risk.chance_of_loss else f'None of {risk.draws:,} draws makes a loss'}; {middle}."
    error = 1.96 * math.sqrt(0.25 / risk.draws)
    summary = measure_table(
        "risk",
        "Risk",
        lead,
        [
            (
                "Chance of a loss",
                risk.chance_of_loss,
                "share",
                "The share of draws with a profit below zero.",
            ),
            ("Mean profit", risk.mean, "money", "Before tax, with the plan's volumes and capacity held."),
            ("Standard deviation", risk.deviation, "money", "Of profit."),
            (
                "Draws",
                float(risk.draws),
                "quantity",
                f"With seed {int(model.settings.seed)}. Each chance is good to about {100 * error:.1f} points either way.",
            ),
        ],
    )
    percentiles = Table(
        "risk_percentiles",
        "Percentiles",
        "",
        [Column("", "Chance of less"), Column("percentile", "", "data"), Column("profit", "Profit", "money")],
        [(f"{share}%", share, profit) for share, profit in risk.percentiles.items()],
    )
    basis = " after tax" if model.settings.targets_after_tax and model.settings.tax_rate else ""
    targets = Table(
        "risk_targets",
        "The chance of reaching each target",
        "",
        [Column("target", f"Target profit{basis}", "money"), Column("chance", "Chance", "share")],
        risk.reaching,
    )
    ranges = list_table(
        "What varies",
        [_range(model, item) for item in model.risks],
        "Each line is drawn on its own. Where demand falls below the plan, only what sells is made, and the "
        "plan's capacity is still paid for; more demand adds nothing.",
    )
    return [summary, *([targets] if risk.reaching else []), percentiles, ranges]


def _chance(share: float) -> str:
    return "under 0.1%" if share < 0.001 else "over 99.9%" if 0.999 < share < 1 else f"{share:.1%}"


def _range(model: Model, item: Range) -> str:
    shape = (
        "all values equally likely" if item.distribution == "uniform" else "likeliest nearest today's value"
    )
    name = subject(model, item)
    text = f"{name[0].upper()}{name[1:]}: from {value_text(item, item.low)} to {value_text(item, item.high)}, {shape}."
    if item.input == "demand" and item.percent:
        products = [model.products[index] for _, index in levers(model, item)]
        if any(math.isinf(product.demand) for product in products):
            text += " A percentage does nothing to a demand without a limit: give its low and high in units."
    return text


def risk_figure(risk: Risk) -> list[Figure]:
    bands = [figure(low) for low, _, _ in risk.bins]
    plots = [
        Plot("Loss", bands, [chance if low < 0 else None for low, _, chance in risk.bins], palette.RED),
        Plot("Profit", bands, [chance if low >= 0 else None for low, _, chance in risk.bins], palette.BLUE),
    ]
    shown = [plot for plot in plots if any(plot.y)]
    chart = Figure(
        "column", "How profit is spread", shown, "Profit, from", "Chance", y_kind="share", overlap=True
    )
    return [chart] if shown else []
