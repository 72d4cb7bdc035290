"""A moment of a search as a URL's query, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from b3explore.errors import InputError, whole_number
from b3explore.search.strategy import PRESETS, Strategy, as_strategy
from b3explore.task import OWN_CRITERION
from b3explore.views.controls import limits
from b3explore.views.controls.settings import Settings


def to_query(settings: Settings) -> dict[str, str]:
    """Everything but the step. Empty if the view holds something that no link can rebuild."""
    task, strategies = settings.tasks[0], settings.strategies
    has_code = task.criterion_name == OWN_CRITERION or any(callable(strategy.rule) for strategy in strategies)
    if has_code or not limits.is_bundled(task.problem):
        return {}
    query = {
        "problem": task.problem.name,
        "strategy": ",".join(map(_spell, strategies)),
        "criterion": task.criterion_name * (task.criterion_name != "msv"),
        "size": str(task.size) * (not task.has_default_size),
        "top": str(task.top) * (task.top > 1),
        "include": ",".join(task.problem.names(task.include)),
        "exclude": ",".join(task.problem.names(task.exclude)),
    }
    return {key: value for key, value in query.items() if value}


def from_query(query: Mapping[str, str]) -> dict[str, Any]:
    """The problem, strategies, options and step that the query names; those it leaves out are missing."""
    settings: dict[str, Any] = {"options": {}}
    if "problem" in query:
        settings["problem"] = limits.checked_example(query["problem"])
    if "strategy" in query:
        settings["strategies"] = [_read(token, at) for at, token in enumerate(query["strategy"].split(",")[:9])]
    if "step" in query:
        settings["step"] = _number("step", query["step"], -1, 10**9)
    if "criterion" in query:
        settings["options"]["criterion"] = query["criterion"]
    for key, most in (("size", limits.SIDE), ("top", limits.TOP)):
        if key in query:
            settings["options"][key] = _number(key, query[key], 1, most)
    for key in ("include", "exclude"):
        if key in query:
            settings["options"][key] = query[key].split(",")
    return settings


def _number(name: str, spelled: str, least: int, most: int) -> int:
    is_whole = spelled.removeprefix("-").isdecimal() and len(spelled) < 12
    return whole_number(name, int(spelled) if is_whole else spelled, least, most)


def _spell(strategy: Strategy) -> str:
    if PRESETS.get(strategy.name) == strategy:
        return strategy.name
    prune = "both" if len(strategy.prune) == 2 else "".join(strategy.prune) or "none"
    return ".".join(
        [prune, "pairs" if strategy.pairs else strategy.test, strategy.first, strategy.rule_name, strategy.start]
    )


def _read(token: str, position: int) -> Strategy:
    if "." not in token:
        return as_strategy(token)
    if token.count(".") != 4:
        raise InputError("A strategy is a preset, or prune.test.first.rule.start, such as both.index.auto.paper.qr.")
    prune, test, first, rule, start = token.split(".")
    parts: dict[str, Any] = {"prune": {"both": ("down", "up"), "none": ()}.get(prune, prune), "first": first}
    parts |= {"test": "index" if test == "pairs" else test, "pairs": test == "pairs"}
    return replace(Strategy(rule=rule, start=start, **parts), name=f"custom {position + 1}")
