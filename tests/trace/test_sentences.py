"""What each sentence claims is true of the trace."""

import dataclasses
import math
import re
from collections import Counter

import pytest

import b3explore as b3
from b3explore.search.strategy import PRESETS
from tests import claims, oracle
from tests.claims import at_most

NUMBER = r"(−?(?:∞|\d+(?:\.\d+)?(?:e−?\d+)?))"
STRATEGIES = [
    *PRESETS.values(),
    b3.Strategy(rule="conflict"),
    b3.Strategy(rule="conflict", pairs=True),
    b3.Strategy(start="qr", max_open=2),
    b3.Strategy(relax="auto"),
]


def read(spelled):
    return float(spelled.replace("−", "-").replace("∞", "inf").replace(",", ""))


def about(value):
    return pytest.approx(value, rel=1e-3)


class Checker:
    """Follows a trace by itself, and knows what has to hold wherever a phrase occurs."""

    skipped = ()

    def __init__(self, trace, truth, top, gap):
        self.trace, self.truth, self.top, self.gap, self.seen = trace, truth, top, gap, Counter()
        self.ranked, self.paired, self.open, self.row = [], set(), {}, trace.problem.labels.index

    def check(self):
        for self.event, self.held, self.removed in self.truth.follow(self.trace):  # noqa: B020
            sentence = self.trace.explain(self.event)
            for pattern, holds in self.claims().items():
                for found in re.finditer(pattern.replace("#", NUMBER), sentence):
                    self.seen[pattern] += 1
                    assert any(part in pattern for part in self.skipped) or holds(*found.groups()), (
                        pattern,
                        sentence,
                        self.event,
                    )
            self.note()
        return self.seen

    def note(self):
        event = self.event
        if event.kind == "bound":
            self.ranked.append(event.subset)
        if event.kind in ("node", "prune"):
            self.paired.clear()
        if event.kind == "test" and event.method == "pairs":
            self.paired.add(event.direction)

    def cannot_win(self, subsets):
        bound = self.truth.sign * self.event.bound
        return at_most(self.truth.best(subsets), bound + self.gap * abs(bound) if math.isfinite(bound) else bound)

    def side(self, word, name):
        return [rows for rows in self.held if (self.row(name) in rows) == (word == "with")]

    def has_stand_in(self, subset):
        merit = self.truth.merit[subset]
        earlier = [rows for rows in self.truth.merit if sum(rows) < sum(subset)]
        return merit < 1e-12 or any(self.truth.merit[rows] == pytest.approx(merit) for rows in earlier)

    def is_next(self, key):
        """Whether the node entered is the least by `key` of those that were open."""
        entries = [event for event in self.trace.events[self.event.step :] if event.kind == "node"]
        return key(self.event) == min(key(entry) for entry in entries if entry.parent < self.event.node)

    def decides_by(self, direction, pick):
        tests = self.trace.what_if(self.event, self.event.bound)
        test = next(test for test in tests if test.direction == direction)
        merits = dict(zip(test.candidates, (self.truth.sign * value for value in test.values), strict=True))
        return merits[self.event.row] == pytest.approx(pick(merits.values()), rel=1e-5, abs=1e-9)

    def claims(self):
        event, truth, sign = self.event, self.truth, self.truth.sign
        following = self.trace.events[min(event.step + 1, len(self.trace.events) - 1)]
        merits = sorted(truth.merit.values(), reverse=True)
        is_pruned_next = following.kind == "prune" and following.step > event.step
        return {
            r"\bB = #": lambda shown: read(shown) == about(event.bound),
            r"B² = #": lambda shown: read(shown) == about(event.bound**2),
            r"rules out ([\d,]+) subset": lambda shown: read(shown) == len(self.removed),
            r"makes ([\d,]+) subset": lambda shown: read(shown) == len(self.held),
            r"(with|without) it \(\w+, ([\d,]+) subset": lambda word, shown: (
                read(shown) == len(self.side(word, self.trace.problem.labels[event.row]))
            ),
            r"#,? is (below|above) (?:.{1,14}= )?#": lambda a, word, b: (
                read(a) != read(b) and (read(a) < read(b)) == (word == "below")
            ),
            r"(rises|falls) from # to #": lambda word, a, b: (
                read(a) != read(b) and (read(a) < read(b)) == (word == "rises")
            ),
            r"stays at": lambda: event.old == event.new,
            r"not set until": lambda: len(self.ranked) + 1 < self.top,
            r"first one known": lambda: not self.ranked,
            r"still have room": lambda: 0 < len(self.ranked) < self.top,
            r"ranked already": lambda: event.subset in self.ranked,
            r"scored: its [^,]* is #,": lambda shown: (
                read(shown) == pytest.approx(sign * truth.merit[event.subset], rel=1e-3, abs=1e-13)
            ),
            r"which beats B": lambda: sign * event.value > sign * event.bound and len(self.ranked) >= self.top,
            r"which does not beat B": lambda: sign * event.value <= sign * event.bound,
            r"no subset here (with|without) (\S+) can win": lambda word, name: self.cannot_win(self.side(word, name)),
            r"no subset .* can beat|Pruned by optimality": lambda: self.cannot_win(self.held),
            r"nothing is feasible (with|without) (\w+)": lambda word, name: (
                truth.best(self.side(word, name)) == -math.inf
            ),
            r"no subset here is feasible|is infeasible|too heavy|by infeasibility": lambda: (
                truth.best(self.removed or self.held) == -math.inf
            ),
            r"(\d+) of \d+ candidates? \(.*\) cannot(?!.*nothing is cut)": lambda shown: (
                is_pruned_next and len(following.rows) == int(shown)
            ),
            r"nothing is cut until": lambda: not is_pruned_next and len(self.ranked) < self.top,
            r"nothing is ruled out": lambda: not is_pruned_next,
            r"leans on most": lambda: any(
                earlier.node == event.node and getattr(earlier, "certificate", ()) for earlier in self.trace.events
            ),
            r"(\S+) repeats (\S+), up to its sign": lambda copy, first: (
                abs(self.trace.problem.gain[self.row(copy)]).tolist()
                == abs(self.trace.problem.gain[self.row(first)]).tolist()
                and self.row(first) < self.row(copy)
            ),
            r"is singular, or equals one that takes earlier": lambda: all(map(self.has_stand_in, self.removed)),
            r"differs only by copies": lambda: (
                truth.merit[event.subset] == pytest.approx(truth.merit[self.ranked[-1]], abs=1e-13)
            ),
            r"clashes most": lambda: self.paired == {"up", "down"},
            r"hardest to do without": lambda: self.decides_by("down", min),
            r"easiest to do without": lambda: self.decides_by("down", max),
            r"least promising to add": lambda: self.decides_by("up", min),
            r"most promising to add": lambda: self.decides_by("up", max),
            r"may be cut": lambda: bool(self.trace.strategy.prune),
            r"(?:highest ceiling|lowest floor) of all": lambda: self.is_next(
                lambda entry: -sign * self.trace.ceiling(entry)
            ),
            r"waited longest": lambda: self.is_next(lambda entry: entry.parent),
            r"goes before": lambda: (event.row in following.fixed) == (event.first == "up"),
            r"\(pivoted QR\)": lambda: (
                event.subset == self.trace.task.guess("qr").subset and not self.trace.task.criterion.joint
            ),
            r"the (?:best|smallest) [^,]* is #\.$": lambda shown: (
                sign * read(shown) == pytest.approx(merits[0], rel=1e-6)
            ),
            r"which proves that": lambda: self.trace.task.criterion_name != "own" or not self.trace.strategy.prune,
            r"these are the best": lambda: at_most(merits[self.top - 1], sign * event.bound),
            r"subset beats B": lambda: self.cannot_win(set(truth.merit) - set(self.ranked)),
            r"= ((?:[\d−/×+] ?)+) = #": lambda terms, total: (
                read(total) == about(eval(terms.replace("×", "*").replace("−", "-")))
            ),
            r"nan|None|\binf\b": lambda: False,
        }


