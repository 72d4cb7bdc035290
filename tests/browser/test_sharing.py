"""Links, downloads, saved pages, uploads and `b3explore serve`."""

import re
import xml.etree.ElementTree as ET

import psutil
import pytest
from playwright.sync_api import expect

import b3explore as b3
from tests import oracle
from tests.browser import driver

INPUTS = oracle.DATA / "inputs"
TRAP = "</script><img src=x onerror=a>"


def test_the_address_leads_back_to_the_moment(visit):
    view = visit("tree?problem=random-12x5-3")
    view.choose("Strategy", "up: upward tests only")
    expect(view.page).to_have_url(re.compile("strategy=up"))
    trace = b3.record(oracle.gaussian(12, 5, 3), strategy="up")
    expect(view.counter).to_have_text(f"step 0 of {len(trace.events) - 1}")  # the address changes before the tree
    view.scrub(41)
    expect(view.page).to_have_url(re.compile(r"\?problem=random-12x5-3&strategy=up&step=41$"))
    view.press("Icicle")
    expect(view.page).to_have_url(re.compile("picture=icicle"))
    linked = visit(view.page.url)
    expect(linked.root.locator(".main [aria-pressed=true]")).to_have_text("Icicle")
    expect(linked.sentence).to_have_text(trace.explain(41))


def test_a_bad_address_gets_a_message(visit):
    view = visit("tree?problem=<img src=x>")
    expect(view.alert).to_contain_text("Unknown example '<img src=x>'")
    expect(view.title).to_contain_text("first-steps")


def test_downloads_and_opening_a_trace(visit, tmp_path):
    view, expected = visit("tree?problem=evaporator&top=2&step=9"), b3.record(b3.example("evaporator"), top=2)
    assert "F3,F200" in view.download("Best subsets", tmp_path).read_text(encoding="utf-8-sig")
    assert "".join(ET.parse(view.download("at the cursor", tmp_path)).getroot().itertext()).startswith(
        expected.explain(9)[:60]
    )
    expect(visit(view.download("offline", tmp_path).as_uri()).sentence).to_have_text(expected.explain(9))
    path = view.download("Trace", tmp_path)
    assert b3.Trace.load(path).events == expected.events
    other = visit()
    other.press("Your data")
    other.upload(path)
    expect(other.title).to_contain_text("evaporator")
    path.write_bytes(path.read_bytes()[:-30])
    other.upload(path)
    expect(other.alert).to_contain_text("cut off")


@pytest.mark.parametrize("kind", [b3.TreeExplorer, b3.Comparison])
def test_a_saved_page_plays_with_no_request_and_labels_stay_text(new_page, tmp_path, kind):
    problem = b3.Problem(b3.example().gain, [f"{TRAP}{row}" for row in range(9)], name=TRAP)
    kind(problem).save(tmp_path / "page.html")
    page, requests = new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "page.html").as_uri())
    view = driver.View(page)
    view.scrub(60)
    expect(view.sentence.last).to_contain_text(f"β({TRAP}7)")
    view.choose("Speed", "500 steps/s")
    view.press("Play")
    expect(view.sentence.last).to_contain_text("Finished")
    assert (requests, page.locator("img").count(), page.title()) == ([page.url], 0, f"{TRAP} · b3explore")


def test_past_the_cap_the_screen_says_so_and_gives_the_answer(visit, tmp_path):
    b3.TreeExplorer(b3.example("tennessee-eastman"), max_events=100).save(tmp_path / "page.html")
    notice = visit((tmp_path / "page.html").as_uri()).root.locator(".live")
    expect(notice).to_contain_text("Only the first 100 events are recorded and shown. Whole search: proven: 2.3422728")


@pytest.mark.parametrize("app", ["tree", "compare"])
def test_upload_paste_and_edit(visit, app):
    view = visit(app)
    view.press("Your data")
    view.upload(INPUTS / "offset_table.xlsx")
    expect(view.page.locator(".preview .summary")).to_contain_text(
        "6 rows (T1, T2, P1, F1, F2 and Δp) x 2 columns (L and V), condition"
    )
    view.search_and_reopen()
    view.upload(INPUTS / "text_cell.csv")
    expect(view.alert).to_contain_text("row T2 (line 3), column L, '#DIV/0!' is not a number")
    expect(view.title).to_contain_text("offset_table.xlsx")
    view.page.get_by_placeholder("or paste cells").fill("[1 0; 0 1; 0.5 0.25]")
    view.press("Read text")
    view.search_and_reopen()
    expect(view.title).to_contain_text("pasted text 3 × 2")
    view.type("y3, u1", "abc")
    expect(view.alert).to_contain_text("'abc' is not a number")
    expect(view.page.get_by_label("y3, u1")).to_have_value("0.5")
    view.type("y2, u2", "0,1")
    expect(view.title).to_contain_text("(edited)")
    view.press("To the end")
    expect(view.sentence.last).to_contain_text(f"{oracle.best_values([[1, 0], [0, 0.1], [0.5, 0.25]])[0]:.8g}")


