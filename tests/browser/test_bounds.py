"""Ceilings, the gap, the open nodes and the two panes."""

import re

import pytest
from playwright.sync_api import expect

import b3explore as b3
from b3explore.trace.layout import tidy
from tests import oracle

FIRST = b3.record(b3.example())


def texts(view, where):
    return [word["text"] for word in view.words_drawn() if where in word["where"].split()]


def test_every_node_shows_its_ceiling_and_counts_have_their_noun(show):
    view = show(b3.TreeExplorer(step=60))
    written = texts(view, "tree")
    cuts = [event for event in FIRST.events[:61] if event.kind == "prune"]
    waiting = [event for event in FIRST.events[61:] if event.kind == "node" and event.parent < FIRST.events[60].node]
    assert len(waiting) == 2
    assert {f"≤ {oracle.rounded_up(FIRST.ceiling(event), 3)}" for event in cuts + waiting} <= set(written)
    assert {f"{cut.settled} subset{'s' * (cut.settled > 1)}" for cut in cuts} <= set(written)
    assert not any(text.isdecimal() for text in written)
    share = FIRST.best_possible(60) / FIRST.events[60].bound - 1
    expect(view.root.locator(".history .caption")).to_have_text(
        f"The optimum is at most {oracle.rounded_up(100 * share, 3)} % better than B."
    )
    assert view.stage("Array.from(stage.screen.view.layout.x)") == pytest.approx(
        tidy(FIRST.tree().first, FIRST.tree().count)
    )


def test_the_axis_does_not_give_the_ending_away(show):
    other = b3.record(b3.example(), node_limit=4)
    axes = [texts(show(b3.TreeExplorer(trace, step=12)), "history")[:3] for trace in (FIRST, other)]
    assert axes[0] == axes[1]


def test_bars_can_be_read_as_values_and_an_old_b_is_marked(show):
    view = show(b3.TreeExplorer(step=59))
    view.press("MSV")
    readings = {
        oracle.rounded_up(oracle.msv(FIRST.problem.gain, [4, 8, row]), 3) for row in FIRST.events[59].candidates
    }
    assert readings <= set(texts(view, "up"))
    view.scrub(43)  # a new node, whose charts are its parent's, from before B rose
    assert any(text.startswith("old B = ") for text in texts(view, "up"))
    expect(view.root.locator(".chart.up header")).to_contain_text("from step")


