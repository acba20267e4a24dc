"""Every table opened, with its columns placed and its rows told from totals and notes."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import chain
from typing import NamedTuple

from cvp_xl.tables import catalogue
from cvp_xl.tables.catalogue import CAPACITY, COSTS, PRODUCTS, RESOURCES, REVENUE, ROUTES, USAGE, Layout
from cvp_xl.tables.cells import Block, CellValue
from cvp_xl.tables.extent import clipped
from cvp_xl.tables.input_table import Findings, Table
from cvp_xl.tables.keywords import spellings
from cvp_xl.tables.measures.qualifiers import NONE, Qualifiers, stems, understood_in
from cvp_xl.tables.names import Directory, mentions_total, name_in
from cvp_xl.tables.shape import one_table
from cvp_xl.tables.shape.forecast import Forecast, read_forecast
from cvp_xl.tables.shape.headers import NOBODY, Headers, Namesakes, header_texts
from cvp_xl.tables.shape.limit_rows import LimitRows
from cvp_xl.tables.shape.opening import Known, opened, opened_usage
from cvp_xl.tables.shape.resource_names import ResourceNames
from cvp_xl.tables.shape.rows import find_rows
from cvp_xl.tables.shape.spare_columns import settle

_USERS = (ROUTES, catalogue.SETUPS, catalogue.STOCK)
_QUESTIONS = (catalogue.RULES, catalogue.TARGETS, catalogue.SCENARIOS, catalogue.RISK, catalogue.SETTINGS)


class Sifted(NamedTuple):
    tables: Mapping[Layout, Table]
    """By the layouts of the catalogue. That of USAGE may itself be a USAGE_LIST."""
    resources: ResourceNames
    products: Directory
    """Every name in CVP_Products, by which the columns of components are numbered."""
    forecast: Forecast

    def item_named(self, text: str) -> tuple[str, Qualifiers] | None:
        return _item_named(text, self.resources.directory, self.products)


def _item_named(text: str, resources: Directory, products: Directory) -> tuple[str, Qualifiers] | None:
    """The resource or else the product that a cell names, with any units after it."""
    if resources.has_exactly(text) or products.has_exactly(text):
        return text, understood_in(text) if resources.has_exactly(text) else NONE
    for spelling, _, said in ((text, "", NONE), *stems(text)):
        for known in (resources, products):
            if not said.unknown and (index := known.find(spelling)) is not None:
                return known.names[index], said
    return None


def _among(cells: Callable[[], Iterable[CellValue]]) -> Known:
    """Whether a name is in the cells. Few tables have a row that raises the question."""
    typed = cache(lambda: dict.fromkeys(cells()))
    directory = cache(lambda: Directory([name for cell in typed() if (name := name_in(cell))]))
    return lambda name: name in typed() or directory().find(name) is not None


def _below_header(table: Table, column: str) -> list[CellValue]:
    return table.cells(column)[table.header_row + 1 :] if column in table.columns else []


def _in_rows(table: Table, column: str) -> list[CellValue]:
    return table.in_rows(table.cells(column))


def sift(blocks: Mapping[str, Block], findings: Findings) -> Sifted:
    return _Sifting(blocks, findings).run()


class _Sifting:
    def __init__(self, blocks: Mapping[str, Block], findings: Findings) -> None:
        self.blocks, self.findings = one_table.without_twins(blocks), findings
        self.tables: dict[Layout, Table] = {}

    def block(self, spec: Layout) -> Block:
        return clipped(self.blocks.get(spec.name, Block("", 1, 1, [])), self.blocks.values())

    def run(self) -> Sifted:
        tables, findings = self.tables, self.findings
        for spec in (REVENUE, RESOURCES, COSTS, CAPACITY, catalogue.YIELDS, *_QUESTIONS):
            tables[spec] = opened(spec, self.block(spec), findings)
            settle(headers := Headers(tables[spec]))
            one_table.point_out_doubts(headers)
        products = tables[PRODUCTS] = opened(PRODUCTS, self.block(PRODUCTS), findings)
        glance = Headers(products.copy()).table
        is_listed = _among(lambda: _below_header(glance, "Product"))
        suppliers = [tables[spec] for spec in (RESOURCES, COSTS, CAPACITY)]
        named = Namesakes(
            Directory([n for t in suppliers for v in _below_header(t, "Resource") if (n := name_in(v))])
        )

        def is_resource(text: str) -> bool:
            return bool(named.known.names) and named.by_any_word(text) is not None

        tables[USAGE] = opened_usage(self.block(USAGE), findings, is_listed, is_resource)
        for spec in _USERS:
            tables[spec] = opened(spec, self.block(spec), findings, is_resource)
        if tables[USAGE].layout is catalogue.USAGE_LIST:
            settle(Headers(tables[USAGE]))
        resources = self.resource_names(suppliers)
        find_rows(tables[REVENUE], is_listed)
        self.sift_products(resources)
        directory = Directory([name for _, name in products.named_rows()])
        self.sift_users(resources, directory, all_known=not any(table.broken for table in suppliers))
        for spec in _QUESTIONS:
            find_rows(tables[spec], lambda _: False)

        def is_subject(name: str) -> bool:
            is_route = (
                bool(tables[ROUTES].rows) and directory.find(name.rpartition(":")[0].strip()) is not None
            )
            return is_route or _item_named(name, resources.directory, directory) is not None

        forecast = read_forecast(self.block(catalogue.PERIODS), findings, is_subject)
        tables[catalogue.PERIODS] = forecast.table
        for table in (products, tables[ROUTES]):
            one_table.place_setup_cost(table, bool(forecast.periods))
        return Sifted({spec: tables[spec] for spec in catalogue.LAYOUTS}, resources, directory, forecast)

    def used_names(self, users: Iterable[Layout]) -> list[CellValue]:
        headers = (s for spec in users for text in header_texts(self.tables[spec]) for s in spellings(text))
        return [*headers, *_below_header(self.tables[USAGE], "Uses")]

    def resource_names(self, suppliers: list[Table]) -> ResourceNames:
        users, listed = (USAGE, *_USERS), suppliers[0]
        find_rows(listed, _among(lambda: self.used_names(users)))
        is_resource = _among(lambda: [*self.used_names(users), *_in_rows(listed, "Resource")])
        for table in suppliers[1:]:
            find_rows(table, is_resource)
        return ResourceNames(*suppliers)

    def sift_products(self, resources: ResourceNames) -> None:
        tables, revenue = self.tables, self.tables[REVENUE]
        is_priced = _among(lambda: _in_rows(revenue, "Product"))
        others = (catalogue.YIELDS, "Product"), (catalogue.YIELDS, "Yields")
        is_mentioned = _among(
            lambda: chain(
                self.used_names((USAGE, ROUTES)),
                *(_below_header(tables[spec], column) for spec, column in others),
                *(_below_header(Headers(tables[spec].copy()).table, "Product") for spec in (USAGE, *_USERS)),
            )
        )

        def is_product(name: str) -> bool:
            return is_priced(name) or (not mentions_total(name) and is_mentioned(name))

        headers = Headers(tables[PRODUCTS], resources.usable(), alone=not revenue.rows and not revenue.broken)
        one_table.sift_products(headers, resources, is_product)

    def sift_users(self, resources: ResourceNames, products: Directory, *, all_known: bool) -> None:
        def is_product(name: str) -> bool:
            return products.find(name) is not None

        all_known = all_known and not self.tables[PRODUCTS].broken
        for spec in (USAGE, *_USERS):
            table = self.tables[spec]
            if table.layout.by_resource:
                headers = Headers(table, resources.directory, products if spec in (USAGE, ROUTES) else NOBODY)
                if spec is USAGE and table.columns:
                    LimitRows(headers, is_product, resources.has_levels).find()
                    resources.add_columns(headers)
                settle(headers, all_resources_known=all_known)
                one_table.point_out_doubts(headers)
            find_rows(table, is_product)
        find_rows(self.tables[catalogue.YIELDS], is_product)
        one_table.leave_usage_to(self.tables[USAGE], self.tables[PRODUCTS], resources)
