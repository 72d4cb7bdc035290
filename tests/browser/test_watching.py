"""Hooks, breakpoints and failures, on screen."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

import b3explore as b3
from tests import oracle
from tests.views.reader import until

PLANT, FIRST = b3.record(b3.example("tennessee-eastman")), b3.record(b3.example())
SCRIPT = """
import b3explore as b3
watcher = b3.watch(pause_when=lambda event: event.bound > 2.3, show=False)
print(b3.solve(b3.example("tennessee-eastman"), strategy="b3", hooks=[watcher]).status)
"""


def test_a_script_halts_at_its_condition_and_goes_on_at_a_click(visit):
    with subprocess.Popen([sys.executable, "-c", SCRIPT], stdout=subprocess.PIPE, text=True) as script:
        try:
            view = visit(script.stdout.readline().split()[-1], strict=False)  # it will call a server that has gone
            halt = PLANT.find(lambda event: event.bound > 2.3).step
            expect(view.root.locator(".live")).to_contain_text(f"paused at step {halt}")
            expect(view.sentence).to_have_text(PLANT.explain(halt))
            view.press("one more event")
            expect(view.counter).to_contain_text(f"step {halt + 1} of {halt + 1}")
            view.press("Continue")
            expect(view.sentence).to_contain_text("Finished")
            assert script.communicate(timeout=60)[0] == "optimal\n"
        finally:
            script.kill()


def test_a_breakpoint_set_on_screen(visit):
    view, cut = visit(), FIRST.why(range(4))
    view.tab("Pause at")
    view.choose("Pause at", "a subset about to be cut…")
    view.type("Value to pause at", "y1, y2, y3, y4")
    expect(view.counter).to_contain_text(f"step {cut.step - 1} of {cut.step - 1}+")
    view.press("one more event")
    expect(view.sentence).to_have_text(FIRST.explain(cut))
    view.press("Continue")
    expect(view.sentence).to_contain_text("Finished")
    view.choose("Pause at", "B passes…")
    view.type("Value to pause at", "2.5")
    view.expect_step(FIRST.find(lambda event: event.bound > 2.5).step)
    view.press("Stop the search")
    expect(view.root.locator(".live")).to_contain_text("stopped")


def test_a_closed_page_takes_its_breakpoint_with_it(visit):
    with ThreadPoolExecutor() as pool, b3.watch(lambda event: event.step == 0, show=False) as watcher:
        search = pool.submit(b3.solve, b3.example(), strategy="b3", hooks=watcher)
        view = visit(watcher.url)
        view.press("Pause at…")
        view.choose("Pause at", "any prune")
        view.press("Set the breakpoint")
        expect(view.root.locator(".answer:visible")).to_contain_text("will pause")
        view.page.goto("about:blank")
        until(lambda: watcher._gate.breakpoint is None)
        watcher.resume()
        assert search.result(60).status == "optimal"


def test_what_led_up_to_a_crash_can_be_played_and_saved(visit, tmp_path):
    def score(rows):
        return {}[7] if rows == [1, 4, 8] else oracle.msv(FIRST.problem.gain, rows)

    with b3.watch(show=False) as watcher:
        view = b3.TreeExplorer(criterion=b3.Monotonic(score, ["up", "down"]), hooks=watcher)
        view.channel.wait()
        page = visit(watcher.url)
        expect(page.root.locator(".live")).to_contain_text("The search failed. KeyError: 7 (in score, line")
        page.expect_step(len(watcher.trace.events) - 1)
        assert b3.Trace.load(page.download("Trace", tmp_path)).events == watcher.trace.events
        page.tab("Audit")
        expect(page.root.locator(".verdict")).to_contain_text("prunes are sound")
        page.page.close()
