"""The Numba engine for the minimum singular value. Only `kernel` and what it imports load Numba."""
