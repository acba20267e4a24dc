"""A study with a second process finds what one process finds."""

import os
import threading
import time
from functools import partial

import pytest

from cvp_xl import load, solver, workbook
from cvp_xl.analysis import aside, study
from cvp_xl.analysis.aside import Aside, in_one_process
from cvp_xl.analysis.budget import Budget
from cvp_xl.errors import InputError
from cvp_xl.sheets.template import input_pages
from tests.support import paper_model


@pytest.fixture(autouse=True)
def _for_any_model(monkeypatch):
    monkeypatch.setattr(aside, "_FEWEST_PRODUCTS", 0)
    monkeypatch.setattr(aside, "cores", lambda: 2)


@pytest.fixture
def in_the_child(monkeypatch):
    """What is waited for before it has begun would be taken back."""
    real = Aside.begin

    def begin(self, part):
        waited_for = real(self, part)
        self._queue.submit(int).result()
        return waited_for

    monkeypatch.setattr(Aside, "begin", begin)


def figures(found):
    swings = [(swing.range, swing.at_low, swing.at_high) for swing in found.tornado]
    points = [(point.value, point.solution.profit) for point in found.sweep.points]
    return swings, points, found.entry_prices, found.left_out, found.warnings


def where(parent, budget):
    budget.leave_out("a part")
    if parent and os.getpid() != parent:
        os._exit(3)
    return os.getpid(), solver.engines.choice.current()


def cell_of_a_cost(model, _):
    return os.getpid(), model.where("products", 1, "fixed_cost")


def for_ever(budget):
    while budget.has_time():
        time.sleep(0.01)
    return "cut short"


def refusing(budget):
    raise InputError("Not this.")


def test_the_findings_are_the_same(in_the_child):
    model = paper_model()
    found = study(model)
    with in_one_process():
        assert figures(found) == figures(study(model))
    assert len(found.tornado) == 10


def test_a_part_runs_elsewhere_with_the_chosen_solver_and_says_what_it_left_out(in_the_child):
    budget = Budget(60, time.monotonic())
    with solver.using("highs"), Aside(paper_model(), budget) as other:
        process, chosen = other.begin(partial(where, 0))()
    assert (process != os.getpid(), chosen, budget.left_out) == (True, "highs", ["a part"])


def test_after_a_crash_every_part_is_done_here(in_the_child):
    budget = Budget(60, time.monotonic())
    with Aside(paper_model(), budget) as other:
        parts = [other.begin(partial(where, os.getpid())) for _ in range(2)]
        assert [part()[0] for part in parts] == [os.getpid()] * 2


def test_an_error_is_raised_here_as_it_is(in_the_child):
    with Aside(paper_model(), Budget(60, time.monotonic())) as other, pytest.raises(InputError, match="Not"):
        other.begin(refusing)()


def test_stop_ends_the_second_process():
    stop = threading.Event()
    with solver.stopping(stop), Aside(paper_model(), Budget(600, time.monotonic())) as other:
        waited_for = other.begin(for_ever)
        threading.Timer(0.3, stop.set).start()
        assert waited_for() == "cut short"
    assert other._child.process.poll() is not None


def test_a_batch_worker_starts_none():
    with in_one_process(), Aside(paper_model(), Budget(60, time.monotonic())) as other:
        assert other.begin(partial(where, 0))()[0] == os.getpid()


def test_what_cannot_be_sent_is_done_here():
    with Aside(paper_model(), Budget(60, time.monotonic())) as other:
        assert other.begin(lambda _: os.getpid())() == os.getpid()


def test_a_model_from_a_workbook_can_be_sent(in_the_child, tmp_path):
    workbook.create(path := tmp_path / "paper.xlsx", input_pages(paper_model()))
    model = load(path)
    with Aside(model, Budget(60, time.monotonic())) as other:
        process, cell = other.begin(partial(cell_of_a_cost, model))()
    assert (process != os.getpid(), cell) == (True, model.where("products", 1, "fixed_cost"))
    assert "!" in cell
