"""The part of a trace's header that says what was searched, and how."""

from dataclasses import asdict, fields
from typing import Any, NoReturn

from b3explore.criteria.bounded import Bounded
from b3explore.criteria.monotonic import Monotonic
from b3explore.errors import InputError
from b3explore.problems import family
from b3explore.problems.problem import Positions
from b3explore.search.criterion import Criterion, Wording
from b3explore.task import OWN_CRITERION, Request, prepare, subsets_of
from b3explore.trace.storage import Record


def to_record(request: Request) -> Record:
    record = {"problem": family.to_record(request.problem), "gap": request.gap}
    if not (task := subsets_of(request)):
        return record
    return record | {
        "criterion": task.criterion_name,
        "wording": asdict(task.criterion.wording),
        "directions": task.criterion.directions,
        "worst": task.criterion.worst,
        "joint": task.criterion.joint,
        "size": task.size or "any",
        "top": task.top,
        "include": task.include,
        "exclude": task.exclude,
    }


def from_record(header: Record, strategy: Any, code: Any) -> Request:
    """`code` is the user's own criterion or space, if it is at hand."""
    problem = family.from_record(header["problem"], code)
    if "criterion" not in header:
        return prepare(problem, strategy=strategy, gap=header["gap"])
    return prepare(
        problem,
        header["size"],
        criterion=(code or _absent_criterion(header)) if header["criterion"] == OWN_CRITERION else header["criterion"],
        strategy=strategy,
        include=Positions(header["include"]),
        exclude=Positions(header["exclude"]),
        top=header["top"],
        gap=header["gap"],
    )


def strategy_record(strategy: Any) -> Record:
    return {
        **{part.name: getattr(strategy, part.name) for part in fields(strategy)},
        "rule": strategy.rule_name or None,
        "own_rule": callable(strategy.rule),
        "order": strategy.order_name,
        "own_order": callable(strategy.order),
    }


def strategy_parts(record: Record) -> Record:
    """Undoes `strategy_record`. A function keeps only its name."""
    parts = dict(record)
    for part in ("rule", "order"):
        if parts.pop(f"own_{part}", False):
            parts[part] = absent_function(part, str(parts[part]))
    return parts


def absent_function(part: str, name: str) -> Any:
    def function(_given: object) -> NoReturn:
        raise InputError(f"The {part} {name!r} is Python code, which a trace does not hold. Build the strategy again.")

    function.__name__ = name
    return function


def _absent_criterion(header: Record) -> Criterion:
    def score(*_rows: list[int]) -> NoReturn:
        raise InputError(
            "This trace used a criterion of one's own, whose code a file does not hold. "
            "To score subsets, open it with Trace.load(path, criterion=...)."
        )

    absent = Bounded(score, score) if header["joint"] else Monotonic(score, header["directions"])
    words = header["wording"]
    absent.wording = Wording(**{part.name: part.type(words[part.name]) for part in fields(Wording)})  # type: ignore[operator]
    absent.worst = float(header["worst"])
    return absent
