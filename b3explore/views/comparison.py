"""An alias of `screens.comparison`, which programs may import."""

from b3explore.views.screens.comparison import Comparison

__all__ = ["Comparison"]
