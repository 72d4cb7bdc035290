"""An installed copy works away from the checkout. `.ci/run` sets B3_INSTALLED to its virtual environment."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests import oracle
from tests.browser import driver

BIN = Path(os.environ["B3_INSTALLED"]) / "bin"


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        (["tennessee-eastman", "--engine", "compiled"], 2.3422728),
        ([oracle.DATA / "inputs/offset_table.xlsx"], 2.7744586),
        ([oracle.DATA / "inputs/workspace.mat"], 2.7744586),
    ],
)
def test_solve(tmp_path, arguments, value):
    printed = subprocess.check_output([BIN / "b3explore", "solve", *arguments, "--json"], cwd=tmp_path)
    assert json.loads(printed)["value"] == pytest.approx(value)


def test_serve(new_page, tmp_path):
    with driver.server("b3explore", "serve", "column-a", python=BIN / "python", cwd=tmp_path) as (address, _):
        for app in ("tree", "compare"):
            page = new_page()
            page.goto(f"{address}/{app}?step=-1")
            expect(driver.View(page).sentence.last).to_contain_text("0.8197705")
            page.close()
