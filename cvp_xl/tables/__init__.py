"""Blocks of cell values to and from a Model, keeping each value's address for messages."""
