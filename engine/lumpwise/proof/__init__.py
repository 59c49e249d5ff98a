"""All that "proved" rests on. It imports nothing else from the engine, and so no search."""
