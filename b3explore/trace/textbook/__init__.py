"""The trace of the textbook loop."""
