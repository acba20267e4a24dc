"""The quantities of products: made, sold, scrapped and stored, with their set-ups and fixed costs."""

import math
from collections.abc import Mapping, Sequence

from cvp_xl.model.curves import EDGE
from cvp_xl.model.data import Maker, Product, Setup
from cvp_xl.solver.formulations.bounds import most_by_sales
from cvp_xl.solver.formulations.draft import Draft
from cvp_xl.solver.formulations.pieces import NOT_MADE, Span, price_lines, straight, volume_pieces
from cvp_xl.solver.formulations.structure import Kind, Quantity, Terms


class Flows:
    def __init__(self, draft: Draft, most: Sequence[Mapping[str, float]]) -> None:
        """`most` has, by period, a volume for each product and route that some best plan stays within."""
        self.draft, self.model, self.goal, self.most = draft, draft.model, draft.goal, most
        self.volumes: dict[str, list[tuple[int, float]]] = {}
        """By product or route, and period: its volume's index, and a fixed cost that its pieces leave out."""

    def add_products(self) -> None:
        draft, model = self.draft, self.model
        balanced = [p for p in model.products if not (model.sells_as_made(p) or model.is_process(p))]
        for period, rows in enumerate(draft.balances):
            for product in balanced:
                opening = -product.stock.opening if product.stock and not period else 0.0
                is_shared = product.name in model.components or product.name in model.outputs
                rows[product.name] = draft.row(
                    f"{product.name} balance", opening, opening, period, "shared" if is_shared else "own"
                )
        for period, tables in enumerate(draft.periods):
            sales = most_by_sales(tables, self.goal.most_sales)
            for product in tables.products:
                most_sold = sales.get(product.name, math.inf)
                if model.can_make(product):
                    self.making(product, period, most_sold)
                elif product.min_volume and not product.revenue:
                    draft.add(Quantity(product.name, "volume", [], [], [], period=period))
                if product.name in draft.balances[period]:
                    self.disposal(product, period, most_sold)

    def add_plain_products(self, like: Sequence["Flows"]) -> None:
        """In a plain model, a product that is just the same in one `like` it has the same quantity."""
        draft, most, sales = self.draft, self.most[0], most_by_sales(self.model, self.goal.most_sales)
        like = [other for other in like if other.draft.has_rows_of(draft) and not sales]
        for at, product in enumerate(self.model.products):
            name = product.name
            for other in () if product.routes else like:
                if other.model.products[at] is product and other.most[0][name] == most[name]:
                    ((index, _),) = other.volumes[name]
                    self.volumes[name] = [(len(draft.quantities), 0.0)]
                    draft.add(other.draft.quantities[index])
                    break
            else:
                self.making(product, 0, sales.get(name, math.inf))

    def making(self, product: Product, period: int, most_sold: float) -> None:
        if not product.routes:
            self.volume(product, product, "volume", period, [], most_sold)
            return
        row = self.draft.row(f"{product.name} routes", 0.0, 0.0, period, "own")
        total = self.volume(product, product, "total", period, [(row, -1.0)], most_sold)
        routes = [
            self.volume(product, route, "volume", period, [(row, 1.0)], math.inf) for route in product.routes
        ]
        self.tie_slivers(total, routes, period)

    def tie_slivers(self, total: Quantity, routes: Sequence[Quantity], period: int) -> None:
        """A sliver is too small to show in a row of volumes, so the binaries say where it comes from."""
        if _can_be_sliver(total):
            row = self.draft.row(f"{total.name} has a route", -math.inf, 0.0, period, "own")
            total.made_terms.append((row, 1.0))
            for route in routes:
                route.made_terms.append((row, -1.0))
        for route in filter(_can_be_sliver, routes):
            row = self.draft.row(f"{route.name} is part of it", -math.inf, 0.0, period, "own")
            route.made_terms.append((row, 1.0))
            total.made_terms.append((row, -1.0))

    def volume(
        self, product: Product, maker: Maker, kind: Kind, period: int, terms: Terms, most_sold: float
    ) -> Quantity:
        draft, key, closest = self.draft, product.key_of(maker), self.goal.aim == "closest"
        rules, balance = draft.rule_terms[period], draft.balances[period].get(key)
        most = min(
            self.most[period].get(key, math.inf), math.inf if maker.max_volume is None else maker.max_volume
        )
        lines, commitment = None, maker.min_volume
        if maker is product and product.revenue and balance is None:
            lines, most = price_lines(product, self.goal), min(most, most_sold)
            terms += rules.get(("sold", key), ())
        elif maker is product and balance is not None:
            commitment = 0.0 if product.revenue else commitment
            terms.append((balance, 1.0))
        terms += [*rules.get(("volume", key), ()), *draft.using(maker.usage, period)]
        if maker.yields:
            terms += [(draft.balances[period][name], each) for name, each in maker.yields.items() if each]

        made_terms, fixed, setup = list(rules.get(("made", key), ())), maker.fixed_cost, maker.setup
        # Where being made can pay, the solver must not count as made what the ledger finds to be zero.
        needed = ("made", key) in draft.helping or fixed < 0 or bool(fixed and closest)
        lasting, fixed = (fixed, 0.0) if len(draft.periods) > 1 else (0.0, fixed)
        self.volumes.setdefault(key, []).append((len(draft.quantities), lasting))
        if setup and setup.size is None:
            fixed += setup.cost
            made_terms += draft.using(setup.usage, period)
            needed = needed or self.may_pay(setup)
        span = Span(commitment, maker.min_lot, most, product.integer)
        pieces = volume_pieces(
            lines,
            span,
            fixed,
            maker.variable_cost,
            product.commission,
            counted=bool(made_terms),
            needed=needed,
        )
        quantity = draft.add(Quantity(key, kind, pieces, terms, made_terms, product.integer, period))
        if setup and setup.size:
            self.batches(quantity, setup, setup.size, period)
        return quantity

    def may_pay(self, setup: Setup) -> bool:
        """Could a plan gain by a set-up that it does not need?"""
        return self.goal.aim == "closest" or not self.draft.rewarded.isdisjoint(setup.usage)

    def batches(self, volume: Quantity, setup: Setup, size: float, period: int) -> None:
        spare = size - (min(EDGE, size) if not (volume.integer and size % 1 == 0) else 1.0)
        least = 0.0 if setup.full else -spare if self.may_pay(setup) else -size
        row = self.draft.row(f"{volume.name} in batches", least, 0.0, period, "own")
        volume.terms.append((row, 1.0))
        most = float(math.ceil(volume.most / size)) if math.isfinite(volume.most) else math.inf
        terms = [(row, -size), *self.draft.using(setup.usage, period)]
        self.draft.add(
            Quantity(volume.name, "batches", straight(0.0, most, -setup.cost), terms, [], True, period)
        )

    def disposal(self, product: Product, period: int, most_sold: float) -> None:
        draft, name, stock = self.draft, product.name, product.stock
        out = (draft.balances[period][name], -1.0)
        if product.revenue:
            span = Span(product.min_volume, 0.0, most_sold, product.integer)
            pieces = volume_pieces(price_lines(product, self.goal), span, commission=product.commission)
            terms = [out, *draft.rule_terms[period].get(("sold", name), ())]
            draft.add(Quantity(name, "sold", pieces, terms, [], product.integer, period))
        if product.scrap_cost is not None:
            draft.add(
                Quantity(
                    name, "scrapped", straight(0.0, math.inf, -product.scrap_cost), [out], [], period=period
                )
            )
        if stock:
            terms, most = (
                [out, *draft.using(stock.usage, period)],
                math.inf if stock.max is None else stock.max,
            )
            if period + 1 < len(draft.periods):
                pieces = straight(stock.min, most, -stock.holding_cost)
                terms.append((draft.balances[period + 1][name], 1.0))
            else:
                rate, base = stock.value - stock.holding_cost, -stock.value * stock.opening
                pieces = straight(max(stock.min, stock.closing), most, rate, base)
            draft.add(Quantity(name, "stock", pieces, terms, [], period=period))


def _can_be_sliver(quantity: Quantity) -> bool:
    first = quantity.pieces[:2]
    return len(first) == 2 and first[0] == NOT_MADE and first[1].low == (1.0 if quantity.integer else EDGE)
