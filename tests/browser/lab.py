"""A real JupyterLab with no internet, and a notebook in it."""

import json
import os
from contextlib import contextmanager

import nbformat

from tests.browser import driver

OFFLINE = [
    "--no-browser", "--allow-root", "--ip=127.0.0.1", "--IdentityProvider.token=test", "--LabApp.news_url=",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.extension_manager=readonly",
    "--ServerApp.allow_remote_access=True", "--log-level=ERROR",
]  # fmt: skip


def notebook(cells):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    return nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)), metadata=kernel)


@contextmanager
def jupyterlab(folder):
    settings = folder / "settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text(json.dumps({"windowingMode": "none"}))
    (settings := settings.with_name("apputils-extension")).mkdir()
    (settings / "notification.jupyterlab-settings").write_text(json.dumps({"fetchNews": "false"}))
    places = {"JUPYTERLAB_SETTINGS_DIR": str(folder / "settings"), "JUPYTERLAB_WORKSPACES_DIR": str(folder / "spaces")}
    with driver.server("jupyterlab", *OFFLINE, cwd=folder, env={**os.environ, **places}) as (address, _):
        yield Lab(address, folder)


class Lab:
    def __init__(self, address, folder):
        self.address, self.folder, self.opened = address, folder, 0

    def open(self, page, cells, host="localhost"):
        """Gives a function that runs a cell."""
        self.opened += 1
        name = f"views{self.opened}"
        nbformat.write(notebook(cells), self.folder / f"{name}.ipynb")
        page.goto(f"{self.address.replace('localhost', host)}/lab/workspaces/{name}/tree/{name}.ipynb?token=test")
        page.get_by_text("| Idle").wait_for()

        def run(cell):
            page.locator(".jp-Cell .cm-content").nth(cell).click()
            page.keyboard.press("Control+Enter")

        return run
