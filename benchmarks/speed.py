"""The tables of docs/speed.md: python -m benchmarks.speed

Prints Markdown, and fails if a baseline finds a plan that cvp-xl has ruled out.
"""

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence

import cvp_xl
from benchmarks import commands, comparing
from benchmarks.contenders import product, whole_study
from benchmarks.families import make
from benchmarks.measuring import Case, measure

Rows = Iterator[list[str]]
Part = Callable[[range, float], Rows]

SMALL = (3, 10, 22, 100)
TARGETS = 12
ROUGH_GAP = 0.01


def _proofs(sizes: dict[str, Iterable[int]], *, one_seed: bool = False) -> Part:
    def rows(seeds: range, limit: float) -> Rows:
        for family, size in ((family, size) for family, some in sizes.items() for size in some):
            cases = [Case(family, size, seed) for seed in (seeds[:1] if one_seed else seeds)]
            yield comparing.to_a_proof(cases, limit)

    return rows


def _targets(_: range, limit: float) -> Rows:
    most = cvp_xl.solve(make("paper", 497)).profit or 0.0
    targets = tuple(round(most * step / TARGETS) for step in range(TARGETS))
    yield comparing.to_a_proof([Case("paper", 497, 1, targets)], limit)


def _years(_: range, limit: float) -> Rows:
    for family in ("seasons", "lots"):
        for size in (22, 100, 497):
            yield comparing.in_a_time(Case(family, size, 1), limit)


def _studies(_: range, limit: float) -> Rows:
    for family, size in (("paper", 22), ("paper", 497), ("plant", 22)):
        case = Case(family, size, 1)
        solve, study = measure(product, case, limit), measure(whole_study, case, limit)
        times = [f"{solve.seconds:.3g} s", f"{study.seconds:.3g} s", f"{study.seconds / solve.seconds:.0f}"]
        yield [str(case), *times, "yes" if study.answer.proven else "no"]


def _growth(_: range, limit: float) -> Rows:
    sizes = {"paper": 1000, "sourcing": 300, "assembly": 300, "seasons": 50, "lots": 50}
    pairs = [(Case(f, n, 1), Case(f, 10 * n, 1), f"{n:,} to {10 * n:,} products") for f, n in sizes.items()]
    for family in ("seasons", "lots"):
        pairs.append((Case(family, 50, 1, periods=5), Case(family, 50, 1, periods=50), "5 to 50 periods"))
    for *cases, label in pairs:
        small, large = (measure(product, case._replace(gap=ROUGH_GAP), limit) for case in cases)
        ratio = f"{'' if large.answer.proven else 'over '}{large.seconds / small.seconds:.1f}"
        times = [comparing.timing([small]), comparing.timing([large]), ratio]
        yield [f"`{cases[0].family}`, {label}", *times, f"{small.megabytes:.0f} / {large.megabytes:.0f}"]


PARTS: dict[str, tuple[str, Part]] = {
    "small": (
        comparing.TO_A_PROOF,
        _proofs(
            dict.fromkeys(("paper", "wavy", "whole", "sourcing", "assembly"), SMALL) | {"plant": SMALL[:3]}
        ),
    ),
    "paper": (comparing.TO_A_PROOF, _proofs({"paper": [497], "wavy": [497]})),
    "large": (
        comparing.TO_A_PROOF,
        _proofs({"plant": [100, 497], "sourcing": [497, 3000], "assembly": [497]}, one_seed=True),
    ),
    "targets": (comparing.TO_A_PROOF, _targets),
    "small-years": (comparing.TO_A_PROOF, _proofs({"seasons": [3, 10], "lots": [3, 10]}, one_seed=True)),
    "years": (comparing.IN_A_TIME, _years),
    "studies": ("| Model | One solve | Whole study | In solves | Complete |", _studies),
    "growth": ("| To a gap of 1% | Small | Large | Ratio | Peak MB |", _growth),
    "commands": (commands.HEADER, lambda *_: commands.rows()),
}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seeds", type=int, default=3, help="how many, from 1")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each contender")
    given = parser.parse_args(arguments)
    for header, rows in (PARTS[part] for part in given.parts):
        print(f"\n{header}\n|---|{'---:|' * (header.count('|') - 2)}")
        for row in rows(range(1, given.seeds + 1), given.limit):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
