"""The tree screen under `panel serve`."""

import math
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

import b3explore as b3
from tests import oracle

FIRST = b3.record(b3.example())


def test_a_newcomer_watches_tennessee_eastman_being_proven(visit):
    view = visit()
    expect(view.root.locator(".welcome")).to_contain_text("Which 4 of these 9 rows")
    view.choose("Problem", "Tennessee Eastman")
    expect(view.title).to_contain_text("1,121,099,408 subsets")
    view.choose("Speed", "500 steps/s")
    view.press("Play")
    expect(view.sentence).to_contain_text("proves that the best minimum singular value is 2.3422728")
    expect(view.root.locator(".ranking")).to_contain_text("2.3422728XMEAS2, XMEAS10, XMEAS11")
    expect(view.root.locator(".settled header")).to_contain_text("100 %")
    marks = [mark for mark in view.marks() if mark["mark"] != "best"]
    assert {"up", "down", "scored", "branch"} <= {mark["mark"] for mark in marks}
    assert all(
        math.dist((a["x"], a["y"]), (b["x"], b["y"])) >= a["radius"] + b["radius"] for a, b in combinations(marks, 2)
    )


@pytest.mark.parametrize(
    "address", ["tree?problem=tennessee-eastman&step=640", "compare?problem=evaporator&strategy=up,down,b3,b3plus"]
)
def test_it_fits_without_scrolling(visit, address):
    view, overflow = visit(address), "(e) => [e.scrollWidth - e.clientWidth, e.scrollHeight - e.clientHeight]"
    for width, height in ((1366, 768), (1366, 650), (1920, 1080)):
        view.page.set_viewport_size({"width": width, "height": height})
        view.settle()
        assert view.root.evaluate(overflow) == view.page.locator("html").evaluate(overflow) == [0, 0]
        assert view.root.locator(".main").bounding_box()["height"] > height / 2


def test_buttons_keys_and_the_timeline_move_the_cursor(visit):
    view = visit()
    keys = view.page.keyboard
    view.press("Step forward")
    expect(view.sentence).to_have_text(FIRST.explain(1))
    for key, step in [("ArrowRight", 2), ("Shift+ArrowRight", 12), ("ArrowLeft", 11), ("End", 80), ("Home", 0)]:
        keys.press(key)
        view.expect_step(step)
    view.scrub(60)
    view.press("Step back")
    expect(view.sentence).to_have_text(FIRST.explain(59))
    keys.press("Space")
    expect(view.root.locator(".primary")).to_have_text("Pause")
    keys.press("Space")
    expect(view.root.locator(".primary")).to_have_text("Play")
    paused = view.counter.inner_text()
    view.settle()  # which a view that is still playing never does
    assert view.counter.inner_text() == paused


def test_keys_still_steer_after_a_menu_and_escape_closes_a_drawer(visit):
    view = visit("tree?step=30")
    view.page.get_by_label("Problem", exact=True).focus()
    view.page.keyboard.press("ArrowRight")
    view.expect_step(31)
    view.press("Options")
    view.type("Never include", "y99")
    expect(view.alert).to_contain_text("Unknown row label")
    expect(view.page.get_by_label("Never include")).to_have_value("y99")
    view.page.keyboard.press("Escape")
    expect(view.page.get_by_label("Never include")).to_be_hidden()
    expect(view.alert).to_be_hidden()


def test_a_prune_is_shown_in_words_bars_rows_and_shares(show):
    view, prune = show(b3.TreeExplorer(step=60)), FIRST.events[60]
    expect(view.sentence).to_have_text(FIRST.explain(prune))
    expect(view.root.locator(".chips .fixed")).to_have_text(["y5", "y9"])
    expect(view.root.locator(".chips .dropped")).to_have_text(["y7", "y8"])
    expect(view.root.locator(".chart.current")).to_contain_text("dropped if β ≤ B²")
    bars = view.root.locator(".chart.up canvas")
    bars.hover(position={"x": bars.bounding_box()["width"] - 25, "y": 40})
    expect(view.root.locator(".chart.up .tip")).to_have_text(
        f"y8: β {prune.values[0]:.6g}, so it must be dropped"
        f"With it, the MSV is ≤ {oracle.rounded_up(oracle.msv(FIRST.problem.gain, [4, 7, 8]), 5)}."
        f"Its numbers: {', '.join(f'{cell:g}'.replace('-', '−') for cell in FIRST.problem.gain[7])}"
    )
    settled = sum(event.settled for event in FIRST.events[:61]) / 126
    expect(view.root.locator(".settled header")).to_contain_text(f"{100 * settled:.3g} %")
    expect(view.root.locator(".history header")).to_contain_text(f"B = {prune.bound:.5g}")


