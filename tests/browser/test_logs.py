"""Somebody else's search, on screen."""

import subprocess

from playwright.sync_api import expect

import b3explore as b3
from tests.browser import driver
from tests.outside import models, students
from tests.outside.test_files import TEXT


def test_findings_are_marked_and_lead_to_their_steps(show):
    trace = students.knapsack(*(problem := students.items(1)), "items not sorted").trace
    view, report = show(b3.TreeExplorer(trace, step=-1)), trace.audit()
    expect(view.root.locator(".live")).to_contain_text(f"finished, with {len(report)} contradictions found")
    assert view.stage("stage.screen.view.flagged(stage.step).filter(([, mark]) => mark === 'wrong')") == [
        [finding.node, "wrong"] for finding in report
    ]
    expect(view.root.get_by_role("button", name="Predict")).to_have_count(0)
    view.tab("Audit")
    view.press(f"Go to step {report[-1].step}")
    expect(view.sentence).to_contain_text(report[-1].sentence)
    view.type("Known optimum", "1000")
    expect(view.root.locator(".audit")).to_contain_text("rules out the optimum of 1000")
    assert students.best_packing(*problem) < 1000


def test_labels_stay_text_and_a_deep_chain_draws(show):
    with b3.log(show=False, name="<i>mine</i>") as tree:
        node = None
        for depth in range(10_000):
            node = tree.node(node, "<img src=x>", depth)
    view = show(b3.TreeExplorer(tree.trace, step=-1))
    view.expect_step(10_000)
    assert len(view.marks()) > 20
    view.scrub(9_999)
    expect(view.sentence).to_contain_text("“<img src=x>”")
    expect(view.root.locator("img, .problem i")).to_have_count(0)


def test_serve_follows_a_growing_file(visit, tmp_path):
    (path := tmp_path / "run.jsonl").write_text(TEXT[: TEXT.index("9.5")], encoding="utf-8")
    with driver.server("b3explore", "serve", path, stdout=subprocess.PIPE, text=True) as (_, process):
        address = next(line for line in process.stdout if "http" in line).split()[-1]
        view = visit(address, strict=False)  # it will call a server that has gone
        expect(view.sentence).to_contain_text("starts at node r")
        path.write_text(TEXT, encoding="utf-8")
        expect(view.root.locator(".live")).to_contain_text("finished, with no contradiction found")
        path.write_text(TEXT.replace("6", "six"), encoding="utf-8")
        expect(view.root.locator(".live")).to_contain_text("run.jsonl, line 4")


def test_a_vbc_file_opens_in_the_app_and_a_problem_takes_its_place(visit, tmp_path):
    (model := models.model(20)).setParam("visual/vbcfilename", str(path := tmp_path / "run.vbc"))
    model.optimize()
    optimum = model.getObjVal()
    model.freeProb()
    view = visit("tree?mode=predict")
    view.press("Your data")
    view.upload(path)
    expect(view.title).to_contain_text("run.vbc")
    view.page.keyboard.press("Escape")
    view.stage("stage.jump(-1)")
    expect(view.root.locator(".ranking")).to_contain_text(f"{optimum:g}")
    expect(view.page.get_by_role("button", name="Build strategy")).to_be_hidden()
    view.choose("Problem", "Tables and chairs")
    expect(view.title).to_contain_text("integer-program")
    expect(view.page.get_by_label("Order", exact=True)).to_be_visible()


def test_a_log_races_the_textbook_loop(show):
    trace = students.tour(roads := students.roads(2)).trace
    view = show(b3.Comparison(b3.Tour(roads), ["textbook", trace], step=-1))
    expect(view.root.locator(".board tr").nth(1)).to_contain_text(f"proven: {students.best_tour(roads)}")
    expect(view.root.locator(".board tr").nth(2)).to_contain_text("finished, with no contradiction found")
