"""Results in words, as JSON, as files and as SymPy objects."""
