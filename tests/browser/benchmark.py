"""The dashboards' speed and memory: python -m tests.browser.benchmark [frames] [folds] [watching] [classroom]"""

import re
import statistics
import sys
import tempfile
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psutil
import websocket
from playwright.sync_api import expect

import b3explore as b3
from tests.browser import driver

LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))
# The largest problem that a link may ask for, with the slowest start and with the slowest tests.
HEAVY = [
    f"tree?problem=random-500x100&size=250&strategy={strategy}"
    for strategy in ("both.index.auto.paper.greedy", "both.direct.auto.paper.greedy") * 2
]
TREES = {
    "about 200 nodes": "random-24x12-3",
    "over 50,000 nodes": "random-42x21-0&engine=python",
    "an integer program of as many": "program-50x25-2",
}
PLAY = """async ({ stage }) => {
  const frame = () => new Promise(requestAnimationFrame);
  stage.jump(Math.floor(stage.length * 0.5));
  stage.transport.speedChosen = true;
  stage.transport.speed.value = stage.length > 10000 ? 2500 : 100;
  await frame();
  stage.toggle();
  const began = performance.now();
  let frames = 0;
  for (; stage.playing && performance.now() - began < 4000; frames++) await frame();
  const rate = (1000 * frames) / (performance.now() - began);
  const scrubs = [];
  for (let turn = 1; turn <= 60; turn++) {
    const from = performance.now();
    stage.transport.timeline.value = ((turn * 0.618) % 1) * (stage.length - 1);
    stage.transport.timeline.dispatchEvent(new Event("input"));
    await frame(); // drawn
    await frame(); // and painted
    scrubs.push(performance.now() - from);
  }
  return [stage.recordings[0].totals.nodes.at(-1), rate, scrubs];
}"""

OPEN_THE_LARGEST = """async ({ stage }) => {
  const times = [];
  for (let [outer] = stage.recordings; outer.folds.size; [outer] = stage.recordings) {
    const [[step]] = [...outer.folds].sort((a, b) => b[1].nodes - a[1].nodes);
    const began = performance.now();
    await stage.unfold(outer, step);
    while (stage.recordings[0] === outer || stage.isGrowing) await new Promise(requestAnimationFrame);
    times.push(Math.round(performance.now() - began));
  }
  return times;
}"""


def open_view(browser, address):
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.goto(address, timeout=120_000)
    return driver.View(page)


def frames(browser, site):
    for problem in TREES.values():
        view = open_view(browser, f"{site}/tree?problem={problem}")
        began = time.perf_counter()
        while view.stage("stage.isGrowing"):
            time.sleep(1)
        print(f"{problem} was all there after {time.perf_counter() - began:.0f} s", flush=True)
        view.press("Fit")
        for picture in ("Tree", "Zoom in", "Icicle"):
            for _ in range(5 if picture == "Zoom in" else 1):
                view.root.get_by_role("button", name=picture).first.click()
            nodes, rate, scrubs = view.root.evaluate(PLAY)
            scrub = f"median {statistics.median(scrubs):.0f} ms, worst {max(scrubs):.0f} ms"
            print(f"{nodes:>7,} nodes, {picture:8} {rate:3.0f} frames a second; scrub {scrub}", flush=True)
        view.page.context.close()


def folds(browser, site, process):
    """From the choice of a strategy in an open page to the whole proof on screen, against `solve`."""
    is_done = "({ stage }) => !stage.isGrowing && stage.recordings[0].status.ending === 'optimal'"
    b3.solve(b3.example(), engine="compiled")
    for problem, strategy in (("50x25-1", "b3plus"), ("50x25-0", "b3plus"), ("50x25-0", "b3"), ("60x30-0", "b3plus")):
        alone = b3.solve(b3.example(f"random-{problem}"), strategy=strategy).stats.seconds
        view = open_view(browser, f"{site}/tree?problem=random-{problem}&strategy=brute&step=-1")
        began = time.perf_counter()
        view.page.get_by_label("Strategy", exact=True).select_option(
            label={"b3": "b3: both tests"}.get(strategy, "b3plus: our best")
        )
        view.page.wait_for_function(is_done, arg=view.root.element_handle(), timeout=600_000)
        taken = time.perf_counter() - began
        view.press("To the end")
        view.press("Fit")
        nodes, rate, _ = view.root.evaluate(PLAY)
        with tempfile.TemporaryDirectory() as folder:
            size = view.download("Trace, to open again", Path(folder)).stat().st_size / 1e6
        opening = view.root.evaluate(OPEN_THE_LARGEST)
        print(
            f"{problem} {strategy}: {nodes:,.0f} nodes; solve {alone:.2f} s, view {taken:.2f} s, allowed "
            f"{1.5 * alone + 2:.2f} s; server {process.memory_info().rss / 1e6:.0f} MB; trace {size:.2f} MB; "
            f"{rate:.0f} frames a second; the largest folds open in {opening} ms",
            flush=True,
        )
        view.page.context.close()


