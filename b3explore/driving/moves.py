"""The moves that a driver can make."""

from typing import NamedTuple

from b3explore.errors import InputError
from b3explore.search.events import Subset

KINDS = ("enter", "test down", "test up", "fix", "drop", "cut", "branch", "score")


class Move(NamedTuple):
    """`vertex` is the node to enter. `rows` are those to fix, drop or branch on, or to complete a subset with."""

    kind: str
    rows: Subset = ()
    vertex: int = 0


class RefusedError(InputError):
    """The move is not made. The message gives the reason."""
