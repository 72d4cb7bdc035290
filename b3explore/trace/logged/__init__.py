"""The trace of somebody else's search."""
