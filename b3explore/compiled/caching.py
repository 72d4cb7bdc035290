"""Where the compiled kernel is kept between runs."""

import contextlib
import os
import stat
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import config, njit

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
can_cache = True


def compiled_once(function: Callable[..., int]) -> Callable[..., int]:
    """Numba keeps it beside the source or in the home folder, and raises if it can write to neither."""
    global can_cache
    with contextlib.suppress(RuntimeError):
        return njit(cache=True, **_OPTIONS)(function)
    given = config.CACHE_DIR  # type: ignore[attr-defined]
    try:
        config.CACHE_DIR = str(_private_folder())  # type: ignore[attr-defined]
        return njit(cache=True, **_OPTIONS)(function)
    except (RuntimeError, OSError):
        can_cache = False
        return njit(**_OPTIONS)(function)
    finally:
        config.CACHE_DIR = given  # type: ignore[attr-defined]


def _private_folder() -> Path:
    """The cache holds code, so nobody else may be able to write to it."""
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows the temporary folder is the user's own
    folder = Path(tempfile.gettempdir()) / f"b3explore-{user or 0}"
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if user is not None and (found.st_uid != user or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o022):
        raise PermissionError(folder)
    return folder