def test_an_unclear_file_is_settled_by_a_click_or_an_option(visit):
    view = visit()
    summary = view.page.locator(".preview .summary")
    view.press("Your data")
    view.upload(INPUTS / "two_matrices.mat")
    expect(view.alert).to_contain_text("A (6 x 2) and B (6 x 2)")
    view.press("Read B")
    expect(view.page.get_by_label("Sheet or variable")).to_have_value("B")
    view.type("Sheet or variable", "A")
    expect(summary).to_contain_text("Variable A")
    view.upload(INPUTS / "workspace.mat")  # has no A
    expect(summary).to_contain_text("workspace.mat")
    view.upload(INPUTS / "wide.csv")
    expect(view.alert).to_contain_text("2 rows and 6 columns")
    view.press("Transpose it")
    view.press("Search this")
    expect(view.title).to_contain_text("wide.csv 6 × 2")


def test_the_table_is_shown_before_the_search_and_its_roles_can_be_changed(visit):
    view = visit()
    summary, cells = view.page.locator(".preview .summary"), view.page.locator(".sheet td")
    view.press("Your data")
    view.upload(oracle.DATA / "tables" / "coordinates.csv")
    expect(view.alert).to_contain_text("X, Y and Z may not be gains")
    expect(cells.get_by_text("0.75", exact=True).first).to_have_attribute("data-role", "unclear")
    view.press("Read without")
    expect(summary).to_contain_text("3 columns (Mode 1, Mode 2 and Mode 3)")
    for role, result in (
        ("column 7: gains", "2 columns (Mode 1 and Mode 2)"),
        ("line 2: candidate", "11 rows (2, 3,"),
        ("column 2: skipped", "11 rows (2 0.5, 3 1.0,"),
        ("line 2: skipped", "12 rows (1 0.0,"),
    ):
        view.press(role)
        expect(summary).to_contain_text(result)
    expect(cells.get_by_text("0.418")).to_have_attribute("data-role", "skipped")
    expect(view.title).to_contain_text("first-steps")
    view.search_and_reopen()
    expect(view.title).to_contain_text("coordinates.csv 12 × 2")
    view.press("Change how the file is read")
    view.type("Columns of gains", "5-7")
    view.press("Search this")
    expect(view.title).to_contain_text("coordinates.csv 12 × 3")


def test_large_uploads(visit, tmp_path):
    b3.example("random", 20_000, 5).to_frame().to_csv(tmp_path / "tall.csv")
    (tmp_path / "huge.csv").write_bytes(b"1,2\n" * 7_000_000)
    view = visit()
    view.press("Your data")
    view.upload(tmp_path / "huge.csv")
    expect(view.alert).to_contain_text("larger than the upload limit of 25 MB")
    view.upload(tmp_path / "tall.csv")
    view.press("Search this")
    expect(view.title).to_contain_text("20,000 × 5")


def test_labels_and_file_names_stay_text(visit):
    view, name = visit(), "<img src=x onerror=alert(1)>"
    view.press("Your data")
    view.upload({"name": name, "mimeType": "text/csv", "buffer": f"{name},1,x\nb,2,3\nc,4,1".encode()})
    expect(view.alert).to_contain_text(f"{name}: In row {name}")
    view.upload({"name": name, "mimeType": "text/csv", "buffer": f"{name},9,0\n$x$,2,3\nc,4,1".encode()})
    view.press("Search this")
    expect(view.title).to_contain_text(name)
    view.press("To the end")
    view.point_at(view.marks("best")[0])
    expect(view.root.locator(".tree .tip")).to_contain_text(name)
    view.tab("Events")
    expect(view.root.locator(".events")).to_contain_text(name)
    assert view.page.locator("img").count() == 0


@pytest.mark.parametrize(
    ("source", "title"), [(INPUTS / "clean.csv", "clean.csv"), (oracle.DATA / "version_1.b3trace", "random-12x5-3")]
)
def test_the_serve_command_shows_a_file_in_both_apps_on_localhost(visit, source, title):
    with driver.server("b3explore", "serve", source) as (address, process):
        for page in ("", "compare") if title.endswith("csv") else ("tree", "compare"):
            view = visit(f"{address}/{page}")
            expect(view.title).to_contain_text(title)
            view.page.close()
        listening = [link for link in psutil.Process(process.pid).net_connections() if link.status == "LISTEN"]
        assert {link.laddr.ip for link in listening} == {"127.0.0.1"}
