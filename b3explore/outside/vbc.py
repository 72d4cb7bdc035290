"""Files for the VBC Tool. SCIP's have bounds, decisions and solutions; of another solver's, the shape is read.

The colours are those of SCIP's type_visual.h.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from b3explore.errors import InputError, within
from b3explore.outside.logger import Logger
from b3explore.outside.scip import INFINITY, TOLERANCE, decision
from b3explore.search.events import Status
from b3explore.task.logged import Outside
from b3explore.trace.trace import Trace

PROCESSED, CUT_OFF = "2", "4"
LAST_RUN = "SCIP's file has only its last run, without the solutions found before that."
_LINE = re.compile(r"\s*(?:\$|\d+:\d\d:\d\d[.:,]\d+\s+)?([ADILNPU])\s+(\S+)\s*(.*)")
_BOUND = re.compile(r"\\nbound:\\t([^\\\s]+)")
_DECISION = re.compile(r"\\nvar:\\t(.+) \[[^]]*\] ([<>])= ([^\\\s]+)")


class Line(NamedTuple):
    number: int
    command: str
    first: str
    rest: str


def read(data: bytes, name: str) -> Trace:
    *whole, last = data.decode("utf-8-sig", "replace").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    lines = list(_parsed(whole, name))
    if not any(line.command in "ND" for line in lines):
        raise InputError(
            f"{name} makes no node. SCIP writes such a file when presolving settles the problem, and finishes writing "
            "only when the model is freed: call model.freeProb() first."
        )
    note = f"Line {len(whole) + 1:,}, the last, has no line break and was left out." * bool(last.strip())
    reader = _Reader(name, lines)
    for line in lines:
        try:
            reader.obey(line)
        except InputError as error:
            raise within(f"{name}, line {line.number:,}", error) from None
        except (ValueError, LookupError):
            raise InputError(
                f"{name}, line {line.number:,}: it is damaged, or of no known node. Write it again."
            ) from None
    return reader.end(note)


def _parsed(lines: list[str], name: str) -> Iterator[Line]:
    for number, line in enumerate(lines, 1):
        if spelled := _LINE.match(line):
            yield Line(number, *spelled.groups())
        elif line.strip() and not line.lstrip().startswith(("#", "$#")):
            raise InputError(
                f"{name}, line {number:,}: {line[:40]!r} is not a timed VBC command, as SCIP writes them. "
                "Other dialects, such as lists of n and e lines, are not read. Write the search as JSON lines."
            )


class _Reader:
    """SCIP says what was done to a node only afterwards, so the whole file is looked over first."""

    def __init__(self, name: str, lines: list[Line]) -> None:
        self._labels: dict[str, str] = {}
        self._first_bounds: dict[str, str] = {}
        for line in (line for line in lines if line.command == "I"):
            if bound := _BOUND.search(line.rest):
                self._first_bounds.setdefault(line.first, bound[1])
            if line.first not in self._labels and (edge := _DECISION.search(line.rest)):
                self._labels[line.first] = decision(edge[1].removeprefix("t_"), edge[2] == "<", edge[3])
        self._is_scip = bool(self._first_bounds)
        self._parents = {line.first for line in lines if line.command in "ND"}
        self._processed = {line.first for line in lines if line.command == "P" and line.rest.strip() == PROCESSED}
        # The root starts with the bound that says nothing.
        minimize = next(iter(self._first_bounds.values()), "-").startswith("-")
        origin = LAST_RUN if self._is_scip else "It is not in SCIP's dialect, so only its shape is read."
        outside = Outside(name, minimize, False, TOLERANCE, origin, has_every_solution=False)
        self._logger = Logger(outside, counts_entries=self._is_scip)
        self._solution = "U" if minimize else "L"
        self._nodes: dict[str, int] = {}
        self._open: dict[str, float | None] = {}  # with their latest bounds
        self._entered: set[str] = set()
        self._closed: list[int] = []  # they wait, since a solution is written after the closings that it causes

    def obey(self, line: Line) -> None:
        name = line.first
        if line.command in "ND":
            self._make(name, line.rest.split()[0])
        elif not self._is_scip:
            return
        elif line.command == self._solution:
            self._logger.found(None, float(name))
        elif line.command == "I" and name in self._open and (bound := _BOUND.search(line.rest)):
            if (ceiling := _finite(bound[1])) is not None:
                self._open[name] = ceiling
        elif line.command == "P" and line.rest.strip() in (PROCESSED, CUT_OFF) and name in self._open:
            self._enter(name)
            if name not in self._parents:
                del self._open[name]
                self._closed.append(self._nodes[name])

    def _make(self, parent: str, name: str) -> None:
        if name in self._nodes:
            raise InputError(f"There is a node {name:.20} already. Give each search a file of its own.")
        if parent == "0":
            self._processed.add(name)  # even if it is cut off at once
        elif parent in self._open:
            self._enter(parent)
            del self._open[parent]
        above = None if parent == "0" and parent not in self._nodes else self._nodes[parent]
        self._open[name] = bound = _finite(self._first_bounds.get(name, "inf"))
        self._nodes[name] = self._logger.node(above, self._labels.get(name, ""), bound, name=name)

    def _enter(self, name: str) -> None:
        if name in self._processed and name not in self._entered:
            self._close()
            self._entered.add(name)
            self._logger.enter(self._nodes[name], self._open[name])

    def _close(self) -> None:
        for node in self._closed:
            self._logger.prune(node)
        self._closed.clear()

    def end(self, note: str) -> Trace:
        self._close()
        task, bound = self._logger.task, self._logger.bound
        is_open = self._is_scip and any(own is None or task.beats(own, bound) for own in self._open.values())
        notes = [note, "Nodes are open at the end, and the file does not say why." * is_open, task.problem.origin]
        self._logger.finish(Status.STOPPED if is_open else Status.FINISHED, note=" ".join(filter(None, notes)))
        return self._logger.trace


def _finite(spelled: str) -> float | None:
    return value if abs(value := float(spelled)) < INFINITY else None
