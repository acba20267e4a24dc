"""Everything that can go wrong for a user, under one root."""

from collections.abc import Iterable
from typing import NamedTuple


class Problem(NamedTuple):
    """One message about the input: where it is, what was found and what to do."""

    where: str
    message: str

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class CvpError(Exception):
    """The root of every error that a user can cause. Its text is fit to show as it is."""


class InputError(CvpError):
    """The input is wrong. Holds every problem found, not only the first."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = (Problem("", problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class FileError(CvpError):
    """A file cannot be read or written. Whatever was there is untouched."""


class SolverError(CvpError):
    """CBC crashed, or gave a plan that the ledger does not confirm."""
