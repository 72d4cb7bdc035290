import xml.etree.ElementTree as ET
from collections import Counter, defaultdict
from itertools import pairwise
from math import comb

import numpy as np
import pytest

import b3explore as b3
from b3explore.trace.layout import tidy
from tests import oracle

GAIN = oracle.gaussian(10, 4, 5)


@pytest.fixture(scope="module")
def trace():
    return b3.record(GAIN)


def test_a_trace_holds_the_events_that_were_streamed(trace):
    assert list(trace.events) == list(b3.events(GAIN))
    assert trace.events[-1].status == "optimal"
    frame = trace.to_frame()
    assert frame.settled.sum() == comb(10, 4)
    assert frame.sentence[5] == trace.explain(5)


@pytest.mark.parametrize("strategy", oracle.PRESETS)
def test_why_shares_the_subsets_out_as_the_events_count_them(strategy):
    trace = b3.record(GAIN, strategy=strategy)
    verdicts = {rows: trace.why(rows) for rows in oracle.subsets(10, 4)}
    assert Counter(verdicts.values()) == {event: event.settled for event in trace.events if event.settled}
    for rows, event in verdicts.items():
        assert event.subset == rows if event.kind == "evaluate" else oracle.msv(GAIN, rows) <= event.bound * (1 + 1e-7)


def test_why_takes_labels_and_explains_what_it_cannot_answer(trace):
    assert trace.why(["y1", "y2", "y3", "y4"]) == trace.why([3, 2, 1, 0])
    assert trace.score(range(4)).value == pytest.approx(oracle.msv(GAIN, range(4)))
    with pytest.raises(b3.InputError, match="chose 4 rows, but the subset has 2"):
        trace.why([0, 1])
    with pytest.raises(b3.InputError, match="never in the search"):
        b3.record(GAIN, exclude=0).why(range(4))
    with pytest.raises(b3.InputError, match="still open"):
        b3.record(GAIN, node_limit=1).why(range(4))


def test_find_runs_either_way(trace):
    prunes = [event for event in trace.events if event.kind == "prune" and event.direction == "up"]
    assert trace.find("prune", direction="up") == prunes[0]
    assert trace.find("prune", direction="up", start=prunes[0]) == prunes[1]
    assert trace.find("prune", direction="up", start=prunes[1], backwards=True) == prunes[0]
    assert trace.find("prune", direction="up", start=prunes[-1]) is None
    assert prunes[0].rows[0] in trace.find("prune", row=f"y{prunes[0].rows[0] + 1}").rows


def test_what_if_moves_the_indices_across_where_an_svd_says(trace):
    moment = [event for event in trace.events if event.kind == "node" and len(event.fixed) == 2][-1]
    crossed = set()
    for bound in np.linspace(0.05, 2, 25):
        for test in trace.what_if(moment, bound):
            for row, value in zip(test.candidates, test.values, strict=False):
                others = [other for other in test.candidates if other != row]
                rows = [*moment.fixed, *([row] if test.direction == "up" else others)]
                assert (value <= test.threshold) == (oracle.msv(GAIN, rows) <= bound)
                crossed.add((test.direction, value <= test.threshold))
    assert len(crossed) == 4


def test_divergence_is_the_first_differing_decision(trace):
    assert trace.divergence(b3.record(GAIN)) is None
    ours, theirs = trace.divergence(b3.record(GAIN, strategy="down"))
    assert (ours.kind, ours.node, ours.first, theirs.first) == ("branch", 0, "up", "down")


def test_past_the_cap_the_search_still_finishes(trace):
    capped = b3.record(GAIN, max_events=10)
    assert (capped.truncated, len(capped.events), trace.truncated) == (True, 10, False)
    assert (capped.result.status, capped.result.subset) == ("optimal", trace.result.subset)


def test_a_prune_is_told_with_its_numbers(trace):
    event = next(e for e in trace.events if e.kind == "prune" and e.direction == "up" and e.rows and not e.whole_node)
    sentence = trace.explain(event).replace("−", "-")
    assert (
        f"Upward test: β(y{event.rows[0] + 1}) = {event.values[0]:.4g} is below B² = {event.bound**2:.4g}" in sentence
    )
    assert f"dropped, which rules out {event.settled} subset" in sentence


@pytest.mark.parametrize("strategy", oracle.PRESETS)
def test_the_layout_keeps_order_and_distance(strategy):
    tree = b3.record(GAIN, strategy=strategy).tree()
    x, levels, stack = tidy(tree.first, tree.count), defaultdict(list), [(0, 0)]
    while stack:
        vertex, depth = stack.pop()
        levels[depth].append(x[vertex])
        stack += [(child, depth + 1) for child in reversed(tree.children(vertex))]
    assert min(right - left for row in levels.values() for left, right in pairwise(row)) >= 1 - 1e-9
    assert sum(tree.subsets[vertex] for vertex in range(len(tree)) if not tree.count[vertex]) == comb(10, 4)


def test_the_svg_shows_the_tree_at_the_cursor_with_labels_as_text():
    trace = b3.record(b3.Problem(GAIN, [f"<b>&\x01{row}" for row in range(10)]))

    def marks(step):
        return Counter(element.get("class") for element in ET.fromstring(trace.to_svg(step)))

    cuts = [event for event in trace.events if event.kind == "prune" and event.direction == "up"]
    assert marks(-1)["up"] - 1 == len(cuts)  # one is the legend's
    assert marks(cuts[0])["up"] - 1 == 1
    assert "<b>" not in trace.to_svg()


def test_a_large_svg_collapses_its_small_subtrees():
    picture = b3.record(oracle.gaussian(16, 6), strategy="brute").to_svg()
    assert picture.count('class="collapsed"') > 10
    assert picture.count("class=") < 2100


def test_find_takes_a_function(trace):
    first = next(event for event in trace.events if event.bound > 0.5)
    assert trace.find(lambda event: event.bound > 0.5) == first
    assert trace.find(lambda event: event.settled > 1, direction="down", start=first).direction == "down"
    assert trace.find(lambda event: False) is None
