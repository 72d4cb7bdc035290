"""The books that the textbook loop keeps, and its moves. A driver makes the same ones."""

import math
from collections.abc import Iterator

from b3explore.search.events import Event
from b3explore.textbook.events import CloseEvent, FoundEvent, PickEvent, Reason, RelaxEvent, SplitEvent
from b3explore.textbook.frontier import Frontier, Node
from b3explore.textbook.guide import Guide, Relaxed, Solution
from b3explore.textbook.rules import Chooser, Pick
from b3explore.textbook.standard import Standard
from b3explore.textbook.strategy import Textbook

MOST_CANDIDATES_LISTED = 40


class State:
    """`open_nodes()` always hold every solution not yet settled, so a search may be cut off at any moment.

    The moves act on the `current` node. Children that must get their bounds before they wait are in `newborn`.
    """

    folder, dives = None, 0  # which only B³ has

    def __init__(self, guide: Guide, gap: float) -> None:
        self.guide, self.standard, self.sign = guide, Standard(guide, gap), guide.wording.sign
        self.worst = self.bound = self._hurdle = self.conceded = guide.worst
        self.best: Solution | None = None
        self.current: Node | None = None
        self.newborn: list[Node] = []
        self.step = self.node_id = -1
        self.most_open = 1
        self.trials = self.solved = self.branchings = 0
        self.is_heard = True  # events take a third of the time, so none are made if nobody listens
        self.is_unbounded = self._has_ray = self._has_root = False
        self._made = 1
        self.follow(guide.strategy, [])

    def follow(self, strategy: Textbook, waiting: list[Node]) -> None:
        """Go on from here by this strategy."""
        self.strategy, self.chooser = strategy, Chooser(self.guide, strategy.rule)
        self.waiting, self._at_birth = Frontier.of(strategy, self.sign, waiting), strategy.bounds_at_birth

    @property
    def is_unfinished(self) -> bool:
        return not self.is_unbounded and bool(self.current or self.newborn or self.waiting or not self._has_root)

    def open_nodes(self) -> list[Node]:
        return [*self.waiting.nodes(), *self.newborn, *filter(None, [self.current])]

    def best_possible(self) -> float:
        if self.is_unbounded or not self._has_root:
            return -self.worst
        limits = [self.conceded, *(node.limit for node in self.open_nodes())]
        return self.standard.best_possible(self.sign * max(self.sign * limit for limit in limits), self.bound)

    def stamp(self, node: int, settled: int = 0) -> tuple[int, int, float, int]:
        self.step += 1
        return self.step, node, self.bound, settled

    def take(self, wanted: Node | None = None) -> Node:
        """Make the next open node the current one."""
        if self._has_root:
            self.current = self.waiting.peek(wanted)
            self.waiting.drop()
        else:
            self.current = Node(self.guide.root(), 0, None, "", 0, self.guide.total, -self.worst, -self.worst)
            self._has_root = True
        return self.current

    def relax(self, node: Node, taken: bool) -> Iterator[Event]:
        if node.relaxed:
            if self.is_heard:
                yield PickEvent(*self.stamp(node.number), node.ceiling)
            return
        ceiling, point, solution, is_solved, note = relaxed = self.guide.relax(node.state)
        if node.move and self.chooser.learns:
            self.chooser.learn(node.move, self.sign * (node.ceiling - ceiling))
        node.relaxed, node.ceiling, self.node_id = relaxed, ceiling, self.node_id + 1
        if self.sign * ceiling < self.sign * node.limit:
            node.limit = ceiling
        if not node.number:
            self._has_ray = self.guide.has_rays and ceiling == -self.worst
        if self.is_heard:
            yield RelaxEvent(*self.stamp(node.number), node.parent, node.label, ceiling, point, note, taken)
        if solution and not is_solved:
            yield from self._offer(node, solution)

    def reason(self, relaxed: Relaxed) -> Reason | None:
        """Why a node can be closed, if it can."""
        if relaxed.ceiling == self.worst:
            return "infeasible"
        if relaxed.is_solved:
            return "solved"
        return "bound" if self.sign * relaxed.ceiling <= self.sign * self._hurdle else None

    def close(self, node: Node, relaxed: Relaxed, reason: Reason) -> list[Event]:
        solution = relaxed.solution if reason == "solved" else None
        value = solution.value if solution else self.worst if reason == "infeasible" else node.ceiling
        events: list[Event] = [CloseEvent(*self.stamp(node.number, node.share), reason, value)] if self.is_heard else []
        if solution:
            events += self._offer(node, solution)
            self.solved += 1
        elif reason == "bound" and self.sign * node.limit > self.sign * self.conceded:
            self.conceded = node.limit
        self.current = None
        return events

    def branch(self, node: Node, relaxed: Relaxed, pick: Pick, candidates: tuple[int, ...]) -> Iterator[Event]:
        if not (edges := self.guide.split(node.state, relaxed, pick.subject)):
            yield from self.close(node, relaxed, "solved" if relaxed.solution else "infeasible")
            return
        labels, keys, states = zip(*edges, strict=True)
        sizes, (even, spare) = self.guide.sizes(states), divmod(node.share, len(edges))
        distances = self.guide.distances(relaxed, pick.subject) if self.chooser.learns else None
        children, depth = [], node.depth + 1
        for at, (label, _, state) in enumerate(edges):
            share, move = sizes[at] if sizes else even + (at < spare), distances and (pick.subject, at, distances[at])
            children.append(
                Node(state, self._made + at, node.number, label, depth, share, node.ceiling, node.limit, move)
            )
        children = children[::-1] if self.strategy.first == "up" else children
        if self._at_birth:
            self.newborn = children[::-1]
        else:
            self.waiting.add(children)
        self.current, self._made, self.trials = None, self._made + len(children), self.trials + pick.trials
        self.most_open = max(self.most_open, len(self.waiting) + len(self.newborn))
        self.branchings += 1
        if not self.is_heard:
            return
        listed = candidates if len(candidates) <= MOST_CANDIDATES_LISTED else ()
        ties = pick.ties[:MOST_CANDIDATES_LISTED]
        yield SplitEvent(
            *self.stamp(node.number), pick.subject, labels, keys, sizes, listed, ties, pick.falls, pick.trials
        )

    def _offer(self, node: Node, solution: Solution) -> Iterator[FoundEvent]:
        old = self.bound
        if math.isinf(old) or self.sign * (solution.value - old) > min(self.guide.margin(old), 0.5):
            note = self.guide.spelled(solution.answer)
            self.best, self.bound, self.is_unbounded = solution, solution.value, self._has_ray
            self._hurdle = self.standard.hurdle(self.standard.level(self.bound))
            yield FoundEvent(*self.stamp(node.number), old, self.guide.point_of(solution.answer), note)
