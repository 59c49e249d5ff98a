"""Questions about an analysed `.lump` text, answered as plain data."""
