"""Text and files to `Model`, and back. Internal: the public API is the `lumpwise` package."""
