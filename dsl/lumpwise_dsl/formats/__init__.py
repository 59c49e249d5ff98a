"""The file formats: one folder each, listed in `registry`."""
