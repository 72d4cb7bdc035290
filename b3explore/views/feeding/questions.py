"""Answers to what the browser cannot work out itself: a subset's true value, and tests at another B."""

from typing import Any

from b3explore import text
from b3explore.problems.labels import split_labels
from b3explore.search.events import EvaluateEvent, PruneEvent
from b3explore.trace.trace import Trace
from b3explore.views.feeding import payload


def why(trace: Trace, picked: list[int] | str) -> dict[str, Any]:
    rows = split_labels(picked, trace.problem.labels) if isinstance(picked, str) else picked
    event, entry, criterion = trace.why(rows), trace.score(rows), trace.task.criterion
    value, bound = text.told_apart(entry.value, event.bound)
    lead = (entry.value - event.bound) * criterion.wording.sign
    if isinstance(event, EvaluateEvent):
        verdict = "It was scored here."
    elif lead > criterion.tolerance(event.bound):
        verdict = f"That beats B = {bound}, so this prune was wrong."
    elif lead >= -criterion.tolerance(event.bound):
        verdict = f"That equals B = {bound}: a subset this good was already known, so nothing was lost."
    else:
        verdict = f"That cannot beat B = {bound}, so it was rightly cut here."
    if isinstance(event, PruneEvent) and not event.whole_node:
        is_up = event.direction == "up"
        culprits = [row for row in event.rows if (row in entry.subset) == is_up]
        verdict += f" It {'has' if is_up else 'lacks'} {trace.narrator.names(culprits, 3)}."
    return {
        "step": event.step,
        "rows": entry.subset,
        "text": f"Its true {criterion.wording.name} is {value}. {verdict}",
    }


def what_if(trace: Trace, step: int, bound: float) -> dict[str, Any]:
    tests = {}
    for test in trace.what_if(step, bound):
        rows, values = payload.bars(test, trace.narrator.cuts_high(test.method))
        # As text, since JSON has no infinity.
        numbers = [repr(value).replace("inf", "Infinity") for value in (test.threshold, *values)]
        tests[test.direction] = {"rows": list(rows), "threshold": numbers[0], "values": numbers[1:]}
    return {"tests": tests}
