"""Run with: panel serve apps/tree.py"""

from b3explore.views.app import TITLE, App

App("tree").servable(title=TITLE)
