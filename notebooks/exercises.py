"""Checks for the course's exercises. Reading on spoils them.

Each check returns None for a right answer, and otherwise a hint that fits the mistake.
"""

import re
import traceback
from collections.abc import Callable
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

import b3explore as b3

Hint = str | None
CHECKS: dict[str, Callable[[Any], Hint]] = {}


def check(exercise: str, answer: Any) -> None:
    """Say whether `answer` is right. An answer of `...`, or a function that gives it, counts as not tried."""
    judge = CHECKS[exercise]
    try:
        hint = judge(_call(lambda: answer))
    except _NotTriedError:
        print("Your turn: replace the ... above, then run the cell again.")
    except _EndlessError:
        print("Not yet. Hint: it never ends. Does every child have one undecided item fewer than its parent?")
    except Exception as error:  # a student's code may raise anything
        own = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.name == getattr(answer, "__name__", "")
        ]
        advice = (
            f"It came from line {own[-1].lineno}: {own[-1].line}"
            if own
            else "Is it the kind of answer that is asked for?"
        )
        print(f"Not yet: checking it raised {type(error).__name__}: {error}\n{advice}")
    else:
        print("Correct." if hint is None else f"Not yet. Hint: {hint}")


class _NotTriedError(Exception):
    pass


class _EndlessError(Exception):
    pass


def _call(function: Callable[..., Any], *arguments: Any) -> Any:
    if (outcome := function(*arguments)) is ...:
        raise _NotTriedError
    return outcome


def _exercise(name: str) -> Callable[[Callable[[Any], Hint]], None]:
    return lambda judge: CHECKS.update({name: judge})


def _number(answer: Any, right: float, mistakes: dict[float, str], otherwise: str, within: float = 0.0) -> Hint:
    if abs(answer - right) <= within:
        return None
    return next((hint for wrong, hint in mistakes.items() if abs(answer - wrong) <= within), otherwise)


def _letters(answer: Any, right: str, hints: dict[str, str]) -> Hint:
    """`hints` has a question about each statement, asked about the first that is misjudged."""
    given = set(
        re.sub(
            r"\band\b|\W", "", " ".join(answer).lower() if isinstance(answer, list | tuple | set) else answer.lower()
        )
    )
    if not given or given - set(hints):
        return f"give one or more of the letters {', '.join(hints)}."
    return next((hint for letter, hint in hints.items() if (letter in given) != (letter in right)), None)


def _msv(gain: np.ndarray, rows: Any) -> float:
    return np.linalg.svd(gain[list(rows)], compute_uv=False)[-1]


def _gaussian(rows: int, columns: int, seed: int = 0) -> np.ndarray:
    return b3.example("random", rows, columns, seed=seed).gain


@_exercise("0.1")
def _ceiling_by_hand(answer: Any) -> Hint:
    mistakes = {
        23: "that is what whole items give. What about the room that is still left?",
        40: "that packs more than the sack holds. How much of the last item fits?",
        38.83: "that is the root's ceiling. Which item may this node not use?",
    }
    return _number(answer, 10 + 13 + 6 / 8 * 17, mistakes, "go down the table, and keep track of the room left.", 0.051)


def _filling(value: float, room: float, rest: list[tuple[float, float]]) -> float:
    for worth, weight in rest:
        share = min(1, max(room, 0) / weight)
        value, room = value + share * worth, room - share * weight
    return value


