"""The search for a plan, and its proof."""

from cvp_xl.solver.clock import stopping, time_left
from cvp_xl.solver.engines.choice import SOLVERS, using
from cvp_xl.solver.engines.process import start, versions
from cvp_xl.solver.memory import price, remembering
from cvp_xl.solver.solving import FORMULATIONS, solve, solve_again, solve_target

__all__ = [
    "FORMULATIONS",
    "SOLVERS",
    "price",
    "remembering",
    "solve",
    "solve_again",
    "solve_target",
    "start",
    "stopping",
    "time_left",
    "using",
    "versions",
]
