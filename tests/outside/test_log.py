import math
import threading
import xml.etree.ElementTree as ET

import pytest

import b3explore as b3
from b3explore.views.feeding.feed import Feed
from tests.outside import students
from tests.views.reader import until


def quiet(**options):
    return b3.log(show=False, **options)


def test_the_four_calls():
    with quiet() as tree:
        root = tree.node(bound=3.5)
        left, right = tree.node(root, "x ≤ 2", bound=4.0), tree.node(root, "x ≥ 3", bound=8)
        tree.enter(left, bound=4.2)
        tree.found(left, 7, solution=(best := [1, 2]))
        best.clear()
        tree.prune(left, "solved")
        tree.prune(right, "bound")
    trace = tree.trace
    assert trace.to_frame("nodes").fillna(-1).to_numpy().tolist() == [
        [0, -1, "", 3.5, "branched"], [1, 0, "x ≤ 2", 4.2, "solved"], [2, 0, "x ≥ 3", 8, "bound"]
    ]  # fmt: skip
    assert [trace.best_possible(step) for step in range(8)] == [3.5, 3.5, 3.5, 4.2, 4.2, 7, 7, 7]
    assert (trace.ceiling(1), trace.ceiling(3)) == (4, 4.2)
    assert trace.explain(6) == "Node 2 is cut: its floor of 8 cannot beat B = 7."
    result = trace.result
    assert (result.status, result.value, result.solution, result.stats.nodes) == ("finished", 7, [1, 2], 3)
    assert "No contradiction found" in repr(result)
    assert "prove" not in (repr(result) + " ".join(trace.sentences(0))).lower()


def test_with_only_nodes_nothing_is_made_up():
    with quiet() as tree:
        tree.node(tree.node(root := tree.node()))
        tree.node(root)
    trace = tree.trace
    assert list(trace.to_frame("nodes").outcome) == ["branched", "branched", "open", "open"]
    assert set(trace.to_frame("nodes").ceiling) == {-math.inf}
    assert not trace.audit()
    assert not any(word in " ".join(trace.sentences(0)) for word in ("floor", "B ="))
    assert (trace.result.solution, trace.result.gap) == (None, math.inf)


def test_an_empty_log_is_a_trace_too():
    with quiet() as tree:
        pass
    assert (tree.trace.result.stats.nodes, len(tree.trace.audit())) == (0, 0)
    assert ET.fromstring(tree.trace.to_svg()) is not None


@pytest.mark.parametrize("search", students.SEARCHES)
def test_the_gap_of_a_sound_search_holds_the_optimum_at_every_step(search):
    run, optimum, _ = students.SEARCHES[search]
    for seed in range(8):
        trace, best = run(seed, "").trace, optimum(seed)
        sign = trace.task.sign
        assert all(sign * e.bound <= sign * best <= sign * trace.best_possible(e) for e in trace.events)
        assert trace.result.gap == 0
        assert search == "knapsack" or len(set(trace.tree().possible)) > 2


def test_a_crash_leaves_the_tree_and_the_error(tmp_path):
    with pytest.raises(ZeroDivisionError) as caught, quiet() as tree:
        tree.node(tree.node(bound=1), "a", 1 / 1)
        tree.node(0, "b", 1 / 0)
    caught.value.trace.save(tmp_path / "crash.b3trace")
    trace = b3.Trace.load(tmp_path / "crash.b3trace")
    assert (trace.result.status, len(trace.to_frame("nodes")), list(trace.audit())) == ("error", 2, [])
    assert "ZeroDivisionError" in trace.result.error and "1 / 0" in trace.result.error


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda tree: tree.node(7), "parent 7 is not in this log"),
        (lambda tree: tree.node("x ≤ 2"), "parent 'x ≤ 2' is not"),
        (lambda tree: tree.node(0, "a", math.nan), "bound must be a number"),
        (lambda tree: tree.enter(-1), "node -1 is not"),
        (lambda tree: tree.found(0, [1, 2]), "value must be a number"),
        (lambda tree: tree.found(0, -math.inf), "finite"),
        (lambda tree: tree.prune(0, "bounds"), "Did you mean 'bound'"),
        (lambda tree: tree.trace.audit(optimum="6"), "optimum must be a number"),
        (lambda tree: b3.solve(tree.trace.problem), "not run again"),
        (lambda tree: b3.TreeExplorer(tree.trace, mode="drive"), "only be watched"),
        (lambda tree: quiet(minimize="max"), "minimize must be true or false"),
        (lambda tree: (tree.finish(), tree.node(0)), "has ended"),
    ],
)
def test_a_bad_call_is_explained_and_loses_nothing(call, words):
    with quiet() as tree:
        tree.found(None, math.inf)
        tree.node(bound=1)
        with pytest.raises(b3.InputError, match=words):
            call(tree)
    assert [event.kind for event in tree.trace.events] == ["node", "finish"]


