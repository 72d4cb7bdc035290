"""Frame rate, scrub latency, and what ten visitors leave behind: python -m tests.browser.benchmark"""

import statistics
import time

import psutil
from playwright.sync_api import expect

from tests.browser import driver

TREES = {"about 200 nodes": "random-24x12-3", "over 50,000 nodes": "random-42x21-0"}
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


def open_view(browser, address):
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.goto(address, timeout=120_000)
    return driver.View(page)


def frames(browser, site):
    for problem in TREES.values():
        view = open_view(browser, f"{site}/tree?problem={problem}&step=-1")
        expect(view.sentence).to_contain_text("Finished", timeout=300_000)
        for picture in ("Tree", "Zoom in", "Icicle"):
            for _ in range(5 if picture == "Zoom in" else 1):
                view.root.get_by_role("button", name=picture).first.click()
            nodes, rate, scrubs = view.root.evaluate(PLAY)
            scrub = f"median {statistics.median(scrubs):.0f} ms, worst {max(scrubs):.0f} ms"
            print(f"{nodes:>7,} nodes, {picture:8} {rate:3.0f} frames a second; scrub {scrub}", flush=True)
        view.page.context.close()


def visitors(browser, site, process):
    def report(when):
        print(f"{when:32} {process.memory_info().rss / 1e6:5.0f} MB {process.num_threads():3} threads", flush=True)

    open_view(browser, f"{site}/tree").page.context.close()
    report("after a first visitor")
    for wave in (1, 2, 3):
        views = []
        for seed in range(10):
            began = time.perf_counter()
            views.append(open_view(browser, f"{site}/tree?problem=random-60x30-{seed}"))
            if seed in (0, 9):
                print(f"visitor {seed + 1} waited {time.perf_counter() - began:.1f} s for the page", flush=True)
        for view in views:
            view.press("Play")
        for view in views:
            expect(view.counter).not_to_contain_text("step 0 of")
        time.sleep(15)
        report(f"wave {wave}: ten searching and playing")
        for view in views:
            view.page.context.close()
        time.sleep(50)  # by default Bokeh discards a session within 32 seconds
        report(f"wave {wave}: gone")


if __name__ == "__main__":
    with driver.chromium() as chromium:
        with driver.apps("--log-level", "critical") as (address, _):
            frames(chromium, address)
        with driver.apps("--log-level", "critical") as (address, server):
            visitors(chromium, address, psutil.Process(server.pid))
