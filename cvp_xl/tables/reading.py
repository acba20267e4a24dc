"""A checked Model from the blocks of cells that the CVP_ names point to."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cvp_xl.errors import InputError, Problem
from cvp_xl.model import checks
from cvp_xl.model.data import Model
from cvp_xl.tables import catalogue
from cvp_xl.tables.cells import Block
from cvp_xl.tables.extent import cells_read
from cvp_xl.tables.input_table import Findings
from cvp_xl.tables.parts.assembling import assemble
from cvp_xl.tables.parts.understood import understood
from cvp_xl.tables.shape.sifting import Sifted, sift
from cvp_xl.tables.shape.spare_columns import point_out
from cvp_xl.wording import listing


class Reading(NamedTuple):
    """`inputs` are the cells that the model came from, without any columns of notes.

    `understood` says in a few sentences which column is what, and what limits what.
    """

    model: Model
    warnings: tuple[Problem, ...] = ()
    inputs: tuple[Block, ...] = ()
    understood: tuple[str, ...] = ()


def read_model(blocks: Mapping[str, Block]) -> Reading:
    """`blocks` are keyed by TABLE_NAMES. Raises InputError with every problem found."""
    if catalogue.PRODUCTS.name not in blocks and catalogue.REVENUE.name not in blocks:
        raise InputError(
            "This workbook has no range or table named CVP_Products, nor one named CVP_Revenue. "
            "Run cvp-xl import on it (Import in Excel), or start from the template: cvp-xl new (New model)."
        )
    reading = read_sifted(sifted := sift(blocks, Findings()), blocks)
    for table in sifted.tables.values():
        table.keep_only_addresses()
    return reading


def read_sifted(sifted: Sifted, blocks: Mapping[str, Block]) -> Reading:
    tables = sifted.tables
    products = tables[catalogue.PRODUCTS]
    findings = products.findings
    _require_products_and_prices(sifted, blocks)
    model, scale = assemble(sifted)
    refused = {problem.where for problem in findings.problems}
    echoes = refused | ({model.where("products")} if products.broken or refused else set())
    if found := findings.problems + [p for p in checks.problems(model) if p.where not in echoes]:
        raise InputError(_in_sheet_order(found))
    read = {table.address(table.header_row, c) for table in tables.values() for c in table.read_columns}
    for table in tables.values():
        point_out(table, read)
    inputs = [
        run for spec, table in tables.items() for run in cells_read(table, blocks.get(spec.name, table.block))
    ]
    return Reading(model, _in_sheet_order(findings.warnings), tuple(inputs), understood(sifted, model, scale))


def _require_products_and_prices(sifted: Sifted, blocks: Mapping[str, Block]) -> None:
    products, revenue = sifted.tables[catalogue.PRODUCTS], sifted.tables[catalogue.REVENUE]
    if catalogue.PRODUCTS.name not in blocks:
        products.broken = True
        message = "There is no range or table named CVP_Products. Select it with its headers, and name it so."
        products.findings.problems.append(Problem("", message))
    elif (
        not revenue.block.rows
        and products.rows
        and products.columns.keys().isdisjoint(("Unit price", "Margin"))
    ):
        revenue.broken, word = True, products.column_word
        others = listing(
            [f'"{header}"' for column in products.unread if (header := products.header(column))], "or"
        )
        advice = f'If {others} is, head it "Unit price" or "Margin".' if others else 'Add a "Unit price".'
        found = f"There is no range or table named CVP_Revenue. Nor is a {word} of CVP_Products the price."
        products.findings.problems.append(Problem("", f"{found} {advice}"))


def _in_sheet_order(found: Iterable[Problem]) -> tuple[Problem, ...]:
    """Each once, a sheet at a time from the top, which is how a user works through them."""
    sheets: dict[str, int] = {"": 0}

    def place(problem: Problem) -> tuple[int, int, int, str]:
        if not (cell := re.fullmatch(r"(.*)!([A-Z]+)(\d+)", problem.where)):
            return 0, 0, 0, ""
        return sheets.setdefault(cell[1], len(sheets)), int(cell[3]), len(cell[2]), cell[2]

    return tuple(sorted(dict.fromkeys(found), key=place))
