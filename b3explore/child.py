"""Calling one of b3explore's functions in a new Python process."""

import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

# The package comes from its own folder, and what lies beside it goes last: it must not hide the standard library.
_SCRIPT = """
import importlib.util as util, sys
sys.path.append({beside!r})
spec = util.spec_from_file_location("b3explore", {package!r})
sys.modules["b3explore"] = package = util.module_from_spec(spec)
spec.loader.exec_module(package)
from {module} import {function} as call
call()
"""


def command(function: Callable[[], object]) -> list[str]:
    """Arguments for `subprocess`. Unlike multiprocessing, this never runs the user's script again."""
    package = Path(__file__).with_stem("__init__")
    places = {"beside": str(package.parents[1]), "package": str(package)}
    return [
        sys.executable,
        "-P",
        "-c",
        _SCRIPT.format(module=function.__module__, function=function.__name__, **places),
    ]


def detached() -> dict[str, Any]:
    """Options for `Popen` with which a child outlives this program, and does not hear its Ctrl-C."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def cause_of_failure(code: int, errors: bytes) -> str:
    """Why a child ended: the signal that killed it, or the last thing that it said."""
    if code < 0:
        return f"it was ended by signal {-code}, {signal.strsignal(-code)}"
    return (errors.decode(errors="replace").strip().splitlines() or [f"it ended with the code {code}"])[-1][:300]
