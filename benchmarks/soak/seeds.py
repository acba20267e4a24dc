"""Which family a seed belongs to, and the model file and rival plans that it stands for."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import count
from random import Random
from typing import NamedTuple

from benchmarks import families
from benchmarks.exact.exact_tables import Table, with_floats_as
from benchmarks.soak.judge import Rivals
from benchmarks.soak.models.discount_years import year
from benchmarks.soak.models.mixed_models import Style, figure, mixed_document
from benchmarks.soak.models.planning_models import (
    ANY_SIZE,
    FEATURES,
    MODEST,
    ONE_PERIOD_FEATURES,
    OPEN_ENDED,
    PERIOD_FEATURES,
    TINY,
    eased,
    planning_document,
    some_features,
)
from benchmarks.soak.models.separable_models import markets_document, parts_document, stock_document
from benchmarks.soak.models.tiny_models import random_document, rescaled
from benchmarks.soak.rivals.exact_search import ExactSearch
from benchmarks.soak.rivals.floor import Floor
from benchmarks.soak.rivals.layered import Layered
from benchmarks.soak.rivals.suggested import Suggested


class Family(NamedTuple):
    share: int
    """Of each hundred seeds."""
    document: Callable[[int], Table]
    rivals: Callable[[Table], Rivals] = Layered
    shortcuts: str = "usual"
    follows_neighbours: bool = False


def _in_any_units(document: Table, seed: int) -> Table:
    random = Random(seed)
    money, resource = 10.0 ** random.randint(-2, 8), 10.0 ** random.randint(-1, 7)
    document["targets"] = [random.randint(-5, 60) * money]
    restated: Table = with_floats_as(partial(figure, digits=12), rescaled(document, money, 1, resource))
    return restated


def _mixed(share: int, style: Style, rivals: Callable[[Table], Rivals] = Layered) -> Family:
    return Family(share, partial(mixed_document, style=style), rivals)


def _sized(seed: int) -> Style:
    return Random(f"size/{seed}").choice([TINY, MODEST, MODEST, OPEN_ENDED, ANY_SIZE, ANY_SIZE, ANY_SIZE])


def _one_feature(seed: int) -> Table:
    return planning_document(seed, some_features(seed, FEATURES, 0), _sized(seed))


def _made_and_sold(seed: int) -> Table:
    return planning_document(seed, some_features(seed, ONE_PERIOD_FEATURES, 0.25), _sized(seed))


def _seasons(seed: int) -> Table:
    features = ["stock", "schedule", *some_features(seed, ("setups", "batches", *PERIOD_FEATURES), 0.3)]
    return planning_document(seed, features, _sized(seed)._replace(products=(1, 2)), (2, 4))


def _everything(seed: int) -> Table:
    features = [*some_features(seed, ONE_PERIOD_FEATURES, 0.25), *some_features(seed, PERIOD_FEATURES, 0.5)]
    return planning_document(seed, features, _sized(seed)._replace(products=(1, 2)))


def _loose(seed: int) -> Table:
    """Few limits are given, so the solver must work out its own; and waste may pay."""
    style = OPEN_ENDED._replace(products=(1, 2), open_ends=0.8, bought=0.7, routes=0.3, lots=0.35)
    features = ["open_levels", *some_features(seed, FEATURES, 0.25)]
    return planning_document(seed, features, style, (2, 2))


def _small_benchmark(seed: int) -> Table:
    """Three products of a speed benchmark, over its first months."""
    random = Random(seed)
    document = families.document(random.choice(list(families.PLANNING_FAMILIES)), 3, seed)
    return families.with_periods(document, random.randint(2, 3))


def _plant(seed: int) -> Table:
    """Several resources with discounts or levels."""
    random = Random(f"plant/{seed}")
    if random.random() < 0.2:
        return planning_document(seed, some_features(seed, ONE_PERIOD_FEATURES, 0.15), _sized(seed))
    sizes = random.choice([((2, 3),), ((1, 4),), ((0, 9),), ((6, 9), (0, 0.5), (0, 9))])
    whole, resources = random.choice([0, 0, 0.3]), (1, 2, 4, 5, 6)
    return mixed_document(seed, Style((2, 6), sizes, whole, open_ends=0.03, bought=0.5, resources=resources))


def _catalogue(seed: int) -> Table:
    if shape := Random(f"shape/{seed}").choice([None, markets_document, parts_document]):
        return shape(seed, (16, 30))
    style = _LARGE._replace(products=(25, 45), routes=Random(seed).choice([0, 0.1, 0.7]))
    return planning_document(seed, some_features(seed, ONE_PERIOD_FEATURES, 0.15), style)


def _budget(seed: int) -> Table:
    if Random(f"shape/{seed}").random() < 0.5:
        return eased(stock_document(seed, (10, 18)))
    features = ["stock", "schedule", *some_features(seed, FEATURES, 0.12)]
    return eased(planning_document(seed, features, _LARGE._replace(products=(10, 26), tiers=0.25), (2, 4)))


_PLAIN = Style(
    tiers=0.05, lots=0.05, routes=0.03, rules=0.05, subsidies=0, open_ends=0, odd_rates=0, bought=0.05
)
_LARGE = MODEST._replace(sizes=((2, 4), (3, 5), (0, 6)), whole=0.1, open_ends=0, subsidies=0, lots=0.1)

FAMILIES = {
    "tiny": Family(4, lambda seed: _in_any_units(random_document(seed), seed), partial(Floor, most=6)),
    "mixed": _mixed(8, Style()),
    "whole-millions": _mixed(7, _PLAIN._replace(sizes=((5.3, 7), (5, 7), (5, 8.5)), whole=1, shut=0.05)),
    "whole-and-tiered": _mixed(5, Style(sizes=((5.5, 7.5), (4, 7)), whole=0.9, odd_rates=0.2, shut=0.1)),
    "one-beside-millions": _mixed(
        8, _PLAIN._replace(sizes=((6, 9), (0, 0.5), (0, 9)), whole=0.6, odd_rates=0.4, shut=0.7)
    ),
    "rules": _mixed(5, Style(products=(3, 5), sizes=((3, 5), (3, 5), (0, 8)), whole=0.2, rules=0.8)),
    "subsidies": _mixed(4, Style(subsidies=0.3, open_ends=0.4, routes=0.3)),
    "screened": _mixed(
        2, Style(products=(25, 60), sizes=((3, 6), (4, 7), (0, 8)), whole=0.25, routes=0.05), Floor
    ),
    "one-feature": Family(8, _one_feature, ExactSearch),
    "made-and-sold": Family(8, _made_and_sold, ExactSearch),
    "seasons": Family(6, _seasons, ExactSearch),
    "everything": Family(7, _everything, ExactSearch),
    "loose": Family(5, _loose, ExactSearch),
    "small-benchmark": Family(1, _small_benchmark, ExactSearch),
    "forced-markets": Family(4, markets_document, ExactSearch, "forced"),
    "forced-parts": Family(3, parts_document, ExactSearch, "forced"),
    "forced-stock": Family(4, stock_document, ExactSearch, "forced"),
    "forced-discounts": Family(2, year, ExactSearch, "forced"),
    "plants": Family(3, _plant, ExactSearch, "bulk"),
    "neighbours": Family(4, _plant, ExactSearch, "bulk", follows_neighbours=True),
    "catalogue": Family(1, _catalogue, Suggested),
    "budget": Family(1, _budget, Suggested),
}

_SLOTS = [name for name, family in FAMILIES.items() for _ in range(family.share)]


def family_of(seed: int) -> str:
    # The stride deals the families out evenly, so that any few dozen seeds are a fair sample.
    return _SLOTS[seed * 37 % len(_SLOTS)]


def document_of(seed: int) -> Table:
    family = family_of(seed)
    return {"name": f"{family} {seed}", **FAMILIES[family].document(seed)}


def seeds_of(families: Collection[str], start: int) -> Iterator[int]:
    return (seed for seed in count(start) if family_of(seed) in families)
