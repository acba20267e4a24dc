"""Studies that tests of several reports look at, each solved once."""

from dataclasses import replace
from functools import cache

from cvp_xl.analysis import study
from cvp_xl.model.questions import Change, Range, Scenario, Settings
from tests.support import paper_model


def with_every_question(model):
    return replace(
        model,
        products=[replace(product, current_volume=3) for product in model.products],
        targets=model.targets or [0, 1e9],
        scenarios=[
            Scenario("Price war", [Change("price", -0.1, percent=True)]),
            Scenario("Slump", [Change("demand", -0.9, percent=True), Change("fixed cost", 100)]),
        ],
        risks=[Range("price", -0.3, 0.1, percent=True), Range("demand", -0.5, 0, percent=True)],
        settings=Settings(tax_rate=0.25, draws=200),
    )


def impossible_model():
    model = paper_model()
    return replace(model, products=[replace(product, min_volume=700) for product in model.products])


@cache
def paper_study():
    return study(paper_model())


@cache
def full_study():
    return study(with_every_question(paper_model()))


def cells(page, area):
    rows = page.rows[area.top - 1 : area.bottom]
    return [[*row, *[None] * area.right][area.left - 1 : area.right] for row in rows]


def named(pages, name):
    [page] = [page for page in pages if name in page.names]
    return cells(page, page.names[name])