@_exercise("0.2")
def _search(answer: Any) -> Hint:
    asked: list[float] = []

    def ceiling(value: float, room: float, rest: list[tuple[float, float]]) -> float:
        asked.append(room)
        if len(asked) > 200_000:
            raise _EndlessError
        return _filling(value, room, rest)

    def run(items: list[tuple[float, float]], capacity: float) -> tuple[float, float]:
        ordered = sorted(items, key=lambda item: -item[0] / item[1])
        return _call(answer, ordered, capacity, ceiling), b3.solve(
            b3.Knapsack(*zip(*items, strict=True), capacity)
        ).value

    sacks = [b3.example("knapsack"), *(b3.example("knapsack", 12, seed=seed) for seed in range(8))]
    cases = [(list(map(tuple, sack.gain.tolist())), sack.capacity) for sack in sacks]
    for at, (items, capacity) in enumerate([*cases, ([(5, 4), (1, 3)], 7), ([(5, 4)], 3)]):
        found, best = run(items, capacity)
        if found is None:
            return "it returns nothing. What should come back once no node is open?"
        if found > best + 1e-9:
            if found != round(found):
                return "it reports a value that has a fraction of an item in it. Is a ceiling something you can pack?"
            return f"it reports {found:g} where nothing that fits is worth over {best:g}. Can a child be overweight?"
        if found <= 0 < best:
            return "it finds nothing at all. Which nodes does your test cut, and when does B rise?"
        if found < best - 1e-9 and at < len(cases):
            return f"it finds {found:g} and misses {best:g}. Are both children kept, and is an exact fit allowed?"
        if found < best - 1e-9:
            return "it loses a packing that takes the very last item. Is every node scored, even one with nothing left?"
    if not asked or len(asked) > 15_000:
        return "the answers are right, but it is brute force. What should happen to a node whose ceiling is too low?"
    return None


@_exercise("0.3")
def _optimistic_bounds(answer: Any) -> Hint:
    return _letters(
        answer,
        "ad",
        {
            "a": "look again at (a). Could any packing in the node be worth more than that?",
            "b": "look again at (b). Try it at the root, and compare it with the best packing.",
            "c": "look again at (c). What if several more items fit?",
            "d": "look again at (d). Could any unit of room earn more than that?",
        },
    )


@_exercise("0.4")
def _what_passing_shows(answer: Any) -> Hint:
    return _letters(
        answer,
        "cd",
        {
            "a": "look again at (a). What did the node at step 32 turn out to hold?",
            "b": "look again at (b). How was that number worked out, and can it be packed?",
            "c": "look again at (c). What does a ceiling promise?",
            "d": "look again at (d). What must be true of a node before it may be cut?",
        },
    )


@_exercise("0.5")
def _gap_when_stopped(answer: Any) -> Hint:
    trace = b3.record(b3.example("knapsack"))
    bound, best = trace.events[55].bound, trace.best_possible(55)
    mistakes = {
        trace.result.value - bound: "that uses the final answer, which nobody knows yet at that step.",
        trace.best_possible(0) - bound: "the root's ceiling is out of date by then. Which nodes are still open?",
        trace.ceiling(55) - bound: "that looks only at the node in hand. Are others still open?",
        best: "that is a ceiling. How far is it from what you already have?",
        (best - bound) / bound: "that is a share. Give it in the units of value.",
    }
    return _number(answer, best - bound, mistakes, "read both depth-first curves at that step.", 0.2)


@_exercise("1.1")
def _best_pair_without_f3(answer: Any) -> Hint:
    plant = b3.example("evaporator")
    answer = re.findall(r"\w+", answer.upper()) if isinstance(answer, str) else [str(name).upper() for name in answer]
    if len(answer) != 2 or not set(answer) <= set(plant.labels):
        return "give two of the table's labels. evaporator.names turns row numbers into those."
    if "F3" in answer:
        return "that pair still has the broken meter in it."
    if set(answer) != set(b3.solve(plant, exclude="F3").labels):
        return (
            f"that pair's MSV is {_msv(plant.gain, plant.rows(answer)):.4f}, and another's is larger. Score them all."
        )
    return None


@_exercise("1.2")
def _first_size_to_take_a_year(answer: Any) -> Hint:
    def first(subsets: float) -> int:
        return next(n for n in range(1, 100) if comb(2 * n, n) > subsets)

    year = 365 * 24 * 3600
    mistakes = {
        first(year * 1e6) - 1: "that one still ends within the year.",
        2 * first(year * 1e6): "that is the number of candidates, not the number chosen.",
        first(year): "how many subsets are scored in each second?",
    }
    return _number(answer, first(year * 1e6), mistakes, "work out the seconds for your n, and for one fewer.")


