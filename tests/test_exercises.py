"""The mistakes that students are likely to make fail, each with a hint of its own that keeps the solution back."""

import runpy
from math import comb

import numpy as np
import pytest

import b3explore as b3
from tests.test_notebooks import COURSE

EXERCISES = runpy.run_path(str(COURSE / "exercises.py"))
_, PEOPLE, REACH = EXERCISES["villages"]()
FIRST_STEPS, HALVED = b3.example().gain, b3.example("random", 10, 4, seed=3).gain / 2
SEARCH = """
def search(items, capacity, ceiling):
    best, open_nodes = 0, [(0, capacity, items)]
    while open_nodes:
        value, room, rest = open_nodes.pop()
        best = max(best, value)
        if not rest or ceiling(value, room, rest) <= best:
            continue
        (worth, weight), others = rest[0], rest[1:]
        open_nodes.append((value, room, others))
        if weight <= room:
            open_nodes.append((value + worth, room - weight, others))
    return best
"""


def search(old, new):
    assert old in SEARCH
    exec(SEARCH.replace(old, new), namespace := {})
    return namespace["search"]


def msv(gain, rows):
    return np.linalg.svd(gain[rows], compute_uv=False)[-1]


def shifted(gain, shift):
    return gain.T @ gain - shift * np.eye(gain.shape[1])


def relaxed(combine):
    return lambda G, F, C, k, v: combine(((G @ v) ** 2)[F].sum(), np.sort(((G @ v) ** 2)[C])[::-1], k - len(F))


def served(stations):
    return PEOPLE[REACH[stations].any(axis=0)].sum()


def own(ceiling, count=8):
    return b3.record(list("abcdefghijklmn")[:count], 3, criterion=b3.Bounded(lambda rows: sum(rows) % 7, ceiling))