def test_every_claim_holds_in_many_searches():
    seen, turn = Counter(), 0
    for kind in claims.KINDS:
        for strategy in STRATEGIES:
            for top, gap in ((1, 0), (3, 0), (1, 0.1)):
                problem, options, score = claims.case(kind, turn := turn + 1)
                ordered = dataclasses.replace(strategy, order=claims.ORDERS[(turn + turn // 4) % 4])
                trace = b3.record(problem, strategy=ordered, top=top, gap=gap, **options)
                checker = Checker(trace, claims.Truth(trace, score), top, gap)
                seen += checker.check()
                if kind.startswith("knapsack"):
                    assert not trace.to_frame().sentence.str.contains(r"\brows?\b|α|β|singular|MSV").any()
    # Those are all too small to branch after both pair tests.
    problem = b3.example("random", 10, 5, seed=1)
    trace = b3.record(problem, strategy="b3plus")
    seen += Checker(trace, claims.Truth(trace, lambda rows: oracle.msv(problem.gain, rows)), 1, 0).check()
    assert set(checker.claims()) - set(seen) == {r"nan|None|\binf\b"}


@pytest.mark.parametrize(
    ("problem", "options", "words"),
    [
        (b3.example(), {"strategy": "b3plus", "top": 3}, "and the best 3 still have room"),
        (
            b3.example("evaporator"),
            {"size": 4, "criterion": "average-loss", "strategy": "b3plus", "top": 2},
            "ranked already",
        ),
        (
            [[1, 0], [0, 0], [0, 1], [0, 0], [1, 1]],
            {"top": 5},
            "2 of 5 candidates (y2 and y4) cannot be added if B is to be beaten. But",
        ),
        ([[1.08200001], [1.08200002], [0.5]], {"strategy": "brute"}, "rises from 1.08200001 to 1.08200002"),
        (oracle.gaussian(9, 4), {"strategy": "b3plus", "node_limit": 0}, "(pivoted QR)"),
    ],
)
def test_awkward_moments(problem, options, words):
    assert any(words in sentence for sentence in b3.record(problem, **options).to_frame().sentence)
