"""The ways in for somebody else's search: calls, JSON lines, .vbc files and SCIP."""
