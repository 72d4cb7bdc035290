"""Tours in tables of distances or of points, and in TSPLIB's files of points."""

import re

import numpy as np

from b3explore import text
from b3explore.errors import InputError
from b3explore.families.tour.bounds import BOUNDS
from b3explore.families.tour.problem import Tour
from b3explore.problems.readers.costs import Costs


def _squared(pairs: Costs) -> Costs:
    """A road that is listed only one way goes both ways, unless some are listed both ways."""
    cities = list(dict.fromkeys([*(pairs.rows or ()), *(pairs.columns or ())]))
    values = np.full((len(cities), len(cities)), np.inf)
    values[np.ix_(*([cities.index(city) for city in side or ()] for side in (pairs.rows, pairs.columns)))] = (
        pairs.values
    )
    np.fill_diagonal(values, np.inf)
    if (np.isinf(values) | np.isinf(values.T)).all():
        return Costs(
            np.minimum(values, values.T), cities, None, pairs.remarks, [*pairs.notes, "each taken for both ways"]
        )
    return Costs(values, cities, None, pairs.remarks, pairs.notes)


def from_table(table: Costs, name: str) -> Tour:
    table = _squared(table) if table.is_list else table
    values, titles, notes = table.values, [title.lower() for title in table.columns or ()], list(table.notes)
    if any(re.match(r"lat|lon|lng", title) for title in titles) and values.shape[0] != values.shape[1]:
        raise InputError("Degrees of latitude and longitude are no plane. Give distances, or x and y in one unit.")
    bound, cities = next((bound for bound in BOUNDS if bound in table.remarks), None), table.rows
    is_numbered = values.shape[1] == 3 != len(values) and (np.diff(values[:, 0]) == 1).all()
    if (
        is_numbered
        or titles == ["x", "y"] != [city.lower() for city in cities or ()]
        or values.shape[1] == 2 < len(values)
    ):
        cities = cities or ([f"{number:g}" for number in values[:, 0]] if is_numbered else None)
        origin = "; ".join(["read as the x and y of each city", *notes])
        rounded = "rounded" in table.remarks
        return Tour.from_points(values[:, -2:], bound or "one-tree", cities, rounded=rounded, name=name, origin=origin)
    if len(values) == values.shape[1] + 1 and np.isinf(values[np.triu_indices(len(values), 0, values.shape[1])]).all():
        values = np.column_stack([values, np.full(len(values), np.inf)])  # a triangle, with nothing on its diagonal
    if len(values) == values.shape[1]:
        above = np.triu_indices(len(values), 1)
        for side in (values, values.T):
            if np.isinf(side[above]).all() or (len(side) > 2 and not side[above].any() and side.T[above].all()):
                values, notes = np.tril(side) + np.tril(side, -1).T, [*notes, "one triangle taken for both ways"]
                break
        gaps = int(np.isinf(values).sum() - np.isinf(values.diagonal()).sum())
        notes += [f"{text.count(gaps, 'cell')} with no number taken as no road"] * bool(gaps)
    if cities and table.columns and sorted(cities) == sorted(table.columns) and len(cities) == values.shape[1]:
        values = values[:, [table.columns.index(city) for city in cities]]
    elif cities and table.columns and len(values) == values.shape[1]:
        notes.append("the columns are taken in the order of the rows, though their names differ")
    return Tour(values, bound or "reduced-matrix", cities or table.columns, name=name, origin="; ".join(notes))


def from_tsplib(content: str, name: str) -> Tour:
    kind = re.search(r"^EDGE_WEIGHT_TYPE\s*:\s*(\w+)", content, re.M)
    if not kind or kind[1] != "EUC_2D":
        raise InputError("Of TSPLIB's files, only those of the type EUC_2D are read. Give a table of the distances.")
    number = r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?"
    rows = re.findall(rf"^\s*(\d+)\s+({number})\s+({number})\s*$", content, re.M)
    if not re.search(rf"^DIMENSION\s*:\s*{len(rows)}\s*$", content, re.M):
        raise InputError(f"It has {len(rows)} cities, which is not its DIMENSION, so it is cut off. Copy it again.")
    points, origin = [(float(x), float(y)) for _, x, y in rows], "read as TSPLIB's EUC_2D, with rounded distances"
    return Tour.from_points(points, "one-tree", [row[0] for row in rows], rounded=True, name=name, origin=origin)
