"""Branch and bound for discounts in many periods, on linear programmes whose prices are checked here."""
