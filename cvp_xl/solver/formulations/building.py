"""A model's structure: its flows first, then what their sizes ask of capacity."""

from cvp_xl.model.data import Model
from cvp_xl.model.features import is_plain
from cvp_xl.solver import memory
from cvp_xl.solver.formulations.bounds import most_volumes
from cvp_xl.solver.formulations.capacity import add_resources
from cvp_xl.solver.formulations.draft import Draft
from cvp_xl.solver.formulations.flows import Flows
from cvp_xl.solver.formulations.needs import most_needed
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.formulations.ties import add_ties
from cvp_xl.solver.formulations.tightening import tighten_quantities
from cvp_xl.solver.goal import Goal


def structure_of(model: Model, goal: Goal) -> Structure:
    draft, plain = Draft(model, goal), is_plain(model)
    flows = Flows(draft, [most_volumes(model, goal)] if plain else most_needed(draft))
    if plain:
        like = known.flows if (known := memory.current()) else []
        flows.add_plain_products(like)
        like[1:] = [flows]
    else:
        flows.add_products()
        tighten_quantities(draft.quantities, draft.rows)
        add_ties(draft, flows.volumes)
    add_resources(draft)
    curved = not plain and any(piece.slope for quantity in draft.quantities for piece in quantity.pieces)
    return Structure(
        goal, draft.quantities, draft.rows, model.periods, curved, has_components=bool(model.components)
    )
