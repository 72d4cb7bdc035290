"""Calling one of b3explore's functions in a new Python process."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any


def command(function: Callable[[], object]) -> dict[str, Any]:
    """Arguments for `subprocess`. Unlike multiprocessing, this never runs the user's script again."""
    search_path = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH")]))
    return {
        "args": [sys.executable, "-P", "-c", f"from {function.__module__} import {function.__name__} as call; call()"],
        "env": {**os.environ, "PYTHONPATH": search_path},
    }
