"""The conversation with a browser, whatever carries it. js/data/line.js is the other end.

The browser says what it has, and may ask a question. The reply has what is new and, once it is ready, the
answer. Any message may be lost or repeated. Replying does no work: a worker thread does that.
"""

import json
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from b3explore.errors import InputError, one_of, whole_number
from b3explore.task import Task
from b3explore.trace.trace import Trace
from b3explore.views.feeding import breakpoints, downloads, questions
from b3explore.views.feeding.background import Plan
from b3explore.views.feeding.feed import Feed, explained
from b3explore.views.feeding.stream import MOST_SENT
from b3explore.views.feeding.turns import Worker

Record = dict[str, Any]
MOST_ANSWERS_KEPT = 4


class Channel:
    """`make_page(title, reply, settings)` wraps a whole reply as a saved page. With a `plan` it can run searches."""

    def __init__(self, make_page: Callable[[str, Record, Record], str], plan: Plan | None = None) -> None:
        self.feeds: list[Feed] = []
        self.plan, self.worker, self._make_page = plan, Worker(), make_page
        self._answers: dict[str, str | None] = {}  # None: being worked out
        self._lock = threading.RLock()  # several pages may be served at once

    def show(self, sources: Sequence[Task | Trace | Feed]) -> None:
        fresh = [self._feed(source) for source in sources]
        older, self.feeds = self.feeds, fresh
        for feed in older:
            feed.close()

    def close(self) -> None:
        for feed in self.feeds:
            feed.close()

    def _feed(self, source: Task | Trace | Feed) -> Feed:
        if isinstance(source, Task):
            assert self.plan
            return self.plan.start(source)
        return Feed(source) if isinstance(source, Trace) else source

    def wait(self, seconds: float = math.inf, encoded: bool = False) -> None:
        """Until every search has ended or paused, and if wanted is all in its stream. Ctrl-C stops the searches."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            feeds = self.feeds
            try:
                self._attend(encoded)
                if all(feed.is_at_rest for feed in feeds) and not (encoded and self._is_working()):
                    return
                time.sleep(0.005)
            except KeyboardInterrupt:
                if all(feed.trace.has_ended for feed in feeds):
                    raise
                for feed in feeds:
                    if feed.gate:
                        feed.gate.stop()

    def audit(self) -> None:
        with self._lock:
            self.worker.add(self.feeds[0].audit())

    def page(self, settings: Record) -> str:
        """Everything in the streams, as a page that needs no server."""
        whole = self.news({}, math.inf)
        for status in whole["status"]["lanes"]:
            if status["searching"]:
                status["outcome"] = "saved before the search ended"
            status.update(busy=False, searching=False, pause=None, breakpoint="", auditing=None)
        return self._make_page(f"{self.feeds[0].task.problem.name} · b3explore", whole, settings)

    def reply(self, message: object) -> Record:
        """Messages come from a browser, so nothing in them is trusted."""
        message = message if isinstance(message, dict) else {}
        question, have = message.get("question"), message.get("have")
        answer = self._answer(question) if isinstance(question, dict) else None
        self._attend()
        room = MOST_SENT - (len(answer["text"]) if answer else 0)
        news = self.news(have if isinstance(have, dict) else {}, room)
        return {"id": str(message.get("id"))[:40], "answer": answer, **news}

    def news(self, have: Record, room: float = MOST_SENT) -> Record:
        """The state of each search, and the pieces of its stream after those that the reader has."""
        feeds, news = self.feeds, []
        status = self._status(feeds)
        starts = [known if isinstance(known := have.get(feed.key), int) and known > 0 else 0 for feed in feeds]
        for start, feed in sorted(zip(starts, feeds, strict=True), key=lambda pair: pair[0]):  # the hungriest first
            if pieces := feed.stream.read(start, room):
                news.append({"key": feed.key, "start": start, "pieces": pieces})
                room -= sum(map(len, pieces)) + 3 * len(pieces)
        return {"status": status, "news": news}

    def _status(self, feeds: list[Feed]) -> Record:
        return {"lanes": [feed.status() for feed in feeds], "canRerun": self.plan is not None}

    def _attend(self, encode: bool = True) -> None:
        with self._lock:
            for feed in self.feeds:
                feed.attention.renew()
                if encode and feed.is_behind and not feed.is_encoding:
                    self.worker.add(feed.catch_up())

    def _is_working(self) -> bool:
        return any(feed.is_behind or feed.is_auditing for feed in self.feeds)

    def _answer(self, question: Record) -> Record | None:
        """The part of the answer that the browser lacks; None while it is being worked out."""
        name, offset = str(question.get("id"))[:40], question.get("offset")
        with self._lock:
            if name not in self._answers:
                for old in list(self._answers)[:-MOST_ANSWERS_KEPT]:
                    del self._answers[old]
                self._answers[name] = None
                self._take_up(name, question)
            if (whole := self._answers[name]) is None:
                return None
        start = offset if isinstance(offset, int) and offset > 0 else 0
        return {"id": name, "start": start, "text": whole[start : start + MOST_SENT], "length": len(whole)}

    def _take_up(self, name: str, question: Record) -> None:
        try:
            ask = one_of("question", question.get("ask"), [*_ORDERS, "break", "audit", "why", "what-if", "save"])
            if not self.feeds:
                raise InputError("No search has started yet.")
            if ask in ("why", "what-if", "save"):
                self.worker.add(self._work_out(name, ask, question))
                return
            self._obey(ask, question)
            self._answers[name] = "{}"
        except InputError as error:
            self._answers[name] = json.dumps({"error": str(error)})

    def _obey(self, order: str, question: Record) -> None:
        if order == "audit":
            self.audit()
        elif order == "break":
            self._set_breakpoint(question.get("at"), question.get("value"))
        else:
            for feed in self.feeds:
                if feed.gate:
                    getattr(feed.gate, order)()

    def _set_breakpoint(self, at: object, value: object) -> None:
        feed = self.feeds[0]
        if feed.gate and not feed.trace.has_ended:
            engine = feed.gate.run.engine if feed.gate.run else None
            feed.gate.breakpoint = breakpoints.build(feed.task, at, value, engine) if at else None
        elif at and self.plan:
            self.show([self.plan.start(feed.task, breakpoints.build(feed.task, at, value, None))])
        elif at:
            raise InputError("This search has ended. “Run to” moves the cursor to such an event.")

    def _work_out(self, name: str, ask: str, question: Record) -> Iterator[None]:
        feeds = self.feeds
        try:
            if ask == "why":
                answer = questions.why(feeds[0].reader(), question.get("rows", ()))
            elif ask == "what-if":
                answer = questions.what_if(feeds[0].reader(), question.get("step", 0), question.get("bound", math.nan))
            else:
                answer = self._download(feeds, question)
        except Exception as error:  # perhaps from a criterion of one's own
            answer = {"error": explained(error)}
        self._answers[name] = json.dumps(answer)
        yield

    def _download(self, feeds: list[Feed], question: Record) -> Record:
        kind = one_of("kind of file", question.get("file"), downloads.SUFFIXES)
        step = whole_number("The step", question.get("step", 0), 0)
        makers: dict[str, Callable[[], bytes]] = {
            "ranking": lambda: downloads.ranking(feeds),
            "page": lambda: self.page({"step": step, "picture": str(question.get("picture"))}).encode(),
            "picture": lambda: downloads.picture(feeds[0], step),
            "trace": feeds[0].trace.encoded,
        }
        return downloads.file(feeds, kind, makers[kind]())


_ORDERS = ("resume", "step", "stop")
