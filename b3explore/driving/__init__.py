"""A person in the place of the strategy: their moves, checked and made by the real engine."""
