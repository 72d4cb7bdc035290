"""Each event in words, with its numbers. The text is plain: whoever shows it must escape it."""

from collections.abc import Sequence

from b3explore.problems.labels import short_labels
from b3explore.search.events import (
    BoundEvent,
    BranchEvent,
    Direction,
    EvaluateEvent,
    Event,
    FinishEvent,
    Method,
    NodeEvent,
    PruneEvent,
    Status,
    TestEvent,
)
from b3explore.search.node import subsets_in
from b3explore.search.strategy import HEURISTICS
from b3explore.task import Task
from b3explore.text import count, listing, number, told_apart

# Past this many characters, labels would bury the sentence.
LONGEST_LABEL = 32
SIDES = {"up": "Upward", "down": "Downward"}


class Narrator:
    def __init__(self, task: Task) -> None:
        self.task, self.wording, self._labels = task, task.criterion.wording, list(task.problem.labels)
        if max(map(len, self._labels)) > LONGEST_LABEL:
            self._labels = short_labels(self._labels)

    def __call__(self, event: Event) -> str:
        return getattr(self, f"_{event.kind}")(event)

    def index(self, direction: Direction, method: Method) -> tuple[str, str]:
        """What a test's values are called, and what its threshold is called."""
        if method == "pairs":
            return "partners", "needed"
        if method == "index" and self.wording.determinant:
            return ("α", "0") if direction == "down" else ("β", self.wording.beta_threshold)
        return f"best possible {self.wording.symbol}", "B"

    def cuts_high(self, method: Method) -> bool:
        """Whether values above the threshold are the hopeless ones."""
        return self.wording.minimize and method != "pairs"

    def names(self, rows: Sequence[int], most: int = 6) -> str:
        return listing([self._labels[row] for row in rows], most)

    def _against(self, event: TestEvent | PruneEvent, row: int, value: float) -> tuple[str, str]:
        """A row's index and its threshold, as two phrases."""
        symbol, limit = self.index(event.direction, event.method)
        shown, threshold = told_apart(value, event.threshold)
        if limit == "B":
            side = "with" if event.direction == "up" else "without"
            return f"the bound on the {self.wording.symbol} {side} {self._labels[row]} ({shown})", f"B = {threshold}"
        return f"{symbol}({self._labels[row]}) = {shown}", "0" if limit == "0" else f"{limit} = {threshold}"

    def _node(self, event: NodeEvent) -> str:
        need, free = self.task.size - len(event.fixed), len(event.candidates)
        subsets = count(subsets_in(free, need), "subset")
        if event.parent is None:
            beside = f" beside {self.names(event.fixed)}" if event.fixed else ""
            return (
                f"Start: choose {need} of {count(free, 'row')}{beside}. That makes {subsets}, and the aim is the "
                f"{'smallest' if self.wording.minimize else 'largest'} {self.wording.name}."
            )
        if need in (0, free):
            return "Next node: no choice is left here, so it holds a single subset."
        fixed = f"{self.names(event.fixed, 4)} fixed" if event.fixed else "nothing fixed"
        return f"Next node: {fixed}, and {need} of {count(free, 'candidate')} still to choose, which makes {subsets}."

    def _test(self, event: TestEvent) -> str:
        head, is_up = _heading(event), event.direction == "up"
        if not event.values:
            rows = "the fixed rows already fall short" if is_up else "even all remaining rows together fall short"
            return f"{head}: {rows} of B = {number(event.bound)}."
        is_high, verb = self.cuts_high(event.method), "added" if is_up else "removed"
        nearest = (max if is_high else min)(event.values)
        row = event.candidates[event.values.index(nearest)]
        if nearest >= event.threshold if is_high else nearest <= event.threshold:
            hits = sum(value >= event.threshold if is_high else value <= event.threshold for value in event.values)
            return (
                f"{head}: can each candidate be {verb} and B still be beaten? {hits:,} of {len(event.values):,} cannot."
            )
        if event.method == "pairs":
            return f"{head}: every candidate can be {verb} along with enough others, so nothing is cut."
        value, threshold = self._against(event, row, nearest)
        side = "below" if is_high else "above"
        return f"{head}: any candidate can still be {verb}. The closest call: {value} is {side} {threshold}."

    def _prune(self, event: PruneEvent) -> str:
        head, is_up, rows = _heading(event), event.direction == "up", event.rows
        ruled_out = f"which rules out {count(event.settled, 'subset')}."
        if not rows:
            where = "with the fixed rows" if is_up else "of the remaining rows"
            return f"{head}: no subset {where} can beat B = {number(event.bound)}. The node is cut, {ruled_out}"
        name = self._labels[rows[0]]
        if event.method == "pairs":
            partners, needed = count(round(event.values[0]), "other candidate"), round(event.threshold + 0.5)
            reason = f"{name} can be {'added' if is_up else 'removed'} along with {partners}, but needs {needed}"
        else:
            value, threshold = self._against(event, rows[0], event.values[0])
            side = "above" if self.cuts_high(event.method) else "below"
            is_tie = number(event.values[0], 8) == number(event.threshold, 8)
            reason = f"{value} {'only ties with' if is_tie else f'is {side}'} {threshold}"
        loser = f"with {name}" if is_up else f"without {name}"
        others = f" The same goes for {self.names(rows[1:], 4)}." if len(rows) > 1 else ""
        if event.whole_node:
            action = f"That {'leaves too few' if is_up else 'fixes too many'} rows, so the node is cut"
        else:
            action = f"{f'{name} is' if len(rows) == 1 else 'They are'} {'dropped' if is_up else 'fixed'}"
        return f"{head}: {reason}, so no subset here {loser} can win.{others} {action}, {ruled_out}"

    def _branch(self, event: BranchEvent) -> str:
        name, strategy = self._labels[event.row], self.task.strategy
        sizes = subsets_in(event.free - 1, event.need - 1), subsets_in(event.free - 1, event.need)
        first, second = sizes if event.first == "up" else sizes[::-1]
        indices = [
            f"{label} {number(value)}"
            for label, value in zip(self._index_labels(), (event.alpha, event.beta), strict=True)
            if value is not None
        ]
        numbers = f" ({', '.join(indices)})" if indices else ""
        sides = ("with it (right", "without it") if event.first == "up" else ("without it (left", "with it")
        order = (
            f"The side {sides[0]}, {count(first, 'subset')}) goes first; the side {sides[1]} ({count(second)}) waits."
        )
        if event.last_row:
            return f"One row is left to {'add' if event.first == 'up' else 'remove'}: try {name}{numbers}. {order}"
        opening = "Nothing more can be cut, so branch" if strategy.prune else "Branch"
        return f"{opening} on {name}, {self._why_this_row(event)}{numbers}. {order}"

    def _index_labels(self) -> tuple[str, str]:
        if self.task.strategy.test == "index" and self.wording.determinant:
            return "α =", "β ="
        return "bound without it", "bound with it"

    def _why_this_row(self, event: BranchEvent) -> str:
        strategy, is_up = self.task.strategy, event.first == "up"
        own, other = (event.beta, event.alpha) if is_up else (event.alpha, event.beta)
        if strategy.rule == "conflict":
            return "the row that clashes most with the others" if self.wording.determinant else "the most telling row"
        if strategy.rule not in ("paper", "best-first", "in-order"):
            return f"picked by the rule “{strategy.rule_name}”"
        if strategy.rule == "in-order" or (own is None and other is None):
            return "the first candidate"
        if other is not None and (strategy.rule == "paper" or own is None):
            return "the hardest to do without" if is_up else "the least promising to add"
        return "the most promising to add" if is_up else "the easiest to do without"

    def _evaluate(self, event: EvaluateEvent) -> str:
        value, bound = told_apart(event.value, event.bound)
        if not event.improves:
            outcome = f"which does not beat B = {bound}"
        elif event.bound == self.task.criterion.worst:
            outcome = "and there is no better one to compare it with yet"
        else:
            outcome = f"which beats B = {bound}"
        return f"The subset {self.names(event.subset, 10)} is scored: its {self.wording.name} is {value}, {outcome}."

    def _bound(self, event: BoundEvent) -> str:
        names, top = self.names(event.subset, 10), self.task.top
        old, new = told_apart(event.old, event.new)
        if event.guess:
            opening = f"A quick guess ({HEURISTICS.get(self.task.strategy.start, HEURISTICS['qr'])}) gives {names}"
        else:
            opening = f"New best subset: {names}" if top == 1 else f"{names} joins the best {top}"
        if event.old == event.new:
            return f"{opening}. B is the worst of the best {top}, and stays at {new}."
        change = "falls" if self.wording.minimize else "rises"
        return f"{opening}. The bound B {change} from {old} to {new}: from now on, whatever cannot beat that is cut."

    def _finish(self, event: FinishEvent) -> str:
        if event.status != Status.OPTIMAL:
            cause = "" if event.status == Status.STOPPED else f" at its {event.status.replace('_', ' ')}"
            return f"The search stopped{cause} with subsets still open, so the best so far is not proven."
        top, bound = self.task.top, number(event.bound, 8)
        best = "smallest" if self.wording.minimize else "best"
        proven = f"the {best} {self.wording.name} is {bound}" if top == 1 else f"these are the best {top}"
        total = self.task.subsets
        everything = f"all {count(total)} subsets are" if total > 1 else "the only subset is"
        return f"Finished: {everything} accounted for, which proves that {proven}."


def _heading(event: TestEvent | PruneEvent) -> str:
    return f"{SIDES[event.direction]} {'pair ' if event.method == 'pairs' else ''}test"
