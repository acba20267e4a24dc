"""The product beside the paper's formulation on CBC and on HiGHS: python -m benchmarks.speed

Prints Markdown tables, and fails if a baseline finds a better answer. In full it takes about 35 minutes.
"""

import argparse
import sys
from collections.abc import Sequence
from statistics import geometric_mean

import cvp_xl
from benchmarks import commands
from benchmarks.contenders import paper_on_cbc, paper_on_highs, product
from benchmarks.families import FAMILIES, make
from benchmarks.measuring import Case, Run, measure
from cvp_xl.solver.solving import GAP

PARTS = ("small", "large", "plant", "targets", "growth", "commands")
MODELS = {
    "small": [
        (family, size) for family in FAMILIES for size in (3, 10, 22, 100) if (family, size) != ("plant", 100)
    ],
    "large": [("paper", 497), ("wavy", 497)],
    "plant": [("plant", 100), ("plant", 497)],
    "targets": [("paper", 497), ("wavy", 497)],
}
TARGETS = 12


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seeds", type=int, default=3, help="how many, from 1")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each contender")
    given = parser.parse_args()
    seeds = range(1, given.seeds + 1)
    for part in given.parts:
        if part == "commands":
            commands.report()
        elif part == "growth":
            growth(seeds, given.limit)
        else:
            print(f"\n| {part} | cvp-xl | paper on CBC | paper on HiGHS | times faster | least | peak MB |")
            print("|---|---:|---:|---:|---:|---:|---:|")
            for family, size in MODELS[part]:
                compare([case_of(family, size, seed, part == "targets") for seed in seeds], given.limit)


def case_of(family: str, size: int, seed: int, with_targets: bool) -> Case:
    if not with_targets:
        return Case(family, size, seed)
    most = cvp_xl.solve(make(family, size, seed)).profit or 0.0
    return Case(family, size, seed, tuple(round(most * step / TARGETS) for step in range(TARGETS)))


def compare(cases: Sequence[Case], limit: float) -> None:
    """One row: geometric means over the seeds. A baseline cut off by the limit makes a ratio a floor."""
    runs, ratios, floor = [], [], ""
    for case in cases:
        ours = measure(product, case, limit)
        baselines = [checked(case, ours, measure(one, case, limit)) for one in (paper_on_cbc, paper_on_highs)]
        runs.append([ours, *baselines])
        proven = [baseline.seconds for baseline in baselines if baseline.answer.proven]
        ratios.append(min(proven, default=limit) / ours.seconds)
        floor = floor if proven else "over "
    columns = list(zip(*runs, strict=True))
    memory = " / ".join(f"{max(run.megabytes for run in column):.0f}" for column in columns)
    speeds = f"{floor}{geometric_mean(ratios):.1f} | {min(ratios):.1f}"
    label = f"{cases[0].family} {cases[0].size:,}"
    print(f"| {label} | {' | '.join(map(timing, columns))} | {speeds} | {memory} |", flush=True)


def checked(case: Case, ours: Run, baseline: Run) -> Run:
    """No baseline may beat a proven answer. One that is beaten, by a plan that the ledger has priced,
    has proved nothing."""
    pairs = list(zip(ours.answer.values, baseline.answer.values, strict=False))
    for number, (mine, theirs) in enumerate(pairs, 1):
        if mine is not None and theirs is not None:
            lead = (theirs - mine if case.targets else mine - theirs) / max(abs(mine), 1.0)
            if ours.answer.proven and lead < -2 * GAP:
                raise SystemExit(f"{case}: cvp-xl proves {mine}, but a baseline finds {theirs}.")
            if lead > 2 * GAP and (baseline.answer.proven or number < len(pairs)):
                print(
                    f"{case}: {baseline.contender} wrongly proves {theirs}, against {mine}.", file=sys.stderr
                )
                return baseline._replace(answer=baseline.answer._replace(proven=False))
    return baseline


def timing(runs: Sequence[Run]) -> str:
    seconds = f"{geometric_mean(run.seconds for run in runs):.3g} s"
    unproven = sum(not run.answer.proven for run in runs)
    return "unproven" if unproven == len(runs) else f"{seconds}, {unproven} unproven" if unproven else seconds


def growth(seeds: Sequence[int], limit: float) -> None:
    print("\n| growth | 1,000 products | 10,000 products | ratio | most | peak MB |")
    print("|---|---:|---:|---:|---:|---:|")
    for family in ("paper", "wavy"):
        small, large = (
            [measure(product, Case(family, n, seed), limit) for seed in seeds] for n in (1000, 10_000)
        )
        ratios = [big.seconds / little.seconds for little, big in zip(small, large, strict=True)]
        figures = (
            f"{geometric_mean(ratios):.1f} | {max(ratios):.1f} | {max(run.megabytes for run in large):.0f}"
        )
        print(f"| {family} | {timing(small)} | {timing(large)} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
