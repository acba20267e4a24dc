"""Works out parts of a study. This runs in a child process, which may not have the package on its path."""

import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any


def load() -> None:
    sys.path.append(str(Path(__file__).parents[2]))


def solve(request: bytes, send: Callable[..., None]) -> Any:
    work, *arguments = pickle.loads(request)
    return work(send, *arguments)
