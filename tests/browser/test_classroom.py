"""Dropped connections, visitors who leave, and a view inside someone else's app."""

import re
from contextlib import contextmanager

import psutil
from playwright.sync_api import expect

import b3explore as b3
from tests import oracle
from tests.browser import driver
from tests.browser.relay import relay
from tests.views.reader import until

HOST_APP = """
import panel as pn
import b3explore as b3

button = pn.widgets.Button(label="Mine")
button.on_click(lambda click: button.param.update(label="Pressed"))
pn.Column(button, b3.TreeExplorer(height=None, controls=False), sizing_mode="stretch_both").servable()
"""


@contextmanager
def weak_network(*options, **popen):
    with (
        relay() as network,
        driver.apps("--allow-websocket-origin", f"localhost:{network.port}", *options, **popen) as served,
    ):
        network.target = int(served[0].rsplit(":")[-1])
        yield network


def test_a_dropped_connection_is_announced_and_recovers_at_the_same_moment(visit):
    with weak_network() as network:
        view = visit(f"http://localhost:{network.port}/tree", strict=False)
        view.press("Your data")
        view.upload(oracle.DATA / "inputs/clean.csv")
        view.press("Search this")
        expect(view.title).to_contain_text("clean.csv")
        expect(view.page.get_by_label("Open a file")).to_be_hidden()
        for step, last_words in ((5, b""), (7, b'{"msgid": "1", "msgtype": "PATCH-DOC"}')):
            view.scrub(step)
            network.cut(last_words)
            expect(view.root.locator(".connection")).to_contain_text("connection to the server is lost")
            view.press("Step forward")
            network.is_up = True
            expect(view.root.locator(".connection")).to_be_hidden()
            view.expect_step(step + 1)
            expect(view.title).to_contain_text("clean.csv")
        view.tab("Audit")
        expect(view.root.locator(".verdict")).to_contain_text("prunes are sound")
        view.choose("Problem", "Evaporator")
        expect(view.title).to_contain_text("evaporator")


def test_after_a_long_outage_the_link_brings_back_the_moment(visit, tmp_path):
    with (tmp_path / "log").open("w") as log, weak_network(*driver.FORGETFUL, stdout=log, stderr=log) as network:
        view = visit(f"http://localhost:{network.port}/tree", strict=False)
        view.choose("Problem", "Evaporator")
        expect(view.page).to_have_url(re.compile("evaporator"))
        expect(view.counter).to_have_text(f"step 0 of {len(b3.record(b3.example('evaporator')).events) - 1}")
        requests = []
        view.page.on("request", lambda request: requests.append(request.url))
        network.cut()
        view.scrub(9)
        until(lambda: "Discarding session" in (tmp_path / "log").read_text())
        network.is_up = True
        expect(view.page).to_have_url(re.compile("problem=evaporator.*step=9"))
        expect(view.root.locator(".connection")).to_be_hidden()
        expect(view.sentence).to_have_text(b3.record(b3.example("evaporator")).explain(9))
        assert not [address for address in requests if address.startswith("http") and "localhost" not in address]


def test_visitors_who_leave_in_mid_search_leave_quietly_and_their_searches_stop(visit, tmp_path):
    with (
        (tmp_path / "log").open("w") as log,
        driver.apps(*driver.FORGETFUL, stdout=log, stderr=log) as (address, server),
    ):
        threads = psutil.Process(server.pid).num_threads
        visit(f"{address}/tree").page.close()
        idle = threads()
        for pieces in (2, 4):
            view = visit(f"{address}/tree?problem=tennessee-eastman&strategy=brute&step=-1")
            until(lambda view=view, pieces=pieces: view.stage("stage.recordings[0].received") >= pieces)
            assert threads() > idle
            view.page.context.close()
        until(lambda: threads() <= idle)
    assert "Traceback" not in (tmp_path / "log").read_text()


def test_an_embedded_view_takes_keys_only_with_the_focus(visit, tmp_path):
    (tmp_path / "host.py").write_text(HOST_APP)
    with driver.server("panel", "serve", tmp_path / "host.py", "--address", "127.0.0.1") as (address, _):
        view = visit(f"{address}/host")
        view.page.get_by_role("button", name="Mine").press("Space")
        expect(view.page.get_by_role("button", name="Pressed")).to_be_visible()
        view.page.keyboard.press("ArrowRight")
        view.root.focus()
        view.page.keyboard.press("ArrowRight")
        view.expect_step(1)
        view.page.close()
