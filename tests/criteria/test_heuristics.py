import numpy as np
import pytest
import scipy.linalg

import b3explore as b3
from tests import oracle


@pytest.mark.parametrize("seed", range(5))
def test_each_heuristic_follows_its_definition(seed):
    gain = oracle.gaussian(14, 5, seed)
    assert set(b3.guess(gain, heuristic="qr").subset) == set(scipy.linalg.qr(gain.T, pivoting=True)[2][:5])
    leverage = (np.linalg.qr(gain)[0] ** 2).sum(axis=1)  # equal to the RGA's row sums
    assert set(b3.guess(gain, heuristic="rga").subset) == set(np.argsort(leverage)[-5:])
    chosen = []
    for _ in range(5):
        chosen.append(max(set(range(14)) - set(chosen), key=lambda row: oracle.msv(gain, [*chosen, row])))
    assert set(b3.guess(gain, heuristic="greedy").subset) == set(chosen)


@pytest.mark.parametrize("heuristic", ["qr", "rga", "greedy", "swaps"])
@pytest.mark.parametrize("size", [1, 2, 4, 9])
@pytest.mark.parametrize("kind", ["gaussian", "complex", "huge", "zeros"])
def test_guesses_keep_to_size_and_constraints(heuristic, size, kind):
    gain = oracle.matrix(kind, 1, m=12)
    forced = int(np.abs(gain[1:, 0]).argmax()) + 1
    guess = b3.guess(gain, size, heuristic=heuristic, include=forced, exclude=0)
    assert guess.subset in oracle.subsets(12, size, [forced], [0])
    assert guess.value == pytest.approx(oracle.msv(gain, guess.subset))


def test_swaps_improve_on_pivoted_qr():
    gains = [oracle.gaussian(24, 12, seed) for seed in range(6)]
    ratios = [b3.guess(gain, heuristic="swaps").value / b3.guess(gain).value for gain in gains]
    assert min(ratios) >= 1
    assert np.mean(ratios) > 1.1
