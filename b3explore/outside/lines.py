"""The four calls as JSON lines, from a whole file or from one that is still being written."""

import codecs
import difflib
import json
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from b3explore.errors import InputError, one_of, within
from b3explore.outside.logger import Logger
from b3explore.search.events import Status
from b3explore.task.logged import Outside
from b3explore.trace.trace import Trace

# Each call's keys, with those that it needs first, and how many those are.
CALLS = {
    "log": (("name", "minimize", "rounding", "tolerance"), 0),
    "node": (("id", "parent", "label", "bound", "note"), 1),
    "enter": (("id", "bound", "note"), 1),
    "found": (("value", "id", "solution"), 1),
    "prune": (("id", "reason", "note"), 1),
    "end": (("error", "stopped"), 0),
}
MOST_LINE, REMEMBERED, AT_ONCE = 10**7, 4096, 2**18
_BREAK = re.compile(r"\r?\n|\r(?=.)")  # a last \r waits to see whether \n follows


class Lines:
    """Takes a log's bytes in pieces of any size. `start` makes its logger."""

    def __init__(self, name: str, start: Callable[[Outside], Logger] = Logger) -> None:
        self._name, self._start = name, start
        self.logger: Logger | None = None
        self._nodes: dict[str, int] = {}
        self._decoder: codecs.IncrementalDecoder | None = None
        self._opening, self._partial, self._count = b"", "", 0

    def take(self, data: bytes) -> None:
        if self._decoder is None:
            if len(data := self._opening + data) < 2:
                self._opening = data
                return
            is_wide = data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)  # as PowerShell's > writes
            self._decoder = codecs.getincrementaldecoder("utf-16" if is_wide else "utf-8-sig")("replace")
        *lines, self._partial = _BREAK.split(self._partial + self._decoder.decode(data))
        for line in lines:
            self._count += 1
            self._obey(line, self._count)
        if len(self._partial) > MOST_LINE:
            raise InputError(f"{self._name}, line {self._count + 1:,}: it is too long. Write one call to a line.")
        if _is_whole(self._partial):  # its line break may never come
            line, self._partial = self._partial, ""
            self._obey(line, self._count + 1)

    def end(self, error: str = "") -> Trace:
        """No more will come."""
        note = "The log has no end line."
        if self._partial.strip():
            note = f"Line {self._count + 1:,}, the last, is cut off and was left out."
        logger = self._begun()
        logger.finish(Status.STOPPED, note=f"The log is read only up to a bad line. {error}" if error else note)
        return logger.trace

    def _begun(self, **settings: Any) -> Logger:
        self.logger = self.logger or self._start(Outside(**{"name": self._name, **settings}))
        return self.logger

    def _obey(self, line: str, number: int) -> None:
        try:
            if line.strip():
                self._call(*_parsed(line))
        except InputError as error:
            raise within(f"{self._name}, line {number:,}", error) from None

    def _call(self, call: str, given: dict[str, Any]) -> None:
        if call == "log":
            if self.logger:
                raise InputError("The call “log” must be the first. Give each search a file of its own.")
            self._begun(**given)
            return
        logger, name = self._begun(), _name(given.pop("id", None))
        if logger.trace.has_ended:
            raise InputError("It comes after the end line. Give each search a file of its own.")
        if call == "end":
            status = Status.ERROR if given.get("error") else Status.STOPPED if given.get("stopped") else Status.FINISHED
            logger.finish(status, str(given.get("error") or "")[:600])
        elif call != "node":
            getattr(logger, call)(self._node(name), **given)
        elif name in self._nodes:
            raise InputError(f"There is a node {name:.40} already. Give each an id of its own.")
        else:
            assert name is not None
            parent = self._node(_name(given.pop("parent", None)))
            self._nodes[name] = logger.node(parent, **given, name=name)

    def _node(self, name: str | None) -> int | None:
        if name is not None and name not in self._nodes:
            raise InputError(
                f"No earlier line makes a node {name:.40}. Log a node before it is used; a root has no parent."
            )
        return None if name is None else self._nodes[name]


