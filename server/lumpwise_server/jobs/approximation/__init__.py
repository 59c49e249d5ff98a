"""Approximations: the search for them, and what it gives."""
