"""An append-only text of JSON lines, kept in pieces small enough for any message."""

import json
from typing import Any

# Characters in a message. Quoting can double them, and a message must stay under 2 MB.
MOST_SENT = 900_000


class Stream:
    """One thread writes. Readers remember how many pieces they have, so nothing is sent twice."""

    def __init__(self) -> None:
        self.pieces: list[str] = []

    def write(self, record: dict[str, Any]) -> None:
        line = json.dumps(record, separators=(",", ":"), allow_nan=False) + "\n"
        self.pieces += [line[at : at + MOST_SENT] for at in range(0, len(line), MOST_SENT)]

    def read(self, start: int, room: float) -> list[str]:
        """The pieces from `start` on that fit in `room` characters."""
        found = []
        for piece in self.pieces[start:]:
            if (room := room - len(piece) - 3) < -3:
                break
            found.append(piece)
        return found