def test_calls_from_threads():
    def work(name):
        for count in range(500):
            tree.found(node := tree.node(root, f"{name} {count}", bound=0), 1000 - count - name / 10)
            tree.prune(node, "solved")

    with quiet() as tree:
        root, workers = tree.node(bound=0), [threading.Thread(target=work, args=(name,)) for name in range(4)]
        for act in ("start", "join"):
            [getattr(worker, act)() for worker in workers]
    nodes = tree.trace.to_frame("nodes")
    assert (nodes.label.nunique(), set(nodes.outcome[1:]), tree.trace.result.value) == (2001, {"solved"}, 500.7)
    assert not tree.trace.audit()


def test_past_the_cap_recording_stops_and_the_search_goes_on(capsys, tmp_path):
    tree = students.tour(roads := students.roads(3), max_nodes=5)
    tree.trace.save(tmp_path / "capped.b3trace")
    for trace in (tree.trace, b3.Trace.load(tmp_path / "capped.b3trace")):
        assert (trace.truncated, len(trace.to_frame("nodes")), len(trace.audit())) == (True, 5, 0)
        assert trace.result.value == students.best_tour(roads)
        assert "in what was recorded" in repr(trace.result)
        assert "does not reach the end" in repr(trace.audit(optimum=1))
    assert capsys.readouterr().err.count("recording stops after 5 nodes") == 1


def test_pausing_stepping_and_stopping():
    endings = []

    def search():
        try:
            with tree:
                for _ in range(100):
                    tree.node(None if not tree.trace.events else 0)
        except KeyboardInterrupt:
            endings.append(tree.trace.result.status)

    tree = quiet(pause_when=lambda event: event.node == 3)
    (thread := threading.Thread(target=search)).start()
    until(lambda: tree.paused)
    assert len(tree.trace.events) == 4
    tree.step()
    until(lambda: tree.paused and len(tree.trace.events) == 5)
    assert tree.url.startswith("http://localhost")
    tree.stop()
    thread.join()
    tree.close()
    assert (endings, len(tree.trace.events)) == (["stopped"], 6)


def test_a_saved_log_is_the_same(tmp_path):
    trace = students.knapsack(*students.items(1), "items not sorted", name="Ada's", rounding=True).trace
    trace.save(tmp_path / "log.b3trace")
    opened = b3.Trace.load(tmp_path / "log.b3trace")
    assert (opened.events, opened.result, opened.problem) == (trace.events, trace.result, trace.problem)
    assert opened.audit() == trace.audit() != []


def test_the_users_text_stays_text():
    words = '=1+1</script><b a="\x00">&\ud800'
    with quiet(name=words) as tree:
        tree.found(tree.node(tree.node(note=words), words, note=words), 1, words)
    assert "=1+1</script>" in "".join(ET.fromstring(tree.trace.to_svg()).itertext())
    assert ",\"'=1+1" in tree.trace.result.to_csv()
    assert "<b a" not in tree.trace.result._repr_html_()


def test_a_chain_ten_thousand_deep():
    with quiet() as tree:
        node = None
        for depth in range(10_000):
            node = tree.node(node, "down", depth)
        tree.found(node, 9_999)
    list((feed := Feed(tree.trace)).catch_up())
    assert feed.status()["outcome"] == "finished, with no contradiction found"
    assert tree.trace.to_svg().count("<circle") > 1000


def test_logs_race_each_other_and_our_searches():
    roads = students.roads(2)
    sound, stale = (students.tour(roads, fault, name=fault or "sound").trace for fault in ("", "stale B"))
    race = b3.Comparison(b3.Tour(roads), [sound, stale, "textbook"])
    board = race.scoreboard()
    assert list(board.index) == ["sound", "stale B", "textbook"]
    assert set(board.value) == {students.best_tour(roads)}
    assert board.nodes["stale B"] > board.nodes["sound"]
    ours, theirs = sound.divergence(stale)
    assert (ours.kind, theirs.kind) == ("prune", "node")
    race.close()
    with pytest.raises(b3.InputError, match="minimises"):
        b3.Comparison(b3.example("knapsack"), [sound, "textbook"])
    with pytest.raises(b3.InputError, match="Give a problem"):
        b3.Comparison(strategies=[sound, "textbook"])