@pytest.mark.parametrize("order", ["depth", "best", "breadth", lambda nodes: nodes[len(nodes) // 2]])
def test_the_open_nodes_are_listed_in_the_order_in_which_they_are_taken(show, order):
    strategy = b3.Strategy(order=order)
    trace = b3.record(b3.example(), strategy=strategy)
    step = [event.step for event in trace.events if event.kind == "branch"][3]
    coming = [e for e in trace.events[step:] if e.kind == "node" and e.parent <= trace.events[step].node]
    expected = [str(trace.tree().focus[event.step]) for event in coming]
    views = [b3.TreeExplorer(trace, step=step)]
    if not callable(order):  # a paused search cannot be asked what comes next
        views.append(b3.TreeExplorer(strategy=strategy, pause_when=lambda event: event.step == step))
    for view in map(show, views):
        view.expect_step(step)
        assert (
            view.stage(
                "[...stage.element.querySelectorAll('.waiting li:not(.now) button')].map((b) => b.dataset.vertex)"
            )
            == expected
        )


def test_in_a_crowded_tree_colour_carries_the_ceiling(show):
    view = show(b3.TreeExplorer(b3.example("random-24x12-3"), step=-1))
    expect(view.sentence).to_contain_text("Finished")
    view.words_drawn()
    ceilings = view.stage("Array.from(stage.recordings[0].tree.ceiling)")
    tinted = sorted((ceilings[mark["vertex"]], int(mark["tint"][3:5], 16)) for mark in view.marks("branch"))
    greens = [green for _, green in tinted]
    assert greens == sorted(greens, reverse=True) and len(set(greens)) > 2
    expect(view.root.locator(".legend")).to_contain_text("ceiling: B or worse")


def test_a_guess_has_its_star(show):
    trace = b3.record(b3.example("random-16x8-2"), strategy="b3plus")
    assert [event.guess for event in trace.events if event.kind == "bound"] == [True]
    (star,) = show(b3.TreeExplorer(trace, step=-1)).marks("best")
    assert trace.tree().resolved[star["vertex"]] == trace.why(trace.result.subset).step


@pytest.mark.parametrize(
    "options", [{}, {"strategy": "b3plus"}, {"source": b3.example("knapsack")}, {"strategy": "bb1"}]
)
def test_a_line_of_the_algorithm_is_lit_at_every_step(show, options):
    view = show(explorer := b3.TreeExplorer(**options))
    view.tab("Algorithm")
    lit = view.root.evaluate(
        """({ stage }) => Array.from({ length: stage.length }, (_, step) => {
          stage.screen.side.draw(step, false);
          return [...stage.element.querySelectorAll(".algorithm [aria-current]")]
            .map((line) => line.textContent).join();
        })"""
    )
    words = {
        "node": "open",
        "test": "",
        "prune": "",
        "branch": "branch on",
        "evaluate": "score",
        "bound": "B",
        "finish": "no node",
    }
    assert all(line and words[event.kind] in line for event, line in zip(explorer.trace.events, lit, strict=True))
    assert not any("NaN" in line or "undefined" in line for line in lit)


def test_the_shaded_region_is_where_rows_fail_the_upward_test(show):
    trace = b3.record(b3.example("six-by-two"))
    test = trace.events[trace.find("prune", direction="up").step - 1]
    view = show(b3.TreeExplorer(trace, step=test.step))
    view.tab("Problem")
    expect(view.root.locator(".about")).to_contain_text("ends in the shade")
    at = {word["text"]: word for word in view.words_drawn()}
    shade = """(canvas, { x, y }) => {
      // The shade has no holes, so look for one around the tip of the arrow, which is just short of its label.
      const turn = Math.atan2(y - canvas.height / 2, x - canvas.width / 2);
      const [u, v] = [x - 13.2 * Math.cos(turn), y - 8.8 * Math.sin(turn)];
      const { data } = canvas.getContext("2d").getImageData(u - 3, v - 3, 7, 7);
      return data.every((value, at) => at % 4 < 3 || value > 0);
    }"""
    for row, value in zip(test.candidates, test.values, strict=True):
        if abs(value / test.threshold - 1) > 0.25:
            assert view.root.locator(".problem-pane canvas").evaluate(shade, at[f"y{row + 1}"]) == (
                value <= test.threshold
            )


def test_a_knapsack_is_shown_as_a_sack_and_never_as_a_matrix(visit):
    view, trace = visit(), b3.record(b3.example("knapsack"), strategy=b3.Strategy(order="best"))
    view.choose("Problem", "Knapsack")
    expect(view.root.locator(".sack span")).to_have_text(["tent", "stove", "quilt"])
    expect(view.root.locator(".about")).to_contain_text(
        "5/6 of quilt. As filled it is worth at most 38⅚: 18 + 10 + 5/6×13"
    )
    expect(view.page).to_have_url(re.compile("strategy=textbook"))
    view.choose("Strategy", "b3: both tests")
    expect(view.page).to_have_url(re.compile("strategy=b3"))
    view.choose("Order", "best-first")
    expect(view.counter).to_contain_text(f"of {len(trace.events) - 1}")
    assert "strategy=b3.best" in view.page.url
    view.scrub(40)
    for tab in ("Tests", "Algorithm", "Events"):
        view.tab(tab)
        shown = view.root.inner_text() + " ".join(word["text"] for word in view.words_drawn())
        assert not {"row", "rows", "α", "β", "MSV"} & set(shown.lower().replace(",", " ").split())


def test_python_and_the_browser_keep_the_digit_that_makes_a_ceiling_exact(show):
    view = show(b3.TreeExplorer(b3.example("knapsack"), step=39))  # the ceiling is 38.625
    expect(view.sentence).to_contain_text("= 38.625.")
    expect(view.root).to_contain_text("≤ 38.625")
    expect(view.root).not_to_contain_text("38.63")
