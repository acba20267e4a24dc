"""The Model that the sifted tables describe, with the cell of each value."""

from collections.abc import Sequence
from dataclasses import replace

from cvp_xl.model.data import Model, Product, Resource
from cvp_xl.tables import catalogue
from cvp_xl.tables.input_table import Table
from cvp_xl.tables.measures.decimal_mark import settle_decimal_mark
from cvp_xl.tables.measures.settling import settle_measures
from cvp_xl.tables.names import Directory
from cvp_xl.tables.parts import workings
from cvp_xl.tables.parts.locations import Cells, Locations, Part
from cvp_xl.tables.parts.products import ProductReader
from cvp_xl.tables.parts.resources import ResourceReader
from cvp_xl.tables.parts.rules import RuleReader
from cvp_xl.tables.parts.schedule import ScheduleReader
from cvp_xl.tables.parts.what_if import WhatIfReader
from cvp_xl.tables.settings import SettingsReader
from cvp_xl.tables.shape.sifting import Sifted


def assemble(sifted: Sifted) -> tuple[Model, str]:
    """With the scale that its money is in, if any. What is refused has a stand-in, so that all is checked."""
    tables, forecast = sifted.tables, sifted.forecast
    listed, usage = tables[catalogue.PRODUCTS], tables[catalogue.USAGE]
    settings_reader, findings = SettingsReader(tables[catalogue.SETTINGS]), listed.findings
    findings.decimal_mark = settings_reader.decimal_mark()
    if not findings.decimal_mark:
        settle_decimal_mark(list(tables.values()), findings)
    measures = settle_measures(sifted)

    reader = ProductReader(sifted)
    resource_reader = ResourceReader(sifted, reader.uses.named, measures.units)
    resources = resource_reader.read()
    products = reader.read(resources)
    rule_reader = RuleReader(tables[catalogue.RULES], reader.list, products, resources)
    rules = rule_reader.read()
    rules += rule_reader.read_columns(listed, dict(enumerate(reader.list.rows)), rules)
    rules += rule_reader.read_columns(usage, reader.usage_rows, rules)
    _check_workings(sifted, reader, products, resources)

    all_known = reader.list.all_known and not any(table.broken for table in sifted.resources.tables)
    schedule_reader = ScheduleReader(sifted, products, resources, all_known)
    schedule = schedule_reader.read()
    groups = Directory(list(dict.fromkeys(product.group for product in products if product.group)))
    named = Directory([resource.name for resource in resources])
    what_if = WhatIfReader(sifted.products, named, groups, forecast.periods, all_known)
    scenarios, risks = what_if.scenarios(tables[catalogue.SCENARIOS]), what_if.risks(tables[catalogue.RISK])
    goals = [
        (table, row)
        for table in (tables[catalogue.TARGETS], listed)
        for row in _given(table, "Target profit")
    ]
    targets = [float(table.number(row, "Target profit")) for table, row in goals]
    settings, others = settings_reader.read(what_if), settings_reader.cells()
    if reader.are_margins:
        settings = replace(settings, margins=True)
    rates = [
        (row, listed.amount_or_share(row, "Tax rate", listed.header("Tax rate")))
        for row in _given(listed, "Tax rate")
    ]
    if (tax := listed.agreed("Tax rate", rates, "the tax rate")) and "tax_rate" not in settings_reader.spots:
        settings, others["settings", "tax_rate"] = (
            replace(settings, tax_rate=float(tax[1])),
            listed.address(tax[0], "Tax rate"),
        )
    elif tax and tax[1] != settings.tax_rate:
        listed.warn(
            tax[0], "Tax rate", "this tax rate is not read, since CVP_Settings gives one. Clear one of them."
        )

    places: dict[str, list[Cells]] = {
        "resources": resource_reader.places,
        "rules": rule_reader.places,
        "targets": [{(): table.address(row, "Target profit")} for table, row in goals],
        "scenarios": what_if.scenario_places,
        "risks": what_if.risk_places,
        "periods": [{(): forecast.table.address(*cell)} for cell in forecast.headings],
    }
    parts = {name: Part(len(cells), cells.__getitem__) for name, cells in places.items()}
    reader.keep_only_addresses()
    parts["products"] = Part(len(products), reader.cells)
    parts["schedule"] = Part(len(schedule), schedule_reader.cells)
    if listed.block.sheet:
        others[("products",)] = listed.address(listed.header_row)
    for cell in forecast.headings[:1]:
        others[("periods",)] = others[("schedule",)] = forecast.table.address(*cell)
    name, cells = settings_reader.name(), Locations(parts, others)
    model = Model(
        products,
        resources,
        rules,
        targets,
        name,
        scenarios,
        risks,
        settings,
        cells,
        forecast.periods,
        schedule,
    )
    return model, measures.scale


def _given(table: Table, header: str) -> list[int]:
    cells = table.cells(header)
    return [row for row in table.rows if cells[row] is not None] if header in table.columns else []


def _check_workings(
    sifted: Sifted, reader: ProductReader, products: Sequence[Product], resources: Sequence[Resource]
) -> None:
    listed, usage = sifted.tables[catalogue.PRODUCTS], sifted.tables[catalogue.USAGE]
    for table in sifted.tables.values():
        workings.check_row_totals(table)
    if listed.unread:
        workings.check_columns(listed, dict(zip(reader.list.rows, products, strict=True)), resources)
    for table, rows in ((listed, enumerate(reader.list.rows)), (usage, reader.usage_rows.items())):
        if table.workings:
            workings.check_rows(table, {row: products[index].current_volume or 0.0 for index, row in rows})
