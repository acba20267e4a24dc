"""Products, from CVP_Products and every table that has rows for them."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from cvp_xl.model import curves
from cvp_xl.model.curves import RevenuePricing, Tier
from cvp_xl.model.data import Product, Resource, Route
from cvp_xl.tables import catalogue
from cvp_xl.tables.keywords import REVENUE_PRICING
from cvp_xl.tables.measures.figures import is_percentage
from cvp_xl.tables.names import Directory
from cvp_xl.tables.parts.amounts import Listed, Matrix
from cvp_xl.tables.parts.bend_points import BendPoints
from cvp_xl.tables.parts.earnings import Earnings
from cvp_xl.tables.parts.locations import Cells
from cvp_xl.tables.parts.packed_rows import PackedRows
from cvp_xl.tables.parts.product_list import Maker, ProductList
from cvp_xl.tables.parts.setups_and_stock import Setups, Stocks
from cvp_xl.tables.shape.headers import Namesakes
from cvp_xl.tables.shape.sifting import Sifted
from cvp_xl.tables.shape.sums import is_close, size_of
from cvp_xl.wording import figure, listing

_NOT_READ: Sequence[Tier] = ((None, 0.0),)
"""Stands in for prices whose absence another message explains."""


class ProductReader:
    """Keeps the rows that each product came from, to give its cells later."""

    def __init__(self, sifted: Sifted) -> None:
        tables = sifted.tables
        self.table, self.revenue = tables[catalogue.PRODUCTS], tables[catalogue.REVENUE]
        self.usage, self.routes = tables[catalogue.USAGE], tables[catalogue.ROUTES]
        self.list = products = ProductList(self.table, self.routes, sifted.products)
        self.are_margins = self._take_margins_for_prices()
        self.points = BendPoints(self.revenue, "price")
        self.tier_rows = dict(products.rows_in(self.revenue))
        self.own_usage, self.matrix, self.route_usage = (
            Matrix(t, sifted) for t in (self.table, self.usage, self.routes)
        )
        self.usage_rows = {
            index: products.one_row(self.usage, index, rows, "usage")
            for index, rows in (products.rows_in(self.usage) if self.usage.layout.by_resource else {}).items()
        }
        self.uses, self.yields = (Listed(t, products, sifted) for t in (self.usage, tables[catalogue.YIELDS]))
        self.setups, self.stocks = Setups(products, sifted), Stocks(products, sifted)
        self.own_demands: set[int] = set()

    def _take_margins_for_prices(self) -> bool:
        columns = self.revenue.columns
        if "Margin" in columns and columns.keys().isdisjoint(("Unit price", "Total revenue")):
            columns["Unit price"] = columns.pop("Margin")
            return True
        self.revenue.leave_unread("Margin")
        return False

    def usage_of(self, index: int) -> dict[str, float]:
        usage = self.matrix.amounts(self.usage_rows[index]) if index in self.usage_rows else {}
        if self.own_usage.columns:
            usage |= self.own_usage.amounts(self.list.rows[index])
        return usage | self.uses.amounts.get((index, None), {}) if self.uses.amounts else usage

    def read(self, resources: Sequence[Resource]) -> list[Product]:
        table, products = self.table, []
        self.earnings = earnings = self._earnings(resources)
        records, routes, demands = (
            table.records(but="Variable cost"),
            self._routes(),
            table.numbers("Demand", limits=True),
        )
        has_plan = any(record.get("current_volume") for record in records.values())
        has_pricing = any(t.has_values("Pricing") for t in (table, self.revenue))
        for index, (row, name) in enumerate(zip(self.list.rows, self.list.directory.names, strict=True)):
            fields = records.pop(row)
            pricing = self._pricing(index, fields.get("revenue_pricing")) if has_pricing else "incremental"
            tiers, self.tier_rows[index] = self.points.tiers(name, self.tier_rows.get(index, ()), pricing)
            if not tiers and row in earnings.prices:
                tiers = [(None, earnings.prices[row])]
            if (demand := demands[row]) is not None:
                tiers = self._with_demand(index, tiers, pricing or "incremental", demand)
            if "Current volume" in table.guessed and not has_plan:
                fields.pop("current_volume", None)
            if row in earnings.costs:
                fields["variable_cost"] = earnings.costs[row]
            if row in earnings.shares:
                fields["commission"] = fields.get("commission", 0.0) + earnings.shares[row]
            fields["revenue_pricing"] = pricing or "incremental"
            if routes or self.yields.amounts or self.setups.found or self.stocks.found:
                fields.update(
                    self._of_maker((index, None)),
                    routes=routes.get(index, ()),
                    stock=self.stocks.found.get(index),
                )
            products.append(
                Product(name, tiers or self._no_tiers(index, fields), usage=self.usage_of(index), **fields)
            )
        self.are_margins |= earnings.are_margins
        self._point_out_doubts(products)
        return products

    def _earnings(self, resources: Sequence[Resource]) -> Earnings:
        rates = {resource.name: resource.cost[0][1] for resource in resources if resource.cost}
        indices = {row: index for index, row in enumerate(self.list.rows)}

        def paid(row: int, resource: str | None) -> float:
            usage = self.usage_of(indices[row]) if row in indices else {}
            return sum(
                rates.get(name, 0.0) * amount for name, amount in usage.items() if resource in (None, name)
            )

        priced = {
            self.list.rows[i]
            for i, rows in self.tier_rows.items()
            if len(rows) > 1 or not self.revenue.is_bare(rows[0])
        }
        return Earnings(self.table, priced, paid, Namesakes(Directory(list(rates))))

    def _of_maker(self, maker: Maker) -> dict[str, Any]:
        return {"yields": self.yields.amounts.get(maker, {}), "setup": self.setups.found.get(maker)}

    def _pricing(self, index: int, own: RevenuePricing | None) -> RevenuePricing | None:
        """None where it was refused."""
        row, name = self.list.rows[index], self.list.directory.names[index]
        if beside_prices := self.points.pricing(name, self.tier_rows.get(index, ()), REVENUE_PRICING):
            if own not in (None, beside_prices[1]):
                message = f"{name}'s pricing differs from the one at {self.table.address(row, 'Pricing')}."
                self.revenue.refuse(beside_prices[0], "Pricing", f"{message} Give it once.")
            return beside_prices[1]
        return own or ("incremental" if self.table.cells("Pricing")[row] is None else None)

    def _with_demand(
        self, index: int, tiers: Sequence[Tier], pricing: RevenuePricing, demand: float
    ) -> Sequence[Tier]:
        """A bound in CVP_Revenue has the last word."""
        row, name = self.list.rows[index], self.list.directory.names[index]
        if tiers and tiers[-1][0] is None:
            self.own_demands.add(index)
            return curves.with_limit(tiers, pricing, demand)
        if tiers and tiers[-1][0] != demand:
            found = f"this demand is not read, since CVP_Revenue ends {name} at {figure(tiers[-1][0] or 0)}."
            self.table.warn(row, "Demand", f"{found} Make them agree, or clear one.")
        elif not tiers and demand:
            self.table.warn(
                row, "Demand", f"{name} has no price, so it is not sold. Give it one, or clear this."
            )
        return tiers

    def _no_tiers(self, index: int, fields: Mapping[str, Any]) -> Sequence[Tier]:
        """A product may go unsold if it serves any other purpose."""
        products, name = self.list, self.list.directory.names[index]
        is_component = name in self.uses.named or any(
            index in m.table.component_columns for m in (self.matrix, self.route_usage)
        )
        yields = fields.get("yields") or any(route.yields for route in fields.get("routes", ()))
        if (
            is_component
            or yields
            or name in self.yields.named
            or fields.get("stock")
            or "scrap_cost" in fields
        ):
            return ()
        misspelt = f' Did you mean "{name}"?' in products.hints
        if not (self.revenue.broken or self.table.broken or misspelt or products.directory.is_repeat(index)):
            header = self.earnings.price_header
            advice = "Give it one." if header in self.table.columns else "Give it a row in CVP_Revenue."
            self.table.refuse(products.rows[index], header, f"{name} has no price. {advice}")
        return _NOT_READ

    def _routes(self) -> dict[int, list[Route]]:
        records, routes = self.routes.records(), dict[int, list[Route]]()
        for index, rows in self.list.route_rows.items():
            routes[index] = []
            for row, name in rows:
                usage, listed = self.route_usage.amounts(row), self.uses.amounts.get((index, name), {})
                for item in usage.keys() & listed.keys():
                    found = (
                        f"this is also given at {self.route_usage.cells(row)['usage', item]}. Give it once."
                    )
                    self.usage.refuse(self.uses.rows[index, name][item], "Amount", found)
                routes[index].append(
                    Route(name, usage=usage | listed, **self._of_maker((index, name)), **records[row])
                )
        return routes

    def _point_out_doubts(self, products: Sequence[Product]) -> None:
        table, rows = self.table, self.list.rows
        self._point_out_missing_usage(products)
        prices = table.cells("Unit price")
        given = [
            (row, p) for row, p in zip(rows, products, strict=True) if prices[row] is not None and p.revenue
        ]
        for row, product in [
            pair for pair in given if not is_close(size_of(prices[pair[0]]), pair[1].revenue[0][1])
        ][:1]:
            if row not in self.earnings.prices:
                found = f"this price is not read, since CVP_Revenue gives {product.name}'s."
                table.warn(row, "Unit price", f'{found} Clear it, or start its header with "Note".')
        shares = table.cells("Commission")
        if "Commission" in table.columns and not table.qualifiers_of("Commission").percent:
            for row in [
                row for row in rows if 0 < size_of(shares[row]) < 1 and not is_percentage(shares[row])
            ][:1]:
                found = (
                    f"this is read as {size_of(shares[row]):.4g} of revenue, not as an amount for each unit."
                )
                table.warn(row, "Commission", f"{found} If that is right, format it as a percentage.")
        if self.are_margins and self.earnings.costs and not self.earnings.are_margins:
            found = "the variable costs are taken off the margins in CVP_Revenue."
            table.warn(
                table.header_row,
                self.earnings.cost_column,
                f"{found} If they are in them already, clear them.",
            )

    def _point_out_missing_usage(self, products: Sequence[Product]) -> None:
        if self.own_usage.columns or not (self.usage.resource_columns or self.uses.named):
            return
        covered = {*self.usage_rows, *self.list.route_rows, *(index for index, _ in self.uses.amounts)}
        missing = [
            index
            for index, product in enumerate(products)
            if index not in covered and product.revenue and product.name not in self.yields.named
        ]
        if missing:
            names = listing([products[index].name for index in missing])
            message = f"CVP_Usage has no row for {names}, so no resources are charged. If that is right, add"
            self.table.warn(
                self.list.rows[missing[0]], None, f"{message} the name there and leave its row blank."
            )

    def keep_only_addresses(self) -> None:
        """After this only `cells` works, which is all that the model holds on to."""
        count = len(self.list.rows)
        self._tiers_at = PackedRows(self.tier_rows, count)
        self._usage_at = PackedRows({index: (row,) for index, row in self.usage_rows.items()}, count)
        del self.tier_rows, self.usage_rows, self.earnings.costs
        self.list.rows = array("i", self.list.rows)
        for holder in (self.points, self.matrix, self.own_usage):
            holder.keep_only_addresses()

    def cells(self, index: int) -> Cells:
        table, row = self.table, self.list.rows[index]
        cells: Cells = {(): table.address(row)} | table.field_cells(row)
        cells[("variable_cost",)] = table.address(row, self.earnings.cost_column)
        if row in self.earnings.shares and "Commission" not in table.columns:
            cells[("commission",)] = cells[("variable_cost",)]
        cells |= self.points.cells("revenue", self._tiers_at[index])
        if row in self.earnings.prices:
            cells[("revenue",)] = cells["revenue", 0, 1] = table.address(row, self.earnings.price_header)
        if index in self.own_demands:
            last = max(len(self._tiers_at[index]) - 1, 0)
            cells[("revenue",)] = cells["revenue", last] = cells["revenue", last, 0] = table.address(
                row, "Demand"
            )
        cells |= self.own_usage.cells(row) | self._cells_of((index, None)) | self.stocks.cells(index)
        for usage_row in self._usage_at[index]:
            cells |= self.matrix.cells(usage_row)
        for number, (row, name) in enumerate(self.list.route_rows.get(index, [])):
            inner: Cells = {(): self.routes.address(row, "Route")} | self.route_usage.cells(row)
            inner |= self.routes.field_cells(row) | self._cells_of((index, name))
            cells |= {("routes", number, *path): cell for path, cell in inner.items()}
        return cells

    def _cells_of(self, maker: Maker) -> Cells:
        return self.uses.cells(maker) | self.yields.cells(maker) | self.setups.cells(maker)
