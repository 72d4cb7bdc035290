"""The files that a page offers."""

import base64
import re
import zlib
from collections.abc import Iterator, Sequence

from b3explore.errors import InputError
from b3explore.hooks import Recorder, search
from b3explore.search.run import Limits
from b3explore.task import fresh
from b3explore.trace.log import EventLog
from b3explore.views.feeding.feed import Feed

SUFFIXES = {"ranking": "-ranking.csv", "page": ".html", "picture": ".svg", "trace": ".b3trace"}
SPARES, MOST_SPARE_NODES = 5, 1_000


def file(feed: Feed, kind: str, content: bytes) -> dict[str, str]:
    name = re.sub(r"[^\w-]+", "_", str(feed.task.problem.name))[:60] + SUFFIXES[kind]
    return {"name": name, "data": base64.b64encode(content).decode()}


def ranking(feeds: Sequence[Feed]) -> bytes:
    results = [feed.trace.as_it_stands().result for feed in feeds]
    return min(results, key=lambda result: result.gap).to_csv().encode("utf-8-sig")  # the mark is for Excel


def picture(feed: Feed, step: int) -> bytes:
    if not feed.trace.events:
        raise InputError("Nothing has happened yet. Wait for the search to start.")
    return feed.reader().to_svg(min(step, len(feed.trace.events) - 1)).encode()


def spares(feed: Feed) -> Iterator[Feed]:
    """Fresh problems for a page of questions, which has no Python to make them."""
    first = zlib.crc32(feed.task.problem.name.encode()) % 10**6
    for seed in range(first, first + SPARES):
        try:
            task = fresh(feed.task, seed)
            recorder = Recorder(task, EventLog())
            search(task, task.run(Limits(2, MOST_SPARE_NODES)), [recorder])
        except InputError:  # the criterion or the rule is code of one's own
            return
        spare = Feed(recorder)
        for _ in spare.catch_up():
            pass
        yield spare
