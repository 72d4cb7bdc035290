"""A moment of a search as a URL's query, and back."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import quote_plus

from b3explore.errors import InputError, one_of, whole_number
from b3explore.problems.family import FAMILIES
from b3explore.search.orders import MOST_OPEN, ORDERS
from b3explore.search.strategy import PRESETS, Strategy, as_strategy
from b3explore.task import Usual, strategy_of
from b3explore.textbook.strategy import Textbook
from b3explore.views.controls import limits
from b3explore.views.controls.settings import Settings


def to_query(settings: Settings) -> dict[str, str]:
    """Everything but the step. Empty if the view holds something that no link can rebuild."""
    task, strategies = settings.tasks[0], settings.strategies
    has_code = task.has_code or not all(map(_has_a_spelling, strategies))
    if has_code:
        return {}
    problem = {"problem": task.problem.name}
    if not limits.is_bundled(task.problem):
        problem = {task.family.name: (typed := task.family.typed(task.problem))}
        if not 0 < len(quote_plus(typed)) <= limits.ADDRESS_CHARACTERS:
            return {}
    query = {**problem, "strategy": ",".join(map(_spell, strategies)), **task.query}
    return {key: value for key, value in query.items() if value}


def from_query(query: Mapping[str, str], shown: Any = None) -> dict[str, Any]:
    """The problem, strategies, options and step that the query names; those it leaves out are missing."""
    settings: dict[str, Any] = {"options": {}}
    if overlong := [key for key, value in query.items() if len(value) > limits.ADDRESS_CHARACTERS]:
        raise InputError(
            f"Its {overlong[0][:20]} is past the limit of {limits.ADDRESS_CHARACTERS:,} characters. Use “Your data”."
        )
    for family in FAMILIES:
        if family.typing and family.name in query:
            settings["problem"] = family.from_typed(query[family.name])
    if "problem" in query:
        settings["problem"] = limits.checked_example(query["problem"])
    if "strategy" in query:
        settings["strategies"] = [_read(token, at) for at, token in enumerate(query["strategy"].split(",")[:9])]
    if "order" in query:
        usual = [strategy_of(Usual("b3"), settings.get("problem", shown))]
        settings["strategies"] = [replace(entry, order=query["order"]) for entry in settings.get("strategies", usual)]
    if "gap" in query:
        is_number = re.fullmatch(r"\d{0,9}\.?\d{1,20}(e-\d{1,2})?", query["gap"])
        settings["options"]["gap"] = float(query["gap"]) if is_number else query["gap"]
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


def _has_a_spelling(strategy: Strategy | Textbook) -> bool:
    is_usual = isinstance(strategy, Textbook) or strategy.max_open == MOST_OPEN
    return is_usual and not (callable(strategy.rule) or callable(strategy.order))


def _number(name: str, spelled: str, least: int, most: int) -> int:
    is_whole = spelled.removeprefix("-").isdecimal() and len(spelled) < 12
    return whole_number(name, int(spelled) if is_whole else spelled, least, most)


# They follow the test, as in both.index-relax.auto.paper.qr.
EXTRAS: dict[str, dict[str, Any]] = {
    "relax": {"relax": True},
    "autorelax": {"relax": "auto"},
    "symmetry": {"symmetry": True},
}
# They follow "textbook" in any order, as in textbook.best.strong.
WORDS: dict[str, tuple[str, Any]] = {
    **{order: ("order", order) for order in ORDERS},
    **{rule: ("rule", rule) for rule in ("in-order", "most-fractional", "strong", "pseudocost")},
    "up": ("first", "up"),
    "unrounded": ("rounding", False),
    "leaves": ("optimality", False),
    **{bound: ("bound", bound) for family in FAMILIES for bound in family.guide.bounds},
}


def _spell(strategy: Strategy | Textbook) -> str:
    if isinstance(strategy, Textbook):
        words = [word for word, (part, value) in WORDS.items() if getattr(strategy, part) == value != "depth"]
        return ".".join(["textbook", *words])
    order = [] if strategy.order == "depth" else [strategy.order_name]
    if PRESETS.get(strategy.name) == replace(strategy, order="depth"):
        return ".".join([strategy.name, *order])
    prune = "both" if len(strategy.prune) == 2 else "".join(strategy.prune) or "none"
    rule = "promising" if strategy.rule == "best-first" else strategy.rule_name
    extras = [name for name, part in EXTRAS.items() if all(getattr(strategy, key) == part[key] for key in part)]
    test = "-".join(["pairs" if strategy.pairs else strategy.test, *extras])
    return ".".join([prune, test, strategy.first, rule, strategy.start, *order])


def _read(token: str, position: int) -> Strategy | Textbook:
    words = token.split(".")
    if words[0] == "textbook":
        return Textbook(**dict(WORDS[one_of("option of the textbook loop", word, WORDS)] for word in words[1:]))
    if len(words) not in (1, 2, 5, 6) or (len(words) == 2 and words[0] not in PRESETS):
        raise InputError(
            "A strategy is a preset, or prune.test.first.rule.start, and then perhaps an order: "
            "b3.best, or both.index.auto.paper.qr."
        )
    order = words.pop() if len(words) in (2, 6) else "depth"
    if len(words) == 1:
        return replace(as_strategy(words[0]), order=order)
    prune, test, first, rule, start = words
    parts: dict[str, Any] = {"prune": {"both": ("down", "up"), "none": ()}.get(prune, prune), "first": first}
    test, *extras = test.split("-")
    for extra in extras:
        parts |= EXTRAS[one_of("addition to a test", extra, EXTRAS)]
    parts |= {"test": "index" if test == "pairs" else test, "pairs": test == "pairs", "order": order}
    return Strategy(name=f"custom {position + 1}", rule=rule, start=start, **parts)
