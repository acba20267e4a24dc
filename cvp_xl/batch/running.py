"""Hands workbooks to workers and saves what comes back. Only this process writes the user's files."""

import os
import re
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path

from cvp_xl.analysis.aside import cores
from cvp_xl.batch.cluster import Cluster
from cvp_xl.batch.finding import Entry, find_workbooks
from cvp_xl.batch.job import BatchRow, Job, Runner
from cvp_xl.batch.local import LocalWorkers
from cvp_xl.batch.summary import check_summary_path, write_summary
from cvp_xl.errors import FileError, InputError
from cvp_xl.jobs.files import is_model_file
from cvp_xl.model.checks import is_number
from cvp_xl.solver.engines import choice
from cvp_xl.workbook.package.opening import file_content, reason
from cvp_xl.workbook.package.saving import check_writable, save

PathLike = str | os.PathLike[str]
Progress = Callable[[BatchRow, int], None]


def run_batch(
    paths: PathLike | Iterable[PathLike],
    *,
    jobs: int | None = None,
    out_dir: PathLike | None = None,
    summary: PathLike | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    quick: bool = False,
    progress: Progress | None = None,
    solver: str | None = None,
) -> list[BatchRow]:
    """Solve every workbook in the files, folders and patterns, and return a row for each, in order.

    A workbook that fails has its error in its row. `time_limit` is for each one. `progress` is called
    with each row as it is finished, and the number of workbooks in all.
    """
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"The number of jobs is {jobs!r}. Give a whole number, 1 or more.")
    if time_limit is not None and not (is_number(time_limit) and time_limit > 0):
        raise InputError(f"The time limit is {time_limit!r}. Give a number of seconds above 0.")
    with choice.using(solver):
        solver = choice.chosen()
    folder, report = (None if path is None else Path(path) for path in (out_dir, summary))
    entries = find_workbooks([paths] if isinstance(paths, str | os.PathLike) else paths, folder, report)
    if folder:
        _make(folder)
    if report:
        check_summary_path(report)
        if any(os.path.realpath(entry.target) == os.path.realpath(report) for entry in entries):
            raise InputError(f"{report} is where a workbook's results go. Give the summary another name.")
    rows = [BatchRow(entry.source, "interrupted") for entry in entries]
    runner: Runner = LocalWorkers(jobs or cores()) if scheduler is None else Cluster(scheduler, jobs)
    try:
        with closing(runner):
            _Batch(runner, time_limit, quick, solver).run(entries, rows, progress)
    finally:
        # After Ctrl-C too: the profits that finished workbooks had before are nowhere else now.
        if report and any(row.status != "interrupted" for row in rows):
            write_summary(report, rows)
    return rows


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise FileError(f"The folder {folder} cannot be made: {reason(error)}.") from None


class _Batch:
    def __init__(self, runner: Runner, time_limit: float | None, quick: bool, solver: str | None) -> None:
        self.runner = runner
        self.time_limit = time_limit
        self.quick = quick
        self.solver = solver
        self.stopping = threading.Event()

    def run(self, entries: Sequence[Entry], rows: list[BatchRow], progress: Progress | None) -> None:
        """Few workbooks are in memory at a time. Saves run in threads, where Ctrl-C cannot cut in."""

        def solve(index: int) -> BatchRow:
            if not self.stopping.is_set():
                row = self.solve(entries[index])
                # Messages about files are worded for the solve command.
                rows[index] = replace(row, error=re.sub(r"\b([Uu]se|give) -o\b", r"\1 --out-dir", row.error))
            return rows[index]

        waiting = iter(range(len(entries)))
        running: set[Future[BatchRow]] = set()
        with ThreadPoolExecutor(self.runner.slots) as threads:
            try:
                while True:
                    room = 2 * self.runner.slots - len(running)
                    running |= {threads.submit(solve, index) for index in islice(waiting, room)}
                    if not running:
                        return
                    # Windows delivers Ctrl-C only between waits.
                    finished, running = wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
                    for row in [future.result() for future in finished]:
                        if progress:
                            progress(row, len(entries))
            finally:
                self.stopping.set()
                self.runner.abandon()

    def solve(self, entry: Entry) -> BatchRow:
        source, target = entry.source, entry.target
        row = BatchRow(source, "error", error=entry.error)
        if entry.error:
            return row
        try:
            content = file_content(source)
            if target != source or not is_model_file(source):
                check_writable(target)
            earlier = None if target == source else _content_if_any(target)
            job = Job(
                str(source), str(target), content, earlier, self.time_limit, self.quick, solver=self.solver
            )
            outcome = self.runner.run(job)
            if self.stopping.is_set():
                return replace(row, status="interrupted")
            row = replace(row, seconds=outcome.seconds)
            if outcome.content is not None:
                replaced = content if target == source else earlier
                save(target, [outcome.content], lambda: _check_unchanged(target, replaced))
        except FileError as error:
            return replace(row, error=str(error))
        return BatchRow(
            source,
            outcome.status,
            outcome.profit,
            outcome.previous_profit,
            outcome.seconds,
            outcome.error,
            outcome.warnings,
            None if outcome.content is None else target,
        )


def _content_if_any(path: Path) -> bytes | None:
    return file_content(path) if path.exists() else None


def _check_unchanged(path: Path, content: bytes | None) -> None:
    check_writable(path)
    if _content_if_any(path) != content:
        raise FileError(
            f"{path} was changed while it was being solved, so it is left as it is. Solve it again."
        )
