"""From an invariant space to a reduced model that a modeller might have written."""
