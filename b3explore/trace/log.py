"""Events, packed tightly in memory and unpacked on demand."""

import marshal
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import fields
from operator import attrgetter, eq
from typing import overload

from b3explore.errors import whole_number
from b3explore.search.events import EVENT_TYPES, Event, FinishEvent, Status
from b3explore.search.logged import LOGGED_EVENTS
from b3explore.textbook.events import TEXTBOOK_EVENTS

MOST_EVENTS = 1_000_000
MOST_BYTES = 400 * 10**6

# An event's step is its position, so it is not stored.
_TYPES = list(dict.fromkeys([*EVENT_TYPES.values(), *TEXTBOOK_EVENTS.values(), *LOGGED_EVENTS.values()]))
FIELDS = {cls: [field.name for field in fields(cls)][1:] for cls in _TYPES}
_PACKERS = {cls: (code, attrgetter(*FIELDS[cls])) for code, cls in enumerate(_TYPES)}


class EventLog(Sequence[Event]):
    """A sequence of events at about a third of the memory of the objects.

    `marshal` only ever reads back what this class wrote; files use another format.
    """

    def __init__(self, max_events: int = MOST_EVENTS, max_bytes: int = MOST_BYTES, allowed: int = MOST_EVENTS) -> None:
        self.max_events, self._max_bytes = whole_number("max_events", max_events, 1, allowed), max_bytes
        self.truncated = False
        self._bytes = bytearray()
        self._ends = array("q", [0])

    def append(self, event: Event) -> None:
        if self.truncated or len(self) >= self.max_events or len(self._bytes) >= self._max_bytes:
            self.truncated = True
            return
        code, values = _PACKERS[type(event)]
        packed = values(event)
        if type(event) is FinishEvent:
            packed = (*packed[:-1], str(event.status))
        # Cutting back to the last whole event makes an append that Ctrl-C broke off harmless.
        self._bytes[self._ends[-1] :] = marshal.dumps((code, *packed), 2)
        self._ends.append(len(self._bytes))

    def cut_copy(self) -> "EventLog":
        """The events so far, marked as not the whole search."""
        copy = EventLog()
        copy._ends, copy._bytes, copy.truncated = self._ends[:], self._bytes[:], True  # safe beside an append
        return copy

    def __len__(self) -> int:
        return len(self._ends) - 1

    @overload
    def __getitem__(self, index: int) -> Event: ...
    @overload
    def __getitem__(self, index: slice) -> list[Event]: ...
    def __getitem__(self, index: int | slice) -> Event | list[Event]:
        steps = range(len(self))[index]
        return self._unpack(steps) if isinstance(steps, int) else list(map(self._unpack, steps))

    def __iter__(self) -> Iterator[Event]:
        return map(self._unpack, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and all(map(eq, self, other))

    def __repr__(self) -> str:
        return f"<{len(self):,} events>"

    def _unpack(self, step: int) -> Event:
        code, *values = marshal.loads(self._bytes[self._ends[step] : self._ends[step + 1]])
        if _TYPES[code] is FinishEvent:
            values[-1] = Status(values[-1])
        return _TYPES[code](step, *values)
