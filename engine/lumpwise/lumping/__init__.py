"""Finding an exact lumping, and writing its reduced model."""