def visit_lightly(site):
    """A visitor with no browser, since thirty of those would swamp the machine. Seconds until the page came."""
    began = time.perf_counter()
    with LOCAL.open(f"{site}/tree") as reply:
        token = re.search(r'"token":"([^"]+)"', reply.read().decode())[1]
    waited = time.perf_counter() - began
    link = websocket.create_connection(f"{site.replace('http', 'ws')}/tree/ws", subprotocols=["bokeh", token])
    for _ in range(3):  # a message has three parts: this is the greeting
        link.recv()
    for part in ('{"msgid":"1","msgtype":"PULL-DOC-REQ"}', "{}", "{}"):
        link.send(part)
    for _ in range(3):
        link.recv()
    return waited, link


def wave(site, visitors, seconds):
    with ThreadPoolExecutor(visitors) as pool:
        arrivals = []
        for _ in range(visitors):
            arrivals.append(pool.submit(visit_lightly, site))
            time.sleep(seconds / visitors)
    for arrival in arrivals:
        arrival.result()[1].close()
    return [arrival.result()[0] for arrival in arrivals]


def classroom(browser, site, process):
    wave(site, 2, 4)
    alone = statistics.median(wave(site, 10, 15))
    print(f"a lone visitor waits {1000 * alone:.0f} ms for the page", flush=True)
    for number, request in enumerate(HEAVY, 1):
        view = open_view(browser, f"{site}/{request}")
        waits = wave(site, 30, 55)
        assert view.stage("stage.isBusy"), "the heavy request ended too soon to count"
        view.page.context.close()
        time.sleep(45)  # by default Bokeh discards a session within 32 seconds
        ratios = f"median {statistics.median(waits) / alone:.2f}, worst {max(waits) / alone:.2f} times that"
        left = f"{process.memory_info().rss / 1e6:.0f} MB and {process.num_threads()} threads"
        print(f"wave {number}: {ratios}; afterwards {left}", flush=True)


def watching(browser):
    """With a page open and following, over `record`."""
    problems, times = [b3.example("random", 30, 15, seed=seed) for seed in range(3)], {"record": [], "watch": []}
    with b3.watch(show=False) as watcher:
        b3.solve(b3.example(), hooks=watcher)
        view = open_view(browser, watcher.url)
        for _ in range(9):
            for name, call in (("record", b3.record), ("watch", partial(b3.solve, strategy="b3", hooks=watcher))):
                began = time.perf_counter()
                for problem in problems:
                    call(problem)
                times[name].append(time.perf_counter() - began)
            expect(view.title).to_contain_text(problems[-1].name)
            while view.stage("stage.isGrowing"):  # or the page's catching up would slow the next `record`
                time.sleep(0.2)
            time.sleep(1)
        view.page.context.close()
    ratios = sorted(watched / plain for watched, plain in zip(times["watch"], times["record"], strict=True))
    print(f"watching 30x15 over recording it: median {statistics.median(ratios):.2f}, worst {ratios[-1]:.2f}")


if __name__ == "__main__":
    parts = sys.argv[1:] or ["frames", "folds", "watching", "classroom"]
    with driver.chromium() as chromium:
        if "frames" in parts:
            with driver.apps("--log-level", "critical") as (address, _):
                frames(chromium, address)
        if "folds" in parts:
            with driver.apps("--log-level", "critical") as (address, server):
                folds(chromium, address, psutil.Process(server.pid))
        if "watching" in parts:
            watching(chromium)
        if "classroom" in parts:
            with driver.apps("--log-level", "critical") as (address, server):
                classroom(chromium, address, psutil.Process(server.pid))
