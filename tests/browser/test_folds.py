"""A search too large for single events: its folds, and going into them."""

import pytest
from playwright.sync_api import expect

import b3explore as b3
from tests import oracle
from tests.browser import driver

GAIN = oracle.gaussian(44, 22, 1)


@pytest.fixture
def trace():
    return b3.record(GAIN, strategy="b3plus", engine="compiled")


def open_largest(view, trace):
    """By a click, once the tree is at rest."""
    fold = max((event for event in trace.events if event.kind == "fold"), key=lambda fold: fold.nodes)
    expect(view.counter).to_have_text(f"step {len(trace.events) - 1:,} of {len(trace.events) - 1:,}")
    view.press("Fit")
    view.settle()
    vertex = trace.tree().focus[fold.step]
    view.point_at(next(mark for mark in view.marks("folded") if mark["vertex"] == vertex), click=True)
    return fold


def test_folds_open_to_any_depth_and_close_again(show, trace):
    view, inner = show(b3.TreeExplorer(GAIN, strategy="b3plus", engine="compiled", step=-1)), trace
    expect(view.root.locator(".tally")).to_contain_text(f"Nodes: {trace.result.stats.nodes:,}.")
    while inner.find("fold"):
        fold = open_largest(view, inner)
        expect(view.root.locator(".trail")).to_contain_text(f"A fold of {fold.nodes:,} nodes, searched again")
        inner = inner.unfold(fold)
    expect(view.sentence).to_have_text(inner.explain(-1))
    view.scrub(step := inner.find("test").step)
    expect(view.sentence).to_have_text(inner.explain(step))
    view.press("Whole search")
    expect(view.sentence).to_have_text(trace.explain(-1))
    view.scrub(trace.find("fold").step)
    view.press("Open this fold")
    expect(view.sentence).to_contain_text("The fold is finished")


def test_why_and_the_audit_go_into_folds(show, trace):
    view = show(b3.TreeExplorer(GAIN, strategy="b3plus", engine="compiled", step=-1))
    expect(view.sentence).to_contain_text("Finished")
    view.tab("Why not these?")
    view.type("Subset", ", ".join(f"y{row}" for row in range(1, 23)))
    expect(view.sentence).to_have_text(trace.explain(trace.why(range(22))))
    expect(view.root.locator(".answer:visible")).to_contain_text("rightly cut here")
    view.press("Whole search")
    view.tab("Audit")
    expect(view.root.locator(".audit")).to_contain_text(str(trace.audit().coverage))


def test_the_work_picture_names_the_costly_decisions(show, trace):
    view = show(b3.TreeExplorer(trace, step=-1))
    expect(view.sentence).to_contain_text("Finished")
    view.root.get_by_role("button", name="Work").click()
    drawn = [word["text"] for word in view.words_drawn()]
    costliest = trace.work(1).iloc[0]
    assert any(text.startswith(costliest.decisions) and f"{costliest.nodes:,} nodes" in text for text in drawn)


def test_a_saved_page_has_the_folds_that_were_opened(new_page, trace, tmp_path):
    inner = trace.unfold(max((event for event in trace.events if event.kind == "fold"), key=lambda fold: fold.nodes))
    b3.TreeExplorer(trace, step=-1).save(tmp_path / "page.html")
    page = new_page()
    page.goto((tmp_path / "page.html").as_uri())
    open_largest(view := driver.View(page), trace)
    expect(view.sentence).to_have_text(inner.explain(-1))
    open_largest(view, inner)
    expect(view.root.locator(".trail")).to_contain_text("had not been opened when the page was saved")
