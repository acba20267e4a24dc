"""A stocked product's quantities over all the periods, taken as one chain."""

from typing import NamedTuple

from cvp_xl.solver.formulations.pieces import NOT_MADE
from cvp_xl.solver.formulations.structure import Quantity, Structure
from cvp_xl.solver.screening.blocks import Group

KINDS = ("volume", "sold", "scrapped", "stock")
VOLUME, SOLD, SCRAPPED, STOCK, MADE, KEPT = range(6)
"""A chain's figures in each period. The last two are 1 or 0, and the first period has `KEPT`."""


class Chain(NamedTuple):
    """`slots` has, by period, the index of each of the `KINDS` of quantity, or None."""

    slots: list[list[int | None]]
    kept: int | None
    opening: float
    in_lots: bool
    is_opening_made: bool = False
    """The opening stock counts as part of a lot in the first period, whose set-up is then free."""

    @property
    def members(self) -> list[int]:
        return [
            index for index in (*(i for period in self.slots for i in period), self.kept) if index is not None
        ]


def chain_of(structure: Structure, group: Group) -> Chain | None:
    """None for anything more than making, selling, scrapping and storing."""
    quantities, periods = structure.quantities, len(structure.periods)
    if periods < 2 or len(group.rows) != periods or structure.goal.watches_sales:
        return None
    slots: list[list[int | None]] = [[None] * len(KINDS) for _ in range(periods)]
    for index in group.members:
        if quantities[index].kind not in KINDS:
            return None
        slots[quantities[index].period or 0][KINDS.index(quantities[index].kind)] = index
    if any(period[VOLUME] is None or period[STOCK] is None for period in slots):
        return None
    volumes = [quantities[period[VOLUME] or 0] for period in slots]
    kept = [
        g for g in volumes[0].gates if (quantities[g].kind, quantities[g].name) == ("kept", volumes[0].name)
    ]
    if kept and any(structure.rows[row].scope == "own" for row, _ in quantities[kept[0]].terms):
        return None
    chain = Chain(slots, kept[0] if kept else None, -structure.rows[group.rows[0]].low, False)
    has_setups = any(volume.most and volume.pieces[0] == NOT_MADE for volume in volumes)
    if has_setups and _suits_lots(structure, chain):
        return chain._replace(in_lots=True)
    eased = chain._replace(in_lots=True, is_opening_made=True)
    # With more than it can hold there may be no plan, which the eased chain would hide.
    is_held = all(chain.opening <= quantities[period[STOCK] or 0].most for period in slots)
    if has_setups and is_held and volumes[0].pieces[-1].made and _suits_lots(structure, eased):
        return eased
    counted = (row for volume in volumes for row, _ in volume.made_terms)
    return None if any(structure.rows[row].scope != "implied" for row in counted) else chain


def least_stock(structure: Structure, chain: Chain) -> list[float] | None:
    """By period, the stock that every plan has; None if that depends on what the plan sells."""
    levels, level = [], 0.0 if chain.is_opening_made else chain.opening
    for period in chain.slots:
        sold = _or_nothing(structure, period[SOLD])
        least = _or_nothing(structure, period[STOCK]).pieces[0].low
        level = max(level - sold.pieces[0].low, least)
        if level > least and sold.most > sold.pieces[0].low:
            return None
        levels.append(level)
    return levels


def _suits_lots(structure: Structure, chain: Chain) -> bool:
    is_simple = all(
        period[SCRAPPED] is None
        and sum(p != NOT_MADE for p in structure.quantities[period[VOLUME] or 0].pieces) <= 1
        for period in chain.slots
    )
    return is_simple and least_stock(structure, chain) is not None


def _or_nothing(structure: Structure, index: int | None) -> Quantity:
    return Quantity("", "sold", [NOT_MADE], [], []) if index is None else structure.quantities[index]
