"""The folds that are open in a view. Each is a feed of its own."""

from collections.abc import Iterable

from b3explore.views.feeding.feed import Feed

MOST_OPEN = 60


class OpenFolds:
    def __init__(self, wholes: Iterable[Feed] = ()) -> None:
        self.feeds: list[Feed] = []
        pending = list(wholes)
        for feed in pending:  # those that were opened from Python
            pending += [self._add(feed, step) for step in list(feed.trace.opened)]

    def open(self, feed: Feed, step: int) -> Feed:
        feed.reader().unfold(step)
        known = next((part for part in self.feeds if part.inside == (feed, step)), None)
        part = known or self._add(feed, step)
        if len(self.feeds) > MOST_OPEN:
            holders = {other.inside[0] for other in self.feeds if other.inside}
            self._forget(next(other for other in self.feeds if other not in holders))
        return part

    def within(self, wholes: list[Feed]) -> list[Feed]:
        return [part for part in self.feeds if part.whole in wholes]

    def _add(self, feed: Feed, step: int) -> Feed:
        part = Feed(feed.trace.opened[step], role="fold")
        part.inside = feed, step
        self.feeds = [*self.feeds, part]
        return part

    def _forget(self, part: Feed) -> None:
        assert part.inside
        self.feeds = [other for other in self.feeds if other is not part]
        part.inside[0].trace.opened.pop(part.inside[1], None)
        part.close()
