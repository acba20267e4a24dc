"""Long-lived worker processes on this machine. One that crashes or hangs costs only its own workbook.

They are plain subprocesses: `multiprocessing` would run a caller's unguarded script again in each.
"""

import contextlib
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

from cvp_xl.batch.job import Job, Outcome
from cvp_xl.model.questions import Settings
from cvp_xl.wording import figure

GRACE = 60.0
BYTES_A_SECOND = 100_000
"""A worker has twice its time limit, `GRACE` seconds more, and time to read and write at this rate."""

_START = (
    "import pathlib, sys; sys.path.append(sys.argv[1]); "
    "from cvp_xl.batch.worker import main; main(pathlib.Path(sys.argv[2]))"
)
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Worker:
    def __init__(self) -> None:
        self.scratch = tempfile.mkdtemp(prefix="cvp-xl-")
        self.time_limit = 0.0
        self.gave_up_after: float | None = None
        # A session of its own keeps Ctrl-C from it: the parent decides what becomes of the job.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2]), self.scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,
        )

    def run(self, job: Job, wanted: Callable[[], bool]) -> Outcome:
        assert self.process.stdin and self.process.stdout
        self.time_limit = job.time_limit or Settings.time_limit
        started, answered = time.monotonic(), threading.Event()
        watched = (started, len(job.content), answered, wanted)
        watch = threading.Thread(target=self._watch, args=watched, daemon=True)
        watch.start()
        try:
            pickle.dump(job, self.process.stdin)
            self.process.stdin.flush()
            while not isinstance(message := pickle.load(self.process.stdout), Outcome):
                self.time_limit = message
            return message
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.process.kill()
            code = self.process.wait()
            what = f"crashed (exit code {code})"
            if self.gave_up_after is not None:
                what = f"gave no answer in {figure(round(self.gave_up_after))} s, and was stopped"
            error = (
                f"The process solving this workbook {what}. The file is as it was. Try it alone, with solve."
            )
            return Outcome("error", error, seconds=time.monotonic() - started)
        finally:
            answered.set()
            watch.join()

    def _watch(
        self, started: float, size: int, answered: threading.Event, wanted: Callable[[], bool]
    ) -> None:
        while not answered.wait(0.25):
            if (waited := time.monotonic() - started) > 2 * self.time_limit + GRACE + size / BYTES_A_SECOND:
                self.gave_up_after = waited
            if self.gave_up_after is not None or not wanted():
                self.process.kill()
                return

    def close(self) -> None:
        """Closing its input ends it, and lets it end its solver first."""
        assert self.process.stdin and self.process.stdout
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(5)
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        shutil.rmtree(self.scratch, ignore_errors=True)


class LocalWorkers:
    """Starts a worker for each thread that needs one, and keeps it for the next job."""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._abandoned = False

    def run(self, job: Job, wanted: Callable[[], bool] = lambda: True) -> Outcome:
        """The job is cut short once `wanted` gives False."""
        with self._lock:
            if self._abandoned:
                return Outcome("error")
            while self._idle and self._idle[-1].process.poll() is not None:
                self._idle.pop().close()
            try:
                worker = self._idle.pop() if self._idle else _Worker()
            except OSError as error:
                return Outcome("error", f"No process could be started for this workbook: {error}.")
            self._busy.add(worker)
        try:
            return worker.run(job, wanted)
        finally:
            if worker.process.poll() is not None:  # Its copy of the workbook must not wait for the next job.
                shutil.rmtree(worker.scratch, ignore_errors=True)
            with self._lock:
                self._busy.remove(worker)
                self._idle.append(worker)

    def abandon(self) -> None:
        with self._lock:
            self._abandoned = True
            for worker in self._busy:
                worker.process.kill()

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()
