"""The scripts and the stylesheet, as strings that need no server."""

import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.M)


def _read(name: str) -> str:
    return (files(__package__) / "js" / name).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """One module made of `entry` and all that it imports. Top-level names must be unique across js/."""
    parts: dict[str, str] = {}

    def gather(name: str) -> None:
        source = _read(name)
        for needed in _IMPORT.findall(source):
            if needed not in parts:
                gather(needed)
        source = _IMPORT.sub("", source)
        parts[name] = source if name == entry else re.sub(r"^export ", "", source, flags=re.M)

    gather(entry)
    return "\n".join(parts.values())


@cache
def stylesheet() -> str:
    return _read("style.css")
