"""A family of problems, and the list of them. Nothing outside a family asks which one it has."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

from b3explore.problems.readers.options import Options


class Example(NamedTuple):
    title: str
    make: Callable[[], Any]


class Extent(NamedTuple):
    """One size of a seeded problem: its default in Python, and what the apps first offer and at most allow."""

    noun: str
    default: int
    offered: int
    most: int


class Seeded(NamedTuple):
    """Random problems, named as "random-30x15-7". `make` takes the sizes and then the seed."""

    stem: str
    title: str
    extents: tuple[Extent, ...]
    make: Callable[..., Any]

    def name(self, *numbers: int) -> str:
        return f"{self.stem}-{'x'.join(map(str, numbers[:-1]))}-{numbers[-1]}"

    def numbers(self, name: str) -> tuple[int, ...] | None:
        """The sizes and the seed in a name, if it is one of these."""
        sizes = "x".join([r"(\d{1,9})"] * len(self.extents))
        spelled = re.fullmatch(rf"{self.stem}-{sizes}(?:-(\d{{1,10}}))?", name)
        return tuple(map(int, spelled.groups("0"))) if spelled else None


class Family(ABC):
    """Its words, its examples and its part of a file. Its picture is in js/families/, under the same `name`.

    Subclass it by way of a method of search; those are in `task/`.
    """

    name: ClassVar[str]
    title: ClassVar[str] = ""  # of its group in the menu of problems
    holds: ClassVar[type]
    examples: ClassVar[Mapping[str, Example]] = {}
    seeded: ClassVar[Seeded | None] = None

    @abstractmethod
    def narrator(self, task: Any) -> Any:
        """What puts the events of a search into words."""

    @abstractmethod
    def to_record(self, problem: Any) -> dict[str, Any]:
        """The problem as plain data, beside its name and origin."""

    @abstractmethod
    def from_record(self, record: dict[str, Any], **about: str) -> Any:
        """Undoes `to_record`. None if the record is another family's."""

    @abstractmethod
    def like(self, problem: Any, seed: int) -> Any:
        """Another problem of the same size, to practise on."""

    @abstractmethod
    def facts(self, task: Any) -> dict[str, Any]:
        """What its script needs to know of the problem."""

    def read(self, data: bytes, name: str, options: Options) -> Any:
        """The problem in a file, or None if the file is not in one of this family's own formats."""
        return None

    def typed(self, problem: Any) -> str:
        """The problem as a short text that `read` takes, if it can be typed. The apps edit it, and links hold it."""
        return ""


FAMILIES: list[Family] = []  # filled in b3explore/__init__.py; a later one is the more special


def family_of(problem: object) -> Family:
    return next(family for family in reversed(FAMILIES) if isinstance(problem, family.holds))


def to_record(problem: Any) -> dict[str, Any]:
    return {"name": problem.name, "origin": problem.origin, **family_of(problem).to_record(problem)}


def from_record(record: dict[str, Any]) -> Any:
    made = (family.from_record(record, name=record["name"], origin=record["origin"]) for family in reversed(FAMILIES))
    return next(problem for problem in made if problem is not None)
