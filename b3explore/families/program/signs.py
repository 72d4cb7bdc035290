"""From what is typed, or pasted from a slide, to plain statements."""

import re
import unicodedata
from collections.abc import Iterator

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_SMALL_FRACTION = re.compile(rf"(\d+)? ?([¼-¾⅐-⅞]|[{_SUPERSCRIPTS}]+⁄[₀-₉]+)")
# In order. Slides made in the Symbol font keep its private code points.
_REWRITES = [
    (r"\\\\", ";"),
    (r"\\(?:begin|end)\{\w+\*?\}(?:\{[lcr@{}| ]*\})?", " "),
    (
        r"\\(?:q?quad|left|right|displaystyle|nonumber|notag)\b|\\[,;! \[\]]|[&$]",
        " ",
    ),
    (r"\\(?:text\w*|math\w+|mbox|operatorname)\s*\{([^{}]*)\}", r" \1 "),
    (r"\\[dt]?frac\{(\d+)\}\{(\d+)\}", r"(\1/\2)"),
    (r"\\le(?:q(?:slant)?)?(?![a-z])|<\s*=|=<|[≦⩽\uf0a3]", "≤"),
    (r"\\ge(?:q(?:slant)?)?(?![a-z])|>\s*=|=>|[≧⩾\uf0b3]", "≥"),
    (r"\\in(?![a-z])|[∊\uf0ce]", " ∈ "),
    (r"\\infty|(?<![\w.])inf(?:inity)?\b", "∞"),
    (r"\\(?:cdot|times)|[×·⋅∗]", "*"),
    (r"\\(max|min)", r"\1"),
    (r"\\([{}])", r"\1"),
    (r"_\{([\w,]+)\}", lambda found: "_" + found[1].replace(",", "_")),
    (r"[−–—‐‑\uf02d]", "-"),
    (r"==|\uf03d", "="),
    (r"\uf02b", "+"),
    (r"⁄", "/"),
    (r"[\u200b-\u200d\u2061-\u2064\ufeff]", ""),
    (r"(?:^|(?<=[\s;]))(?:#|//).*|^\s*(?:\\(?![a-z])|%).*|^\s*(?:[•▪◦‣]|\(?\d+\)|\d+\.(?=\s+[^\d\s]*\d))\s", " "),
]
_COMPILED = [(re.compile(pattern), rewrite) for pattern, rewrite in _REWRITES]
_SUBJECT_TO = re.compile(
    r"(?<![\w.])(?:subject\s+to|such\s+that|s\.\s?t\.?|s/t|st(?=\s*(?::|$)|\s+[\w(]))(?!\w)\s*:?", re.I
)
_GOES_ON = re.compile(r"[-+*≤≥=]\s*$")


def plain(line: str) -> str:
    """A power stays a power, and 2½ does not become 21/2."""
    line = _SMALL_FRACTION.sub(lambda found: f"({found[1] or 0}+{unicodedata.normalize('NFKC', found[2])})", line)
    line = unicodedata.normalize("NFKC", re.sub(f"[{_SUPERSCRIPTS}ⁿ]+", r"^\g<0>", line))
    for pattern, rewrite in _COMPILED:
        line = pattern.sub(rewrite, line)  # type: ignore[call-overload]
    return line


def statements(typed: str) -> Iterator[tuple[int, str]]:
    """Each with the number of its line. One that is broken over lines is put together again."""
    typed = re.sub(r"/\*.*?\*/", lambda found: "\n" * found[0].count("\n"), typed, flags=re.S)
    held: tuple[int, str] | None = None
    for number, line in enumerate(typed.splitlines(), 1):
        for at, part in enumerate(_SUBJECT_TO.sub(";", plain(line)).split(";")):
            part = part.strip()
            if held and part and not at and _continues(held[1], part):
                held = held[0], f"{held[1]} {part}"
            elif part or at:
                yield from [held] if held else []
                held = (number, part) if part else None
    yield from [held] if held else []


def _continues(before: str, part: str) -> bool:
    if _GOES_ON.search(before) and not re.search(r"[ZNR]\s*[_^]?\+$", before):
        return True
    if re.fullmatch(r"(?:max|min)(?:imi[sz]e|imum)?\s*:?|[\w.]+\s*:", before, re.I):
        return True
    is_sum = not re.search("[≤≥=]", part) and part[0] in "+-"
    return is_sum or (part[0] in "+≤≥=" and not re.search(r"[≤≥]|^(?:max|min)", before, re.I))
