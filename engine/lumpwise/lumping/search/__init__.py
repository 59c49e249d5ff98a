"""Finding the smallest invariant space. Nothing found here is shown before the checker accepts it."""
