import numpy as np
import pytest

import b3explore as b3
from tests import oracle

CASES = [(file, key) for file, cases in oracle.PLANT_CASES.items() for key in cases]


@pytest.mark.parametrize("strategy", ["b3", "b3plus"])
@pytest.mark.parametrize(("file", "key"), CASES)
def test_plants_give_the_reference_rankings(file, key, strategy):
    expected = oracle.PLANT_CASES[file][key]
    options = {} if "msv" in key else {"criterion": f"{key.split('_')[0]}-loss", "size": int(key[-1])}
    result = b3.solve(b3.example(file.split(".")[0].replace("_", "-")), top=len(expected), strategy=strategy, **options)
    assert [list(entry.subset) for entry in result.ranking] == [entry["subset"] for entry in expected]
    assert [entry.value for entry in result.ranking] == pytest.approx([entry["value"] for entry in expected], rel=1e-9)


def test_the_opening_example_is_small_and_shows_everything():
    trace = b3.record(b3.example())
    assert 15 <= trace.result.stats.nodes <= 25
    assert {event.direction for event in trace.events if event.kind == "prune"} == {"up", "down"}
    assert sum(event.kind == "bound" for event in trace.events) >= 3
    assert b3.example("six-by-two").shape == (6, 2)


def test_examples_carry_labels_and_origin():
    plant = b3.example("tennessee-eastman")
    assert (plant.labels[0], plant.column_labels[0]) == ("XMEAS1", "XMV1")
    assert "Downs and Vogel" in plant.origin
    assert b3.example("evaporator").disturbances == ("X1", "T1", "T200")


def test_random_examples_are_seeded_and_limited():
    np.testing.assert_array_equal(b3.example("random", 7, 3, seed=5).gain, oracle.gaussian(7, 3, 5))
    np.testing.assert_array_equal(b3.example("random-7x3-5").gain, oracle.gaussian(7, 3, 5))
    with pytest.raises(b3.InputError, match="past the limit"):
        b3.example("random-99999999x9999")
    with pytest.raises(b3.InputError, match="Did you mean 'evaporator'"):
        b3.example("evaporater")
