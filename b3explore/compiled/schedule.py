"""One search as a queue of short jobs, for one core or many.

Jobs are cut by work, not time, and their outcomes are taken in the order of submission. So the
jobs, the bound that each is given, and the answer are the same for any number of workers.
"""

import time
import warnings
from collections import deque
from concurrent import futures
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from b3explore.compiled.jobs import CANDIDATE, IS_FIXED, Job, Outcome, pack, unpack
from b3explore.compiled.warmup import perform
from b3explore.criteria.base import TIE
from b3explore.criteria.msv import MinimumSingularValue
from b3explore.search.events import Status, Subset
from b3explore.search.node import subsets_in
from b3explore.search.progress import Meter
from b3explore.search.result import Result, Stats
from b3explore.search.run import Run
from b3explore.task import Task

MOST_RANKED = 1_000
LEAST_WORK, MOST_WORK = 4_000_000, 100_000_000
MOST_JOBS = 256


def covers(task: Task) -> bool:
    criterion, strategy = task.criterion, task.strategy
    return (
        type(criterion) is MinimumSingularValue
        and criterion.gain.dtype.kind == "f"
        and criterion.size <= criterion.gain.shape[1]
        and task.top <= MOST_RANKED
        and (strategy.prune, strategy.test, strategy.first, strategy.order)
        == (("down", "up"), "index", "auto", "depth")
        and strategy.rule == ("conflict" if strategy.pairs else "paper")
    )


class Ticket(NamedTuple):
    job: Job
    future: futures.Future[Outcome] | None  # None: run it here when its turn comes


class CompiledSearch:
    """Takes over `run` where it stands, which may be before its first node."""

    def __init__(self, task: Task, run: Run, executor: futures.Executor | None) -> None:
        assert isinstance(task.criterion, MinimumSingularValue)
        self.task, self.criterion, self.executor = task, task.criterion, executor
        self.size = task.criterion.size
        self.limits, self.incumbents = run.limits, run.engine.incumbents
        *counts, seconds = astuple(run.stats)[:5]
        self._counts, self._started = np.array(counts, np.int64), time.perf_counter() - seconds
        self._gain = np.array(self.criterion.gain, order="C")
        self._work = 0
        self._queue: deque[Ticket] = deque()
        if not counts[0] and task.strategy.start != "none":
            # The kernel improves on pivoted QR faster than swaps in NumPy could.
            self._guess("qr" if task.strategy.start == "swaps" else task.strategy.start)
        self._queue.append(Ticket(self._job(pack(run.engine.stack, len(self._gain))), None))

    def solve(self, meter: Meter | None) -> Result:
        try:
            while self._queue and not self._limit():
                self._advance()
                if meter:
                    meter.update(self._settled, force=not self._queue)
        except KeyboardInterrupt:
            pass
        finally:
            for ticket in self._queue:
                if ticket.future:
                    ticket.future.cancel()
        status = (self._limit() or Status.STOPPED) if self._queue else Status.OPTIMAL
        if not self.incumbents.best:
            self._guess("qr")
        unsettled = (node for ticket in self._queue for node in unpack(ticket.job.nodes, self.size))
        best_possible = self.task.best_possible(self.incumbents.best, unsettled, self.incumbents.level)
        if status == Status.OPTIMAL and self.incumbents.level != self.incumbents.bound:
            status = Status.GAP
        nodes, branchings, tests, evaluations = self._counts.tolist()
        stats = Stats(nodes, branchings, tests, evaluations, time.perf_counter() - self._started)
        return self.task.result(self.incumbents.best, status, best_possible, stats, "compiled")

    def _limit(self) -> Status | None:
        return self.limits.reached(self._counts[0], time.perf_counter() - self._started)

    def _advance(self) -> None:
        if (outcome := self._outcome(self._queue[0])) is None:
            return
        known = {subset for _, subset in self.incumbents.best}
        for subset in map(tuple, outcome.subsets.tolist()):
            if subset not in known:
                self._offer(subset)
        self._counts += outcome.counts
        self._work += outcome.work
        # More jobs at once means older bounds, so their number grows with the work already done.
        # A node limit is exact only if one job runs at a time.
        wanted = 1 if self.limits.nodes is not None else min(self._work // (2 * self._job_work()) + 1, MOST_JOBS)
        parts = min(len(outcome.nodes), max(1, wanted - len(self._queue) + 1))
        for part in range(parts):
            self._submit(self._job(outcome.nodes[::-1][part::parts][::-1]))
        self._queue.popleft()  # last, so that Ctrl-C can never lose a subtree

    def _outcome(self, ticket: Ticket) -> Outcome | None:
        if ticket.future:
            if not futures.wait([ticket.future], timeout=0.1).done and not ticket.future.cancelled():
                return None
            try:
                return ticket.future.result()
            except Exception as error:  # A job has no side effects, and a fault of our own will recur below.
                self._warn(error)
        return perform(ticket.job)

    def _submit(self, job: Job) -> None:
        future = None
        try:
            future = self.executor.submit(perform, job) if self.executor else None
        except RuntimeError as error:  # the executor is broken or shut down
            self._warn(error)
            self.executor = None
        self._queue.append(Ticket(job, future))

    def _warn(self, error: Exception) -> None:
        warnings.warn(f"The executor failed ({type(error).__name__}); its jobs run in this process.", stacklevel=1)

    def _job_work(self) -> int:
        return max(LEAST_WORK, min(self._work // 32, MOST_WORK))

    def _job(self, nodes: np.ndarray) -> Job:
        task, criterion, best = self.task, self.criterion, self.incumbents.best
        return Job(
            gain=self._gain,
            norm=float(criterion.spectrum[0]),
            least_gram_bound=criterion.least_gram_bound,
            size=self.size,
            top=task.top,
            pairs=task.strategy.pairs,
            nodes=nodes,
            values=np.array([value / criterion.scale for value, _ in best]),
            subsets=np.array([subset for _, subset in best], np.int64).reshape(-1, self.size),
            work=self._job_work(),
            node_limit=2**62 if self.limits.nodes is None else min(self.limits.nodes, 2**62) - int(self._counts[0]),
            margin=(1 + task.gap) * (1 + TIE),
        )

    def _guess(self, heuristic: str) -> None:
        root = self.task.root()
        self._offer(self.criterion.guess(heuristic, root.fixed, root.candidates, self.size))

    def _offer(self, subset: Subset) -> None:
        self.incumbents.offer(subset, self.criterion.value(subset))

    def _settled(self) -> int:
        unsettled = 0
        for ticket in self._queue:
            free, fixed = ((ticket.job.nodes == state).sum(axis=1).tolist() for state in (CANDIDATE, IS_FIXED))
            unsettled += sum(subsets_in(c, self.size - f) for c, f in zip(free, fixed, strict=True))
        return self.task.subsets - unsettled
