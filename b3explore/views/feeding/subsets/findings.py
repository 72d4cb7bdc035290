"""The audit as a report for the page."""

from collections.abc import Iterator
from typing import Any

from b3explore import text
from b3explore.search.events import Event
from b3explore.trace.subsets.audit import NEAR, Breach, is_near_miss
from b3explore.trace.subsets.inspection import Inspector
from b3explore.trace.subsets.replay import Situation, replay
from b3explore.trace.subsets.trace import SubsetTrace
from b3explore.views.feeding.presenter import MOST_FINDINGS


def audit(trace: SubsetTrace, report: dict[str, Any]) -> Iterator[int]:
    """Fills `report`, yielding the number of prunes checked as it goes."""
    inspector, near = Inspector(trace), []

    def noted(situation: Situation) -> Situation:
        if is_near_miss(situation.event, NEAR):
            near.append(situation.event.step)
        return situation

    steps = len(trace.events)
    for _ in inspector.examine(map(noted, replay(trace.task, trace.events))):
        yield inspector.prunes
    listed = [(breach.test.step, _breach(trace, breach)) for breach in inspector.auditor.breaches.values()]
    prunes = [event for event in inspector.findings if event.kind != "test"]
    for event in prunes[:MOST_FINDINGS]:
        listed.append((event.step, _loss(trace, event)))
        yield inspector.prunes
    coverage = inspector.findings.coverage
    report["coverage"] = (
        f"{coverage}. Open other folds, and the next audit takes those in too." if coverage.folds else ""
    )
    report.update(
        steps=steps, prunes=inspector.prunes, unsound=[event.step for event in prunes], findings=listed, near=near
    )


def _breach(trace: SubsetTrace, breach: Breach) -> str:
    child, parent = text.told_apart(breach.child, breach.parent)
    direction, name = breach.test.direction, trace.narrator.names([breach.row])
    return (
        f"The bound {'with' if direction == 'up' else 'without'} {name}, {child}, beats that of its whole node, "
        f"{parent}. So the criterion is not monotonic {direction}ward, and no {direction}ward prune can be trusted."
    )


def _loss(trace: SubsetTrace, prune: Event) -> str:
    if (lost := trace.counterexample(prune)) is None:
        return "It rests on a false bound, though no better subset was found in what it cut."
    value, bound = text.told_apart(lost.value, prune.bound)
    return f"It cut {trace.narrator.names(lost.subset, 12)}, whose {value} beats B = {bound}."
