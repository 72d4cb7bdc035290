"""Making the jobs of one search, with their share of local search, and checking the kernel that does them."""

import warnings

import numpy as np

from b3explore import text
from b3explore.compiled.jobs import CANDIDATE, IS_FIXED, Job
from b3explore.compiled.setting import form_of, setting_of
from b3explore.compiled.warmup import perform
from b3explore.criteria.base import EPS, GUARANTEE
from b3explore.search.events import Subset
from b3explore.search.run import Run
from b3explore.task import Task

MOST_WORK = 100_000_000


class Briefing:
    """Add to `work` whatever the jobs report."""

    def __init__(self, task: Task, run: Run) -> None:
        self.form, self._run, self._copies = form_of(task), run, run.engine.copies
        self._setting = setting_of(task, run.engine.root, self._copies)
        self.swaps = task.strategy.start == "swaps" and self.form.size >= self.form.inputs and task.part is None
        self.work = self.jobs = self._swapped = 0

    def job(self, nodes: np.ndarray, work: int, swapping: int = 0) -> Job:
        incumbents, limit = self._run.engine.incumbents, self._run.limits.nodes
        if self._copies and incumbents.may_prune:
            nodes = np.where(self._copies.surplus & (nodes == CANDIDATE), 0, nodes).astype(np.int8)
        self.jobs += 1
        return Job(
            setting=self._setting,
            nodes=nodes,
            values=np.array([self.form.level(value) for value, _ in incumbents.best]),
            subsets=np.array([subset for _, subset in incumbents.best], np.int64).reshape(-1, self.form.size),
            work=work,
            node_limit=2**62 if limit is None else min(limit, 2**62) - self._run.stats.nodes,
            swapping=swapping,
            seed=self.jobs,
        )

    def is_confirmed(self, subset: Subset) -> bool:
        """Whether the kernel scores a subset as the readable criterion does. If not, it warns."""
        leaf = np.zeros((1, len(self.form.rows)), np.int8)
        leaf[0, list(subset)] = IS_FIXED
        levels = perform(Job(self._setting, leaf, np.zeros(0), np.zeros((0, len(subset)), np.int64), 1, 1)).values
        ours, level = self._run.engine.criterion.value(subset), float(levels[0]) if len(levels) else np.nan
        noise = EPS * (self._setting.norms[0] + self._setting.norms[1] * level)
        if abs(self.form.level(ours) - level) <= GUARANTEE * level + 32 * noise:
            return True
        compiled, readable = text.told_apart(float(self.form.value(np.array(level))), ours)
        warnings.warn(
            f"The compiled engine scores the rows {list(subset)} as {compiled}, and the readable one as {readable}. "
            "The compiled engine is used no further in this search. Please report the problem.",
            stacklevel=1,
        )
        return False

    def swapping_due(self) -> int:
        """Little in the first job, which ends most searches. Then up to a quarter of the work, and at last 2 %."""
        if not self.swaps:
            return 0
        hardness = min(self.form.size / 20, 1) ** 3  # the search itself soon finds a good subset of a few rows
        earned = 100_000
        if self.work:
            earned += int(hardness * (700_000 + min(self.work / 3, 50_000_000)) + self.work / 50)
        if (due := earned - self._swapped) < min(self._swapped // 2, MOST_WORK):
            return 0  # one long walk gets further than many short ones
        self._swapped += min(due, MOST_WORK)
        return min(due, MOST_WORK)
