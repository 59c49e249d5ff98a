"""Exact and modular arithmetic on right-hand sides. Nothing here knows what a lumping is."""
