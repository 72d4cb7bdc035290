"""Both views in a real JupyterLab, with no internet and no `pn.extension` call by the user."""

import json
import os

import nbformat
from playwright.sync_api import expect

import b3explore as b3
from tests.browser import driver

CELLS = [
    "import b3explore as b3\ntree = b3.TreeExplorer()\ntree",
    'b3.Comparison(b3.example("tennessee-eastman"), ["down", "b3"], node_limit=6000, step=-1)',
    "print('cursor at', tree.step); tree.step = 5",
]
OFFLINE = [
    "--no-browser", "--allow-root", "--ip=127.0.0.1", "--IdentityProvider.token=test", "--LabApp.news_url=",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.extension_manager=readonly",
]  # fmt: skip


def test_both_views_work_in_jupyterlab(new_page, tmp_path):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)), metadata=kernel),
        tmp_path / "views.ipynb",
    )
    settings = tmp_path / "settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text(json.dumps({"windowingMode": "none"}))
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": str(tmp_path / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path / "spaces"),
    }
    with driver.server("jupyterlab", *OFFLINE, cwd=tmp_path, env={**os.environ, **folders}) as (address, _):
        page = new_page(1500, 2200)
        page.goto(f"{address}/lab/tree/views.ipynb?token=test")
        page.get_by_text("| Idle").wait_for()

        def run(cell):
            page.locator(".jp-Cell .cm-content").nth(cell).click()
            page.keyboard.press("Control+Enter")

        run(0)
        tree = driver.View(page)
        run(1)
        race = driver.View(page, 1)
        expect(race.root.locator(".board tr").nth(1).locator("td").nth(1)).to_have_text("6,000")
        expect(race.root.locator(".board")).to_contain_text("proven: 2.3422728")
        tree.press("Step forward")
        page.keyboard.press("ArrowRight")
        tree.expect_step(2)
        tree.tab("Why not these?")
        tree.type("Subset", "y1, y2, y3, y4")
        step = b3.record(b3.example()).why(range(4)).step
        tree.expect_step(step)
        page.wait_for_timeout(1000)  # the cursor is reported once it has come to rest
        run(2)
        expect(page.get_by_text(f"cursor at {step}")).to_be_visible()
        tree.expect_step(5)
        page.get_by_label("Problem").first.select_option(label="Evaporator")
        expect(tree.title).to_contain_text("evaporator")
        page.close()
