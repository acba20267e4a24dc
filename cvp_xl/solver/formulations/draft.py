"""A structure while it is being put together: the rows that its quantities will meet in."""

import math
from collections.abc import Mapping

from cvp_xl.model.data import Model, Resource, Rule
from cvp_xl.model.schedule import period_models, when
from cvp_xl.solver.formulations.structure import Quantity, Row, Scope, Terms
from cvp_xl.solver.goal import Goal


class Draft:
    def __init__(self, model: Model, goal: Goal) -> None:
        self.model, self.goal, self.periods = model, goal, period_models(model)
        self.quantities: list[Quantity] = []
        self.rows: list[Row] = []
        self.resource_rows: list[dict[str, list[int]]] = [{} for _ in self.periods]
        """By period and resource: the row for what is bought of it, then the one for its capacity."""
        self.balances: list[dict[str, int]] = [{} for _ in self.periods]
        self.rule_terms: list[dict[tuple[str, str], Terms]] = [{} for _ in self.periods]
        self.helping: set[tuple[str, str]] = set()
        """What a rule may want more of: (what it is on, key)."""
        for period, tables in enumerate(self.periods):
            for resource in tables.resources:
                self._open_resource(resource, period)
        for rule in model.rules:
            self._open_rule(rule)
        self.rewarded = {r.name for tables in self.periods for r in tables.resources if _pays_to_use(r)}
        """The resources of which a plan may gain by using more."""
        self.rewarded.update(key for on, key in self.helping if on == "use")

    def row(
        self, name: str, low: float, high: float, period: int | None = None, scope: Scope = "shared"
    ) -> int:
        self.rows.append(Row(name if period is None else name + when(self.model, period), low, high, scope))
        return len(self.rows) - 1

    def add(self, quantity: Quantity) -> Quantity:
        self.quantities.append(quantity)
        return quantity

    def has_rows_of(self, other: "Draft") -> bool:
        """Would a product without routes have the same pieces and terms in both?"""
        own, theirs = (
            (each.goal, len(each.model.products), each.resource_rows, each.rule_terms, each.helping)
            for each in (self, other)
        )
        return own == theirs

    def using(self, usage: Mapping[str, float], period: int) -> Terms:
        """The terms of one unit that takes these resources and components."""
        rows, rules, terms = self.resource_rows[period], self.rule_terms[period], []
        for name, amount in usage.items():
            if amount and name in rows:
                for row in rows[name]:
                    terms.append((row, amount))
                for row, weight in rules.get(("use", name), ()) if rules else ():
                    terms.append((row, weight * amount))
            elif amount:
                terms.append((self.balances[period][name], -amount))
        return terms

    def _open_resource(self, resource: Resource, period: int) -> None:
        """Until the resource has quantities of its own, its rows hold its limit."""
        names = ["bought"] * bool(resource.cost) + ["fits"] * bool(resource.steps)
        self.resource_rows[period][resource.name] = [
            self.row(f"{resource.name} {name}", -math.inf, resource.limit, period) for name in names
        ]

    def _open_rule(self, rule: Rule) -> None:
        low, high = -math.inf if rule.min is None else rule.min, math.inf if rule.max is None else rule.max
        sides = [(0.0, low, high)]
        if rule.on == "average":
            sides = [
                side for side in ((low, 0.0, math.inf), (high, -math.inf, 0.0)) if math.isfinite(side[0])
            ]
        on: str = "volume" if rule.on == "average" else rule.on
        name = f"rule {rule.name}"
        on = "kept" if rule.over == "any" and len(self.periods) > 1 else on
        for offset, least, most in sides:
            shared = None if rule.over == "each" else self.row(name, least, most)
            for period, terms in enumerate(self.rule_terms):
                row = self.row(name, least, most, period) if shared is None else shared
                for key, weight in rule.terms.items():
                    if weight != offset:
                        terms.setdefault((on, key), []).append((row, weight - offset))
                        if math.isfinite(least if weight > offset else most):
                            self.helping.add(("made" if on == "kept" else on, key))


def _pays_to_use(resource: Resource) -> bool:
    rates = [rate for _, rate in resource.cost]
    return min(rates, default=0.0) < 0 or (resource.pricing != "incremental" and rates != sorted(rates))
