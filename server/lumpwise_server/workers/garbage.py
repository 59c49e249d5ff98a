"""The cycle collector's settings for a process that holds large models."""

import gc

_YOUNG_OBJECTS = 50_000


def calm_collector() -> None:
    """Call after the imports. Models are many small objects in no cycle, so collecting them often only stalls."""
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
