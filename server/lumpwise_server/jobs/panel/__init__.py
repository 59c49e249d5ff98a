"""The content of the reduction panel."""
