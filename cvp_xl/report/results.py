"""A study as result sheets."""

from collections.abc import Sequence

from cvp_xl.analysis import Study
from cvp_xl.report.choice_tables import choices_table
from cvp_xl.report.headlines import with_reasons
from cvp_xl.report.layout import compose
from cvp_xl.report.page import Page
from cvp_xl.report.plan_tables import plan_tables
from cvp_xl.report.snapshot import snapshot
from cvp_xl.report.table import NO_PLAN, Column, Table
from cvp_xl.report.target_tables import target_tables
from cvp_xl.tables.cells import Area, Block


def result_pages(study: Study, inputs: Sequence[Block] = ()) -> list[Page]:
    solution = study.solution
    hidden, alert = snapshot(inputs)
    profit = NO_PLAN if solution.profit is None else solution.profit
    key = Table("", "Key figures", "", [Column("", ""), Column("", "", "money")], [("Profit", profit)])
    plan = compose("CVP Plan", with_reasons(solution), [key, *plan_tables(solution)], alert)
    plan.names["CVP_Result_Profit"] = Area(6, 2, 6, 2)
    choices = choices_table(solution)
    targets = target_tables(solution.model, study.targets, study.target_rule, "No targets were solved.")
    return [
        plan,
        compose("CVP Choices", choices.lead, [choices], alert),
        compose("CVP Targets", targets[0].lead, targets, alert),
        hidden,
    ]
