"""Answers to what the browser cannot work out itself: a subset's true value, and tests at another B."""

import math
from typing import Any

from b3explore import text
from b3explore.errors import InputError, one_of
from b3explore.problems.labels import split_labels
from b3explore.search.events import EvaluateEvent, PruneEvent
from b3explore.trace.trace import Trace
from b3explore.views import payload
from b3explore.views.lane import Lane


def answer(lane: Lane, request: dict[str, Any]) -> dict[str, Any]:
    """Requests come from a browser, so nothing in them is trusted."""
    try:
        question = one_of("request", request.get("ask"), ("why", "what-if", "audit", "stop"))
        with lane.lock:
            if question == "why":
                return why(lane.trace, request.get("rows", ()))
            if question == "what-if":
                return what_if(lane.trace, request.get("step", 0), request.get("bound", math.nan))
            (lane.audit if question == "audit" else lane.stop)()
            return {}
    except InputError as error:
        return {"error": str(error)}


def why(trace: Trace, picked: list[int] | str) -> dict[str, Any]:
    rows = split_labels(picked, trace.problem.labels) if isinstance(picked, str) else picked
    event, entry, criterion = trace.why(rows), trace.score(rows), trace._task.criterion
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
        verdict += f" It {'has' if is_up else 'lacks'} {trace._narrator.names(culprits, 3)}."
    return {
        "step": event.step,
        "rows": entry.subset,
        "text": f"Its true {criterion.wording.name} is {value}. {verdict}",
    }


def what_if(trace: Trace, step: int, bound: float) -> dict[str, Any]:
    tests = {}
    for test in trace.what_if(step, bound):
        rows, values = payload.bars(test, trace._narrator.cuts_high(test.method))
        # As text, since JSON has no infinity.
        numbers = [repr(value).replace("inf", "Infinity") for value in (test.threshold, *values)]
        tests[test.direction] = {"rows": list(rows), "threshold": numbers[0], "values": numbers[1:]}
    return {"tests": tests}
