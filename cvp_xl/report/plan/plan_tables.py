"""One plan as tables: its mix, routes, profit statement, resources and rules."""

import math
from collections.abc import Sequence

from cvp_xl.analysis import money
from cvp_xl.analysis.limits.in_force import Limit, rule_values
from cvp_xl.analysis.margins.contribution import contribution
from cvp_xl.model.data import Model, Product
from cvp_xl.model.features import is_plain
from cvp_xl.model.schedule import period_models
from cvp_xl.model.solution import Solution
from cvp_xl.model.statement import ProductLine, Statement
from cvp_xl.report.headlines import outcome, profit_of
from cvp_xl.report.margin_words import Wording
from cvp_xl.report.plan.contribution_tables import group_table
from cvp_xl.report.plan.resource_tables import is_at, resource_table
from cvp_xl.report.plan.statement_lines import statement_lines
from cvp_xl.report.table import NO_PLAN, NOTE, Column, Row, Table, finite, remarks
from cvp_xl.wording import counted, figure, listing

_ON = {
    "made": "counts what is made",
    "sold": "on what is sold",
    "use": "on resources used",
    "average": "an average",
}


def plan_tables(solution: Solution, limits: Sequence[Limit] = ()) -> list[Table]:
    """With `limits` that have their rates, the bottlenecks are named."""
    model, plan = solution.model, solution.statement
    others: list[Table | None] = []
    if plan:
        others = (
            [group_table(contribution(model, plan, None))] if any(p.group for p in model.products) else []
        )
        others += [
            _routes(model, plan),
            _statement(model, plan),
            resource_table(model, plan, limits),
            _rules(model, plan),
        ]
    return list(
        map(Wording(model).part, [mix_table(solution), *(table for table in others if table and table.rows)])
    )


def mix_table(solution: Solution) -> Table:
    """Where what is sold is not just what is made, that stands in place of the demand."""
    model, statement = solution.model, solution.statement
    as_made = model.sells_all_as_made
    on_curves = (
        all(product.revenue_pricing == "demand-curve" for product in model.products) and not model.periods
    )
    columns = [
        Column("product", "Product"),
        Column("volume", "Volume", "quantity"),
        Column("demand", "Most that can be sold", "quantity" if as_made else "data"),
        Column("sold", "Sold", "data" if as_made else "quantity"),
        Column("average_price", "Price to charge" if on_curves else "Average price", "rate"),
        Column("revenue", "Revenue", "money"),
        NOTE,
    ]
    by_period = ([product.demand for product in tables.products] for tables in period_models(model))
    demands = list(map(sum, zip(*by_period, strict=True)))
    rows: list[Row]
    if statement is None:
        rows = [
            (p.name, NO_PLAN, finite(most), NO_PLAN, None, NO_PLAN, "")
            for p, most in zip(model.products, demands, strict=True)
        ]
        return Table(
            "mix", "Product mix", "There are no volumes to show.", columns, rows, range_name="CVP_Result_Mix"
        )
    rows = [
        (
            line.name,
            line.volume,
            finite(most),
            line.sold,
            line.price,
            line.revenue,
            _volume_note(model, product, line, most),
        )
        for product, line, most in zip(model.products, statement.products, demands, strict=True)
    ]
    for_sale = [
        line for product, line in zip(model.products, statement.products, strict=True) if product.revenue
    ]
    made = sum(1 for line in for_sale if line.volume or line.sold or line.yielded)
    lead = f"The plan includes {made:,} of {counted(len(for_sale), 'product')}"
    lead += f", for sales of {figure(statement.revenue)}." if statement.revenue or is_plain(model) else "."
    lead += "" if as_made else " Volume is what is made."
    total = ("Total", None, None, None, None, statement.revenue, "")
    return Table("mix", "Product mix", lead, columns, rows, [total], range_name="CVP_Result_Mix")


def _volume_note(model: Model, product: Product, line: ProductLine, demand: float) -> str:
    if not product.revenue:
        kind = (
            "a process"
            if model.is_process(product)
            else "a part"
            if line.name in model.components
            else "not for sale"
        )
        return kind if line.volume or line.yielded or line.used else f"{kind}; none is needed"
    if not (line.volume or line.sold or line.yielded):
        return "not made"
    return remarks(
        bool(line.yielded) and "a joint product",
        bool(line.used) and "goes into others",
        bool(line.sold) and is_at(line.sold, demand) and "all that can be sold",
        not model.periods
        and bool(line.sold)
        and is_at(line.sold, product.min_volume)
        and "at its commitment",
        not model.periods
        and bool(line.volume)
        and is_at(line.volume, product.min_lot)
        and "at its minimum lot",
        not model.periods and is_at(line.volume, product.max_volume) and "at its maximum",
    )


