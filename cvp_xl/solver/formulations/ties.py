"""What making one thing commits a plan to: the fixed cost of every period, its components, its stock."""

import math
from collections.abc import Mapping, Sequence

from cvp_xl.model.data import Product
from cvp_xl.solver.formulations.draft import Draft
from cvp_xl.solver.formulations.pieces import NOT_MADE, Piece
from cvp_xl.solver.formulations.structure import Quantity

Volumes = Mapping[str, Sequence[tuple[int, float]]]
"""By product or route, and period: its volume's index, and its fixed cost."""

_PERIODS_AHEAD = 4


def add_ties(draft: Draft, volumes: Volumes) -> None:
    """After the quantities have their bounds."""
    model, held = draft.model, dict[tuple[str, str], list[int]]()
    for index, quantity in enumerate(draft.quantities):
        if quantity.kind in ("sold", "stock"):
            held.setdefault((quantity.kind, quantity.name), []).append(index)
    kept = {key: _add_kept(draft, key, own) for key, own in volumes.items() if len(own) > 1}
    for product in model.products:
        name = product.name
        if name in volumes and name not in model.outputs:
            if (gate := kept.get(name)) is not None and not (product.stock and product.stock.opening):
                for index in held.get(("sold", name), ()):
                    _gate(draft, index, gate)
                for index in held.get(("stock", name), ()):
                    if draft.quantities[index].most < math.inf:
                        _gate(draft, index, gate)
            if product.stock and ("sold", name) in held:
                _stock_or_make(
                    draft, [index for index, _ in volumes[name]], held["sold", name], held["stock", name]
                )
        if model.components:
            _need_components(draft, product, volumes)


def _add_kept(draft: Draft, key: str, volumes: Sequence[tuple[int, float]]) -> int | None:
    """A quantity that is 1 if any is made in any period, where that has a cost or a rule asks."""
    cost, terms = math.fsum(cost for _, cost in volumes), list(draft.rule_terms[0].get(("kept", key), ()))
    if not (cost or terms):
        return None
    if cost < 0 or (cost and draft.goal.aim == "closest") or (terms and ("made", key) in draft.helping):
        row = draft.row(f"{key} is made at all", 0.0, math.inf, scope="own")
        terms.append((row, -1.0))
        for volume in (draft.quantities[index] for index, _ in volumes):
            if volume.most and (volume.pieces[0] == NOT_MADE or volume.pieces[0].low):
                volume.made_terms.append((row, 1.0))
    gate = len(draft.quantities)
    draft.add(Quantity(key, "kept", [NOT_MADE, Piece(1.0, 1.0, -cost, made=True)], terms, [], period=None))
    for index, _ in volumes:
        _gate(draft, index, gate)
    return gate


def _gate(draft: Draft, index: int, gate: int) -> None:
    quantity = draft.quantities[index]
    draft.quantities[index] = quantity._replace(gates=(*quantity.gates, gate))


def _need_components(draft: Draft, product: Product, volumes: Volumes) -> None:
    """The balances say so too, but only in a share so small that it leaves a solver much to search."""
    model = draft.model
    for maker in product.makers:
        for name in (name for name, amount in maker.usage.items() if amount and name in model.components):
            if (
                name in model.outputs
                or name == product.name
                or model.products[model.product_index[name]].stock
            ):
                continue
            for (user, _), (part, _) in zip(
                volumes.get(product.key_of(maker), ()), volumes[name], strict=False
            ):
                if draft.quantities[part].pieces[:1] == [NOT_MADE] and draft.quantities[user].most < math.inf:
                    _gate(draft, user, part)


def _stock_or_make(draft: Draft, made: Sequence[int], sold: Sequence[int], stock: Sequence[int]) -> None:
    """Orders that no set-up from now on can meet are in stock already (Wagner and Whitin's inequalities)."""
    quantities = draft.quantities
    orders = [quantities[index].pieces[0].low if quantities[index].pieces else 0.0 for index in sold]
    has_setup = [quantities[index].pieces[:1] == [NOT_MADE] for index in made]
    for first in range(1, len(made)):
        for last in range(first, min(first + _PERIODS_AHEAD, len(made))):
            if not has_setup[last]:
                break
            if orders[last]:
                row = draft.row(
                    f"{quantities[made[0]].name} stocked or made",
                    sum(orders[first : last + 1]),
                    math.inf,
                    first,
                    "implied",
                )
                quantities[stock[first - 1]].terms.append((row, 1.0))
                for period in range(first, last + 1):
                    quantities[made[period]].made_terms.append((row, sum(orders[period : last + 1])))
