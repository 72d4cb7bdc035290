import math
import re

import pyscipopt
import pytest

import b3explore as b3
from tests.outside import models
from tests.views.reader import until


def assert_agrees(trace, optimum, nodes):
    result, report = trace.result, trace.audit(optimum=optimum)
    assert (result.status, result.stats.nodes, list(report), report.waste) == ("finished", nodes, [], [])
    assert (result.value, result.best_possible) == pytest.approx((optimum, optimum))
    sign = trace.task.sign
    assert all(sign * best >= sign * optimum - 1e-5 for best in trace.tree().possible)


@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_scip(seed, tmp_path):
    model = models.model(seed, plain=seed < 24)
    model.setParam("visual/vbcfilename", str(path := tmp_path / "run.vbc"))
    watcher, shown = b3.attach(model, show=False), {}

    def note_bound(model, event):
        if event.getNode().getDepth() == 0:
            shown[model.getNTotalNodes()] = model.getDualbound()

    model.attachEventHandlerCallback(note_bound, [pyscipopt.SCIP_EVENTTYPE.NODEBRANCHED])
    model.optimize()
    trace, optimum, nodes = watcher.trace, model.getObjVal(), model.getNTotalNodes()
    assert_agrees(trace, optimum, nodes)
    values = {variable.name: model.getVal(variable) for variable in model.getVars()}
    assert {name: trace.result.solution.get(name, 0) for name in values} == pytest.approx(values, abs=1e-6)
    tree, frame = trace.tree(), trace.to_frame("nodes")
    branched = [root for root in sorted(tree.roots) if set(tree.children(root)) - tree.roots]
    assert list(frame.ceiling[branched]) == pytest.approx(list(shown.values()))
    assert {re.sub(" [≤≥] .*", "", label) for label in frame.label} <= {"", "restart", *values}
    assert set(frame.outcome) <= {"branched", "solved", "closed"}
    model.freeProb()
    assert not b3.Trace.load(path).audit(optimum=optimum)


@pytest.mark.parametrize("seed", range(8))
def test_its_file_has_the_same_tree(seed, tmp_path):
    model = models.model(seed, restarts=False)
    model.setParam("visual/vbcfilename", str(path := tmp_path / "run.vbc"))
    model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setParam("presolving/maxrestarts", 0)
    watcher = b3.attach(model, show=False)
    model.optimize()
    live, optimum, nodes = watcher.trace.to_frame("nodes"), model.getObjVal(), model.getNTotalNodes()
    model.freeProb()
    assert_agrees(trace := b3.Trace.load(path), optimum, nodes)
    read, is_branched = trace.to_frame("nodes"), live.outcome == "branched"
    assert read[["parent", "label"]].equals(live[["parent", "label"]])
    assert list(read.ceiling[is_branched]) == pytest.approx(list(live.ceiling[is_branched]))


def test_a_variable_that_presolving_made_binary_keeps_its_name_and_its_values():
    for seed in (4, 10, 13, 19):
        model, expected = models.model(seed), []

        def note(model, _event, expected=expected):
            for child in model.getChildren():
                name = child.getParentBranchings()[0][0].name
                own = next((x for x in model.getVars() if name == f"t_{x.name}_bin"), None)
                expected.append(own is not None and (own.name, model.getTransformedVar(own).getLPSol()))

        model.attachEventHandlerCallback(note, [pyscipopt.SCIP_EVENTTYPE.NODEBRANCHED])
        watcher = b3.attach(model, show=False)
        model.optimize()
        labels = [label.split() for label in watcher.trace.to_frame("nodes").label if " " in label]
        shifted = [(label, known) for label, known in zip(labels, expected, strict=True) if known]
        assert shifted
        for (name, sign, bound), (own, value) in shifted:
            assert (name, int(bound)) == (own, math.floor(value) if sign == "≤" else math.ceil(value))


def test_the_runs_have_restarts_in_the_tree():
    watcher = b3.attach(model := models.model(3, 25, restarts=True), show=False)
    model.optimize()
    assert 1 < len(watcher.trace.tree().roots) <= model.getNRuns()
    assert any(event.kind == "prune" and "restarted" in event.note for event in watcher.trace.events)


def test_a_limit_ends_the_log_and_more_time_goes_on_with_it():
    watcher = b3.attach(model := models.model(1, 25, restarts=False), show=False)
    model.setParam("limits/totalnodes", 10)
    model.optimize()
    result = (trace := watcher.trace).result
    assert (result.status, result.stats.nodes, list(trace.audit())) == ("node_limit", 10, [])
    assert result.best_possible == pytest.approx(model.getDualbound())
    model.setParam("limits/totalnodes", -1)
    model.optimize()
    assert watcher.trace is trace
    assert_agrees(trace, model.getObjVal(), model.getNTotalNodes())


@pytest.mark.parametrize("last", range(20, 27))
def test_a_time_limit_is_noticed_unasked_and_more_time_loses_no_node(last):
    model = models.model(1, 25, restarts=False)
    watcher = b3.attach(
        model, show=False, pause_when=lambda event: event.step == last and model.setParam("limits/time", 0)
    )
    model.optimize()
    until(lambda: watcher._logger.trace.has_ended)
    assert (watcher.trace.result.status, watcher.trace.result.stats.nodes) == ("time_limit", model.getNTotalNodes())
    model.setParam("limits/time", 1e6)
    model.optimize()
    assert_agrees(watcher.trace, model.getObjVal(), model.getNTotalNodes())


def test_a_changed_model_gets_a_new_trace():
    watcher = b3.attach(model := models.model(1), show=False)
    model.optimize()
    first = model.getObjVal(), model.getNTotalNodes()
    model.freeTransform()
    assert_agrees(earlier := watcher.trace, *first)
    model.setObjective(model.getVars()[0] + 2, "minimize")
    model.optimize()
    assert watcher.trace is not earlier
    assert (watcher.trace.result.value, watcher.trace.problem.minimize) == (2, True)


def test_a_solution_that_the_user_gave_is_the_first_b():
    given = (model := models.model(1)).createSol()
    model.setSolVal(given, model.getVars()[0], 1)
    value, watcher = model.getSolObjVal(given), b3.attach(model, show=False)
    model.addSol(given)
    model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.optimize()
    assert watcher.trace.find("node").bound == value


def test_an_infeasible_model_and_one_that_presolving_settles():
    model = pyscipopt.Model()
    model.hideOutput()
    model.addCons(2 * model.addVar(vtype="I") == 1)
    watcher = b3.attach(model, show=False)
    model.optimize()
    result = watcher.trace.result
    assert (result.status, result.solution, result.stats.nodes) == ("finished", None, 0)
    assert "“infeasible”" in result.note


def test_an_error_in_pause_when_stops_scip_and_is_kept():
    watcher = b3.attach(model := models.model(1, 25), show=False, pause_when=lambda event: 1 / (event.step - 9) > 5)
    model.optimize()
    assert (model.getStatus(), watcher.trace.result.status) == ("userinterrupt", "error")
    assert "ZeroDivisionError" in watcher.trace.result.error


def test_what_cannot_be_attached():
    with pytest.raises(b3.InputError, match=r"pyscipopt\.Model"):
        b3.attach(b3.example())
    (model := models.model(2)).optimize()
    with pytest.raises(b3.InputError, match="before optimize"):
        b3.attach(model)