# exercise: what would give it away, and each mistake with words from the hint that it should get
MISTAKES = {
    "0.1": (["35.75", "6/8"], [(23, "whole items"), (40, "more than the sack"), (38.83, "root's"), (30, "keep track")]),
    "0.2": (
        ["<=", "append"],
        [
            (search("if weight <= room", "if True"), "overweight"),
            (search("weight <= room", "weight < room"), "exact fit"),
            (search("open_nodes.append((value, room, others))", "pass"), "both children"),
            (search("rest) <= best", "rest) >= best"), "nothing at all"),
            (search("max(best, value)", "max(best, ceiling(value, room, rest))"), "fraction"),
            (search(" or ceiling(value, room, rest) <= best", ""), "brute force"),
            (search("rest) <= best", "rest) < 0"), "brute force"),
            (search("(value, room, others)", "(value, room, rest)"), "never ends"),
            (search("    return best", ""), "returns nothing"),
        ],
    ),
    "0.3": (["(a) and (d)"], [("d", "(a)"), ("abd", "(b)"), ("acd", "(c)"), ("a", "(d)"), ("x", "letters")]),
    "0.4": (["(c) and (d)"], [("acd", "step 32"), ("bcd", "be packed"), ("d", "promise"), ("c", "may be cut")]),
    "0.5": (
        ["3.38"],
        [(2, "final answer"), (4.83, "out of date"), (2.75, "in hand"), (37.38, "a ceiling"), (0.1, "share")],
    ),
    "1.1": (["P2"], [(("F3", "F200"), "broken"), (("T201", "F200"), "another's"), ((0, 8), "labels")]),
    "1.2": (["24"], [(23, "within the year"), (48, "candidates"), (14, "each second"), (25, "one fewer")]),
    "2.1": (
        ["comb"],
        [
            (lambda node, n: comb(len(node[1]), n), "already taken"),
            (lambda node, n: comb(len(node[0] + node[1]), n), "lack a fixed row"),
            (lambda node, n: comb(len(node[0] + node[1]), n - len(node[0])), "second time"),
            (lambda node, n: 15, "by hand"),
        ],
    ),
    "2.2": (
        ["84"],
        [
            (comb(9, 4), "four places"),
            (comb(10, 3), "still a candidate"),
            (comb(10, 4), "not for the fixed"),
            (411, "cut"),
        ],
    ),
    "3.1": (
        ["cholesky("],
        [
            (lambda G, B: np.linalg.det(shifted(G, B**2)) > 0, "product"),
            (lambda G, B: np.linalg.eigvalsh(shifted(G, B))[0] > 0, "wrong B"),
            (lambda G, B: np.linalg.eigvalsh(shifted(G, B**2))[-1] > 0, "Which eigenvalues"),
            (lambda G, B: np.linalg.eigvalsh(shifted(G.T, B**2))[0] > 0, "n x n"),
            (lambda G, B: np.linalg.eigvalsh(G.T @ G - B**2)[0] > 0, "every entry"),
            (lambda G, B: np.linalg.svd(G)[1][-1] > B, "do without"),
            (lambda G, B: np.linalg.cholesky(shifted(G, B**2)) is not None, "Catch it"),
        ],
    ),
    "3.2": (
        ["1.93", "MSV"],
        [(msv(FIRST_STEPS, [4, 8, 1, 5]) ** 2, "B²"), (3.618, "α"), (2.652, "step 48"), (2.814, "What question")],
    ),
    "4.1": (
        ["argm"],
        [
            (lambda choice: choice.alpha.argmax() if choice.first == "up" else choice.alpha.argmin(), "position"),
            (lambda choice: choice.candidates[choice.alpha.argmax()], "side is down"),
            (lambda choice: choice.candidates[choice.alpha.argmin()], "side is up"),
        ],
    ),
    "4.2": (
        ["swaps", "conflict"],
        [
            (b3.Strategy(rule="conflict"), "pairs"),
            (b3.Strategy(start="swaps"), "pairs"),
            (b3.Strategy(pairs=True), "start"),
            ("b3plus", "of your own"),
        ],
    ),
    "5.1": (
        [".new"],
        [
            (lambda event: event.kind == "bound", "not yet good enough"),
            (lambda event: event.new > 2.3, "kind first"),
            (lambda event: None, "never returns True"),
            (lambda event: event.kind == "bound" and event.old > 2.3, "long after"),
        ],
    ),
    "5.2": (
        ["square"],
        [
            (lambda _, rows: msv(HALVED, rows) ** 2, "upward ceiling is too low"),
            (lambda *_: 99, "loose"),
            (lambda *_: 0, "too low"),
        ],
    ),
    "6.1": (
        ["range(2"],
        [
            (range(23, 41), "XMEAS23 could"),
            (range(22, 40), "XMEAS41 could"),
            ([f"XMEAS{number}" for number in range(23, 41)], "XMEAS41 could"),
            (range(21, 41), "XMEAS22 is no analyser"),
        ],
    ),
    "6.2": (["4", "four"], [(3, "still lose"), (5, "fewer"), (9.3, "a number of")]),
    "7.1": (
        ["sort", "richest"],
        [
            (relaxed(lambda own, ranked, left: own + ranked[:left].sum()), "square"),
            (relaxed(lambda own, ranked, left: (own + ranked[-left:].sum()) ** 0.5), "optimist"),
            (relaxed(lambda own, ranked, left: ranked[:left].sum() ** 0.5), "worth something"),
            (relaxed(lambda own, ranked, left: (own + ranked[:5].sum()) ** 0.5), "how many places"),
            (relaxed(lambda own, ranked, left: (own + ranked.sum()) ** 0.5), "every candidate"),
        ],
    ),
    "7.2": (["7", "seven"], [(6, "reach only"), (8, "fewer"), (2, "a number of")]),
    "8.1": (
        ["sum", "adds"],
        [
            (lambda fixed, free: served(fixed + free), "100 nodes"),
            (lambda fixed, free: served(fixed), "not optimistic"),
            (lambda fixed, free: max(served([*fixed, row]) for row in free), "not optimistic"),
        ],
    ),
    "8.2": (
        [],
        [
            (own(lambda *_: 3), "not optimistic"),
            (own(lambda *_: 99), "Tighten"),
            (
                b3.record(list("abcdef"), 3, criterion=b3.Bounded(sum, lambda fixed, free: 0.8 * sum(fixed + free))),
                "not optimistic",
            ),
            (own(lambda *_: 6, 14), "6 to 12"),
            (b3.record(b3.example()), "your own"),
        ],
    ),
}


def test_every_exercise_has_its_mistakes():
    assert set(MISTAKES) == set(EXERCISES["CHECKS"])


@pytest.mark.parametrize("exercise", MISTAKES)
def test_likely_mistakes(exercise, capsys):
    spoilers, mistakes = MISTAKES[exercise]
    for answer, words in mistakes:
        EXERCISES["check"](exercise, answer)
        said = capsys.readouterr().out
        assert said.startswith("Not yet. Hint: ")
        assert words in said
        assert [spoiler for spoiler in spoilers if spoiler in said] == []


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("0.2", search("pop()", "pop(0)")),
        ("0.2", search("rest) <= best", "rest) < best")),
        ("0.2", search("open_nodes.append((value + worth", "open_nodes.insert(-1, (value + worth")),
        ("0.1", 35.8),
        ("0.3", ["d", "a"]),
        ("0.3", "(a) and (d)"),
        ("1.1", "p2, F200"),
        ("3.1", lambda G, B: np.linalg.eigvalsh(shifted(G, B**2))[0] > 0),
        ("5.1", lambda event: event.bound > 2.3),
        ("6.1", range(22, 41)),
        ("8.1", lambda fixed, free: served(fixed) + sum(sorted(served([row]) for row in free)[::-1][: 4 - len(fixed)])),
    ],
)
def test_other_right_answers_pass(exercise, answer, capsys):
    EXERCISES["check"](exercise, answer)
    assert capsys.readouterr().out == "Correct.\n"
