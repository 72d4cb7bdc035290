"""Which searches the kernel can do, and how it is told of one."""

import math

import numpy as np

from b3explore.compiled.jobs import Setting, pack
from b3explore.criteria.base import EPS, TIE
from b3explore.criteria.form import Form
from b3explore.criteria.loss import LocalLoss
from b3explore.criteria.msv import MinimumSingularValue
from b3explore.search.copies import ALONE, Copies
from b3explore.search.node import Node
from b3explore.task import Task

MOST_RANKED = 1_000
# Past this many multiplications in one test, BLAS is the faster, and can be stopped sooner.
MOST_WORK_IN_A_TEST = 3e8
SPARE_NUMBERS = 8
# Up to this many subsets the paper's rules run the very tests of the readable engine. Pivots save most of them.
MOST_WITHOUT_PIVOTS = 10**8


def form_of(task: Task) -> Form:
    assert isinstance(task.criterion, MinimumSingularValue | LocalLoss)
    return task.criterion.form


def covers(task: Task) -> bool:
    criterion, strategy = task.criterion, task.strategy
    if type(criterion) not in (MinimumSingularValue, LocalLoss):
        return False
    form = form_of(task)
    rows, columns = form.rows.shape
    return (
        form.rows.dtype.kind == "f"
        and not form.average
        and columns * columns * (rows + 4 * columns) <= MOST_WORK_IN_A_TEST
        and task.top <= MOST_RANKED
        and (strategy.prune, strategy.test, strategy.first, strategy.order)
        == (("down", "up"), "index", "auto", "depth")
        and strategy.rule == ("conflict" if strategy.pairs else "paper")
        and (not isinstance(criterion, LocalLoss) or _is_accurate(task, criterion))
    )


def _is_accurate(task: Task, loss: LocalLoss) -> bool:
    """The kernel divides by Wn, so it leaves measurements with next to no error to the readable engine."""
    root = task.root()
    usable = np.concatenate((root.fixed, root.candidates))
    if loss.doubtful[usable].any():
        return False
    level = loss.form.level(loss.value(loss.guess("qr", root.fixed, root.candidates, root.size)))
    return level >= _least_level(loss.form.norms(usable), 10 * EPS / TIE)


def _least_level(norms: tuple[float, float], share: float) -> float:
    """From here up, `share` times the scale of the rounding errors is below the level."""
    return share * norms[0] / (1 - share * norms[1]) if share * norms[1] < 1 else math.inf


def setting_of(task: Task, start: Node, copies: Copies | None) -> Setting:
    form, criterion = form_of(task), task.criterion
    root = pack([start], len(form.rows))[0]
    relax, rows = task.relaxes, np.where(root[:, None] > 0, form.rows, 0)
    if isinstance(criterion, MinimumSingularValue):
        norms, margin = (float(criterion.spectrum[0]), 0.0), 1 + task.gap
        if form.size > form.inputs and criterion.spectrum[0] > 1e3 * criterion.spectrum[-1]:
            # Along its own axes an ill-conditioned matrix is only badly scaled, which the search for Z does not mind.
            rows = rows @ np.linalg.svd(rows, full_matrices=False)[2].T
    else:
        norms, margin = form.norms(root > 0), max(1 - task.gap, EPS) ** -0.5
    spare = np.zeros((-(-SPARE_NUMBERS // rows.shape[1]), rows.shape[1]))
    return Setting(
        gain=np.concatenate((rows, form.prior, spare)),
        disturbances=form.disturbances,
        norms=norms,
        least_gram_level=_least_level(norms, math.sqrt(EPS / TIE)),
        size=form.size,
        top=task.top,
        pivots=task.strategy.pairs or task.subsets > MOST_WITHOUT_PIVOTS,
        pairs=task.strategy.pairs,
        relax=relax,
        margin=margin * (1 + TIE),
        root=np.where(copies.surplus, 0, root).astype(np.int8) if copies else root,
        originals=copies.originals if copies else np.full(len(root), ALONE),
    )
