"""Blocks of cell values to and from a Model, keeping each value's address for messages."""

from cvp_xl.tables.reading import Reading, read_model

__all__ = ["Reading", "read_model"]
