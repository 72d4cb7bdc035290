"""Branch and bound as the books teach it: one bound to a node, and three reasons to close it."""
