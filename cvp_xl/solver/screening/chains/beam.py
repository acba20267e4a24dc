"""For a good plan: set-ups that lose little and fill each period's capacity, by a beam search through time.

What the forks still to come can put right is judged as if their shifts added up to a normal distribution.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cvp_xl.solver.clock import time_left
from cvp_xl.solver.screening.arrays import Floats
from cvp_xl.solver.screening.chains.lot_paths import Fork
from cvp_xl.solver.screening.chains.row_losses import RowLosses

_WORK = 1e7
"""Plans in the beam, times forks, times rows."""
_WIDTHS = 200, 3000


def best_lots(
    forks: Sequence[Fork], expected: Floats, rows: RowLosses, warmth: float, deadline: float
) -> dict[tuple[int, int], int]:
    """The end of the lot at each (chain, stop) that has a fork."""
    if not forks:
        return {}
    width = int(np.clip(_WORK / len(forks) / len(expected), *_WIDTHS))
    forks = sorted(forks, key=lambda fork: (fork.stop, -np.square(fork.spread).sum()))
    is_moved = np.array([np.ptp(fork.shifts, axis=0) > 1e-9 for fork in forks])
    last = np.where(is_moved.any(axis=0), len(forks) - 1 - is_moved[::-1].argmax(axis=0), -1)
    spread = np.concatenate([fork.spread for fork in forks])
    coming = spread.T @ spread
    aim, leeway = rows.aims(expected, np.sqrt(coming.diagonal()) + 1e-9, warmth)
    firsts = {fork.chain: fork.stop for fork in reversed(forks)}
    columns = {chain: at for at, chain in enumerate(firsts)}
    open_ = np.flatnonzero(last >= 0)
    stops, off, lost = (
        np.array([list(firsts.values())], dtype=np.int16),
        (expected - aim)[None, open_],
        np.zeros(1),
    )
    steps = []
    for number, fork in enumerate(forks):
        if not time_left(deadline):
            return {}
        # One more lot, which changes nothing, is for the plans that do not stop here.
        shifts, stays = np.r_[fork.shifts[:, open_], np.zeros((1, len(open_)))], last[open_] > number
        is_here = stops[:, columns[fork.chain]] == fork.stop
        losses = np.r_[
            lost + np.where(is_here, 0.0, np.inf) + fork.losses[:, None], [np.where(is_here, np.inf, lost)]
        ]
        for at in np.flatnonzero(~stays).tolist():
            losses += rows.at(open_[at], off[:, at] + shifts[:, at, None] + aim[open_[at]])
        if not stays.all():
            open_, off, shifts = open_[stays], off[:, stays], shifts[:, stays]
        coming = coming - fork.spread.T @ fork.spread
        stiffness = warmth / 2 * np.linalg.inv(coming[np.ix_(open_, open_)] + np.diag(leeway[open_]))
        pull = off @ stiffness
        feared = (
            2 * shifts @ pull.T
            + np.einsum("ij,ij->i", pull, off)
            + ((shifts @ stiffness) * shifts).sum(axis=1)[:, None]
        )
        kept = np.flatnonzero(np.isfinite(losses))
        if len(kept) > width:
            kept = kept[np.argpartition((losses + feared).ravel()[kept], width)[:width]]
        lot, parent = np.divmod(kept, len(lost))
        stops, off, lost = (
            stops.take(parent, axis=0),
            off.take(parent, axis=0) + shifts.take(lot, axis=0),
            losses.ravel()[kept],
        )
        stops[:, columns[fork.chain]] = np.where(
            lot < len(fork.ends), np.r_[fork.then, 0][lot], stops[:, columns[fork.chain]]
        )
        steps.append(kept.astype(np.int32))
    return _traced(forks, steps, int(lost.argmin()))


def _traced(forks: Sequence[Fork], steps: Sequence[NDArray[np.int32]], at: int) -> dict[tuple[int, int], int]:
    """Back from the plan `at` the end. Each step numbers its plans by their lot, and then by their parent."""
    taken, widths = {}, [1, *map(len, steps[:-1])]
    for fork, kept, width in zip(forks[::-1], steps[::-1], widths[::-1], strict=True):
        choice, at = divmod(int(kept[at]), width)
        if choice < len(fork.ends):
            taken[fork.chain, fork.stop] = int(fork.ends[choice])
    return taken
