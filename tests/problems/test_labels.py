import pytest

from b3explore.problems.labels import short_labels, split_labels

LONG = [f"Distillation column tray temperature TI-{tag} (°C)" for tag in (101, 102)] + ["Reflux flow, top FI-7 (kg/s)"]


def test_short_labels_keep_what_tells_them_apart():
    assert [short.split()[-1] for short in short_labels(LONG)] == ["TI-101", "TI-102", "FI-7"]
    assert short_labels(["T1", "T2"]) == ["T1", "T2"]


@pytest.mark.parametrize(
    "template", ["Reactor{}Temperature", "plant.unit.sensor_{}.pv", "abcdefgh{}ijklmnop", " " * 20 + "{}"]
)
def test_short_labels_are_short_and_distinct(template):
    short = short_labels([template.format(number) for number in range(30)])
    assert (len(set(short)), max(map(len, short)) <= 12) == (30, True)


@pytest.mark.parametrize(
    ("typed", "labels"),
    [
        ("a, b", ["a", "b"]),
        ("a b;c", ["a", "b", "c"]),
        (f"{LONG[2]},a,", [LONG[2], "a"]),
        ("TI-102", [LONG[1]]),
        ("tray", ["tray"]),
        ("", []),
    ],
)
def test_typed_lists(typed, labels):
    assert split_labels(typed, ["a", "b", "c", *LONG]) == labels
