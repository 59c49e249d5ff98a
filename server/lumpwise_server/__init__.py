"""The Lumpwise language server."""
