"""The child process that runs a solver: `child.py cbc_child.py`, or any file with `load` and `solve`.

It is run as a script and imports nothing of the package. Requests and replies are pickles of plain
data, on its standard input and output.
"""

import importlib.util
import os
import pickle
import queue
import sys
import threading
from pathlib import Path
from typing import Any, BinaryIO


def main(name: str) -> None:
    # Solvers print even when told not to, so the pipes move out of their way.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)

    def send(*message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    try:
        # Before anything reads the pipe: on Windows, loading a DLL waits for a read that is under way.
        solver = _beside_this(name)
        solver.load()
        waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
        while True:
            request = waiting.get()
            if isinstance(request, tuple):
                send("done", solver.again(*request))
            else:
                send("done", solver.versions() if request == "versions" else solver.solve(request, send))
    except Exception as error:
        send("failed", f"{type(error).__name__}: {error}")


def _beside_this(name: str) -> Any:
    spec = importlib.util.spec_from_file_location(Path(name).stem, Path(__file__).parent / name)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _listen(requests: BinaryIO, waiting: "queue.SimpleQueue[Any]") -> None:
    """The pipe closes when the parent ends, however it ends. So does this process, even in mid-solve."""
    try:
        while True:
            waiting.put(pickle.load(requests))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1])
