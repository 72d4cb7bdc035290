"""A `Space` of the user's own."""

from typing import Any, NoReturn

from b3explore.errors import InputError
from b3explore.task.textbook import TextbookFamily, TextbookTask
from b3explore.textbook.space import Space, SpaceGuide
from b3explore.trace.textbook.sentences import Teller


class AbsentSpace(Space):
    """Stands in where a trace was opened without the code that made it."""

    def _absent(self, *_state: Any) -> NoReturn:
        raise InputError(
            "This trace is of a Space of one's own, whose code a file does not hold. "
            "To audit it or search again, open it with Trace.load(path, space=...)."
        )

    root = bound = solution = branch = _absent  # type: ignore[assignment]


class Spaces(TextbookFamily):
    name, holds, guide, kind, has_code = "space", Space, SpaceGuide, "a Space", True

    def narrator(self, task: TextbookTask) -> Teller:
        return Teller(task)

    def description(self, problem: Space) -> str:
        return f"{problem.name}: a problem of your own. {problem.origin}".strip()

    def to_record(self, problem: Space) -> dict[str, Any]:
        return {"space": {"minimize": bool(problem.minimize), "whole_values": bool(problem.whole_values)}}

    def from_record(self, record: dict[str, Any], code: Any, **about: str) -> Space | None:
        if "space" not in record:
            return None
        traits = {key: bool(record["space"][key]) for key in ("minimize", "whole_values")}
        if code is None:
            vars(code := AbsentSpace()).update(about, **traits)
        elif not isinstance(code, Space) or self.to_record(code)["space"] != traits:
            raise InputError(f"This trace is of the Space {about['name']}. Give an instance of that as space.")
        return code

    def is_same(self, problem: Space, other: Space) -> bool:
        return False

    def like(self, problem: Space, seed: int) -> NoReturn:
        raise InputError("No other problem can be made up for a Space of one's own.")

    def facts(self, task: TextbookTask) -> dict[str, Any]:
        return {"shape": "a problem of your own"}
