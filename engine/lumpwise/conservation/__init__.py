"""Linear conservation laws: finding them, and turning their totals into parameters."""
