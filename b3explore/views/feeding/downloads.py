"""The files that a page offers."""

import base64
import re
from collections.abc import Sequence

from b3explore.errors import InputError
from b3explore.views.feeding.feed import Feed

SUFFIXES = {"ranking": "-ranking.csv", "page": ".html", "picture": ".svg", "trace": ".b3trace"}


def file(feeds: Sequence[Feed], kind: str, content: bytes) -> dict[str, str]:
    name = re.sub(r"[^\w-]+", "_", feeds[0].task.problem.name)[:60] + SUFFIXES[kind]
    return {"name": name, "data": base64.b64encode(content).decode()}


def ranking(feeds: Sequence[Feed]) -> bytes:
    results = [feed.trace.as_it_stands().result for feed in feeds]
    return min(results, key=lambda result: result.gap).to_csv().encode("utf-8-sig")  # the mark is for Excel


def picture(feed: Feed, step: int) -> bytes:
    if not feed.trace.events:
        raise InputError("Nothing has happened yet. Wait for the search to start.")
    return feed.reader().to_svg(min(step, len(feed.trace.events) - 1)).encode()
