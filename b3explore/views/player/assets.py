"""The scripts and the stylesheet, as strings that need no server."""

import posixpath
import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "([\w./]+\.js)";\n', re.M)


def _read(name: str) -> str:
    return files("b3explore.views").joinpath("js", *name.split("/")).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """One module made of `entry` and all that it imports. Top-level names must be unique across js/."""
    parts: dict[str, str] = {}

    def gather(name: str) -> None:
        source = _read(name)
        for relative in _IMPORT.findall(source):
            if (needed := posixpath.normpath(posixpath.join(posixpath.dirname(name), relative))) not in parts:
                gather(needed)
        source = _IMPORT.sub("", source)
        parts[name] = source if name == entry else re.sub(r"^export ", "", source, flags=re.M)

    gather(entry)
    return "\n".join(parts.values())


@cache
def stylesheet() -> str:
    return "\n".join(_read(f"styles/{name}.css") for name in ("base", "tree", "side", "race", "devices", "data"))