def test_hovering_and_clicking_show_a_node(show):
    view = show(b3.TreeExplorer(step=-1))
    mark, first_cut = min(view.marks("up"), key=lambda mark: mark["vertex"]), FIRST.find("prune", direction="up")
    view.point_at(mark)
    expect(view.root.locator(".tree .tip")).to_contain_text(FIRST.explain(first_cut))
    view.point_at(mark, click=True)
    expect(view.sentence).to_have_text(FIRST.explain(first_cut))
    view.expect_step(80)
    view.press("Go there")
    view.expect_step(first_cut.step)


def test_nodes_stay_put_and_the_zoom_is_kept(visit):
    view = visit("tree?step=30")
    before = {mark["vertex"]: (mark["x"], mark["y"]) for mark in view.marks()}
    view.scrub(80)
    assert before.items() < {mark["vertex"]: (mark["x"], mark["y"]) for mark in view.marks()}.items()
    view = visit("tree?problem=tennessee-eastman&strategy=up&step=200")
    view.press("Zoom in")
    zoomed = view.stage("stage.screen.view.camera.unit")
    expect(view.root.locator(".live")).to_contain_text("searching")
    view.page.keyboard.press("End")
    known = view.counter.inner_text()
    expect(view.counter).not_to_have_text(known)
    assert view.stage("stage.screen.view.camera.unit") == zoomed
    view.stop()


def test_a_live_search_grows_and_can_be_stopped(visit):
    view = visit("tree?problem=tennessee-eastman&strategy=brute&step=100")
    places, known = view.marks(), view.counter.inner_text()
    expect(view.counter).not_to_have_text(known)
    assert view.marks() == places
    view.press("Stop the search")
    expect(view.root.locator(".live")).to_contain_text(re.compile(r"stopped: .*gap .* %"))


def test_collapsed_subtrees_open_on_a_click(show):
    view = show(b3.TreeExplorer(b3.example("random-16x6"), strategy="brute", step=-1))
    expect(view.sentence).to_contain_text("Finished")
    view.settle()
    folded = view.marks("collapsed")[5]
    view.point_at(folded)
    expect(view.root.locator(".tree .tip")).to_contain_text("Click to open")
    view.point_at(folded, click=True)
    assert {mark["vertex"]: mark["mark"] for mark in view.marks()}[folded["vertex"]] == "branch"


def test_in_the_icicle_width_is_the_number_of_subsets(show):
    view = show(b3.TreeExplorer(step=-1))
    view.press("Icicle")
    widths = sorted(box["to"] - box["from"] for box in view.marks("down"))
    counts = sorted(event.settled for event in FIRST.events if event.kind == "prune" and event.direction == "down")
    assert [width / widths[-1] for width in widths] == pytest.approx([count / counts[-1] for count in counts])


def test_two_visitors_share_nothing(visit):
    one, other = visit(), visit()
    one.choose("Problem", "Evaporator")
    expect(one.title).to_contain_text("evaporator")
    other.press("Step forward")
    other.expect_step(1)
    expect(other.title).to_contain_text("first-steps")
    one.expect_step(0)


def test_a_loss_is_spoken_of_as_a_loss_and_stands_beside_the_msv(visit):
    view = visit("tree?problem=column-a&top=3&step=-1")
    expect(view.root.locator(".ranking tr").nth(1)).to_have_text("0.81977050.34470.04207T11, T32")
    view.choose("Criterion", "worst-case loss")
    expect(view.sentence).to_contain_text("smallest worst-case loss")
    expect(view.root.locator(".chart.up header")).to_contain_text("floor with it ≥ B")
    view.press("To the end")
    expect(view.root.locator(".ranking tr").nth(1)).to_have_text("0.28092032T12, T30")


def test_options_and_random_sizes(visit):
    view = visit()
    view.choose("Problem", "Random")
    view.type("Rows", "12")
    expect(view.title).to_contain_text("12 × 10")
    view.type("Rows", "100000")
    expect(view.alert).to_contain_text("from 1 to 500")
    expect(view.page.get_by_label("Rows", exact=True)).to_have_value("12")
    view.press("Options")
    view.type("Never include", "y1")
    expect(view.title).to_contain_text("11 subsets")
    view.type("Never include", "y1, y2, y3")
    expect(view.alert).to_contain_text("too few are left")
    expect(view.title).to_contain_text("11 subsets")
