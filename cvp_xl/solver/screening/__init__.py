"""Prices the shared resources, to prove most choices before a solver sees the rest.

At any prices each product's best plan can be found alone, and the sum of those bests is a bound. So a flaw
in the search for prices can cost time, but not correctness.
"""
