"""The served app, under the name that serving scripts import."""

from b3explore.views.screens.app import TITLE, App

__all__ = ["TITLE", "App"]
