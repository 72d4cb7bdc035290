"""The LP of a node, by HiGHS. One model is kept and only its bounds change, so each LP starts from the last basis."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from b3explore.errors import InputError
from b3explore.families.program.model import Model
from b3explore.search.patience import should_hurry
from b3explore.textbook.guide import HurriedError

# The bounds that branching has changed, by variable.
Box = Mapping[int, tuple[float, float]]
# A long LP is solved in slices of about this many multiplications, so that limits and Ctrl-C are heard.
WORK_PER_SLICE = 2 * 10**7
LARGEST_SCALED = 1e9


class Relaxation:
    """`afresh` presolves every LP and keeps no basis, which is slower, and independent of what came before."""

    def __init__(self, model: Model, afresh: bool = False) -> None:
        import highspy

        self._model, self._afresh, self._box = model, afresh, dict[int, tuple[float, float]]()
        self._ends, self._sign = highspy.HighsModelStatus, 1 if model.maximize else -1
        sizes = np.abs(model.costs[model.costs != 0]) if model.costs.any() else np.ones(1)
        self._scale, factors = float(_scale(sizes.min(), sizes.max())), _scale(*model.row_ranges)
        self._costs = -self._sign * self._scale * model.costs
        self._highs = highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("presolve", "on" if afresh else "off")
        highs.setOptionValue(
            "simplex_iteration_limit", 2**30 if afresh else max(WORK_PER_SLICE // (model.rows.nnz + 1), 200)
        )
        highs.addVars(len(model.low), np.minimum(model.low, model.high), model.high)
        self._aim_at(self._costs)
        rows = model.rows
        data = rows.data * np.repeat(factors, np.diff(rows.indptr))
        low = np.minimum(model.row_low, model.row_high)
        highs.addRows(
            rows.shape[0], low * factors, model.row_high * factors, rows.nnz, rows.indptr[:-1], rows.indices, data
        )
        self._is_empty = bool((model.low > model.high).any() or (model.row_low > model.row_high).any())

    def solve(self, box: Box) -> tuple[float, list[float]]:
        """The ceiling and its point. An infeasible LP has no point, and an unbounded one just any."""
        model, worst = self._model, -self._sign * math.inf
        changes = [(at, ends) for at, ends in box.items() if self._box.get(at) is not ends]
        if self._is_empty or any(low > high for _, (low, high) in changes):
            return worst, []
        changes += [(at, (model.low[at], model.high[at])) for at in self._box.keys() - box.keys()]
        for at, ends in changes:
            self._highs.changeColBounds(at, *ends)
        self._box = dict(box)
        if (end := self._run()) == self._ends.kOptimal:
            return model.constant - self._sign * self._highs.getObjectiveValue() / self._scale, self._point()
        if end == self._ends.kInfeasible and not self._afresh:
            return worst, []
        # Only a point tells an unbounded LP from an infeasible one; presolve has been known to confuse them.
        self._aim_at(0 * self._costs)
        try:
            return (-worst, self._point()) if self._run() == self._ends.kOptimal else (worst, [])
        finally:
            self._aim_at(self._costs)

    def _point(self) -> list[float]:
        point: list[float] = self._highs.getSolution().col_value
        return point

    def _aim_at(self, costs: np.ndarray) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def _run(self) -> Any:
        highs, ends = self._highs, self._ends
        for attempt in range(3):
            if attempt or self._afresh:
                highs.clearSolver()
            if attempt == 2:  # the primal method, where the dual one has failed twice
                highs.setOptionValue("simplex_strategy", 4)
            highs.run()
            while (end := highs.getModelStatus()) == ends.kIterationLimit:
                if should_hurry():
                    raise HurriedError
                highs.run()
            if end in (ends.kOptimal, ends.kInfeasible, ends.kUnbounded, ends.kUnboundedOrInfeasible):
                return end
        raise InputError(
            f"HiGHS could not solve a node's LP ({highs.modelStatusToString(end)}), so nothing is proven. "
            "Bring the coefficients closer together in size, as with other units or a smaller big M."
        )


def _scale(smallest: Any, largest: Any) -> Any:
    """A power of two that brings the smallest coefficient near 1, since HiGHS's tolerances are absolute."""
    return 2.0 ** np.floor(np.log2(np.minimum(1.99 / smallest, np.maximum(LARGEST_SCALED / largest, 1e-6 / smallest))))
