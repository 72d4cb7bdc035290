"""The rule for printing numbers, and the arithmetic of sentences at every scale, in exact fractions."""

import re
from fractions import Fraction

import numpy as np
import pytest

import b3explore as b3
from b3explore import text
from b3explore.driving.moves import Move, RefusedError
from b3explore.driving.pilot import Pilot
from b3explore.task import prepare

NUMBER = r"−?\d+(?:\.\d+)?(?:e−?\d+)?"
SUM = rf"= ((?:{NUMBER}|[ /×+])+) = ({NUMBER})( \(rounded up\))?"


def exactly(shown):
    return Fraction(shown.replace("−", "-"))


def last_place(shown):
    mantissa, _, power = shown.replace("−", "-").partition("e")
    return Fraction(10) ** (int(power or 0) - max(len(mantissa.partition(".")[2]), 0))


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ((200011,), "200011"),
        ((12248.3,), "12248"),
        ((2e9 + 1,), "2000000001"),
        ((1234567.8,), "1.235e6"),
        ((1e161,), "1e161"),
        ((-0.0,), "0"),
        ((-1.23456e-7,), "−1.235e−7"),
        ((41.25, 3, 1), "41.25"),
        ((41.2345, 3, 1), "41.3"),
        ((41.2945, 3, -1), "41.2"),
        ((-41.2945, 3, 1), "−41.2"),
        ((9.99996, 4, -1), "9.999"),
        ((9.99914, 4, 1), "10"),
        ((0.1 + 0.2, 4, 1), "0.3"),
    ],
)
def test_the_rule(given, shown):
    assert text.number(*given) == shown


def test_limits_hold_and_compared_numbers_keep_their_order():
    rng = np.random.default_rng(0)
    for _ in range(2000):
        value, sign = rng.standard_normal() * 10.0 ** rng.integers(-20, 20), int(rng.choice([-1, 1]))
        other = value * (1 + rng.standard_normal() * 10.0 ** -rng.integers(0, 11))
        first, second = map(text.read, text.told_apart(value, other, sign))
        assert sign * (first - value) >= -1e-13 * abs(value)
        assert np.sign(first - second) == np.sign(value - other)
        assert second == pytest.approx(other, rel=1e-3)


def knapsacks():
    yield b3.Knapsack([100001, 100002, 100004, 100007], [10, 11, 12, 13], 25)
    for seed, scale in enumerate([1e-30, 1e-5, 0.01, 1, 1, 137, 10**4, 10**7, 10**9, 10**13, 1e40]):
        rng = np.random.default_rng(seed)
        weights = rng.integers(2, 10, 7)
        values = weights + rng.integers(1, 7, 7)
        yield b3.Knapsack(values * scale + rng.integers(0, 9, 7) * (scale >= 1), weights * 1001, 20_000)
        yield b3.Knapsack((values + rng.random(7)) * scale, (weights + rng.random(7)) / scale, 20.5 / scale)
        yield b3.Knapsack((1e6 + values + rng.random(7)) * scale, weights, 20)


def test_every_sum_adds_up_and_every_comparison_reads_true():
    sums = comparisons = 0
    for turn, sack in enumerate(knapsacks()):
        sentences = b3.record(sack, gap=0.001 * (turn % 4 == 3)).to_frame().sentence
        for sentence in sentences:
            for terms, total, is_rounded in re.findall(SUM, sentence):
                sums += 1
                spelled = re.sub(NUMBER, lambda found: f"exactly('{found[0]}')", terms.replace("×", "*"))
                excess, noise = exactly(total) - eval(spelled), abs(exactly(total)) * Fraction(2, 10**13)
                assert -noise <= excess <= (last_place(total) if is_rounded else noise), sentence
            verbs = "does not beat|is below|is above|only ties with"
            for one, verb, other in re.findall(
                rf"({NUMBER})(?: \(rounded up\))?,? ({verbs}) B[^=]*= ({NUMBER})", sentence
            ):
                comparisons += 1
                side = np.sign(exactly(one) - exactly(other))
                assert side in {"does not beat": (-1, 0), "is below": (-1,), "is above": (1,)}.get(verb, (0,)), sentence
            for old, new in re.findall(rf"rises from ({NUMBER}) to ({NUMBER})", sentence):
                assert exactly(old) < exactly(new), sentence
    assert min(sums, comparisons) > 300


def test_a_gap_is_not_taken_off_a_b_that_is_not_there():
    for name, options in (("evaporator", {"criterion": "worst-loss"}), ("knapsack", {})):
        told = " ".join(b3.record(b3.example(name), gap=0.2, **options).to_frame().sentence)
        assert "20 % = " in told
        assert "∞" not in told


def test_with_whole_values_a_driver_may_cut_by_rounding():
    pilot = Pilot(prepare(sack := b3.example("knapsack")))
    pilot.make(Move("score", sack.rows(["tent", "stove", "book"])))
    for item, side in (("quilt", 0), ("food", 1), ("stove", 0)):
        with pytest.raises(RefusedError, match="which beats B = 36"):
            pilot.make(Move("cut"))
        pilot.make(Move("branch", sack.rows(item)))
        pilot.make(Move("enter", vertex=len(pilot.trace.tree()) - 2 + side))
    pilot.make(Move("cut"))
    assert "= 36.875, is 36 in whole values, which does not beat B = 36" in pilot.trace.explain(-1)
    assert pilot.trace.audit() == []


def test_with_a_ranking_the_best_possible_is_that_of_the_unranked():
    trace = b3.record(b3.example(), top=3)
    assert trace.best_possible() == trace.result.ranking[2].value < trace.result.best_possible == trace.result.value
