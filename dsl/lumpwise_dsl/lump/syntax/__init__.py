"""The `.lump` text as statements, tokens and trees. Nothing here knows what a name stands for."""
