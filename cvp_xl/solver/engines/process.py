"""Keeps the solvers in child processes, so that a time limit is hard and a crash is only a message.

A child is started once and reused. It is a plain subprocess, which unlike `multiprocessing` needs
nothing of the caller's `__main__`.
"""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Self

from cvp_xl.errors import SolverError
from cvp_xl.model.solution import SolverName
from cvp_xl.solver.clock import time_left
from cvp_xl.solver.engines import choice

Listener = Callable[[str, Any], None]

_SCRIPT = Path(__file__).with_name("child.py")
_TICK = 0.05
_PIPE_BYTES = 4000
_STRAYS = ("PYTHONHOME", "PMIP_", "CBCBOX_", "SOLVER_NAME", "GUROBI_")
"""Settings meant for other programs, which would give the child another Python or another solver."""

_KILLED = (-9, -15, 1, 15)
_idle: dict[SolverName, list["Child"]] = {name: [] for name in choice.SOLVERS}


class KilledError(SolverError):
    """Something outside ended the solver: the user, or a lack of memory."""


def _environment() -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if not name.upper().startswith(_STRAYS)}
    # A Python that this one found only through PYTHONHOME needs it.
    if (home := os.environ.get("PYTHONHOME")) and Path(home) == Path(sys.base_prefix):
        kept["PYTHONHOME"] = home
    return kept | {"OPENBLAS_NUM_THREADS": "1"}


class Child:
    def __init__(self, solver: SolverName, script: Path | None = None) -> None:
        """With a `script`, it runs that in place of the solver."""
        self.title = choice.TITLES[solver]
        try:
            self.process = subprocess.Popen(
                # -P keeps the working folder, which may be a stranger's, off the import path.
                [sys.executable, "-P", str(_SCRIPT), str(script or f"{solver}_child.py")],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=_SCRIPT.parent,
                env=_environment(),
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise SolverError(f"The solver could not be started: {error}") from None
        assert self.process.stdin and self.process.stdout
        self.requests, self.output = self.process.stdin, self.process.stdout
        self.replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
            while True:
                self.replies.put(pickle.load(self.output))
        self.replies.put(("ended", None))

    def _write(self, message: bytes) -> None:
        # A child that has died says so through its replies.
        with contextlib.suppress(OSError, ValueError):
            self.requests.write(message)
            self.requests.flush()

    def send(self, request: object) -> None:
        message = pickle.dumps(request)
        if len(message) < _PIPE_BYTES:
            self._write(message)
        else:
            # A child that has stalled would hold the writer past the deadline.
            threading.Thread(target=self._write, args=(message,), daemon=True).start()

    def ask(self, request: object, deadline: float, listen: Listener) -> Any:
        self.send(request)
        return self.answer(deadline, listen)

    def answer(self, deadline: float, listen: Listener = lambda kind, content: None) -> Any:
        while left := time_left(deadline):
            try:
                kind, content = self.replies.get(timeout=min(left, _TICK))
            except queue.Empty:
                kind, content = "tick", None
            if kind == "done":
                return content
            if kind == "failed":
                raise SolverError(f'The solver, {self.title}, failed ({content}). Run "cvp-xl doctor".')
            if kind == "ended":
                code = self.process.wait()
                kind_of_end = KilledError if code in _KILLED else SolverError
                raise kind_of_end(
                    f"The solver, {self.title}, crashed (exit code {code}). Nothing was changed."
                )
            listen(kind, content)
        raise TimeoutError

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.requests, self.output):
            with contextlib.suppress(OSError):
                pipe.close()


def start() -> None:
    """Start the solvers now, so that they load while the caller does something else."""
    for solver in (choice.current(), choice.checker()):
        if solver and not _idle[solver]:
            _idle[solver].append(Child(solver))


def ask(
    solver: SolverName, request: object, deadline: float, listen: Listener = lambda kind, content: None
) -> Any:
    """The child's answer. At `deadline` (on `time.monotonic`) it is killed, with a TimeoutError."""
    child = _take(solver)
    try:
        answer = child.ask(request, deadline, listen)
    except BaseException:
        child.stop()
        raise
    _idle[solver].append(child)
    return answer


class Team:
    """Children that stay with one caller, since they remember its requests. Use it in a `with`."""

    def __init__(self, solver: SolverName, size: int) -> None:
        self.solver, self.children = solver, [_take(solver) for _ in range(size)]
        self.busy: list[Child] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for child in reversed(self.children):
            if child in self.busy:
                child.stop()
            else:
                _idle[self.solver].append(child)

    def ask(self, requests: Sequence[object], deadline: float) -> list[Any]:
        """The first children take one each, all at once. At `deadline` there is a TimeoutError."""
        self.busy = self.children[: len(requests)]
        for child, request in zip(self.busy, requests, strict=True):
            child.send(request)
        answers = [child.answer(deadline) for child in self.busy]
        self.busy = []
        return answers


def versions() -> dict[str, str]:
    """The versions of the solvers in use, from children that have loaded them."""
    start()
    found: dict[str, str] = {}
    try:
        for solver in filter(None, (choice.current(), choice.checker())):
            found |= ask(solver, "versions", time.monotonic() + 60)
    except TimeoutError:
        raise SolverError("The solver did not start within a minute.") from None
    return found


def _take(solver: SolverName) -> Child:
    with contextlib.suppress(IndexError):
        while (child := _idle[solver].pop()).process.poll() is not None:
            child.stop()
        return child
    return Child(solver)


@atexit.register
def stop() -> None:
    for children in _idle.values():
        while children:
            children.pop().stop()


def _disown() -> None:
    """A forked copy of this process must neither share its parent's children nor keep them alive."""
    for children in _idle.values():
        while children:
            child = children.pop()
            child.requests.close()
            _disowned.append(child)


# Closing their output would wait for ever on a lock that the parent's reading thread held.
_disowned: list[Child] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
