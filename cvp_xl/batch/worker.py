"""The process that recalculates workbooks, one after another, in a scratch folder.

Jobs and outcomes are pickles on its standard input and output.
"""

import contextlib
import os
import pickle
import queue
import shutil
import threading
import time
from collections.abc import Callable
from pathlib import Path

from cvp_xl import __version__, solver
from cvp_xl.analysis import Request
from cvp_xl.analysis.aside import in_one_process
from cvp_xl.batch.job import Job, Outcome
from cvp_xl.errors import CvpError
from cvp_xl.jobs import files
from cvp_xl.jobs.recalculate import recalculate

SLOW = 20.0
"""Seconds after which a job's own time limit is looked up, and told to whoever waits for it."""


def main(scratch: Path) -> None:
    jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
    source, answers, speaking = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"), threading.Lock()
    # A library that prints would garble an outcome, and on Windows one that looks at its input as it
    # loads would wait for the listening thread.
    for standard in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), standard)

    def send(message: Outcome | float) -> None:
        with speaking:
            answers.write(pickle.dumps(message))
            answers.flush()

    def listen() -> None:
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                jobs.put(pickle.load(source))
        # The parent has finished, or is gone. A job still running has nobody to answer.
        jobs.put(None)
        time.sleep(0.5)
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)

    try:
        threading.Thread(target=listen, daemon=True).start()
        while job := jobs.get():
            started = time.monotonic()
            send(solve_job(job, scratch, send)._replace(seconds=time.monotonic() - started))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def solve_job(job: Job, scratch: Path, send_time_limit: Callable[[float], None]) -> Outcome:
    if job.version != __version__:
        return Outcome(
            "error", f"The worker has cvp-xl {__version__}, not {job.version}. Install the same on both."
        )
    path = scratch / f"given-to-solve{Path(job.source).suffix}"
    out = None if job.target == job.source else scratch / f"solved-copy{Path(job.target).suffix}"

    def shown(message: object) -> str:
        text = str(message)
        for ours, theirs in ((path, job.source), (out or path, job.target)):
            text = text.replace(str(ours), theirs).replace(ours.name, Path(theirs).name)
        return text

    def tell_time_limit() -> None:
        with contextlib.suppress(CvpError):
            send_time_limit(float(job.time_limit or files.load(path).settings.time_limit))

    reminder = threading.Timer(SLOW, tell_time_limit)
    reminder.daemon = True
    try:
        path.write_bytes(job.content)
        if out and job.earlier is not None:
            out.write_bytes(job.earlier)
        reminder.start()
        with solver.using(job.solver), in_one_process():
            solver.start()
            result = recalculate(path, out=out, request=Request(time_limit=job.time_limit, quick=job.quick))
        solution = result.study.solution
        return Outcome(
            solution.status,
            "\n".join(map(str, solution.reasons)) if solution.profit is None else "",
            solution.profit,
            result.previous_profit,
            tuple(map(shown, (*result.study.warnings, *result.notes))),
            result.written.read_bytes() if result.written else None,
        )
    except CvpError as error:
        return Outcome("error", shown(error))
    except Exception as error:  # Whatever one workbook does, the next must have its turn.
        return Outcome("error", shown(f"cvp-xl failed on this workbook ({type(error).__name__}: {error})."))
    finally:
        reminder.cancel()
        for made in (path, out or path):
            with contextlib.suppress(OSError):
                made.unlink()