@_exercise("2.1")
def _subsets_in_a_node(answer: Any) -> Hint:
    for fixed, free, n in [((1,), (2, 3, 4, 5, 6, 7), 3), ((), (1, 2, 3, 4, 5), 2), ((1, 2), (5, 6, 7), 2)]:
        mistakes = {
            comb(len(free), n): "some of the n places are already taken.",
            comb(len(fixed + free), n): "that counts subsets which lack a fixed row.",
            comb(len(fixed + free), n - len(fixed)): "can a fixed row be chosen a second time?",
        }
        otherwise = f"list the subsets of F = {fixed}, C = {free} for n = {n} by hand, and compare."
        if hint := _number(_call(answer, (fixed, free), n), comb(len(free), n - len(fixed)), mistakes, otherwise):
            return hint
    return None


@_exercise("2.2")
def _survivors(answer: Any) -> Hint:
    left = sum(0 in rows and not {1, 2} & set(rows) for rows in combinations(range(12), 4))
    mistakes = {
        comb(9, 4): "the fixed row takes up one of the four places.",
        comb(10, 3): "is the fixed row still a candidate?",
        comb(10, 4): "that allows for the dropped rows, but not for the fixed one.",
        comb(11, 3): "that allows for the fixed row, but not for the dropped ones.",
        comb(12, 4) - left: "that is how many were cut.",
    }
    return _number(answer, left, mistakes, "how many candidates remain, and how many places?")


@_exercise("3.1")
def _node_test(answer: Any) -> Hint:
    # Singular values of 4, 2 and 0.5, and values of B below, between and above them.
    left, _, right = np.linalg.svd(_gaussian(6, 3), full_matrices=False)
    gain = left * [4, 2, 0.5] @ right
    try:
        said = {bound: bool(_call(answer, gain, bound)) for bound in (0.1, 0.45, 0.6, 1, 3, 5)}
        said[1.8] = bool(answer(4 * gain, 1.8))
        gains = [_gaussian(7, 4, seed) for seed in range(10)]
        is_sharp = all(
            bool(answer(G, share * _msv(G, range(7)))) == (share < 1) for G in gains for share in (0.99, 1.01)
        )
    except np.linalg.LinAlgError:
        return "the factorisation fails for some B, and that failure is itself an answer. Catch it."
    if not said[0.1]:
        return "it says no even for a tiny B. Is your matrix n x n, and are True and False the right way round?"
    if said[1]:
        return "it says yes for a B above the smallest singular value. Which eigenvalues must be positive?"
    if said[3] or said[5]:
        return "it says yes when two eigenvalues are negative. What is their product?"
    if not said[0.45] or said[0.6] or not said[1.8]:
        return "it turns at the wrong B. How are the eigenvalues of GᵀG related to the singular values?"
    if not is_sharp:
        return "it is only roughly right. Should every entry of the matrix be shifted, or only some?"
    uses_svd = any("svd" in name for name in answer.__code__.co_names)
    return "it is right, but it takes an SVD, and the point is to do without." if uses_svd else None


@_exercise("3.2")
def _tipping_point(answer: Any) -> Hint:
    gain, fixed = b3.example().gain, [4, 8, 1]
    right = _msv(gain, [*fixed, 5])
    mistakes = {
        right**2: "that is a value of B², not of B.",
        _msv(gain, [*fixed, 0, 2, 3]): "that is where α turns. This row was dropped, not fixed.",
        _msv(gain, [4, 6, 5]): "that belongs to the node at step 48.",
        _msv(gain, fixed): "that is the fixed rows alone.",
    }
    return _number(answer, right, mistakes, "y6 is row 5. What question does its β answer?", 0.01)


@_exercise("4.1")
def _prose_rule(answer: Any) -> Hint:
    hints = []

    def watched(choice: Any) -> int:
        row, is_up = _call(answer, choice), choice.first == "up"
        place = np.argmax(choice.alpha if is_up else -choice.alpha)
        if row != choice.candidates[place]:
            by_index = "it gives a position in the list. A rule returns the candidate itself."
            hints.append(by_index if row == place else f"it picks another row when the first side is {choice.first}.")
        return choice.candidates[place]

    b3.solve(_gaussian(14, 7), strategy=b3.Strategy(rule=watched))
    return max(hints, key=hints.count, default=None)


