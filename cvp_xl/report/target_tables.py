"""The plans for target profits."""

from collections.abc import Sequence

from cvp_xl.analysis import TargetPlan, money
from cvp_xl.model.data import Model
from cvp_xl.model.questions import TargetRule
from cvp_xl.report.headlines import profit_of
from cvp_xl.report.mix_columns import with_mixes
from cvp_xl.report.table import MIX, NO_PLAN, NOT_PROVEN, NOTE, Column, Row, Table, count, remarks
from cvp_xl.wording import figure

_RULES = {
    "least-sales": "Each plan has the least revenue that earns at least its target. A target out of reach gets "
    "the most profitable plan.",
    "closest": "Each plan comes as close to its target as any can, which is Tsai and Lin's rule. Many plans do "
    "so, and this one may sell more, or pay for more capacity, than it needs to.",
}


def target_tables(
    model: Model, plans: Sequence[TargetPlan], rule: TargetRule, if_none: str = ""
) -> list[Table]:
    taxed = bool(model.settings.tax_rate)
    columns = [
        Column("target", "Target profit", "money"),
        Column("profit", "Profit", "money"),
        Column("revenue", "Revenue", "money"),
        Column("over", "Over (e⁺)", "money"),
        Column("under", "Under (e⁻)", "money"),
        Column("profit_after_tax", "Profit after tax", "money" if taxed else "data"),
        Column("target_before_tax", "", "data"),
        Column("status", "", "data"),
        MIX,
        NOTE,
    ]
    notes = [_RULES[rule]] if plans else []
    if plans and taxed:
        basis = "after" if model.settings.targets_after_tax else "before"
        notes.append(
            f"Targets, and what is over or under, are {basis} tax of {figure(100 * model.settings.tax_rate)}%."
        )
    lead = _lead(plans) if plans else if_none
    rows = [_row(model, plan) for plan in plans]
    table = Table(
        "targets", "Target profits", lead, columns, rows, notes=notes, range_name="CVP_Result_Targets"
    )
    labels = [f"Target {figure(plan.target)}" for plan in plans]
    return with_mixes(table, model, [plan.solution.statement for plan in plans], labels)


def _row(model: Model, plan: TargetPlan) -> Row:
    solution = plan.solution
    about = (plan.before_tax, solution.status, solution.mix)
    if (statement := solution.statement) is None:
        return plan.target, *[NO_PLAN] * 5, *about, "out of time" if solution.status == "no-plan" else ""
    proven = solution.status == "optimal"
    note = remarks(
        bool(plan.under) and ("out of reach" if proven else "not reached"), not proven and NOT_PROVEN
    )
    profit = plan.before_tax if not plan.over and not plan.under else profit_of(statement)
    kept = money.after_tax(profit, model.settings)
    return plan.target, profit, statement.revenue, plan.over, plan.under, kept, *about, note


def _lead(plans: Sequence[TargetPlan]) -> str:
    reached = [(plan.target, plan.solution.statement) for plan in plans if plan.under == 0]
    if not reached:
        unsure = any(plan.solution.status != "optimal" for plan in plans)
        return (
            "No plan for a target was found in the time."
            if unsure
            else "No target can be met exactly or beaten."
        )
    target, statement = max(reached, key=lambda pair: pair[0])
    assert statement is not None
    sales = f"sales of {figure(statement.revenue)}"
    if len(plans) == 1:
        return f"A profit of {figure(target)} is reached with {sales}."
    many = (
        f"All {len(plans):,} targets"
        if len(reached) == len(plans)
        else f"{len(reached):,} of {count(len(plans), 'target')}"
    )
    return f"{many} {'is' if len(reached) == 1 else 'are'} reached; the highest reached, {figure(target)}, with {sales}."
