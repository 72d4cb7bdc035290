"""The mathematics: what a subset is worth, how to bound it, and how to guess a good one."""
