"""Output that survives any console, and the exit statuses."""

import contextlib
import errno
import io
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from enum import IntEnum


class Exit(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    NO_PLAN = 3
    INTERNAL = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def tolerate_any_code_page() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: object, *, error: bool = False) -> None:
    """Print text that may hold a user's names, without letting control characters steer the terminal."""
    shown = "".join(
        c if c in "\n\t" or not (c < " " or "\x7f" <= c < "\xa0") else ascii(c)[1:-1] for c in str(text)
    )
    print(shown, file=sys.stderr if error else sys.stdout)


def say_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


@contextlib.contextmanager
def status_line() -> Iterator[Callable[[str], None] | None]:
    """A line on the terminal that each message overwrites; None where there is no terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    width = shutil.get_terminal_size().columns - 1

    def show(message: str) -> None:
        text = "".join(filter(str.isprintable, message))
        print(f"\r{text[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        show("")


def is_closed_pipe(error: Exception) -> bool:
    """Windows reports a closed pipe as an invalid argument."""
    on_windows = os.name == "nt" and isinstance(error, OSError) and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or (on_windows and not getattr(error, "filename", None))
