"""Arrays that are sorted by owner."""

from contextlib import AbstractContextManager

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

Floats = NDArray[np.floating]
Indices = NDArray[np.intp]

_THREADS = ThreadpoolController()


def one_thread() -> AbstractContextManager[object]:
    """On arrays this small, BLAS threads only wait for each other, and for long on a busy machine."""
    limit: AbstractContextManager[object] = _THREADS.limit(limits=1)
    return limit


def starts_of(owner: Indices) -> Indices:
    """Where each owner's entries start."""
    return np.flatnonzero(np.concatenate(([True], owner[1:] != owner[:-1])))[: len(owner)]


def renumbered(owner: Indices) -> Indices:
    """The same owners, counted from 0 with no gaps."""
    return np.cumsum(np.concatenate(([False], owner[1:] != owner[:-1])))[: len(owner)]


def leaders_of(values: Floats, owner: Indices, starts: Indices) -> Indices:
    """The position of each owner's highest value. The owners are counted from 0 with no gaps."""
    tops = np.flatnonzero(values == np.maximum.reduceat(values, starts)[owner])
    leaders = np.empty(len(starts), dtype=np.intp)
    leaders[owner[tops]] = tops
    return leaders


def sums(owner: Indices, amounts: Floats, count: int = 0) -> Floats:
    """By owner. These need not be sorted."""
    return np.bincount(owner, amounts, count).astype(float, copy=False)