def _name(given: Any) -> str | None:
    """7, 7.0 and "7" are the same id."""
    return None if given is None else str(int(given) if isinstance(given, float) and given.is_integer() else given)


def _is_whole(line: str) -> bool:
    try:
        return line.rstrip().endswith("}") and isinstance(json.loads(line), dict)
    except (ValueError, RecursionError):
        return False


def _parsed(line: str) -> tuple[str, dict[str, Any]]:
    example = 'Write one JSON object to a line, such as {"call": "node", "id": 0}.'
    try:
        given = json.loads(line)
    except (ValueError, RecursionError) as error:
        hint = ' Write an infinite bound as "inf", in quotes.' * ("inf" in line.lower().replace("infeasible", ""))
        raise InputError(f"It is not JSON ({getattr(error, 'msg', 'too deep or too long')}). {example}{hint}") from None
    given = {key.lower(): value for key, value in given.items()} if isinstance(given, dict) else {}  # Go has capitals
    if isinstance(given.get("maximize"), bool) and "minimize" not in given:
        given["minimize"] = not given.pop("maximize")
    if "call" not in given:
        raise InputError(f"It names no call. {example}")
    keys, needed = CALLS[call := one_of("call", given.pop("call"), CALLS)]
    others = {key: given.pop(key) for key in list(given) if key not in keys}
    for key in others:
        if _is_slip(key, call):
            one_of(f"key of “{call}”", key, keys)
    if others and "note" in keys:
        said = [str(given.get("note") or ""), *(f"{key} = {value}" for key, value in others.items())]
        given["note"] = ", ".join(filter(None, said))
    if missing := [key for key in keys[:needed] if given.get(key) is None]:
        raise InputError(f"The call “{call}” needs the key “{missing[0]}”. Add it.")
    return call, {key: value for key, value in given.items() if value is not None}


@lru_cache(256)
def _is_slip(key: str, call: str) -> bool:
    """Other keys are the writer's own, but a misspelt "minimize" must not pass for one."""
    return call == "log" or key == "node" or bool(difflib.get_close_matches(key, CALLS[call][0], 1, 0.8))


def read(data: bytes, name: str) -> Trace:
    lines = Lines(name)
    for at in range(0, len(data), AT_ONCE):
        lines.take(data[at : at + AT_ONCE])
    return lines.end()


class Follower:
    """Reads a file as it grows, and starts afresh when it is written anew. A bad line ends the trace."""

    def __init__(self, path: Path, start: Callable[[Outside], Logger]) -> None:
        self._path, self._start = path, start
        self._begin()

    def _begin(self) -> None:
        self.lines, self.error = Lines(self._path.name, self._start), ""
        self._offset, self._head, self._tail = 0, b"", b""

    def poll(self) -> bool:
        """Whether there was anything new."""
        try:
            with self._path.open("rb") as file:
                head = file.read(len(self._head))
                file.seek(self._offset - len(self._tail))
                is_same, data = (head, file.read(len(self._tail))) == (self._head, self._tail), file.read(AT_ONCE)
        except FileNotFoundError:
            return False
        except OSError as error:
            raise InputError(f"Cannot read {self._path}: {error.strerror}. Check the path.") from error
        if not is_same:
            if self.lines.logger:
                self.lines.end()
            self._begin()
            return True
        self._offset += len(data)
        self._head, self._tail = (self._head + data)[:REMEMBERED], (self._tail + data)[-REMEMBERED:]
        try:
            if data and not self.error and not (self.lines.logger and self.lines.logger.run.is_stopped):
                self.lines.take(data)
        except InputError as error:
            self.error = str(error)
            self.lines.end(self.error)
        if self.lines.logger and self.lines.logger.run.is_stopped:
            self.lines.logger.finish(Status.STOPPED, note="The rest of the file is not read.")
        return bool(data)
