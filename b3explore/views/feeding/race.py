"""A channel for several searches of one problem: it adds where they part, and what the heuristics reach."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from b3explore.task import Request
from b3explore.trace.trace import Trace
from b3explore.views.feeding.channel import Channel, Record
from b3explore.views.feeding.feed import Feed


class Race(Channel):
    def show(self, sources: Sequence[Request | Trace | Feed]) -> None:
        super().show(sources)
        self._notes = _Notes(self.feeds)

    def _attend(self, encode: bool = True) -> None:
        super()._attend(encode)
        if encode and self._notes.is_due:
            self.worker.add(self._notes.update())

    def _is_working(self, feeds: list[Feed]) -> bool:
        return super()._is_working(feeds) or not self._notes.is_complete

    def _status(self, feeds: list[Feed]) -> Record:
        assert self.plan
        notes, limits = self._notes, self.plan.limits
        budget = [f"{limits.nodes:,} nodes"] if limits.nodes is not None else []
        budget += [f"{limits.unfolded_nodes:,} nodes"] if limits.unfolded_nodes is not None else []
        if limits.unfolded_nodes is not None and any(feed.presenter.has_folds for feed in feeds):
            budget[-1] += " outside folds,"
        budget += [f"{limits.seconds:g} s"] if limits.seconds is not None else []
        return {
            **super()._status(feeds),
            "busy": not notes.is_complete,
            "partings": [{"lanes": pair, "steps": steps} for pair, steps in notes.partings.items()],
            "references": notes.references or [],
            "budget": " or ".join(budget),
        }


class _Notes:
    def __init__(self, feeds: list[Feed]) -> None:
        self.feeds = feeds
        self.references: list[tuple[str, float]] | None = None
        # The steps at which two searches first decide differently: none if they never do, None if not yet known.
        # A log's decisions are in its own words, so they are compared only with another log's.
        is_log = [feed.task.family.is_outside for feed in feeds]
        pairs = [(one, other) for one, other in combinations(range(len(feeds)), 2) if is_log[one] == is_log[other]]
        self.partings: dict[tuple[int, ...], list[int] | None] = dict.fromkeys(pairs)
        self._is_updating, self._looks = False, 0

    @property
    def is_complete(self) -> bool:
        return (self.references is not None and None not in self.partings.values()) or self.feeds[0].is_closed

    @property
    def is_due(self) -> bool:
        """While they run, a few looks are enough: searches that differ at all nearly always do so early."""
        has_ended = all(feed.trace.has_ended for feed in self.feeds)
        return not (self.is_complete or self._is_updating) and (self._looks < 8 or has_ended)

    def update(self) -> Iterator[None]:
        self._is_updating, self._looks = True, self._looks + 1
        return self._update()

    def _update(self) -> Iterator[None]:
        if self.references is None:
            self.references = self.feeds[0].presenter.references()
        for pair in [pair for pair, steps in self.partings.items() if steps is None]:
            ours, theirs = (self.feeds[at].trace for at in pair)
            have_ended = ours.has_ended and theirs.has_ended
            found = ours.divergence(theirs)
            self.partings[pair] = [event.step for event in found] if found else [] if have_ended else None
            yield
        self._is_updating = False
