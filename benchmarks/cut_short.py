"""Ends hard solves at many moments, and checks that each bound is still true: python -m benchmarks.cut_short

The soak's models are done long before their limit, so it cannot see what a solver claims as time ends.
"""

import argparse
import random
from collections.abc import Sequence

import cvp_xl
from benchmarks.measuring import Case
from cvp_xl.solver.solving import GAP

_SHORTEST = 0.05
_SOLVES = (
    (Case("paper", 497, 1), "paper", 4.0),
    (Case("plant", 22, 1), "paper", 3.0),
    (Case("plant", 497, 1), "default", 1.5),
    (Case("sourcing", 497, 1), "default", 0.8),
    (Case("assembly", 497, 1), "default", 0.8),
    (Case("seasons", 10, 1), "default", 3.0),
    (Case("seasons", 22, 1), "default", 4.0),
    (Case("lots", 7, 1), "default", 3.0),
    (Case("lots", 30, 1), "default", 3.0),
)
"""With the formulation, and the longest limit that is likely to cut it short."""


def false_bounds(case: Case, formulation: str, limits: Sequence[float]) -> list[str]:
    """The rival is the best plan of all the runs and a long one, each priced by the ledger."""
    model = case.model()
    runs = [cvp_xl.solve(model, time_limit=limit, formulation=formulation) for limit in limits]
    rival = max(run.profit for run in (*runs, cvp_xl.solve(model, time_limit=20)) if run.profit is not None)
    return [
        f"{case} in {limit:.2f} s: {run.status} with a bound of {run.bound}, but a plan earns {rival}"
        for limit, run in zip(limits, runs, strict=True)
        if run.status == "infeasible" or (run.bound is not None and run.bound < rival - GAP * abs(rival))
    ]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=25, help="for each model")
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args(arguments)
    chance, wrong = random.Random(given.seed), 0
    for case, formulation, longest in _SOLVES:
        limits = [chance.uniform(_SHORTEST, longest) for _ in range(given.runs)]
        faults = false_bounds(case, formulation, limits)
        print(*faults, f"{case}, {formulation}: {len(faults)} wrong in {given.runs}", sep="\n", flush=True)
        wrong += len(faults)
    return int(wrong > 0)


if __name__ == "__main__":
    raise SystemExit(main())
