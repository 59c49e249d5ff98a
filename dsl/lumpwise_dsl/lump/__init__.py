"""The `.lump` language: its syntax, its semantics, its writer and its formatter."""
