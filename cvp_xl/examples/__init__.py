"""The models that the templates hold."""

from cvp_xl.model.data import Model, Product, Resource
from cvp_xl.model.questions import Change, Scenario

__all__ = ["paper", "starter"]


def paper() -> Model:
    """Section 4 of Tsai and Lin, with its misprints corrected. The best profit is 10,580."""

    def usage(material: float, labour: float, machine: float) -> dict[str, float]:
        return {"Material": material, "Labour": labour, "Machine": machine}

    return Model(
        name="Tsai and Lin",
        products=[
            Product("P1", [(600, 36), (1000, 32)], 1800, 6, usage(3.7, 4, 8)),
            Product("P2", [(600, 28), (900, 25)], 2100, 5, usage(3.6, 2, 6)),
            Product("P3", [(500, 30), (800, 28)], 2200, 4, usage(4, 3, 6)),
        ],
        resources=[
            Resource("Material", cost=[(5000, 1), (8000, 0.8), (10000, 0.7)]),
            Resource("Labour", cost=[(4000, 2), (6000, 3)]),
            Resource("Machine", steps=[(8000, 8000), (10000, 10000), (12000, 12000)]),
        ],
        targets=[*range(0, 10001, 1000), 10580, 11000, 12000],
    )


def starter() -> Model:
    """A month at a made-up candle workshop.

    Its scenarios name no product or resource, so they still hold when a user types over the rest.
    """

    def usage(wax: float, labour: float, line: float) -> dict[str, float]:
        return {"Wax": wax, "Labour": labour, "Pouring line": line}

    return Model(
        name="Candle workshop, one month",
        products=[
            Product(
                "Jar candle", [(2000, 14), (3200, 11)], 1500, 3.2, usage(0.25, 0.1, 0.05), min_volume=500
            ),
            Product("Pillar candle", [(1200, 18), (2000, 15)], 2200, 2.5, usage(0.6, 0.15, 0.1)),
            Product("Gift set", [(600, 39)], 3000, 11, usage(0.75, 0.5, 0.15), min_lot=200),
        ],
        resources=[
            Resource("Wax", cost=[(1000, 6), (None, 5)], unit="kg"),
            Resource("Labour", cost=[(480, 18), (640, 27)], unit="hours"),
            Resource("Pouring line", steps=[(160, 4000), (320, 7500), (480, 12000)], unit="hours"),
            Resource("Rent and admin", steps=[(0, 6000)]),
        ],
        targets=[0, 5000],
        scenarios=[
            Scenario("Prices fall", [Change("price", -0.05, percent=True)]),
            Scenario("Demand grows", [Change("demand", 0.2, percent=True)]),
        ],
    )
