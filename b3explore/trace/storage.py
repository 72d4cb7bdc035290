"""The trace file: gzipped JSON Lines. docs/trace-format.md is its specification."""

import gzip
import io
import json
import math
import zlib
from collections.abc import Callable, Iterator
from dataclasses import asdict, fields, replace
from typing import Any, NoReturn, get_args

import numpy as np

from b3explore.criteria.bounded import Bounded
from b3explore.criteria.monotonic import Monotonic
from b3explore.errors import InputError
from b3explore.problems.knapsack import Knapsack
from b3explore.problems.plant import MATRICES, PlantModel
from b3explore.problems.problem import Items, Positions, Problem
from b3explore.search.criterion import Criterion, Wording
from b3explore.search.events import EVENT_TYPES, Event, FoldEvent, Method, PruneEvent, Status, TestEvent
from b3explore.search.result import Result, Stats
from b3explore.search.rules import RULES
from b3explore.search.strategy import Strategy
from b3explore.task import OWN_CRITERION, Part, Task, prepare
from b3explore.trace.ceilings import Ceilings, Stored
from b3explore.trace.log import FIELDS, EventLog
from b3explore.trace.tree import Tree

FORMAT, VERSION = "b3explore-trace", 2
# Above anything that `encode` can write, given the limits on problems and recordings.
MOST_FILE_BYTES, MOST_UNPACKED_BYTES, MOST_LINE_BYTES = 10**9, 2 * 10**9, 300 * 10**6
# What a file of version 1 lacks.
_NEW_IN_VERSION_2: dict[str, Any] = {"error": "", "joint": False, "gap": 0, "engine": "python", "part": None}
# Fields of events that are left out where they have these values.
_USUAL: dict[str, Any] = {"dive": False, "relaxed": False, "copy": False, "ahead": False, "certificate": ()}
_HUGE = ("settled", "down", "up")


def encode(task: Task, events: EventLog, result: Result, ceilings: Ceilings | None) -> bytes:
    header = {
        "format": FORMAT,
        "version": VERSION,
        "problem": _problem_record(task.problem),
        "criterion": task.criterion_name,
        "wording": asdict(task.criterion.wording),
        "directions": task.criterion.directions,
        "worst": task.criterion.worst,
        "joint": task.criterion.joint,
        "strategy": {
            **{part.name: getattr(task.strategy, part.name) for part in fields(Strategy)},
            "rule": task.strategy.rule_name,
            "own_rule": not isinstance(task.strategy.rule, str),
            "order": task.strategy.order_name,
            "own_order": not isinstance(task.strategy.order, str),
        },
        "size": task.size or "any",
        "gap": task.gap,
        "top": task.top,
        "include": task.include,
        "exclude": task.exclude,
        "events": len(events),
        "truncated": events.truncated,
        "ranking": [{"subset": entry.subset, "value": entry.value} for entry in result.ranking],
        "status": result.status,
        "best_possible": result.best_possible,
        "stats": asdict(result.stats),
        "error": result.error,
        "engine": result.engine,
        "part": task.part and task.part._asdict(),
    }
    buffer = io.BytesIO()
    with gzip.GzipFile(fileobj=buffer, mode="wb", compresslevel=3, mtime=0) as file:
        file.write(_line(header))
        for event in events:
            record = {"kind": event.kind, **{name: getattr(event, name) for name in FIELDS[event.kind]}}
            record = {key: value for key, value in record.items() if key not in _USUAL or value}
            record |= {key: hex(record[key]) for key in _HUGE if record.get(key, 0) >= 2**53}
            if ceilings and (found := ceilings.of_event(event.step)):
                record["ceilings"] = found
            file.write(_line(record))
    return buffer.getvalue()


def _line(record: dict[str, Any]) -> bytes:
    try:
        return json.dumps(record, separators=(",", ":"), allow_nan=False).encode() + b"\n"
    except ValueError:
        return _line(_spell_out_infinity(record))


