"""The views in a real JupyterLab, with no internet and no `pn.extension` call by the user."""

import subprocess
import sys

import nbformat
import pytest
from playwright.sync_api import expect

import b3explore as b3
from tests.browser import driver
from tests.browser.lab import notebook

CELLS = [
    "import b3explore as b3\ntree = b3.TreeExplorer()\ntree",
    'b3.Comparison(b3.example("tennessee-eastman"), ["down", "b3"], node_limit=1200, step=-1)',
    "print('cursor at', tree.step); tree.step = 5",
]
WATCHED = """import b3explore as b3
watcher = b3.watch(pause_when=lambda event: event.bound > 2.3)
print("ended:", b3.solve(b3.example("tennessee-eastman"), strategy="b3", hooks=[watcher]).status)"""
HALT = b3.record(b3.example("tennessee-eastman")).find(lambda event: event.bound > 2.3).step


def test_both_views_work_in_jupyterlab(new_page, lab):
    page = new_page(1500, 2200)
    run = lab.open(page, CELLS)
    run(0)
    tree = driver.View(page)
    run(1)
    race = driver.View(page, 1)
    expect(race.root.locator(".board tr").nth(1).locator("td").nth(1)).to_have_text("1,200")
    expect(race.root.locator(".board")).to_contain_text("proven: 2.3422728")
    tree.press("Step forward")
    page.keyboard.press("ArrowRight")
    tree.expect_step(2)
    tree.tab("Why not these?")
    tree.type("Subset", "y1, y2, y3, y4")
    step = b3.record(b3.example()).why(range(4)).step
    tree.expect_step(step)
    tree.settle()  # the cursor is reported once it has come to rest
    tree.stage('await stage.ask({ ask: "audit" })')  # an answer shows that the kernel has heard all that came before
    run(2)
    expect(page.get_by_text(f"cursor at {step}")).to_be_visible()
    tree.expect_step(5)
    page.get_by_label("Problem", exact=True).first.select_option(label="Evaporator")
    expect(tree.title).to_contain_text("evaporator")
    page.close()


def test_a_watcher_moves_and_listens_while_its_cell_runs(new_page, lab):
    page = new_page(1500, 1200)
    lab.open(page, [WATCHED])(0)
    view = driver.View(page.frame_locator("iframe[title=b3explore]"))
    view.expect_step(HALT)
    view.press("one more event")
    view.expect_step(HALT + 1)
    expect(page.get_by_text("| Busy")).to_be_visible()
    view.press("Continue")
    expect(view.sentence).to_contain_text("Finished")
    expect(page.get_by_text("ended: optimal")).to_be_visible()


def test_a_log_shows_in_its_cell_and_pauses(new_page, lab):
    cell = """import b3explore as b3
with b3.log(pause_when=lambda event: event.step == 2) as tree:
    for child in [tree.node(0 if count else None, f"way {count}") for count in range(4)][1:]:
        tree.prune(child, "infeasible")"""
    lab.open(page := new_page(1500, 1200), [cell])(0)
    view = driver.View(page.frame_locator("iframe[title=b3explore]"))
    expect(view.sentence).to_contain_text("way 2")
    view.press("Continue")
    expect(view.root.locator(".live")).to_contain_text("finished, with no contradiction found")


def test_a_watcher_on_a_distant_kernel_moves_and_says_how_to_go_on(new_page, lab):
    page = new_page(1500, 1200)
    lab.open(page, [WATCHED], host="hub.localhost")(0)  # this machine, under a name that could be another's
    view = driver.View(page.frame_locator("iframe[title=b3explore]"))
    view.expect_step(HALT)
    expect(view.root.locator(".connection")).to_contain_text("Interrupt the kernel")
    page.get_by_role("button", name="Interrupt the kernel").click()
    expect(view.sentence).to_contain_text("Finished")
    expect(page.get_by_text("ended: optimal")).to_be_visible()


def test_a_long_search_plays_behind_jupyter_server_proxy(new_page, lab):
    with driver.apps("--allow-websocket-origin", lab.address.removeprefix("http://")) as (address, _):
        page, sizes = new_page(), []
        page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: sizes.append(len(frame))))
        page.request.get(f"{lab.address}/lab?token=test")
        page.goto(f"{lab.address}/proxy/{address.rsplit(':')[-1]}/tree?problem=random-19x6&strategy=brute&step=-1")
        view = driver.View(page)
        expect(view.sentence).to_contain_text("Finished: all 27,132 subsets", timeout=240_000)
        assert sum(sizes) > 2 * 10**6
        assert max(sizes) < 2 * 10**6
        page.close()


@pytest.mark.usefixtures("browser")
def test_an_exported_notebook_has_small_searches_whole_and_a_note_on_long_ones(new_page, tmp_path):
    cells = [CELLS[0], 'b3.Comparison(b3.example("tennessee-eastman"))', WATCHED.replace("2.3", "9")]
    nbformat.write(notebook(cells), tmp_path / "views.ipynb")
    export = [sys.executable, "-m", "nbconvert", "--to", "html", "--execute", "views.ipynb"]
    subprocess.run(export, cwd=tmp_path, check=True, capture_output=True)
    page = new_page(1400, 2600, strict=False)  # nbconvert's template asks a CDN for MathJax
    page.route(lambda url: not url.startswith(("file:", "data:", "blob:")), lambda route: route.abort())
    page.goto((tmp_path / "views.html").as_uri())
    tree, race = driver.View(page), page.locator(".b3").nth(1)  # under load, the race may hold only its note
    expect(race.locator(".connection")).to_contain_text("view.save(")
    tree.press("To the end")
    expect(tree.sentence).to_contain_text("Finished")
    expect(tree.root.locator(".connection")).to_be_hidden()
    expect(driver.View(page.frame_locator("iframe[title=b3explore]")).sentence).to_contain_text("Finished")
