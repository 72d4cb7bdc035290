"""What logging costs, and what the audit finds: python -m tests.outside.benchmark [faults] [calls] [scip] [million]"""

import resource
import statistics
import sys
import time

import b3explore as b3
from tests.browser import benchmark, driver
from tests.outside import models, students

SEEDS = range(30)


def faults():
    for search, (*_, planted) in students.SEARCHES.items():
        for fault in ["", *planted]:
            print(f"{search:9}{fault or 'sound':32}", students.tally(search, fault, SEEDS), flush=True)


def grow(tree, nodes):
    """Depth-first, with two calls for each node."""
    tree.found(None, 0)
    waiting, made = [(tree.node(bound=100.0), 100.0, nodes)], 1
    while waiting:
        node, bound, size = waiting.pop()
        if size < 3:
            tree.prune(node, "infeasible")
            continue
        tree.enter(node)
        left = (size - 1) * 2 // 5 | 1
        for label, part in (("x ≤ 2", left), ("x ≥ 3", size - 1 - left)):
            made += 1
            waiting.append((tree.node(node, label, child := bound - 1 - made % 7 / 8), child, part))


def calls():
    turns = []
    for _ in range(5):
        began = time.perf_counter()
        with b3.log(minimize=False, show=False) as tree:
            grow(tree, 50_001)
        turns.append((time.perf_counter() - began) / len(tree.trace.events))
    print(f"a call takes {1e6 * statistics.median(turns):.1f} µs")


def scip():
    for plain, variables in ((False, 90), (True, 90)):
        spent, nodes = [0.0, 0.0], 0
        for seed in range(1, 7):
            best = [float("inf")] * 2
            for attached in (0, 1) * 3:
                model = models.model(seed, variables, False, plain)
                watcher, began = attached and b3.attach(model, show=False), time.perf_counter()
                model.optimize()
                best[attached] = min(best[attached], time.perf_counter() - began)
            spent, nodes = [spent[0] + best[0], spent[1] + best[1]], nodes + watcher.trace.result.stats.nodes
        cost = f"{1e6 * (spent[1] - spent[0]) / nodes:.0f} µs a node"
        print(f"plain={plain}: {nodes:,} nodes in {spent[0]:.2f} s; attached {spent[1] / spent[0]:.2f} times, {cost}")


def million():
    def peak():
        return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB"

    with b3.log(minimize=False, show=False) as tree:
        grow(tree, 999_999)
    print(f"{len(tree.trace.events):,} events: {peak()}", flush=True)
    with driver.chromium() as browser:
        began, view = time.perf_counter(), benchmark.open_view(browser, tree.url)
        while view.stage("stage.isGrowing"):
            time.sleep(2)
        print(f"all in the page after {time.perf_counter() - began:.0f} s: {peak()}", flush=True)
        view.press("Fit")
        nodes, rate, scrubs = view.root.evaluate(benchmark.PLAY)
        print(f"{nodes:,} nodes, {rate:.0f} frames a second, a scrub takes {statistics.median(scrubs):.0f} ms")
    tree.close()


if __name__ == "__main__":
    for part in (faults, calls, scip, million):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
