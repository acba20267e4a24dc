"""What is taken over from a neighbouring model is what would have been worked out."""

from dataclasses import replace
from random import Random

import pytest

from benchmarks.soak.models.mixed_models import Style, mixed_document
from benchmarks.soak.models.neighbours import neighbour
from cvp_xl import solver
from cvp_xl.model import ledger
from cvp_xl.model.data import Model, Product
from cvp_xl.model.model_file import from_dict
from cvp_xl.model.statement import Plan
from cvp_xl.solver.formulations.building import structure_of
from cvp_xl.solver.goal import Goal


def neighbours(seed):
    model, random = from_dict(mixed_document(seed, Style(products=(6, 12)))), Random(seed)
    return [
        model,
        *(neighbour(model, random) for _ in range(6)),
        replace(model, resources=model.resources[::-1]),
    ]


@pytest.mark.parametrize("seed", range(30))
def test_structures(seed):
    goals = [Goal(), Goal(), Goal("least-sales", 5.0, most_sales=1e4), Goal("closest", 5.0)]
    pairs = [(model, Random(f"{seed}/{at}").choice(goals)) for at, model in enumerate(neighbours(seed))]
    with solver.remembering():
        found = [structure_of(*pair) for pair in pairs]
    assert found == [structure_of(*pair) for pair in pairs]


@pytest.mark.parametrize("seed", range(30))
def test_statements(seed):
    models, random = neighbours(seed), Random(seed)
    best = solver.solve_again(models[0], time_limit=1).statement
    volumes = best.plan.volumes if best else dict.fromkeys(models[0].product_index, 1.0)
    plans = [Plan({key: v * random.choice([1, 1, 1, 0, 7]) for key, v in volumes.items()}) for _ in models]
    pairs = [(models[0], Plan(volumes)), *zip(models, plans, strict=True)]
    with solver.remembering():
        found = [solver.price(*pair) for pair in pairs]
    assert found == [ledger.price(*pair) for pair in pairs]


def test_only_what_has_changed_is_priced_again():
    model = Model([Product(name, [(10, 3)]) for name in "ABC"])
    dearer = replace(model, products=[replace(model.products[0], variable_cost=1), *model.products[1:]])
    with solver.remembering():
        first = solver.price(model, Plan({"A": 5, "B": 5, "C": 5}))
        second = solver.price(dearer, Plan({"A": 5, "B": 5, "C": 11}))
    assert [new is old for new, old in zip(second.products, first.products, strict=True)] == [
        False,
        True,
        False,
    ]
    assert (second.profit, len(second.breaches)) == (5 * 2 + 5 * 3 + 11 * 3, 1)
