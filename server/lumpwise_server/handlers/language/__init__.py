"""Features of a `.lump` text. They answer from its present analysis, with or without errors."""
