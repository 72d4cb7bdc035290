"""An integer program for the textbook loop: the LP is the bound, and a fractional variable is split."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from b3explore import text
from b3explore.errors import InputError, one_of
from b3explore.families.program import signs, spelling
from b3explore.families.program.problem import IntegerProgram
from b3explore.families.program.relaxation import Box, Relaxation
from b3explore.families.program.sums import Expression, as_float
from b3explore.search.criterion import Wording
from b3explore.textbook.guide import Guide, Relaxed, Solution
from b3explore.textbook.standard import Standard
from b3explore.textbook.strategy import Textbook

NEARLY_WHOLE, NOISE = 1e-6, 1e-9
# With more variables than this, a solution lists only those that are not 0.
FEW_VARIABLES = 8


class ProgramGuide(Guide):
    rules = ("most-fractional", "in-order", "strong", "pseudocost")
    noun, has_rays = "variable", True

    def __init__(self, problem: IntegerProgram, strategy: Textbook) -> None:
        super().__init__(problem, strategy)
        model = self.model = problem.model
        self.subjects, self.has_whole_values = model.names, model.has_whole_values
        self.wording = Wording("value", model.symbol, not model.maximize)
        data = np.concatenate([model.costs, model.rows.data, model.row_low, model.row_high, model.low, model.high])
        self.shows_fractions = not (data[np.isfinite(data)] % 1).any()
        self._whole = np.flatnonzero(model.whole).tolist()
        self._unit = float(np.abs(model.costs[model.costs != 0]).min()) if model.costs.any() else 1.0

    @cached_property
    def _lp(self) -> Relaxation:
        return Relaxation(self.model)

    @cached_property
    def _fresh_lp(self) -> Relaxation:
        return Relaxation(self.model, afresh=True)

    def root(self) -> Box:
        return {}

    def relax(self, state: Box) -> Relaxed:
        relaxed = self._judged(state, *self._lp.solve(state))
        return relaxed or self._judged(state, *self._fresh_lp.solve(state), is_final=True) or Relaxed(self.worst)

    def _judged(self, box: Box, ceiling: float, point: list[float], is_final: bool = False) -> Relaxed | None:
        """None if the point is nearly whole, but rounding it breaks a row or loses value, as with a big M."""
        if not point or any(NEARLY_WHOLE < point[at] % 1 < 1 - NEARLY_WHOLE for at in self._whole):
            return Relaxed(self._snapped(ceiling), tuple(point))
        low, high = self.ends(box)
        inside = np.clip(point, low, high)
        rounded = np.where(self.model.whole | (np.abs(inside - inside.round()) < 1e-12), inside.round(), inside) + 0.0
        rounded[~self.model.whole] = [float(f"{value:.15g}") for value in rounded[~self.model.whole]]
        value = self._snapped(self.model.value(rounded))
        is_feasible = ((low <= rounded) & (rounded <= high))[self._whole].all() and not len(
            self.model.broken_rows(rounded)
        )
        is_fixed = (low == high)[self._whole].all()
        if is_feasible and (is_fixed or math.isinf(ceiling) or abs(ceiling - value) <= min(self.margin(value), 0.25)):
            solution = Solution(value, self.answer_at(rounded.tolist()))
            return Relaxed(ceiling if math.isinf(ceiling) else value, tuple(rounded.tolist()), solution, True)
        return Relaxed(ceiling, tuple(inside.tolist())) if is_final and not is_fixed else None

    def _snapped(self, value: float) -> float:
        return (
            float(round(value))
            if abs(value) < 1e15 and abs(value - round(value)) < 1e-13 * max(abs(value), self._unit)
            else value
        )

    def ends(self, box: Box) -> tuple[np.ndarray, np.ndarray]:
        low, high = self.model.low.copy(), self.model.high.copy()
        for at, ends in box.items():
            low[at], high[at] = ends
        return low, high

    def _range(self, box: Box, subject: int) -> tuple[float, float]:
        return box.get(subject) or (float(self.model.low[subject]), float(self.model.high[subject]))

    def fractional(self, point: Sequence[float], nearly: float = NEARLY_WHOLE) -> list[int]:
        return [at for at in self._whole if nearly < point[at] % 1 < 1 - nearly]

    def candidates(self, state: Box, relaxed: Relaxed) -> Sequence[int]:
        if relaxed.is_solved or not relaxed.point:
            return ()
        if clearly := self.fractional(relaxed.point):
            return clearly
        unfixed = [at for at in self._whole if (ends := self._range(state, at))[0] < ends[1]]
        return [at for at in unfixed if relaxed.point[at] % 1] or unfixed

    def edges(self, state: Box, relaxed: Relaxed, subject: int) -> list[tuple[str, float]]:
        value, name, (low, high) = relaxed.point[subject], self.subjects[subject], self._range(state, subject)
        below = float(math.floor(value) - (value == high and not value % 1))
        relations = "==" if (low, high) == (0, 1) else "≤≥"
        return [
            (f"{name} {sign} {text.number(key)}", key) for sign, key in zip(relations, (below, below + 1), strict=True)
        ]

    def child(self, state: Box, subject: int, place: int, key: float) -> Box:
        low, high = self._range(state, subject)
        return {**state, subject: (key, high) if place else (low, key)}

    def distances(self, relaxed: Relaxed, subject: int) -> tuple[float, float]:
        return (part := relaxed.point[subject] % 1), 1 - part

    def margin(self, level: float) -> float:
        return NOISE * max(abs(level - self.model.constant), self._unit) + 1e-15 * abs(level)

    def may_not_end(self, level: float) -> bool:
        """Whether a whole variable can grow without limit among the points that are as good as the level."""
        from scipy.sparse import csr_array, vstack

        model = self.model
        good = (level - model.constant, math.inf) if model.maximize else (-math.inf, level - model.constant)
        model = replace(
            model,
            rows=vstack([model.rows, csr_array(model.costs[None])], format="csr"),
            row_names=(*model.row_names, ""),
            row_low=np.r_[model.row_low, good[0]],
            row_high=np.r_[model.row_high, good[1]],
            maximize=True,
        )
        up, down = model.whole & np.isinf(model.high), model.whole & np.isinf(model.low)
        # Variables that are free both ways could cancel in a plain sum.
        weights = np.random.default_rng(0).uniform(1, 2, len(up))
        aims = [weights * (up & ~down) - weights * (down & ~up) + side * weights * (up & down) for side in (1, -1)]
        return any(aim.any() and Relaxation(replace(model, costs=aim)).solve({})[0] == math.inf for aim in aims)

    def words(self, answer: Mapping[str, float]) -> tuple[str, ...]:
        shown = {name: value for name, value in answer.items() if value or len(answer) <= FEW_VARIABLES}
        parts = [f"{name} = {self.number(value, 0, 8)}" for name, value in shown.items()]
        return (*parts, *[f"{'the rest' if parts else 'all'} 0"] * (len(shown) < len(answer)))

    def point_of(self, answer: Mapping[str, float]) -> tuple[float, ...]:
        return tuple(map(float, answer.values()))

    def answer_at(self, point: Sequence[float]) -> dict[str, float]:
        entries = zip(self.subjects, point, self.model.whole, strict=True)
        return {name: int(value) if is_whole and not value % 1 else value for name, value, is_whole in entries}

    def read(self, given: Any) -> Solution:
        model, point = self.model, self._point(given)
        for row in model.broken_rows(point)[:1]:
            left = self.number(float((model.rows @ point)[row]), 0, 8)
            raise InputError(
                f"That point breaks {model.row_title(row)}, {spelling.row(model, row, 6)}: its sum is {left}."
            )
        for at in np.flatnonzero((point < model.low) | (point > model.high))[:1]:
            raise InputError(
                f"That point breaks the bound {spelling.between(model.low[at], self.subjects[at], model.high[at])}."
            )
        return Solution(self._snapped(model.value(point)), self.answer_at(point.tolist()))

    def _point(self, given: Any) -> np.ndarray:
        """From a list, a dict, "3, 2" or "x = 3, y = 2". Variables that are not named are 0."""
        names = self.subjects
        try:
            if isinstance(given, str):
                parts = re.split(r"[,;](?![^\[(]*[\])]\s*=)", re.sub(r"^\s*[(\[](.*)[)\]]\s*$", r"\1", given))
                pairs = [
                    part.rpartition("=") for part in (parts if len(parts) > 1 or "=" in given else parts[0].split())
                ]
                values = [as_float(Expression(signs.plain(value)).sum[""]) for *_, value in pairs]
                given = dict(zip((name.strip() for name, *_ in pairs), values, strict=True)) if "=" in given else values
            if hasattr(given, "keys"):
                known = {one_of("variable", name, names): value for name, value in dict(given).items()}
                given = [known.get(name, 0) for name in names]
            point = np.array(given, float).reshape(len(names))
            if np.isfinite(point).all():
                return point
        except (TypeError, KeyError, ValueError) as error:
            if str(error).startswith("Unknown variable"):
                raise
        raise InputError(
            f"Give a number for each of {text.listing(names)} in turn, or name them, as in {names[0]} = 1."
        )

    def holds(self, state: Box, solution: Solution) -> bool:
        return all(low <= solution.answer[self.subjects[at]] <= high for at, (low, high) in state.items())

    def inside(self, state: Box, level: float) -> Iterator[Solution | None]:
        """A search of its own, with every LP solved afresh. Where the closing was sound, the first LP shows it."""
        pending, standard = [state], Standard(self, 0)
        while pending:
            box = pending.pop()
            relaxed = self._judged(box, *self._fresh_lp.solve(box), is_final=True) or Relaxed(self.worst)
            yield relaxed.solution
            if standard.beats(relaxed.ceiling, level) and (candidates := self.candidates(box, relaxed)):
                pending += [child for *_, child in self.split(box, relaxed, candidates[0])]
