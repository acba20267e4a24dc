"""Live Excel: the ribbon's macros, the cell formulas, and the add-in that holds their VBA."""
