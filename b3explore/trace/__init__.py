"""Recorded events, and what follows from them: the tree, sentences, the audit, the file format."""
