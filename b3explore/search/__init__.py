"""The search: events, strategies, the Criterion protocol and the readable engine."""
