"""The browser's side of a channel, without a browser."""

import itertools
import json
import time

_ids = itertools.count()


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
    return found


class Reader:
    def __init__(self, reply):
        self._reply, self.pieces, self.sizes, self.lanes = reply, {}, [], []

    def poll(self, question=None):
        have = {key: len(pieces) for key, pieces in self.pieces.items()}
        reply = self._reply({"id": "", "have": have, "question": question})
        self.sizes.append(len(json.dumps(reply)))
        self.lanes = reply["status"]["lanes"]
        for part in reply["news"]:
            assert part["start"] == have.get(part["key"], 0)
            self.pieces.setdefault(part["key"], []).extend(part["pieces"])
        return reply

    def catch_up(self):
        def is_level():
            self.poll()
            return all(not lane["busy"] and lane["pieces"] == len(self.pieces[lane["key"]]) for lane in self.lanes)

        until(is_level)
        return self.lanes[0]

    def records(self):
        return [json.loads(line) for line in "".join(self.pieces[self.lanes[0]["key"]]).splitlines()]

    def ask(self, **question):
        question, text = {**question, "id": str(next(_ids))}, ""
        while True:
            question["offset"] = len(text)
            answer = until(lambda: self.poll(question)["answer"])
            if len(text := text + answer["text"]) == answer["length"]:
                return json.loads(text)
