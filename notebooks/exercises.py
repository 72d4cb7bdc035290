"""Checks for the course's exercises. Reading on spoils them."""

from collections.abc import Callable
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

import b3explore as b3

_CHECKS: dict[str, tuple[Callable[[Any], Any], str]] = {}


def check(exercise: str, answer: Any) -> None:
    """Say whether `answer` is right. An answer of `...`, or a function that gives it, counts as not tried."""
    is_right, hint = _CHECKS[exercise]
    try:
        verdict = ... if answer is ... else is_right(answer)
    except _NotTriedError:
        verdict = ...
    except (TypeError, ValueError, IndexError, AttributeError) as error:
        print(f"Not yet: checking it raised {type(error).__name__}: {error}\nHint: {hint}")
        return
    if verdict is ...:
        print("Your turn: replace the ... above, then run the cell again.")
    else:
        print("Correct." if verdict else f"Not yet. Hint: {hint}")


class _NotTriedError(Exception):
    pass


def _call(function: Callable[..., Any], *arguments: Any) -> Any:
    if (outcome := function(*arguments)) is ...:
        raise _NotTriedError
    return outcome


def _exercise(name: str, hint: str) -> Callable[[Callable[[Any], Any]], None]:
    return lambda is_right: _CHECKS.update({name: (is_right, hint)})


def _msv(gain: np.ndarray, rows: Any) -> float:
    return np.linalg.svd(gain[list(rows)], compute_uv=False)[-1]


def _gaussian(rows: int, columns: int, seed: int = 0) -> np.ndarray:
    return b3.example("random", rows, columns, seed=seed).gain


@_exercise("1.1", "keep only the pairs that lack the index of F3, then take the best of them.")
def _best_pair_without_f3(answer: Any) -> bool:
    return set(answer) == set(b3.solve(b3.example("evaporator"), exclude="F3").labels)


@_exercise("1.2", "a year has 365 * 24 * 3600 seconds; look for the first n whose comb(2 * n, n) takes longer.")
def _first_size_to_take_a_year(answer: Any) -> bool:
    return comb(2 * answer - 2, answer - 1) <= 365 * 24 * 3600 * 10**6 < comb(2 * answer, answer)


@_exercise("2.1", "the fixed rows are given; choose the rest of the n rows from the candidates.")
def _subsets_in_a_node(answer: Any) -> bool:
    cases = [((), (1, 2, 3, 4, 5, 6), 2), ((1,), (2, 3, 4, 5), 3), ((1, 2), (5, 6, 7), 2), ((4,), (5, 6, 7, 8, 9), 4)]
    return all(_call(answer, (fixed, free), n) == comb(len(free), n - len(fixed)) for fixed, free, n in cases)


@_exercise("2.2", "a subset survives only if it holds the fixed row and neither of the dropped ones.")
def _survivors(answer: Any) -> bool:
    return answer == sum(0 in rows and not {1, 2} & set(rows) for rows in combinations(range(10), 4))


@_exercise("3.1", "factor G_S.T @ G_S - B**2 * I; numpy.linalg.cholesky raises LinAlgError if it cannot.")
def _node_test(answer: Any) -> bool:
    gains = [_gaussian(6, 3, seed) for seed in range(6)]
    return all(
        bool(_call(answer, gain, share * _msv(gain, range(6)))) == (share < 1) for gain in gains for share in (0.9, 1.1)
    )


@_exercise("3.2", "β reaches B² exactly when B reaches the MSV of the fixed rows together with y8.")
def _tipping_point(answer: Any) -> bool:
    return abs(answer - _msv(b3.example().gain, [4, 8, 7])) < 0.01


@_exercise("4.1", "going up, take the candidate with the largest α; going down, the one with the smallest α.")
def _prose_rule(answer: Any) -> bool:
    verdicts = []

    def watched(choice: Any) -> int:
        row = _call(answer, choice)
        verdicts.append(row == choice.candidates[np.argmax(choice.alpha if choice.first == "up" else -choice.alpha)])
        return row

    b3.solve(_gaussian(14, 7), strategy=b3.Strategy(rule=watched))
    return all(verdicts)


@_exercise("4.2", "a good starting bound helps; pair pruning with the rule 'conflict' helps more.")
def _fewer_branchings(answer: Any) -> bool:
    def branchings(strategy: Any) -> int:
        runs = [b3.solve(_gaussian(24, 12, seed), strategy=strategy, engine="python") for seed in range(3)]
        return sum(run.stats.branchings for run in runs)

    return branchings(answer) < branchings("b3") / 2


@_exercise("5.1", "return True for a bound event whose new B is above 2.3, and False for every other event.")
def _stopping_hook(answer: Any) -> bool:
    plant = b3.example("tennessee-eastman")
    result = b3.solve(plant, strategy="b3", hooks=[lambda event: _call(answer, event)])
    first = next(event for event in b3.events(plant) if event.kind == "bound" and event.new > 2.3)
    return result.status == "stopped" and result.subset == first.subset


@_exercise("5.2", "the eigenvalues of a Gram matrix are not the singular values themselves. Keep the bound tight.")
def _mended_bound(answer: Any) -> bool:
    gain = _gaussian(10, 4, 3) / 2
    cases = [("up", [0, 1]), ("up", [2, 5, 7]), ("down", [0, 1, 2, 3, 4, 8])]
    return all(np.isclose(_call(answer, direction, rows), _msv(gain, rows)) for direction, rows in cases)


@_exercise("6.1", "pass the analysers' labels, XMEAS23 to XMEAS41, as exclude.")
def _without_analysers(answer: Any) -> bool:
    return answer.subset == b3.solve(b3.example("tennessee-eastman"), exclude=range(22, 41)).subset


@_exercise("6.2", "solve with criterion='worst-loss' for size = 2, 3, ... until the value is below 10.")
def _fewest_sensors(answer: Any) -> bool:
    plant = b3.example("evaporator")
    return answer == next(size for size in range(2, 11) if b3.solve(plant, size, criterion="worst-loss").value < 10)
