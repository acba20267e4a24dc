"""Formulations, screening and running CBC."""
