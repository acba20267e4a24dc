"""HiGHS through highspy, one fresh model to a request. This runs in the child process."""

import math
import time
from array import array
from collections.abc import Callable
from itertools import accumulate, chain
from typing import Any

Send = Callable[..., None]

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "dual_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-12,
    "qp_regularization_value": 0.0,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
}
_PLAIN = {
    "presolve": "off",
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
}
_ENDINGS = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kObjectiveBound": "infeasible",
    "kTimeLimit": "stopped",
    "kSolutionLimit": "stopped",
    "kIterationLimit": "stopped",
}
_TELL_EVERY = 0.1

_DEVEX = 1
_AGAIN = {"presolve": "off", "simplex_dual_edge_weight_strategy": _DEVEX}
_kept: dict[str, Any] = {}
"""The linear programme that `again` solves, and its marked basis."""


def load() -> None:
    import highspy

    highspy.Highs()


def versions() -> dict[str, str]:
    import highspy

    return {"HiGHS": highspy.Highs().version()}


def solve(request: dict[str, Any], send: Send) -> tuple[str, list[float] | None, float]:
    """Minimise. Returns how it ended, the best values found and the bound."""
    import highspy

    highs = highspy.Highs()
    limits = {
        "time_limit": min(request["seconds"], 1e9),
        "mip_max_nodes": request["nodes"],
        "mip_abs_gap": request["gap"],
        "objective_bound": request["cutoff"],
    }
    for name, value in (_OPTIONS | (_PLAIN if request["plain"] else {}) | limits).items():
        highs.setOptionValue(name, value)
    has_integers = _load(highs, request)
    if request["streams"] and has_integers:
        _stream(highs, send)
    highs.run()
    ending, info = _ENDINGS.get(highs.getModelStatus().name, "error"), highs.getInfo()
    has_values = ending == "optimal" or (ending == "stopped" and info.primal_solution_status == 2)
    bound = info.objective_function_value if ending == "optimal" else -math.inf
    return (
        ending,
        list(highs.getSolution().col_value) if has_values else None,
        info.mip_dual_bound if has_integers else bound,
    )


def again(
    programme: dict[str, Any] | None,
    bounds: tuple[bytes, ...],
    costs: tuple[bytes, ...],
    cutoff: float,
    start: str,
) -> tuple[str, bytes, bytes]:
    """Minimise a new linear programme, or the last one with some columns changed.

    It starts from the "last" basis, or the "marked" one; "mark" marks the one that it ends with.
    Returns how it ended, the values and the rows' prices; if there is no solution, the ray that shows it.
    """
    import highspy
    import numpy as np

    if programme:
        _kept.clear()
        _kept["highs"] = highspy.Highs()
        for name, value in (_OPTIONS | _AGAIN).items():
            _kept["highs"].setOptionValue(name, value)
        _load(_kept["highs"], programme)
    highs = _kept["highs"]
    for change, (indices, *numbers) in ((highs.changeColsBounds, bounds), (highs.changeColsCost, costs)):
        columns = np.frombuffer(indices, np.int32)
        change(len(columns), columns, *map(np.frombuffer, numbers))
    highs.setOptionValue("objective_bound", cutoff)
    if start == "marked" and _kept["basis"].valid:
        highs.setBasis(_kept["basis"])
    highs.run()
    if start == "mark":
        _kept["basis"] = highs.getBasis()
    status = highs.getModelStatus().name
    if status == "kInfeasible":
        return "infeasible", b"", np.array(highs.getDualRay()[2], float).tobytes()
    if status not in ("kOptimal", "kObjectiveBound"):
        highs.clearSolver()
        return "error", b"", b""
    solution = highs.getSolution()
    values = array("d", solution.col_value if status == "kOptimal" else ())
    return "solved", values.tobytes(), array("d", solution.row_dual).tobytes()


def _load(highs: Any, request: dict[str, Any]) -> bool:
    """Returns whether any column is an integer."""
    lows, highs_, costs, integers = zip(*request["columns"], strict=True)
    count, rows = len(costs), request["rows"]
    highs.addCols(count, costs, lows, highs_, 0, [], [], [])
    if rows:
        indices, weights, row_lows, row_highs = zip(*rows, strict=True)
        *starts, entries = accumulate(map(len, indices), initial=0)
        flat = (list(chain.from_iterable(parts)) for parts in (indices, weights))
        highs.addRows(len(rows), row_lows, row_highs, entries, starts, *flat)
    if whole := [index for index, integer in enumerate(integers) if integer]:
        highs.changeColsIntegrality(len(whole), whole, [1] * len(whole))
    if squares := request["squares"]:
        *starts, entries = accumulate((index in squares for index in range(count)), initial=0)
        curved = sorted(squares)
        highs.passHessian(count, entries, 1, starts, curved, [2 * squares[index] for index in curved])
        highs.setOptionValue("qp_iteration_limit", 1000 + 20 * count)
    return bool(whole)


def _stream(highs: Any, send: Send) -> None:
    """What is sent as it is found survives if this process has to be killed."""
    told = time.monotonic()

    def on_progress(event: Any) -> None:
        nonlocal told
        if time.monotonic() > told + _TELL_EVERY and math.isfinite(bound := event.data_out.mip_dual_bound):
            told = time.monotonic()
            send("bound", bound)

    highs.cbMipImprovingSolution.subscribe(lambda event: send("values", event.data_out.mip_solution.tolist()))
    highs.cbMipInterrupt.subscribe(on_progress)
