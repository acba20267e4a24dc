"""Which structures are searched in bulk. Deciding that needs no NumPy."""

from cvp_xl.solver import memory
from cvp_xl.solver.formulations.default import is_one_run
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.screening.owners import Owners, owners_of

_LEAST_CHOICES = 4
_LEAST_IN_A_STUDY = 12
"""Quantities."""

_MOST_ROWS = 64
_MOST_CELLS = 10_000


def for_bulk(structure: Structure) -> Owners | None:
    """The owners, with every row shared; None if another way is better."""
    if (
        structure.goal.aim == "closest"
        or len(structure.periods) > 1
        or len(structure.quantities) > _MOST_CELLS
    ):
        return None
    has_many_choices = _choices(structure) >= _LEAST_CHOICES
    if not (has_many_choices or _is_a_neighbour(structure)):
        return None
    if structure.open_ended or any(quantity.gates for quantity in structure.quantities):
        return None
    if (owners := owners_of(structure, _MOST_ROWS)) is None:
        return None
    if not has_many_choices and (owners.markets or owners.products < 2 * len(owners.shared)):
        return None
    rows = sorted([*owners.shared, *owners.markets])
    widths = [len(structure.quantities[index].pieces) + 1 for index in owners.singles]
    widths += [len(block.corners) for block in owners.blocks]
    fits = 0 < len(rows) <= _MOST_ROWS and max(widths) * len(widths) <= _MOST_CELLS
    return owners._replace(shared=rows, markets=[]) if fits else None


def _choices(structure: Structure) -> int:
    """The resources with discounts or levels. Their choices multiply."""
    resources = (quantity for quantity in structure.quantities if quantity.of_resource)
    return sum(not is_one_run(resource, structure.goal) for resource in resources)


def _is_a_neighbour(structure: Structure) -> bool:
    """Then even a small tree pays, since it is carried from each solve to the next."""
    known = memory.current()
    if not (known and known.has_solved) or structure.goal.watches_sales:
        return False
    quantities = structure.quantities
    return len(quantities) >= _LEAST_IN_A_STUDY and not any(quantity.integer for quantity in quantities)
