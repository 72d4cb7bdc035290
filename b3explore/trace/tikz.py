"""A drawing as a TikZ picture in plain ASCII, which needs no package but tikz."""

import re
import unicodedata

from b3explore.trace.drawing import COLOURS, Disc, Drawing, Edge, Part, Polygon

# TeX cannot measure much more than 16,000 points.
POINTS_PER_PIXEL, MOST_POINTS = 0.6, 12_000
_ANCHORS = {"start": "base west", "middle": "base", "end": "base east"}
_MATHS = {
    **dict(
        zip(
            "≤≥≠×·→←∞√±−…′²³",
            [
                "le",
                "ge",
                "ne",
                "times",
                "cdot",
                "to",
                "gets",
                "infty",
                "surd",
                "pm",
                "-",
                "ldots",
                "{}'",
                "{}^2",
                "{}^3",
            ],
            strict=True,
        )
    ),
    **{sign: sign for sign in "<>|*"},
    "\\": "backslash",
    "~": "sim",
}
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon"
_MATHS |= dict(zip(map(chr, range(ord("α"), ord("ω") + 1)), f"{_GREEK} phi chi psi omega".split(), strict=True))
_MATHS |= {letter: _MATHS[letter.lower()].title() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_SIGNS = {sign: "$" + "\\" * (len(name) > 1 and name.isalpha()) + name + "$" for sign, name in _MATHS.items()}
_SIGNS |= {sign: "\\" + sign for sign in "#$%&_{}"}
_SIGNS |= {"^": r"\^{}", "“": "``", "”": "''", '"': "''", "’": "'", "`": "{`}", "-": "{-}", "–": "--", "ß": r"\ss{}"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_FRACTION = re.compile("([¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+⁄[₀-₉]+)")


def written(drawing: Drawing) -> str:
    scale = min(POINTS_PER_PIXEL, MOST_POINTS / max(drawing.width, drawing.height))
    lines = [_command(part, scale) for part in drawing.parts]
    return "\n".join([r"\begin{tikzpicture}[inner sep=0pt]", *lines, r"\end{tikzpicture}", ""])


def _command(part: Part, scale: float) -> str:
    def at(x: float, y: float) -> str:
        return f"({scale * x:.2f}pt,{-scale * y:.2f}pt)"

    match part:
        case Edge(start, end, colour, thickness):
            return rf"\draw[draw={_colour(colour)},line width={scale * thickness:.2f}pt] {at(*start)} -- {at(*end)};"
        case Disc(mark, x, y, radius, fill, stroke):
            paint = f"fill={_colour(fill)},draw={_colour(stroke)},line width={scale * 1.5:.2f}pt"
            return rf"\draw[{paint}{',densely dotted' * (mark == 'open')}] {at(x, y)} circle ({scale * radius:.2f}pt);"
        case Polygon(_, corners, fill):
            return rf"\fill[fill={_colour(fill)}] {' -- '.join(at(*corner) for corner in corners)} -- cycle;"
    size = f"{scale * part.size:.1f}"
    font = rf"font=\sffamily\fontsize{{{size}}}{{{size}}}\selectfont,text={_colour(COLOURS['ink'])}"
    look = f"anchor={_ANCHORS[part.anchor]},{font}{',fill=white' * part.has_patch}"
    return rf"\node[{look}] at {at(part.x, part.y)} {{{escaped(part.words)}}};"


def _colour(code: str) -> str:
    if not code.startswith("#"):
        return code
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def escaped(words: str) -> str:
    """Nothing in it can act as a command. A sign that pdflatex has no glyph for is shown by its code point."""
    pieces = _FRACTION.split(unicodedata.normalize("NFC", words))
    return "".join(_fraction(piece) if at % 2 else "".join(map(_sign, piece)) for at, piece in enumerate(pieces))


def _fraction(spelled: str) -> str:
    above, below = unicodedata.normalize("NFKC", spelled).split("⁄")
    return rf"$\frac{{{above}}}{{{below}}}$"


def _sign(sign: str) -> str:
    if sign in _SIGNS:
        return _SIGNS[sign]
    if sign.isspace() or sign.isascii():
        return sign if sign.isprintable() else " "
    letter, *accents = list(unicodedata.normalize("NFD", sign))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"[U+{ord(sign):04X}]"
