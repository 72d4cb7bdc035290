"""An alias of `screens.explorer`, which programs may import."""

from b3explore.views.screens.explorer import TreeExplorer

__all__ = ["TreeExplorer"]
