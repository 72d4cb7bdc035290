"""Searches that are not ours, of whose problems nothing is known."""

from typing import Any, NoReturn

from b3explore.errors import InputError
from b3explore.problems.family import Family
from b3explore.problems.readers.options import Options
from b3explore.task.logged import LoggedTask, Outside
from b3explore.textbook.guide import Guide
from b3explore.trace import storage
from b3explore.trace.logged.sentences import Reporter


class Outsiders(Family):
    name, holds, guide, picked, has_code, is_outside = "outside", Outside, Guide, None, True, True

    def menu(self, problem: Outside) -> dict[str, Any]:
        return {}

    def race(self, problem: Outside) -> list[Any]:
        return []

    def narrator(self, task: LoggedTask) -> Reporter:
        return Reporter(task)

    def description(self, problem: Outside) -> str:
        return f"{problem.name}: the log of a search that ran elsewhere. {problem.origin}".strip()

    def to_record(self, problem: Outside) -> dict[str, Any]:
        return {
            "outside": {
                key: getattr(problem, key) for key in ("minimize", "rounding", "tolerance", "has_every_solution")
            }
        }

    def from_record(self, record: dict[str, Any], code: Any, **about: str) -> Outside | None:
        return Outside(**record["outside"], **about) if "outside" in record else None  # type: ignore[arg-type]

    def like(self, problem: Outside, seed: int) -> NoReturn:
        raise InputError("No other problem can be made up for a logged search.")

    def facts(self, task: LoggedTask) -> dict[str, Any]:
        return {"shape": f"{'minimising' if task.problem.minimize else 'maximising'}, as its log tells it"}

    def read(self, data: bytes, name: str, options: Options) -> None:
        if storage.log_format(name, data):
            raise InputError(f"{name} is the log of a search, not a problem. Use b3explore serve or b3.Trace.load.")
