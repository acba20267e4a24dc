"""The whole job on one file: read it, solve it, and write the results back."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cvp_xl import analysis, solver
from cvp_xl.analysis import Request, Study
from cvp_xl.errors import Problem
from cvp_xl.jobs import files
from cvp_xl.model import checks
from cvp_xl.model.collector import collector_paused
from cvp_xl.sheets.result_pages import CHOICES, PLAN, SHEET_NAMES, TARGETS, result_pages
from cvp_xl.tables import Reading
from cvp_xl.workbook.package.book import Book, open_book
from cvp_xl.workbook.refresh.refreshing import Refresh
from cvp_xl.workbook.results.destination import Destination
from cvp_xl.workbook.results.result_sheets import ResultSheets, last_solve, stored_profit
from cvp_xl.workbook.results.splice import new_book, splice

_RESULT_NAMES = ("CVP_Result_Profit", "CVP_Result_Mix", "CVP_Result_Choices", "CVP_Result_Targets")


@dataclass(frozen=True)
class Recalculation:
    study: Study
    written: Path | None
    previous_profit: float | None
    """From the results that this solve replaces."""
    notes: tuple[Problem, ...]
    """What happened to the user's own formulas and cells."""


def recalculate(
    path: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    dry_run: bool = False,
    request: Request = Request(),  # noqa: B008 (it is frozen)
    progress: Callable[[str], None] | None = None,
) -> Recalculation:
    """Solve a workbook or model file. The results go into the workbook itself, or into `out`.

    A model file is never written to. Without a plan, a workbook is written only to replace older results.
    """
    solver.start()
    path, out = Path(path), None if out is None else Path(out)

    def solved(reading: Reading, before: Book | None) -> Study:
        earlier = last_solve(before) if before else None
        with checks.just_checked(reading.model):
            return analysis.study(
                reading.model, request, progress=progress, warnings=reading.warnings, earlier=earlier
            )

    if files.is_model_file(path):
        return _from_model_file(path, None if dry_run else out, solved)
    book = open_book(path)
    if dry_run:
        return Recalculation(solved(files.read_book(book), book), None, stored_profit(book), ())
    return _in_workbook(path, book, out, solved, request.quick)


def _in_workbook(
    path: Path, book: Book, out: Path | None, solved: Callable[[Reading, Book | None], Study], quick: bool
) -> Recalculation:
    refresh = Refresh(book)
    reading = files.read_book(book)
    destination = Destination(path, book, out)
    results = ResultSheets(book, SHEET_NAMES)
    # Which sheets the study will fill is not known yet, and a refusal must not wait for a long solve.
    likely = [] if quick else [name for name in SHEET_NAMES if name == TARGETS or book.sheet(name)]
    results.check([PLAN, CHOICES, *likely], _RESULT_NAMES)
    results.check_holds_no(reading.inputs)
    previous = stored_profit(destination.earlier_copy or book)
    study = solved(reading, destination.earlier_copy or book)
    if not study.has_figures and not (results.ours or destination.earlier_copy or refresh.has_calls()):
        return Recalculation(study, None, previous, ())
    with collector_paused():
        spliced = splice(results, result_pages(study, reading.inputs))
    book = Book(book.package)
    notes = spliced.notes + refresh.apply(
        book, study.solution, reading.inputs, spliced.sheets, spliced.formulas
    )
    destination.save(book)
    return Recalculation(study, destination.path, previous, tuple(notes))


def _from_model_file(
    path: Path, out: Path | None, solved: Callable[[Reading, Book | None], Study]
) -> Recalculation:
    reading = files.read(path)
    if out is None:
        return Recalculation(solved(reading, None), None, None, ())
    from cvp_xl.sheets.template import input_pages

    destination = Destination(path, None, out)
    earlier = destination.earlier_copy
    study = solved(reading, earlier)
    if not study.has_figures and not earlier:
        return Recalculation(study, None, None, ())
    pages = input_pages(reading.model)
    inputs = files.read_book(new_book(str(out), pages)).inputs
    destination.save(new_book(str(out), [*pages, *result_pages(study, inputs)], front=PLAN))
    return Recalculation(study, out, stored_profit(earlier) if earlier else None, ())
