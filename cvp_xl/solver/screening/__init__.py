"""Prices the shared resources, to prove most choices before CBC sees the rest. The only user of NumPy."""
