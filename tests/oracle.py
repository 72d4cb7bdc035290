"""Brute force with an SVD, and matrices of every awkward kind. Nothing here calls b3explore's mathematics."""

import json
from decimal import ROUND_CEILING, Context
from itertools import combinations
from pathlib import Path

import numpy as np
import scipy.linalg

DATA = Path(__file__).parent / "data"
MSV_CASES = json.loads((DATA / "msv.json").read_text())
PLANT_CASES = json.loads((DATA / "plants.json").read_text())
PRESETS = ["brute", "bb1", "bb2", "up", "down", "b3", "b3plus"]
KINDS = [
    "gaussian", "cond-4", "cond-7", "cond-8", "cond-10", "cond-12", "columns-8", "rows-16", "few-huge-rows",
    "vandermonde", "huge", "tiny", "ties", "duplicates", "zeros", "hadamard", "complex", "complex-cond-9",
]  # fmt: skip


def gaussian(m, n, seed=0):
    return np.random.default_rng(seed).standard_normal((m, n))


def matrix(kind, seed, m=10, n=4):
    rng = np.random.default_rng(seed)
    gain = rng.standard_normal((m, n))
    if kind.startswith("complex"):
        gain = gain + 1j * rng.standard_normal((m, n))
    if "cond-" in kind:
        left, _, right = np.linalg.svd(gain, full_matrices=False)
        return left * np.logspace(0, -int(kind.split("-")[-1]), n) @ right
    signs = scipy.linalg.hadamard(16)[rng.permutation(16)][:, rng.permutation(16)]
    made = {
        "columns-8": lambda: gain * np.logspace(0, -8, n),
        "rows-16": lambda: gain * rng.permutation(np.logspace(-8, 8, m))[:, None],
        "few-huge-rows": lambda: gain * np.where(np.arange(m) < n - 1, 1e9, 1)[:, None],
        "vandermonde": lambda: np.vander(rng.uniform(0, 0.05, m), n),
        "huge": lambda: gain * 1e170,
        "tiny": lambda: gain * 1e-170,
        "ties": lambda: np.vstack([np.eye(n), rng.integers(0, 2, (m - n, n))])[rng.permutation(m)],
        "duplicates": lambda: gain[rng.permutation(m) % (m // 2)],
        "zeros": lambda: gain * (rng.permutation(m) >= 3)[:, None],
        "hadamard": lambda: np.vstack([scipy.linalg.hadamard(4), signs[: m - 4, :4]]).astype(float),
    }
    return made.get(kind, lambda: gain)()


def msv(gain, subset):
    return np.linalg.svd(np.asarray(gain)[list(subset)], compute_uv=False)[-1]


def subsets(m, size, include=(), exclude=()):
    return [rows for rows in combinations(range(m), size) if set(include) <= set(rows) and not set(exclude) & set(rows)]


def best_values(gain, size=None, top=1, **constraints):
    gain = np.asarray(gain)
    stacks = gain[np.array(subsets(len(gain), size or gain.shape[1], **constraints))]
    return np.sort(np.linalg.svd(stacks, compute_uv=False)[:, -1])[::-1][:top]


def assert_ranking(result, gain, expected):
    """The stated guarantee: 1e-7 relative, or a few eps·‖G‖ where that is larger."""
    slack = {"rtol": 1e-7, "atol": 8 * np.finfo(float).eps * np.linalg.norm(gain, 2)}
    assert (result.status, result.gap) == ("optimal", 0)
    assert len({entry.subset for entry in result.ranking}) == len(expected)
    np.testing.assert_allclose([entry.value for entry in result.ranking], expected, **slack)
    np.testing.assert_allclose([msv(gain, entry.subset) for entry in result.ranking], expected, **slack)


def plant_parts(seed, m=8, inputs=2, disturbances=2):
    rng = np.random.default_rng(seed)
    root = rng.standard_normal((inputs, inputs))
    return {
        "Gy": rng.standard_normal((m, inputs)),
        "Gyd": rng.standard_normal((m, disturbances)),
        "Juu": root @ root.T + np.eye(inputs),
        "Jud": rng.standard_normal((inputs, disturbances)),
        "Wd": rng.uniform(0.5, 2, disturbances),
        "Wn": rng.uniform(0.05, 1, m),
    }


def loss(parts, subset, criterion):
    rows = list(subset)
    drift = (parts["Gy"] @ np.linalg.solve(parts["Juu"], parts["Jud"]) - parts["Gyd"]) * parts["Wd"]
    y = np.hstack([drift, np.diag(parts["Wn"])])[rows]
    gain = (parts["Gy"] @ np.linalg.inv(scipy.linalg.sqrtm(parts["Juu"])))[rows]
    left, spread, _ = np.linalg.svd(y, full_matrices=False)
    eigenvalues = np.linalg.svd(left.T @ gain / spread[:, None], compute_uv=False) ** 2
    if criterion == "worst-loss":
        return 1 / (2 * eigenvalues[-1])
    return (1 / eigenvalues).sum() / (6 * (len(rows) + len(parts["Wd"])))


def rounded_up(ceiling, digits):
    """As a screen must print a ceiling that no short decimal equals."""
    return f"{Context(digits, ROUND_CEILING).create_decimal(float(ceiling)).normalize():f}"
