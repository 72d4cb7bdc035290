import re
import threading

from playwright.sync_api import expect

import b3explore as b3
from b3explore.views.screens import comparison


def test_slow_strategies_hold_up_nothing_and_stop_at_the_budget(show, monkeypatch):
    def slow(choice):
        is_seen.wait()
        return choice.candidates[0]

    is_seen, entrants = threading.Event(), ["brute", b3.Strategy(prune=(), rule=slow), "b3"]
    assert comparison.UNFOLDED_NODES == 20_000
    monkeypatch.setattr(comparison, "UNFOLDED_NODES", 1_500)
    view = show(b3.Comparison(b3.example("tennessee-eastman"), entrants))
    rows = view.root.locator(".board tr")
    expect(rows.nth(3).locator("td").last).to_have_text("")  # it has ended, but the cursor is not there yet
    expect(rows.nth(2)).to_contain_text("searching")
    view.press("Step forward")
    view.expect_step(1)
    is_seen.set()
    view.press("To the end")
    expect(rows.nth(3)).to_contain_text("proven: 2.3422728")
    expect(view.root.locator(".board header")).to_contain_text("budget: 1,500 nodes")
    for slow in (1, 2):
        expect(rows.nth(slow)).to_contain_text(re.compile(r"out of budget: .*gap .* %"))
        expect(rows.nth(slow).locator("td").nth(1)).to_have_text("1,500")


def test_the_scoreboard_and_reference_lines_agree_with_python(visit):
    view = visit("compare?step=-1")
    for at, (name, row) in enumerate(b3.Comparison().scoreboard().iterrows(), 1):
        counts = [str(row[key]) for key in ("nodes", "most_open", "tests", "evaluations", "pruned_up", "pruned_down")]
        expect(view.root.locator(".board tr").nth(at).locator("td:nth-child(-n+8)")).to_have_text(
            [name, *counts, f"{row.value:.4g}"]
        )
    drawn = [value for _, value in view.stage("stage.status.references")]
    assert drawn == [b3.guess(b3.example(), heuristic=name).value for name in ("qr", "rga", "greedy")]


def test_the_jump_to_the_first_divergence(visit):
    view = visit("compare?strategy=up,b3,b3")
    traces = [b3.record(b3.example(), strategy=name) for name in ("up", "b3")]
    view.press("First divergence")
    sentences = [trace.explain(event) for trace, event in zip(traces, traces[0].divergence(traces[1]), strict=True)]
    expect(view.root.locator(".pinned .sentence")).to_have_text(sentences)
    view.choose("Pair of strategies", "b3 and b3")
    expect(view.root.locator(".main > header")).to_contain_text("the same decisions")


def test_a_visitor_builds_a_strategy_and_adds_it_to_the_race(visit):
    view = visit("compare")
    view.press("Build strategy")
    view.choose("Which directions prune", "upward only")
    view.choose("Starting bound", "pivoted QR")
    view.choose("Order of nodes", "best-first")
    view.press("Add to the race")
    expect(view.root.locator(".lane .name")).to_have_text(["up", "down", "b3", "mine 1"])
    view.press("To the end")
    nodes = b3.solve(b3.example(), strategy=b3.Strategy(prune="up", start="qr", order="best")).stats.nodes
    expect(view.root.locator(".board tr").nth(4).locator("td").nth(1)).to_have_text(str(nodes))
    expect(view.page).to_have_url(re.compile("b3,up.index.auto.paper.qr.best"))
    view.choose("Strategy 3", "none")
    expect(view.root.locator(".lane .name")).to_have_text(["up", "down", "mine 1"])


def test_the_two_screens_lead_to_each_other_with_the_problem(visit):
    view = visit("tree?problem=evaporator&criterion=worst-loss")
    view.press("Compare")
    expect(view.root.locator(".lane")).to_have_count(3)
    view.press("To the end")
    expect(view.root.locator(".board tr").nth(3)).to_contain_text("proven: 56.712531")
    view.press("One tree")
    expect(view.root.locator(".welcome")).to_contain_text("smallest worst-case loss")
