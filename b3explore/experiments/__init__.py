"""The experiments of the paper, and benchmarks of speed and memory, as tables."""
