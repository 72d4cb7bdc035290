"""Run with: panel serve apps/compare.py"""

from b3explore.views.app import TITLE, App

App("compare").servable(title=TITLE)
