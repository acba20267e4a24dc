"""What a study is asked for, and what it finds."""

from collections.abc import Sequence
from dataclasses import dataclass

from cvp_xl.analysis.targets import TargetPlan
from cvp_xl.errors import Problem
from cvp_xl.model.questions import TargetRule
from cvp_xl.model.solution import Solution


@dataclass(frozen=True)
class Request:
    """None means the model's own setting. `quick` is the best plan and the `targets` given here, no more."""

    time_limit: float | None = None
    quick: bool = False
    targets: Sequence[float] | None = None
    target_rule: TargetRule | None = None
    formulation: str = "default"


@dataclass(frozen=True, repr=False)
class Study:
    """The best plan and the answers that follow from it. A part that does not apply is empty or None.

    `left_out` names the parts that the time limit cut short.
    """

    solution: Solution
    quick: bool = False
    target_rule: TargetRule = "least-sales"
    targets: tuple[TargetPlan, ...] = ()
    warnings: tuple[Problem, ...] = ()
    left_out: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Study({self.solution!r})"
