"""Searches and traces turned into batches for a browser: threads, pausing and questions. It knows no Panel."""