def _spell_out_infinity(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _spell_out_infinity(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_spell_out_infinity(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _problem_record(problem: Problem) -> dict[str, Any]:
    record = {key: getattr(problem, key) for key in ("name", "origin", "labels", "column_labels")}
    if isinstance(problem, Knapsack):
        sack = {"values": problem.values.tolist(), "weights": problem.weights.tolist(), "capacity": problem.capacity}
        return {**record, "knapsack": sack}
    if isinstance(problem, Items):
        return record
    if isinstance(problem, PlantModel):
        model = {name: getattr(problem, name).tolist() for name in MATRICES}
        return {**record, "disturbances": problem.disturbances, "model": model}
    imaginary = {"imaginary": problem.gain.imag.tolist()} if np.iscomplexobj(problem.gain) else {}
    return {**record, "gain": problem.gain.real.tolist(), **imaginary}


def is_meant_as_trace(name: str, data: bytes) -> bool:
    """Whether a file goes to `decode`, which explains a damaged trace better than the readers of matrices."""
    return name.endswith(".b3trace") or _looks_like_trace(data)


def _looks_like_trace(data: bytes) -> bool:
    try:
        return FORMAT.encode() in zlib.decompressobj(wbits=31).decompress(data[:4096], 100)
    except zlib.error:
        return False


def _ends_early(data: bytes) -> bool:
    """Whether a gzip stream breaks off before it could show what it holds."""
    stream = zlib.decompressobj(wbits=31)
    try:
        return len(stream.decompress(data[:4096], 100)) < 100 and not stream.eof and bool(data)
    except zlib.error:
        return False


def decode(
    data: bytes, name: str, criterion: Criterion | None, most_unpacked: int = MOST_UNPACKED_BYTES
) -> tuple[Task, EventLog, Result, Stored]:
    cut_off = f"{name} is cut off or damaged. Copy or save it again."
    if not _looks_like_trace(data):
        if _ends_early(data):
            raise InputError(cut_off)
        raise InputError(f"{name} is not a b3explore trace. Traces come from trace.save; for a matrix use b3.load.")
    try:
        records = _records(data, name, most_unpacked)
        header = next(records)
        if header["version"] > VERSION:
            raise InputError(
                f"{name} has trace format {header['version']}, but this b3explore reads up to {VERSION}. "
                "Upgrade b3explore."
            )
        header = _NEW_IN_VERSION_2 | header
        task = _task(header, criterion)
        events, readers = EventLog(max_bytes=MOST_UNPACKED_BYTES), _field_readers(task)
        if part := header["part"]:
            task = replace(task, part=Part(tuple(map(readers["subset"], part["inherited"])), int(part["nodes"])))
        tree = Tree(task.subsets)  # building it shows that the events are in a possible order
        stored: dict[int, list[float]] = {}
        for step, record in enumerate(records):
            record = _USUAL | record
            event = EVENT_TYPES[record["kind"]](step, *(readers[key](record[key]) for key in FIELDS[record["kind"]]))
            _check(event, has_root=bool(tree.entries))
            tree.add(event)
            events.append(event)
            if "ceilings" in record:
                stored[step] = _ceilings(record["ceilings"], splits=len(tree) > 1 and tree.born[-1] == step)
        if events.truncated or len(events) != header["events"] or min(tree.subsets) < 1:
            raise InputError(cut_off)
        events.truncated = bool(header["truncated"])
        best = [(float(entry["value"]), readers["subset"](entry["subset"])) for entry in header["ranking"]]
        counts = {key: None if value is None else int(value) for key, value in header["stats"].items()}
        stats = Stats(**{**counts, "seconds": float(header["stats"]["seconds"])})  # type: ignore[arg-type]
        result = task.result(
            best, Status(header["status"]), float(header["best_possible"]), stats, str(header["engine"])
        )
        return task, events, replace(result, error=str(header["error"])), stored
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        zlib.error,
        ValueError,
        LookupError,
        TypeError,
        ArithmeticError,
        RecursionError,
        AttributeError,
    ) as error:
        raise InputError(cut_off) from error


def _records(data: bytes, name: str, most_unpacked: int) -> Iterator[dict[str, Any]]:
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        left = most_unpacked
        while line := file.readline(min(left + 1, MOST_LINE_BYTES)):
            if (left := left - len(line)) < 0:
                raise InputError(
                    f"{name} unpacks to more than the limit of {most_unpacked // 10**6:,} MB. "
                    "Record it again with a lower max_events."
                )
            yield json.loads(line)


def _task(header: dict[str, Any], criterion: Criterion | None) -> Task:
    record = header["problem"]
    about = {"name": record["name"], "origin": record["origin"]}
    problem: Problem
    if "model" in record:
        names = {"measurements": record["labels"], "inputs": record["column_labels"]}
        problem = PlantModel(**record["model"], **names, disturbances=record["disturbances"], **about)
    elif "knapsack" in record:
        problem = Knapsack(**record["knapsack"], labels=record["labels"], **about)
    elif "gain" not in record:
        problem = Items(record["labels"], **about)
    else:
        gain = np.array(record["gain"], float) + 1j * np.array(record.get("imaginary", 0), float)
        problem = Problem(gain, record["labels"], record["column_labels"], **about)
    parts = dict(header["strategy"])
    if parts.pop("own_rule") or parts["rule"] not in RULES:
        parts["rule"] = _absent_function("rule", str(parts["rule"]))
    if parts.pop("own_order", False):
        parts["order"] = _absent_function("order", str(parts["order"]))
    is_own = header["criterion"] == OWN_CRITERION
    return prepare(
        problem,
        header["size"],
        criterion=(criterion or _absent_criterion(header)) if is_own else header["criterion"],
        strategy=Strategy(**parts),
        include=Positions(header["include"]),
        exclude=Positions(header["exclude"]),
        top=header["top"],
        gap=header["gap"],
    )


def _absent_function(part: str, name: str) -> Callable[[object], NoReturn]:
    def function(_given: object) -> NoReturn:
        raise InputError(f"The {part} {name!r} is Python code, which a trace does not hold. Build the Strategy again.")

    function.__name__ = name
    return function


def _absent_criterion(header: dict[str, Any]) -> Criterion:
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


def _field_readers(task: Task) -> dict[str, Callable[[Any], Any]]:
    """For each event field, a function that converts it or raises."""
    count = task.problem.shape[0]

    def rows(listed: list[int]) -> tuple[int, ...]:
        if listed and not 0 <= min(listed) <= max(listed) < count:
            raise ValueError("no such row")
        return tuple(map(int, listed))

    def certificate(listed: list[float]) -> tuple[float, ...]:
        numbers = tuple(map(float, listed))
        if numbers and not (task.criterion.relaxation and task.criterion.relaxation.is_certificate(numbers)):
            raise ValueError("no certificate")
        return numbers

    def among(*known: object) -> Callable[[Any], Any]:
        return lambda value: known[known.index(value)]

    def optional(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return lambda value: None if value is None else convert(value)

    return {
        "node": int,
        **dict.fromkeys(
            ("nodes", "branchings", "tests", "evaluations", "finds"), lambda value: range(2**62).index(int(value))
        ),
        "free": range(count + 1).index,
        "need": among(None) if task.size is None else range(count + 1).index,
        **dict.fromkeys(("bound", "threshold", "value", "old"), float),
        **dict.fromkeys(("alpha", "beta"), optional(float)),
        **dict.fromkeys(("fixed", "candidates", "rows", "subset"), rows),
        **dict.fromkeys(("whole_node", "last_row", "improves", "guess", "dive", "relaxed", "copy", "ahead"), bool),
        **dict.fromkeys(("direction", "first"), among("up", "down")),
        "method": among(*get_args(Method)),
        "parent": optional(int),
        "row": lambda row: rows([row])[0],
        **dict.fromkeys(_HUGE, lambda value: int(value, 16) if isinstance(value, str) else int(value)),
        "values": lambda values: tuple(map(float, values)),
        "status": Status,
        "certificate": certificate,
    }


def _ceilings(listed: list[Any], splits: bool) -> list[float]:
    ceilings = list(map(float, listed))
    if len(ceilings) != 1 + splits or any(map(math.isnan, ceilings)):
        raise ValueError("ceilings do not match the event")
    return ceilings


def _check(event: Event, has_root: bool) -> None:
    # A search that is stopped before its root has only a guess and its end.
    if not has_root and event.kind not in ("node", "bound", "finish"):
        raise ValueError("no root")
    if isinstance(event, TestEvent) and event.values and len(event.values) != len(event.candidates):
        raise ValueError("values do not match candidates")
    if isinstance(event, FoldEvent) and event.settled != event.up + event.down + event.evaluations:
        raise ValueError("a fold's books do not balance")
    if isinstance(event, PruneEvent) and len(event.values) != len(event.rows):
        raise ValueError("values do not match rows")
