"""Expressions: their graph, the built-in functions, exact values and printing."""
