"""Why a model has no best plan, in the user's terms."""

from collections.abc import Sequence
from dataclasses import replace

from cvp_xl.errors import Problem
from cvp_xl.model.data import Model
from cvp_xl.solver.conflicts import Requirement, bare_model, smallest_conflict
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.optimise import optimise
from cvp_xl.wording import figure, listing

_MOST_LISTED = 20


def why_unbounded(model: Model, growing: Sequence[str]) -> tuple[Problem, ...]:
    """`growing` names the products and routes whose volume grows without end."""
    keys = set(growing)
    return tuple(
        Problem(
            model.where("products", index, *product.demand_field),
            f"profit has no limit, because nothing limits how much of {product.name} is made and sold. "
            "Give its last tier a bound, or limit a resource that it uses.",
        )
        for index, product in enumerate(model.products)
        if keys.intersection([product.name, *map(product.route_key, product.routes)])
    )


def why_infeasible(model: Model, deadline: float) -> tuple[Problem, ...]:
    """A sentence on the conflict, then each input that is part of it."""
    conflict = smallest_conflict(model, deadline)
    if not conflict:
        message = (
            "No plan meets every commitment, limit and rule, but the inputs at fault were not found. "
            "Give it a longer time limit, or look for a quantity held within 0.001 of an all-units bound."
        )
        return (Problem("", message),)
    sentence = _shortage(model, conflict, deadline) or (
        f"no plan can meet {_in_words(conflict)}{' together' if len(conflict) > 1 else ''}."
    )
    cells = [Problem(model.where(*item.path), f"{item.text}.") for item in conflict[:_MOST_LISTED]]
    advice = " Relax one of these:" if len(conflict) > 1 else " Relax it:"
    return (Problem("", sentence[0].upper() + sentence[1:] + advice), *cells)


def _shortage(model: Model, conflict: Sequence[Requirement], deadline: float) -> str | None:
    """Where one resource is in the conflict: how much of it the rest need."""
    limits = [item for item in conflict if item.path[0] == "resources"]
    if len(limits) != 1:
        return None
    demands = [item for item in conflict if item not in limits]
    index = int(limits[0].path[1])
    resource, bare = model.resources[index], bare_model(model, demands)
    priced = [replace(r, cost=[(None, 1.0)]) if r.name == resource.name else r for r in bare.resources]
    least = Incumbent(replace(bare, resources=priced), Goal(), 0.0, deadline)
    if not least.meets(optimise(least)) or not least.statement:
        return None
    one = len(demands) == 1
    need = f"{'needs' if one else 'need'} {resource.amount(least.statement.resources[index].used)}"
    return f"{_in_words(demands)} {need}; {figure(resource.limit)} can be had."


def _in_words(items: Sequence[Requirement]) -> str:
    committed = [item.owner for item in items if item.path[-1] == "min_volume"]
    if len(committed) < 2:
        return listing([item.text for item in items])
    others = [item.text for item in items if item.path[-1] != "min_volume"]
    return listing([f"the commitments for {listing(committed)}", *others])
