"""Run-to, the event table, why, what-if and the audit."""

from playwright.sync_api import expect

import b3explore as b3
from tests import oracle

FIRST = b3.record(b3.example())


def test_run_to_each_kind_of_event_in_both_directions(show):
    view, step = show(b3.TreeExplorer()), 0
    for option, wanted in [
        ("bound update", {"kind": "bound"}),
        ("upward prune", {"kind": "prune", "direction": "up"}),
        ("row y1", {"row": "y1"}),
        ("downward prune", {"kind": "prune", "direction": "down"}),
    ]:
        view.choose("Run to", option)
        view.press("Run to the next")
        view.expect_step(step := FIRST.find(start=step, **wanted).step)
    view.page.keyboard.press("n")
    view.expect_step(FIRST.find(start=step, **wanted).step)
    view.page.keyboard.press("p")
    view.expect_step(step)
    view.press("Run to the previous")
    expect(view.counter).to_have_text("no earlier one")


def test_the_event_table_filters_and_moves_the_cursor(show):
    view, updates = show(b3.TreeExplorer()), [event for event in FIRST.events if event.kind == "bound"]
    view.tab("Events")
    view.choose("Filter events", "bound update")
    expect(view.root.locator(".event")).to_have_text([f"{event.step}{FIRST.explain(event)}" for event in updates])
    view.root.locator(".event").nth(2).click()
    view.expect_step(updates[2].step)


def test_why_not_these(show):
    view, subset = show(b3.TreeExplorer()), ["y1", "y2", "y3", "y4"]
    view.tab("Why not these?")
    for label in subset:
        view.root.locator(".chips").get_by_text(label).click()
    view.expect_step(FIRST.why(subset).step)
    expect(view.root.locator(".answer:visible")).to_contain_text(f"{oracle.msv(FIRST.problem.gain, range(4)):.4g}")
    view.type("Subset", ", ".join(FIRST.result.labels))
    view.expect_step(FIRST.why(FIRST.result.subset).step)
    view.type("Subset", "y1, <b>z</b>")
    expect(view.root.locator(".answer:visible")).to_contain_text("Unknown row label '<b>z</b>'")


def test_what_if_b_were_dragged(show):
    view = show(b3.TreeExplorer(step=59))
    view.tab("What if")
    answer, slider = view.root.locator(".answer:visible"), view.root.get_by_label("What if B were")
    expect(answer).to_contain_text("Fixed: none. Dropped: y8.")
    slider.fill("100")
    expect(answer).to_contain_text("Dropped: none.")
    slider.fill("710")  # B = 3.22
    expect(answer).to_contain_text("Dropped: y3, y4 and y8.")


def test_the_audit_passes_a_sound_search(show):
    view = show(b3.TreeExplorer(b3.example("tennessee-eastman"), strategy="b3plus"))
    view.tab("Audit")
    expect(view.root.locator(".verdict")).to_contain_text("prunes are sound")


def test_the_tree_marks_unsound_prunes(visit, tmp_path):
    gain = oracle.gaussian(12, 5)
    wrong = b3.Monotonic(
        lambda rows: oracle.msv(gain, rows), ["up", "down"], bound=lambda _, rows: 0.4 * oracle.msv(gain, rows)
    )
    explorer = b3.TreeExplorer(gain, criterion=wrong, step=-1)
    explorer.audit()
    explorer.save(tmp_path / "wrong.html")
    view, unsound = visit((tmp_path / "wrong.html").as_uri()), explorer.trace.audit()
    assert len(view.marks("wrong")) == len(unsound) > 0
    expect(view.sentence).to_contain_text("proves nothing")
    expect(view.root.locator(".legend")).to_contain_text("unsound")
    view.tab("Audit")
    view.press(f"Go to step {unsound[0].step}")
    expect(view.sentence).to_contain_text("The audit found this prune unsound.")
