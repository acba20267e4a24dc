"""The product's shortcuts are meant for large models. Forced on small ones, they meet an exact oracle."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

from cvp_xl.solver import optimise
from cvp_xl.solver.probing import scope as probed
from cvp_xl.solver.probing import tree as probing
from cvp_xl.solver.screening import owners, tree
from cvp_xl.solver.screening.bulk import scope, search

SHORTCUTS = ("usual", "forced", "bulk", "off")


@contextlib.contextmanager
def shortcuts(mode: str, fewest_markets: int = 1) -> Iterator[mock.Mock]:
    """Gives what tells whether any of them was `called`."""
    entries = mock.Mock()
    with contextlib.ExitStack() as patches:
        if mode == "forced":
            patches.enter_context(
                mock.patch.multiple(optimise, _LEAST_VOLUMES=0, _VOLUMES_PER_ROW=0, _LEAST_WITH_CHAINS=0)
            )
            patches.enter_context(mock.patch.object(owners, "_FEWEST_MARKETS", fewest_markets))
            patches.enter_context(mock.patch.object(probed, "_LEAST_CURVES", 2))
        if mode == "bulk":
            patches.enter_context(mock.patch.object(scope, "_LEAST_CHOICES", 0))
        if mode in ("forced", "off"):
            patches.enter_context(mock.patch.object(optimise, "for_bulk", return_value=None))
        if mode == "off":
            patches.enter_context(mock.patch.object(probed, "suits", return_value=False))
            patches.enter_context(mock.patch.object(optimise, "_worth_screening", return_value=False))
        for module, name in ((tree, "screen"), (search, "search_in_bulk"), (probing, "probe")):
            patches.enter_context(mock.patch.object(module, name, _telling(entries, getattr(module, name))))
        yield entries


def _telling(entries: mock.Mock, entry: Callable[..., Any]) -> Callable[..., Any]:
    def told(*arguments: Any) -> Any:
        entries()
        return entry(*arguments)

    return told
