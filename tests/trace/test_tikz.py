import re

import pytest

import b3explore as b3
from b3explore.trace.tikz import escaped


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (r"\input{x}%", r"$\backslash$input\{x\}\%"),
        ("a_1^^5c & #2 ~$", r"a\_1\^{}\^{}5c \& \#2 $\sim$\$"),
        ("z ≤ 41¼, 40⁵⁄₉", r"z $\le$ 41$\frac{1}{4}$, 40$\frac{5}{9}$"),
        ("Δp é\n日", r"$\Delta$p \'{e} [U+65E5]"),
    ],
)
def test_words_stay_words(words, expected):
    assert escaped(words) == expected


def test_it_has_the_parts_of_the_svg_and_no_command_of_the_users():
    with b3.log(show=False) as tree:
        tree.prune(tree.node(tree.node(bound=1), r"}\end{document}", 2, note=r"\def"), "infeasible")
    tikz, svg = tree.trace.to_tikz(), tree.trace.to_svg()
    assert (tikz.count("\n\\node"), tikz.count("\n\\fill")) == (svg.count("<text"), svg.count("<polygon"))
    assert tikz.isascii()
    assert re.findall(r"\\(?:end|def)\b.*", tikz) == [r"\end{tikzpicture}"]
