"""What the template says: its guide, and the help over each table, column and setting."""

from typing import NamedTuple


class Help(NamedTuple):
    title: str
    text: str
    hints: dict[str, str]
    """By header."""


SUBTITLE = "What to make, how much capacity to buy, and where you break even."

STEPS = (
    ("1  Products", "List what you could sell, with the costs that belong to each product alone."),
    ("2  Revenue", "Give each product a price. Add a row wherever the price changes with volume."),
    ("3  Resources", "List materials, labour and machines, with their costs and capacity levels."),
    ("4  Usage", "Say how much of each resource one unit of each product takes."),
    ("5  If you need them", "Routes (make or buy), Rules (shared markets, ratios), What if (targets, risk)."),
    ("6  Solve", "Press Solve on the CVP tab, or save, close and run: cvp-xl solve <this file>"),
)

TIPS = (
    "Use one period and one currency throughout. A blank cell takes the default shown over its column.",
    "Cells may hold formulas. For more room, insert rows or columns inside a table.",
    "Solving writes the sheets whose names start with CVP, and leaves yours as they are.",
)

KEY = ("Input", "Type over the shaded cells. What is there now is an example.")

SHARED_SHEET = "These tables share rows: to remove a line, clear its cells and leave the row."
RESOURCE_HINT = "per unit"

_UP_TO = "blank on the last tier: no limit"
_PRICING = "blank: incremental"
_OF = "product or resource; blank: all"

TABLES = {
    "CVP_Products": Help(
        "Products",
        "One row for each product. Prices go on Revenue; materials, labour and machine time go on Usage.",
        {
            "Fixed cost": "paid only if it is made",
            "Variable cost": "per unit, beyond resources",
            "Min volume": "a commitment; blank: 0",
            "Min lot": "none, or at least this many",
            "Whole units": "blank: no",
            "Pricing": _PRICING,
            "Current volume": "your own plan, to compare",
        },
    ),
    "CVP_Revenue": Help(
        "Revenue",
        "One row for each price tier. A product's last bound is the most that can be sold.",
        {
            "Up to": _UP_TO,
            "Unit price": "for the units in this tier",
            "Total revenue": "or the total at the bound",
        },
    ),
    "CVP_Usage": Help(
        "Usage",
        "How much of each resource one unit of a product takes. For another resource, name a spare column.",
        {},
    ),
    "CVP_Resources": Help(
        "Resources", "What products use or share, in the order to report.", {"Unit": "hours, kg, …"}
    ),
    "CVP_Costs": Help(
        "Costs",
        "What is paid by the unit: a row for each rate, such as a discount or overtime. "
        "The last bound is the most that can be had.",
        {
            "Up to": _UP_TO,
            "Unit cost": "for the units in this tier",
            "Total cost": "or the total at the bound",
            "Pricing": _PRICING,
        },
    ),
    "CVP_Capacity": Help(
        "Capacity",
        "Levels, of which exactly one is paid. A plain limit costs 0; a company-wide cost has capacity 0.",
        {"Capacity": "the most that can be used", "Fixed cost": "the level's total, not the extra"},
    ),
    "CVP_Routes": Help(
        "Routes",
        "Optional. Ways to get the same product, such as make or buy, or two plants: a row for each way. "
        "A route's costs and usage come on top of the product's own.",
        {
            "Variable cost": "per unit",
            "Fixed cost": "paid only if it is used",
            "Min volume": "blank: 0",
            "Max volume": "blank: no limit",
        },
    ),
    "CVP_Rules": Help(
        "Rules",
        "Optional. A rule keeps a weighted sum between Min and Max: a row for each product in it. "
        "A shared market is on volume, with a Max. At most two of these is on made, with Max 2. "
        "B only with A is on made, with weights 1 for B and -1 for A, and Max 0.",
        {
            "Rule": "the same name on each of its rows",
            "On": "blank: volume",
            "Route": "blank: all of them",
            "Weight": "blank: 1",
            "Min": "once for each rule",
            "Max": "once for each rule",
        },
    ),
    "CVP_Targets": Help("Targets", "Profits to find a plan for.", {"Target profit": "0 is break-even"}),
    "CVP_Scenarios": Help(
        "Scenarios",
        "Optional. Each is optimised afresh. Rows with the same name are changes made together.",
        {"Of": _OF, "By": "10% or an amount"},
    ),
    "CVP_Risk": Help(
        "Risk",
        "Optional. Ranges for prices, costs and demand, to simulate the chance of a loss with the best plan.",
        {"Of": _OF, "Low": "-10% or a value", "High": "+10% or a value", "Distribution": "blank: triangular"},
    ),
    "CVP_Settings": Help("Settings", "All are optional.", {}),
}

SETTINGS = {
    "name": "The heading of the results.",
    "tax_rate": "On profit.",
    "targets_after_tax": "Whether the target profits are after tax.",
    "target_rule": "least-sales: the least revenue that earns it.",
    "time_limit": "Seconds for a solve with all its analysis.",
    "formula_time_limit": "Seconds for a =CVP_ formula.",
    "sweep.input": "An input to vary, to see where the plan changes.",
    "sweep.of": "Its product or resource; blank: all.",
    "sweep.low": "A change such as -20%, or a value.",
    "sweep.high": "A change such as +20%, or a value.",
    "sweep.distribution": "Has no effect on a sweep.",
    "draws": "Trials in the risk simulation.",
    "seed": "The same seed gives the same trials.",
    "decimal_mark": "For numbers stored as text; blank: worked out.",
}