@_exercise("4.2")
def _fewer_branchings(answer: Any) -> Hint:
    def branchings(strategy: Any) -> int:
        runs = [
            b3.solve(_gaussian(24, 12, seed), strategy=strategy, engine="python", node_limit=3000) for seed in range(3)
        ]
        return sum(run.stats.branchings for run in runs)

    if not isinstance(answer, b3.Strategy):
        return "build a b3.Strategy of your own; the name of a preset does not count."
    if (share := branchings(answer) / branchings("b3")) < 0.4:
        return None
    untried = {"pairs": not answer.pairs, "start": answer.start == "none", "rule": True}
    return f"yours takes {share:.0%} of B³'s branchings. Try changing {next(filter(untried.get, untried))} too."


@_exercise("5.1")
def _stopping_hook(answer: Any) -> Hint:
    plant = b3.example("tennessee-eastman")
    events = b3.record(plant).events
    first = next(event for event in events if event.kind == "bound" and event.new > 2.3)
    try:
        stop = next((event for event in events if _call(answer, event)), None)
    except AttributeError:
        return "a hook hears every kind of event, and not all have that field. Ask for the kind first."
    if stop is None:
        return "it never returns True, so the search runs to its end."
    if stop.step < first.step:
        return f"it stops at step {stop.step}, when the best so far is not yet good enough."
    return None if stop.step <= first.step + 1 else f"it stops at step {stop.step}, long after B has passed 2.3."


@_exercise("5.2")
def _mended_bound(answer: Any) -> Hint:
    gain = _gaussian(10, 4, 3) / 2
    for direction, rows in [("up", [2, 5, 7]), ("up", [0, 1]), ("up", [9]), ("down", [0, 1, 2, 3, 4, 8])]:
        given, true = _call(answer, direction, rows), _msv(gain, rows)
        if np.isnan(given):
            return f"its {direction}ward ceiling is NaN for rows {rows}. Is the matrix the right way round there?"
        if given < true - 1e-9:
            return f"its {direction}ward ceiling is too low: {given:.3f} for rows {rows}, whose MSV is {true:.3f}."
        if given > true + 1e-6:
            return (
                f"its {direction}ward ceiling is safe but loose: {given:.3f} for rows {rows}, whose MSV is {true:.3f}."
            )
    return None


@_exercise("6.1")
def _without_analysers(answer: Any) -> Hint:
    plant = b3.example("tennessee-eastman")
    if isinstance(answer, float | b3.Result):
        return "the check wants the list of analysers. The figure is for you to compare with the solution."
    excluded, wanted = set(plant.names(plant.rows(answer))), {f"XMEAS{number}" for number in range(23, 42)}
    if extra := sorted(excluded - wanted):
        return f"{extra[0]} is no analyser, but you leave it out."
    if missing := sorted(wanted - excluded):
        return f"{missing[0]} could still be chosen. Labels count from 1, positions from 0, and a range stops short."
    return None


@_exercise("6.2")
def _fewest_sensors(answer: Any) -> Hint:
    def loss(size: int) -> float:
        return b3.solve(b3.example("evaporator"), size, criterion="worst-loss").value

    if answer not in range(2, 11):
        return "give a number of measurements, from one for each input up to all ten."
    if loss(answer) >= 10:
        return f"the best {answer} still lose {loss(answer):.1f}. Is your criterion the worst-case loss?"
    return "that is enough, but so are fewer." if answer > 2 and loss(answer - 1) < 10 else None