def _routes(model: Model, statement: Statement) -> Table:
    columns = [
        Column("route", "Product: Route"),
        Column("volume", "Volume", "quantity"),
        Column("max_volume", "Maximum", "quantity"),
        Column("variable_cost", "Route's variable cost", "money"),
        Column("fixed_cost", "Route's fixed cost", "money"),
        NOTE,
    ]
    rows, periods = [], period_models(model)
    for index, (product, line) in enumerate(zip(model.products, statement.products, strict=True)):
        for number, share in enumerate(line.routes):
            routes = [tables.products[index].routes[number] for tables in periods]
            most = finite(sum(math.inf if route.max_volume is None else route.max_volume for route in routes))
            note = remarks(
                is_at(share.volume, most) and "at its maximum",
                is_at(share.volume, sum(route.min_volume for route in routes)) and "at its commitment",
            )
            amounts = (share.volume, most, share.variable_cost, share.fixed_cost + share.setup_cost)
            rows.append((product.route_key(routes[0]), *amounts, note if share.volume else "not used"))
    lead = f"The plan uses {sum(1 for row in rows if row[1]):,} of {counted(len(rows), 'route')}."
    return Table("routes", "Routes", lead, columns, rows)


def cost_breakdown(model: Model, statement: Statement) -> dict[str, float]:
    """The statement's totals, with the paper's "other cost" and "joint fixed cost"."""
    own_variable = math.fsum(line.unit_costs for line in statement.products)
    own_fixed = math.fsum(line.fixed_cost + line.setup_cost for line in statement.products)
    kept = money.after_tax(statement.profit, model.settings)
    return {
        "revenue": statement.revenue,
        "resource_cost": math.fsum(line.variable_cost for line in statement.resources),
        "other_cost": own_variable + own_fixed,
        "other_variable_cost": own_variable,
        "other_fixed_cost": own_fixed,
        "joint_fixed_cost": math.fsum(line.fixed_cost + line.move_cost for line in statement.resources),
        "variable_cost": statement.variable_cost,
        "contribution": statement.contribution,
        "fixed_cost": statement.fixed_cost,
        "profit": statement.profit,
        "tax": statement.profit - kept,
        "profit_after_tax": kept,
    } | {
        name: math.fsum(getattr(line, name) for line in statement.products)
        for name in (
            ()
            if is_plain(model)
            else ("commission", "scrap_cost", "holding_cost", "stock_charge", "setup_cost")
        )
    }


def _statement(model: Model, statement: Statement) -> Table:
    totals = cost_breakdown(model, statement)
    pairs = list(zip(model.resources, statement.resources, strict=True))
    own = f"{figure(totals['other_variable_cost'])} variable and {figure(totals['other_fixed_cost'])} fixed"
    paid = listing([line.name for line in statement.resources if line.fixed_cost], most=4)
    lines = [
        ("Revenue", statement.revenue, ""),
        *(
            (line.name, -line.variable_cost, resource.amount(line.used))
            for resource, line in pairs
            if resource.cost
        ),
        ("Other cost", -totals["other_cost"], f"the products' own costs: {own}"),
        ("Joint fixed cost", -totals["joint_fixed_cost"], paid),
        ("Profit", profit_of(statement), ""),
    ]
    strong = [len(lines) - 1]
    if not is_plain(model):
        by_activity = statement_lines(model, statement)
        lines = [(line.name, line.total, line.note) for line in by_activity]
        strong = [at for at, line in enumerate(by_activity) if line.result]
    if rate := model.settings.tax_rate:
        lines.append(("Tax", -totals["tax"], f"{figure(100 * rate)}% of a profit; a loss earns no refund"))
        lines.append(("Profit after tax", totals["profit_after_tax"], ""))
        strong.append(len(lines) - 1)
    rows = [
        (name, amount + 0.0, amount / statement.revenue + 0.0 if statement.revenue else None, note)
        for name, amount, note in lines
    ]
    columns = [
        Column("line", "Line"),
        Column("amount", "Amount", "money"),
        Column("share", "Of revenue", "share"),
        NOTE,
    ]
    costs = figure(statement.variable_cost + statement.fixed_cost)
    lead = f"Revenue of {figure(statement.revenue)} less costs of {costs} leaves {outcome(statement)}."
    lead = lead if statement.revenue or is_plain(model) else f"Costs come to {costs}."
    return Table("statement", "Profit statement", lead, columns, rows, strong=strong)


def _rules(model: Model, statement: Statement) -> Table:
    columns = [
        Column("rule", "Rule"),
        Column("value", "Comes to", "quantity"),
        Column("min", "Min", "quantity"),
        Column("max", "Max", "quantity"),
        NOTE,
    ]
    rows, tight = [], []
    for rule, values in zip(model.rules, rule_values(model, statement), strict=True):
        at_max, at_min = (any(is_at(value, bound) for value in values) for bound in (rule.max, rule.min))
        side = "at its max" if at_max else "at its min" if at_min else ""
        is_highest = at_max or (not at_min and rule.max is not None)
        which = f"its {'highest' if is_highest else 'lowest'} period" if len(values) > 1 else ""
        value = (max if is_highest else min)(values, default=None)
        rows.append(
            (rule.name, value, finite(rule.min), finite(rule.max), remarks(_ON.get(rule.on), side, which))
        )
        tight += [f'"{rule.name}"'] if side else []
    lead = f"The plan is at the edge of {listing(tight, most=3)}." if tight else "No rule is at its edge."
    return Table("rules", "Rules", lead, columns, rows)
