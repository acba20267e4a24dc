"""The same jobs on a Dask cluster. Each travels with its bytes, so no disk is shared."""

import atexit
import contextlib
import logging
import threading
import time
import warnings
from functools import cache
from typing import Any

from cvp_xl.analysis.aside import cores
from cvp_xl.batch.job import Job, Outcome
from cvp_xl.batch.local import LocalWorkers
from cvp_xl.errors import CvpError, InputError

CONNECT_SECONDS = 10.0
PATIENCE = 60.0
"""Seconds to wait while the cluster has no worker, or its scheduler is silent."""


@cache
def _workers_here() -> LocalWorkers:
    workers = LocalWorkers(cores())
    atexit.register(workers.close)
    return workers


def run_on_worker(job: Job) -> Outcome:
    """In a child process there too, so that a crash or a hang does not take Dask's worker with it."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def wanted() -> bool:
        """Dask cannot stop a task that has started. It only marks one that nobody waits for any more."""
        return bool(task.state != "cancelled" and worker.status.name not in ("closing", "closed"))

    return _workers_here().run(job, wanted)


class Cluster:
    """Dask runs a job again elsewhere if the worker that had it is lost."""

    def __init__(self, address: str, slots: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise CvpError('A scheduler needs Dask. Install the extra: pip install ".[cluster]"') from None
        if not address.strip():
            raise InputError("The scheduler's address is empty. Give one such as tcp://127.0.0.1:8786.")
        try:
            self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            message = f"The Dask scheduler at {address} cannot be reached ({error})."
            raise CvpError(f"{message} Check the address, and that it is running.") from None
        warnings.filterwarnings("ignore", "Sending large graph")
        self._address = address
        self._abandoned, self._lost = threading.Event(), threading.Event()
        self._staffed_at = self._heard_at = time.monotonic()
        try:
            while not (threads := self._threads()):
                time.sleep(0.2)
        except BaseException:
            self.close()
            raise
        # One job running and one waiting for each thread keeps them busy, and memory flat.
        self.slots = slots or 2 * threads

    def _threads(self) -> int:
        """As many as the workers have in all. Raises once there is no use in waiting for the cluster."""
        if (threads := self._ask_for_threads()) is None:
            if self._lost.is_set():
                raise CvpError(
                    f"The connection to the Dask scheduler at {self._address} was lost, and this workbook "
                    "is as it was. Check that the scheduler is running, and run the batch again."
                )
            return 0
        if threads:
            self._staffed_at = time.monotonic()
        elif time.monotonic() - self._staffed_at > PATIENCE:
            raise CvpError(f"The cluster has had no worker for {PATIENCE:g} s. Start one with dask worker.")
        return threads

    def _ask_for_threads(self) -> int | None:
        """None if the scheduler does not answer."""
        try:
            if not self._lost.is_set() and self._client.status == "running":
                threads = int(sum(self._client.nthreads(callback_timeout=2).values()))
                self._heard_at = time.monotonic()
                return threads
        except TimeoutError:
            if time.monotonic() - self._heard_at <= PATIENCE:
                return None
        except Exception:  # A client that is closing fails in many ways.
            pass
        self._lost.set()
        return None

    def run(self, job: Job) -> Outcome:
        try:
            try:
                return self._solve(job)
            except Exception:
                self._threads()  # Its reason, if it has one, is the true one.
                raise
        except CvpError as error:
            return Outcome("error", str(error))
        except Exception as error:  # Dask has no root for its errors, and passes on a worker's own.
            message = f"The cluster did not solve this workbook ({type(error).__name__}: {error})."
            return Outcome("error", f"{message} Check that it is running, with this cvp-xl on every machine.")

    def _solve(self, job: Job) -> Outcome:
        if self._lost.is_set():
            raise ConnectionError
        # Scattered data would be lost with a worker; data in the task is kept by the scheduler.
        future = self._client.submit(run_on_worker, job, pure=False)
        try:
            return self._wait(future)
        finally:
            future.release()

    def _wait(self, future: Any) -> Outcome:
        while not self._abandoned.is_set():
            try:
                outcome: Outcome = future.result(timeout=1)
            except TimeoutError:
                self._threads()
            else:
                self._staffed_at = self._heard_at = time.monotonic()
                return outcome
        return Outcome("error")

    def abandon(self) -> None:
        self._abandoned.set()

    def close(self) -> None:
        # A client that is looking for its lost scheduler would log a traceback.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        with contextlib.suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)
        log.disabled = was_disabled
