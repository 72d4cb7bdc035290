"""Projectors, phones, themes, keyboards and screen readers."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import b3explore as b3
from tests import oracle

FIRST = b3.record(b3.example())
# Every visible element that holds text or is a canvas, cut down to what its scrolling parents show of it.
BOXES = """(root) => [...root.querySelectorAll("*:not(option, .unseen)")].flatMap((element) => {
  const hasText = [...element.childNodes].some((node) => node.nodeType === 3 && node.textContent.trim());
  if (!(hasText || element.matches("select, input")) || !element.checkVisibility()) return [];
  let { left, right, top, bottom } = element.getBoundingClientRect();
  let path = "";
  for (let own = element; own !== root; own = own.parentElement) {
    path = `${[...own.parentElement.children].indexOf(own)}.${path}`;
    if (getComputedStyle(own).overflow === "visible") continue;
    const clip = own.getBoundingClientRect();
    [left, right] = [Math.max(left, clip.left), Math.min(right, clip.right)];
    [top, bottom] = [Math.max(top, clip.top), Math.min(bottom, clip.bottom)];
  }
  const [text, size] = [element.textContent, parseFloat(getComputedStyle(element).fontSize)];
  return right > left && bottom > top ? [{ text, left, right, top, bottom, size, path }] : [];
})"""
VIEWS = {
    "watch": lambda: b3.TreeExplorer(step=60),
    "predict": lambda: b3.TreeExplorer(mode="predict", step=58),
    "drive": lambda: b3.TreeExplorer(b3.example("knapsack"), mode="drive"),
    "program": lambda: b3.TreeExplorer(b3.example("integer-program"), step=9),
    "race": lambda: b3.Comparison(step=60),
}


def overlaps(view):
    boxes = view.root.evaluate(BOXES)
    return [
        (a["text"], b["text"])
        for at, a in enumerate(boxes)
        for b in boxes[at + 1 :]
        if min(a["right"], b["right"]) - max(a["left"], b["left"]) > 2
        and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > 2
        and not b["path"].startswith(a["path"])
    ]


@pytest.mark.parametrize("name", VIEWS)
def test_presenting_has_large_type_and_a_clicker_steps(show, name):
    view = show(VIEWS[name](), width=1920, height=1080)
    view.press("Present")
    before = view.root.inner_text()
    view.page.keyboard.press("PageDown")
    expect(view.root).not_to_have_text(before, use_inner_text=True)
    drawn = view.words_drawn()
    assert min(item["size"] for item in drawn + view.root.evaluate(BOXES) if item["text"]) >= 22
    assert len({word["where"] for word in drawn if "tree" not in word["where"]}) <= 1 + (name == "drive")
    assert overlaps(view) == []
    assert view.root.evaluate("(e) => [e.scrollWidth - e.clientWidth, e.scrollHeight - e.clientHeight]") == [0, 0]


@pytest.mark.parametrize("name", VIEWS)
def test_nothing_overlaps_at_any_size(show, name):
    view = show(VIEWS[name]())
    # A phone, tablets both ways, and a laptop and a projector at 200 %.
    for width, height in ((390, 844), (820, 1180), (1180, 820), (683, 384), (960, 540)):
        view.page.set_viewport_size({"width": width, "height": height})
        view.words_drawn()
        assert (width, overlaps(view)) == (width, [])
        assert view.root.evaluate("(e) => e.scrollWidth - e.clientWidth") == 0


def test_a_phone_has_its_own_layout_and_touch_pans_pinches_and_taps(visit):
    view = visit("tree?step=60", width=390, height=844, has_touch=True, is_mobile=True)
    assert view.page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [390, 390]
    expect(view.sentence).to_be_in_viewport(ratio=1)
    box, fingers = view.root.locator(".tree canvas").bounding_box(), view.page.context.new_cdp_session(view.page)

    def touch(*stops):
        for kind, points in zip(
            ["touchStart", *["touchMove"] * (len(stops) - 1), "touchEnd"], [*stops, []], strict=True
        ):
            at = [{"x": box["x"] + x, "y": box["y"] + y, "id": n} for n, (x, y) in enumerate(points)]
            fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": at})
        return view.stage("(({ unit, left }) => [unit, left])(stage.screen.view.camera)")

    mark = view.marks("down")[0]
    unit, _ = touch([(mark["x"] + 4, mark["y"] + 4)])
    expect(view.sentence).to_have_text(FIRST.explain(FIRST.tree().resolved[mark["vertex"]]))
    zoomed, left = touch([(150, 120), (210, 120)], [(135, 120), (225, 120)], [(120, 120), (240, 120)])
    assert zoomed == pytest.approx(2 * unit)
    assert touch([(200, 120)], [(180, 120)], [(160, 120)]) == pytest.approx([zoomed, left - 40])


def test_the_keyboard_alone_walks_the_tree_and_drives(show):
    view = show(b3.TreeExplorer(step=60))
    keys = view.page.keyboard

    def tab_to(selector):
        for _ in range(60):
            keys.press("Tab")
            if view.root.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"{selector} cannot be reached")

    tab_to(".tree canvas")
    for key in ("ArrowUp", "ArrowUp", "ArrowDown"):
        keys.press(key)
    expect(view.root.locator(".unseen")).to_contain_text("each with MSV ≤ 2.82")
    keys.press("ArrowUp")
    keys.press("Enter")
    expect(view.sentence).to_contain_text("branch on y9")
    expect(view.sentence).to_have_attribute("aria-live", "polite")
    view.expect_step(60)
    tab_to("[data-value=drive]")
    keys.press("Space")
    expect(view.task).to_contain_text("Your move")
    tab_to("[data-row='2']")
    keys.press("Enter")
    tab_to("[title^=Branch]")
    keys.press("Enter")
    expect(view.sentence).to_contain_text("Branch on y3")
    tab_to(".waiting li:not(.now) button")
    keys.press("Enter")
    expect(view.sentence).to_contain_text("Next node")


@pytest.mark.parametrize(
    ("address", "system"),
    [("tree?step=60", "light"), ("tree?step=60", "dark"), ("compare?step=60&theme=dark", "light")],
)
def test_axe_finds_nothing_serious(visit, address, system):
    view = visit(address, color_scheme=system)
    is_dark = system == "dark" or "dark" in address
    expect(view.root.locator(".main")).to_have_css(
        "background-color", "rgb(28, 34, 42)" if is_dark else "rgb(255, 255, 255)"
    )

    def check():
        view.words_drawn()
        found = Axe().run(view.page).response["violations"]
        serious = [entry for entry in found if entry["impact"] in ("serious", "critical")]
        assert [(entry["id"], [node["html"][:120] for node in entry["nodes"]][:3]) for entry in serious] == []

    check()
    if "compare" in address:
        for drawer, label in (
            ("Options", "Never include"),
            ("Your data", "Encoding"),
            ("Build strategy", "Decision rule"),
        ):
            view.press(drawer)
            if drawer == "Your data":
                view.upload(oracle.DATA / "tables/coordinates.csv")
            expect(view.page.get_by_label(label)).to_be_visible()
            check()
        return
    for tab in ("Problem", "Algorithm", "Events", "Why not these?", "Audit") if is_dark else ("Events",):
        view.tab(tab)
        check()
    for mode, words in (("Predict", "Play halts"), ("Drive", "Your move")):
        view.press(mode)
        expect(view.task).to_contain_text(words)
        check()
