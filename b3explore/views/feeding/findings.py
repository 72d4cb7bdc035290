"""The audit as a report for the page."""

from collections.abc import Iterator
from typing import Any

from b3explore import text
from b3explore.search.events import Event
from b3explore.trace.audit import NEAR, Auditor, Breach, is_near_miss
from b3explore.trace.replay import Situation, replay
from b3explore.trace.trace import Trace

MOST_LISTED = 100


def audit(trace: Trace, report: dict[str, Any]) -> Iterator[int]:
    """Fills `report`, yielding the number of prunes checked as it goes."""
    auditor, near = Auditor(trace.task), []

    def noted(situation: Situation) -> Situation:
        if is_near_miss(situation.event, NEAR):
            near.append(situation.event.step)
        return situation

    steps = len(trace.events)
    for _ in auditor.examine(map(noted, replay(trace.task, trace.events))):
        yield auditor.prunes
    listed = [(breach.test.step, _breach(trace, breach)) for breach in auditor.breaches.values()]
    prunes = [event for event in auditor.unsound if event.kind == "prune"]
    for event in prunes[:MOST_LISTED]:
        listed.append((event.step, _loss(trace, event)))
        yield auditor.prunes
    report.update(
        steps=steps, prunes=auditor.prunes, unsound=[event.step for event in prunes], findings=listed, near=near
    )


def _breach(trace: Trace, breach: Breach) -> str:
    child, parent = text.told_apart(breach.child, breach.parent)
    direction, name = breach.test.direction, trace.narrator.names([breach.row])
    return (
        f"The bound {'with' if direction == 'up' else 'without'} {name}, {child}, beats that of its whole node, "
        f"{parent}. So the criterion is not monotonic {direction}ward, and no {direction}ward prune can be trusted."
    )


def _loss(trace: Trace, prune: Event) -> str:
    if (lost := trace.counterexample(prune)) is None:
        return "It rests on a false bound, though no better subset was found in what it cut."
    value, bound = text.told_apart(lost.value, prune.bound)
    return f"It cut {trace.narrator.names(lost.subset, 12)}, whose {value} beats B = {bound}."