@_exercise("7.1")
def _relaxed_ceiling(answer: Any) -> Hint:
    gain, direction = _gaussian(8, 3), np.array([2, -1, 2]) / 3
    weights = (gain @ direction) ** 2
    for fixed in ([], [int(weights.argmin()), int(weights.argmax())]):
        free = [row for row in range(8) if row not in fixed]
        ranked, own, left = np.sort(weights[free])[::-1], weights[fixed].sum(), 5 - len(fixed)
        right = own + ranked[:left].sum()
        mistakes = {
            right: "that is a limit on the square of the MSV.",
            (own + ranked[-left:].sum())
            ** 0.5: "that is too low to be a ceiling. Which candidates would an optimist take?",
            ranked[:left].sum() ** 0.5: "the fixed rows are worth something too.",
            (own + ranked[:5].sum()) ** 0.5: "how many places have the fixed rows left?",
            weights.sum() ** 0.5: "that is safe, but it takes every candidate, and only some have a place.",
        }
        given = _call(answer, gain, fixed, free, 5, direction)
        if hint := _number(given, right**0.5, mistakes, "a row's worth is the square of its response to v.", 1e-9):
            return hint
    return None


@_exercise("7.2")
def _fewest_accelerometers(answer: Any) -> Hint:
    def best(size: int) -> float:
        return b3.solve(np.sin(np.pi * np.outer(np.arange(1, 21) / 21, [1, 2, 3])), size).value

    if answer not in range(3, 21):
        return "give a number of sensors, from one for each mode up to all twenty."
    if best(answer) <= 2:
        return f"the best {answer} reach only {best(answer):.3f}. Did you read a ceiling for a value?"
    return "that is enough, but so are fewer." if best(answer - 1) > 2 else None


def villages() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The project's made-up valley: where its 20 villages are, their people, and which reach each other in time."""
    random = np.random.default_rng(5)
    places, people = random.uniform(0, [20, 10], (20, 2)), random.integers(1, 10, 20) * 100
    return places, people, np.linalg.norm(places[:, None] - places, axis=2) < 3


@_exercise("8.1")
def _coverage_ceiling(answer: Any) -> Hint:
    (_, people, reach), random = villages(), np.random.default_rng(0)

    def served(stations: list[int]) -> float:
        return people[reach[stations].any(axis=0)].sum()

    for count in [0, 1, 2, 3] * 15:
        rows = random.permutation(20).tolist()
        fixed, free = sorted(rows[:count]), sorted(rows[count : count + 7])
        best = max(served([*fixed, *more]) for more in combinations(free, 4 - count))
        if not (given := _call(answer, fixed, free)) >= best:
            return f"it is not optimistic: for {fixed} and the candidates {free} it gives {given}, not {best} or more."
    run = b3.solve(
        [str(row) for row in range(20)], 4, criterion=b3.Bounded(served, answer), strategy="b3", node_limit=2000
    )
    if run.stats.nodes >= 100:
        return "it is safe, but takes 100 nodes or more. How many more stations can there be?"
    return None


def _too_low_at(trace: b3.Trace) -> list[int]:
    """The steps of the first few nodes that hold a subset better than their ceiling."""
    size, sign, steps = trace.task.size, trace.result.wording.sign, []
    for node in [event for event in trace.events if event.kind == "node"][:20]:
        counts = range(len(node.candidates) + 1) if size is None else [size - len(node.fixed)]
        subsets = (node.fixed + more for count in counts for more in combinations(node.candidates, count))
        best = max(sign * trace.score(trace.problem.names(subset)).value for subset in subsets)
        if best - sign * trace.ceiling(node) > 1e-7 * abs(best):
            steps.append(node.step)
    return steps


@_exercise("8.2")
def _own_problem(answer: Any) -> Hint:
    if not isinstance(answer, b3.Trace) or answer.task.criterion_name != "own":
        return "give what b3.record returns for your own b3.Bounded."
    if not 6 <= answer.problem.shape[0] <= 12:
        return "start with 6 to 12 candidates, so that the audit can try every subset."
    if unsound := answer.audit():
        lost = answer.counterexample(unsound[0])
        loss = f", which loses {lost.labels}" if lost else ""
        return f"the ceiling is not optimistic. See step {unsound[0].step}{loss}."
    if step := _too_low_at(answer):
        return f"no cut has lost anything, but that is luck: the ceiling is not optimistic at step {step[0]}."
    if not answer.result.ranking:
        return "no subset is feasible. Loosen the problem."
    if 2 * answer.result.stats.evaluations > sum(event.settled for event in answer.events):
        return "the answer is right, but most subsets were scored one by one. Tighten the ceiling."
    return None
