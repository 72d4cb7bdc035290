"""A sentence for each event of the textbook loop. A family's subclass says what its bounds and branches mean."""

import math
from collections.abc import Sequence

from b3explore import text
from b3explore.search.events import Event, FinishEvent, Status
from b3explore.task.textbook import TextbookTask
from b3explore.textbook.events import CloseEvent, FoundEvent, PickEvent, RelaxEvent, SplitEvent
from b3explore.textbook.rules import MOST_TRIED
from b3explore.trace.textbook.tree import TextbookTree

MOST_TERMS = 10


class Teller:
    # The words of the pseudocode.
    relaxing = "work out its bound"
    when_infeasible = "it has no solution"
    when_solved = "a solution in it is as good as the bound"
    branching = "split it"
    infeasible_label = "no solution"  # in such a node's box

    def __init__(self, task: TextbookTask) -> None:
        self.task, self.guide, self.strategy, self.wording = task, task.guide, task.strategy, task.wording
        self.sign, self.level_name = self.wording.sign, "B with the gap" if task.gap else "B"

    def caption(self, event: RelaxEvent) -> str:
        """A few words for the node's box."""
        return event.note

    def bound(self, tree: TextbookTree, event: RelaxEvent) -> str:
        """Where the ceiling of a feasible node comes from."""
        return f"{f'It stands for {event.note}. ' * bool(event.note)}Its {self.wording.ceiling} is {self.limit(event)}."

    def infeasible(self, tree: TextbookTree, event: RelaxEvent) -> str:
        """How the bound shows that there is no solution."""
        return f"{f'It stands for {event.note}. ' * bool(event.note)}Its bound says that it has no solution."

    def solved(self, tree: TextbookTree, event: CloseEvent) -> str:
        """Why nothing is left to do in the node."""
        return f"its best {self.guide.answer} is known"

    def split(self, tree: TextbookTree, event: SplitEvent) -> str:
        return f"Node {tree.turn[event.node]} is split {_into(event.labels)}."

    def excluded(self, event: SplitEvent, point: Sequence[float]) -> str:
        """Why no child holds this point."""
        return "None of the children holds it."

    @property
    def rule(self) -> str:
        """What the strategy branches on."""
        noun, strategy = self.guide.noun, self.strategy
        if callable(strategy.rule):
            return f"any {noun}" if strategy.is_driven else f"the {noun} that “{strategy.rule_name}” picks"
        return {
            "most-fractional": f"the {noun} that is furthest from whole",
            "strong": f"the {noun} whose children lose most, trying up to {MOST_TRIED}",
            "pseudocost": f"the {noun} whose children should lose most, going by the past",
        }.get(strategy.rule or self.guide.rules[0], f"the first {noun} that is left")

    @property
    def next_node(self) -> str:
        strategy = self.strategy
        if callable(strategy.order):
            return "any" if strategy.is_driven else f"what “{strategy.order_name}” picks"
        best = "the lowest floor" if self.wording.minimize else "the highest ceiling"
        return {"depth": "the newest", "best": best, "breadth": "the oldest"}[strategy.order]

    def beside(self, value: float, bound: float, toward: int) -> str:
        """On the same side of B in print as in fact."""
        digits = 4 if text.is_tie(value, bound) else text.digits_apart(value, bound, toward)
        return self.guide.number(value, 0 if text.is_tie(value, bound) else toward, digits)

    def limit(self, event: RelaxEvent | PickEvent) -> str:
        return self.beside(event.ceiling, self.task.level(event.bound), self.sign)

    def added(self, terms: Sequence[float], digits: int = 4) -> str:
        return " + ".join(self.guide.number(term, 0, digits) for term in terms).replace("+ −", "− ")

    def working(self, terms: Sequence[float], event: RelaxEvent) -> str:
        """The sum that gives a node's ceiling, if it is short; and the ceiling."""
        if not 1 < len(terms) <= MOST_TERMS:
            return self.limit(event)
        is_exact = all(map(self.is_exact, (*terms, event.ceiling)))
        return f"{self.added(terms)} {'=' if is_exact else '≈'} {self.limit(event)}"

    def is_exact(self, value: float) -> bool:
        """Whether it is printed as it is."""
        is_fraction = self.guide.shows_fractions and text.fraction(value)
        nearest = round(value), text.read(text.number(value))
        return bool(is_fraction) or any(abs(shown - value) <= 1e-13 * abs(value) for shown in nearest)

    def against(self, value: float, bound: float, toward: int = 0) -> tuple[str, str]:
        digits = 4 if text.is_tie(value, bound) else text.digits_apart(value, bound, toward)
        return self.beside(value, bound, toward), self.guide.number(bound, 0, digits)

    def __call__(self, tree: TextbookTree, event: Event) -> str:
        name = f"Node {tree.turn[event.node]}"
        if isinstance(event, RelaxEvent):
            telling = self.infeasible if event.ceiling == self.guide.worst else self.bound
            return f"{name} {self._place(tree, event)}. {telling(tree, event)}"
        if isinstance(event, PickEvent):
            return f"{name} is taken{self._turn()}. Its {self.wording.ceiling} is {self.limit(event)}."
        if isinstance(event, CloseEvent):
            return f"{name} is {self._closed(tree, event)}"
        if isinstance(event, SplitEvent):
            return f"{self._survives(tree, event)}{self.split(tree, event)}{self._why(event)}"
        if isinstance(event, FoundEvent):
            return self._found(event)
        assert isinstance(event, FinishEvent)
        return self._ending(tree, event)

    def _place(self, tree: TextbookTree, event: RelaxEvent) -> str:
        if event.parent is None:
            return "is the whole problem"
        why = f", and is taken{self._turn()}" if event.taken and not self.strategy.is_driven else ""
        if why and self.strategy.order == "depth" and tree.born[event.node] == event.step - 1:
            why = f", and is next: depth-first goes on down, {'right' if self.strategy.first == 'up' else 'left'} first"
        return f"adds “{text.clipped(event.label, 40)}” to node {tree.turn[event.parent]}{why}"

    def _turn(self) -> str:
        if callable(self.strategy.order):
            return "" if self.strategy.is_driven else f" by “{self.strategy.order_name}”"
        return (
            f" as the open node with {self.next_node}"
            if self.strategy.order == "best"
            else f" as {self.next_node} open node"
        )

    def _closed(self, tree: TextbookTree, event: CloseEvent) -> str:
        word, answer = self.wording.ceiling, self.guide.answer
        if event.reason == "infeasible":
            is_dead_end = tree.revised[event.node][1] != self.guide.worst
            cause = "it has no children, and no solution" if is_dead_end else self.when_infeasible
            return f"closed as infeasible: {cause}."
        if event.reason == "solved":
            value, bound = self.against(event.ceiling, event.bound)
            is_better = self.sign * event.ceiling > self.sign * event.bound and value != bound
            verdict = f"{'beats' if is_better else 'does not beat'} B = {bound}"
            verdict = (
                "is about to be the first B"
                if math.isinf(event.bound)
                else verdict + ", and is next to replace it" * is_better
            )
            return f"closed as solved: {self.solved(tree, event)}. Its {self.wording.name}, {value}, {verdict}."
        level = self.task.level(event.bound)
        ceiling, against = self.against(event.ceiling, level, self.sign)
        if self.sign * event.ceiling <= self.sign * level or ceiling == against or not self.task.standard.rounds:
            return f"cut by its bound: a {word} of {ceiling} cannot beat {self.level_name} = {against}."
        whole = self.sign * math.floor(self.sign * event.ceiling)
        ceiling = self.beside(event.ceiling, whole + self.sign, self.sign)
        return (
            f"cut by its bound. Every {answer}'s {self.wording.name} is whole, so a {word} of {ceiling} allows "
            f"{text.number(whole)} at best, which cannot beat {self.level_name} = {against}."
        )

    def _survives(self, tree: TextbookTree, event: SplitEvent) -> str:
        ceiling, level = tree.revised[event.node][1], self.task.level(event.bound)
        if math.isinf(level) or math.isinf(ceiling) or not self.task.standard.beats(ceiling, level):
            return ""
        shown, against = self.against(ceiling, level, self.sign)
        return f"The {self.wording.ceiling} {shown} beats {self.level_name} = {against}. "

    def _why(self, event: SplitEvent) -> str:
        if len(event.candidates) == 1 or event.subject < 0 or self.strategy.is_driven:
            return ""
        tie = f", in a tie with {text.listing([self.guide.subjects[at] for at in event.ties], 3)}" * bool(event.ties)
        if not event.falls:
            is_blind = self.strategy.rule in ("strong", "pseudocost")  # there was no ceiling to lose from
            return f" It is {f'the {self.guide.noun} that is furthest from whole' if is_blind else self.rule}{tie}."
        falls = " and ".join("all" if math.isinf(fall) else self.guide.number(fall, 0, 3) for fall in event.falls)
        if self.strategy.rule == "strong":
            return f" Of the {event.trials // 2} that were tried, its children lose most: {falls}{tie}."
        return f" By the record so far, its children should lose most: {falls}{tie}."

    def _found(self, event: FoundEvent) -> str:
        new, old = self.against(event.new, event.old)
        note, answer = text.clipped(event.note, 110), self.guide.answer
        if math.isinf(event.old):
            return f"The first {answer} sets B = {new}: {note}."
        return f"A better {answer} {'lowers' if self.wording.minimize else 'raises'} B from {old} to {new}: {note}."

    def _ending(self, tree: TextbookTree, event: FinishEvent) -> str:
        answer, nodes = self.guide.answer, text.count(tree.turns, "node")
        if event.status == Status.UNBOUNDED:
            return (
                f"The problem is unbounded. The root has no {self.wording.ceiling} and a {answer} exists, so there are "
                f"{answer}s as good as one likes."
            )
        if event.status == Status.INFEASIBLE:
            return f"No node is open and no {answer} was found, so the problem is infeasible. That took {nodes}."
        best = tree.events[tree.updates[-1]] if tree.updates else None
        if event.status == Status.OPTIMAL and isinstance(best, FoundEvent):
            value = self.guide.number(event.bound, 0, 8)
            return f"No node is open, so B = {value} is optimal: {text.clipped(best.note, 110)}. That took {nodes}."
        endings = {Status.GAP: "is within the gap that was asked for", Status.STOPPED: "was stopped"}
        opening = (
            f"The search {endings.get(event.status, 'reached its ' + event.status.replace('_', ' '))} after {nodes}"
        )
        if not best:
            return f"{opening}, with no {answer} found."
        limit, bound = self.against(tree.possible[event.step], event.bound, self.sign)
        return f"{opening}. B is {bound}, and no {answer} beats {limit}."


def _into(labels: Sequence[str]) -> str:
    named = text.listing([f"“{text.clipped(label, 30)}”" for label in labels], 4)
    return f"into {named}" if len(labels) < 3 else f"{len(labels):,} ways: {named}"
