"""Which variables of a file are the parts of a plant model, and the model that they make."""

import math
from collections.abc import Collection, Mapping
from itertools import islice, product
from typing import Any

import numpy as np

from b3explore import text
from b3explore.errors import AmbiguousInput, Choice, InputError, one_of, within
from b3explore.problems.plant import MATRICES, NAME_LISTS, PlantModel
from b3explore.problems.readers import numerals
from b3explore.problems.readers.grid import Grid, Line
from b3explore.problems.readers.options import PICKERS, Options
from b3explore.problems.readers.table import Table, read_table
from b3explore.problems.readers.variables import Unread, Variable

# What the literature on self-optimizing control also calls them.
_ALIASES = {"Gy": ("G",), "Gyd": ("Gd", "Gdy"), "Wd": ("md",), "Wn": ("Wny", "We", "me")}


def key_of(name: str) -> str:
    return name.rpartition(".")[2].replace("_", "").strip().lower()


def is_boxed(name: str) -> bool:
    """Whether it is an element of a cell or struct array, or lies in one."""
    return "}" in name or ")." in name


def _matches(names: Collection[str], given: Mapping[str, str]) -> dict[str, list[str]]:
    found = {}
    for part in MATRICES:
        spellings = (part, *_ALIASES.get(part, ()))
        ways = [[name for name in names if key_of(name) == spelling.lower()] for spelling in spellings]
        best = next(filter(None, ways), [])
        exact = [name for name in best if name.rpartition(".")[2] in spellings]
        found[part] = [one_of("variable", given[part], names)] if part in given else exact or best
    return found


def is_model(names: Collection[str]) -> bool:
    """G, Wd and Wn may be anything, but nothing else has both Hessians."""
    keys = set(map(key_of, names))
    has_hessians = {"juu", "jud"} <= keys and len(keys) >= len(MATRICES)
    return sum(part.lower() in keys for part in MATRICES) >= 3 or has_hessians


def find(variables: Mapping[str, Variable], options: Options, noun: str) -> dict[str, str] | None:
    """The variable for each part, or None if these are no plant model."""
    names = [name for name in variables if not is_boxed(name)]
    if options.names or not is_model(names):
        names = list(variables)
    if not options.names and not is_model(names):
        return None
    found = _matches(names, options.names or {})
    if len(found["Gy"]) > 1:
        choices = [Choice(f"Read {key}", {noun: key}) for key in (key.rpartition(".")[0] or key for key in found["Gy"])]
        raise AmbiguousInput(f"It holds several models ({text.listing(found['Gy'])}).", choices[:24])
    parts = {part: keys[0] for part, keys in found.items() if keys}
    if missing := [part for part in MATRICES if part not in parts]:
        grids = {key: value for key, value in variables.items() if isinstance(value, Grid)}
        choices = offers(grids, parts)
        largest = sorted(grids, key=lambda key: (key != parts.get("Gy"), -math.prod(grids[key].shape)))[:4]
        raise AmbiguousInput(
            f"It looks like a plant model, but lacks {text.listing(missing)}. Add what is missing, or give the "
            "plant's names for it.",
            [*choices, *(Choice(f"Read {key} alone", {noun: key}) for key in largest if not options.names)],
        )
    return parts


def offers(grids: Mapping[str, Grid], known: dict[str, str]) -> list[Choice]:
    """The ways in which the other variables have the shapes of the parts that are not known."""
    starts = [{}] if "Jud" in known else [{"Jud": key} for key in list(grids)[:20] if key not in known.values()]
    fits = [start | fit for start in starts for fit in _fits(grids, known | start)]
    return [Choice(text.listing([f"{key} is {part}" for part, key in fit.items()]), {"names": fit}) for fit in fits[:6]]


def _fits(grids: Mapping[str, Grid], parts: dict[str, str]) -> list[dict[str, str]]:
    missing = [part for part in MATRICES if part not in parts]
    shapes = {key: (*grid.shape, 1, 1)[:2] for key, grid in grids.items() if grid.shape}
    if parts.get("Jud") not in shapes:
        return []
    (inputs, disturbances), fits = shapes[parts["Jud"]], []
    heights = {shape[0] for key, shape in shapes.items() if key == parts.get("Gy", key) and shape[0] > inputs}
    for rows in sorted(heights, reverse=True)[:5]:
        allowed = {"Gy": [(rows, inputs)], "Gyd": [(rows, disturbances)], "Juu": [(inputs, inputs)]}
        allowed |= {part: [(1, n), (n, 1), (n, n)] for part, n in (("Wd", disturbances), ("Wn", rows))}
        able = [
            [key for key in shapes if shapes[key] in allowed[part] and key not in parts.values()] for part in missing
        ]
        fits += [keys for keys in islice(product(*able), 200) if len(set(keys)) == len(keys)]
    return [dict(zip(missing, keys, strict=True)) for keys in dict.fromkeys(fits)]


def read(
    variables: Mapping[str, Variable], parts: dict[str, str], options: Options, name: str, noun: str
) -> tuple[PlantModel, set[str]]:
    """The model, and the variables that went into it."""
    import pandas as pd

    if given := [option for option in PICKERS if option in options.given]:
        raise InputError(
            f"It is a plant model, and {given[0]} applies to a single table. Choose one {noun}, or exclude "
            "measurements when solving."
        )
    tables = {part: _table(variables[key], options, f"{noun.title()} {key}") for part, key in parts.items()}
    gy, lists = tables["Gy"], {key_of(key): key for key, value in variables.items() if isinstance(value, list)}
    matrices: dict[str, Any] = {"Gy": gy.values}
    for part in MATRICES[1:]:
        values, labels, titles, _ = tables[part]
        wanted = set({"Gyd": gy.labels, "Jud": gy.column_labels}.get(part) or ())
        if wanted and set(titles or ()) == wanted != set(labels or ()):  # JSON's keys may name either side
            values, labels, titles = values.T, titles, labels
        matrices[part] = pd.DataFrame(values, labels, titles) if labels or titles else values
    if "measurements" not in lists and "labels" in lists and not gy.labels:
        lists["measurements"] = lists["labels"]
    names: dict[str, Any] = {"measurements": gy.labels, "inputs": gy.column_labels}
    names |= {axis: variables[lists[axis]] for axis in NAME_LISTS if axis in lists}
    notes = [f"{part} is {key}" for part, key in parts.items() if key_of(key) != part.lower()]
    notes += [f"in {parts[part]}, {note}" for part, table in tables.items() for note in table.notes]
    used = {*parts.values(), *(lists[axis] for axis in NAME_LISTS if axis in lists)}
    return PlantModel(**matrices, **names, name=name, origin="; ".join(notes)), used


def _table(variable: Variable, options: Options, place: str) -> Table:
    if isinstance(variable, Unread):
        raise InputError(f"{place} cannot be read ({variable.reason}). {variable.remedy or 'Give it its numbers.'}")
    if isinstance(variable, list):  # numbers in quotation marks
        if not variable or not all(map(numerals.is_number, variable)):
            raise InputError(f"{place} holds text. Give it numbers.")
        lines = [Line(at, [cell]) for at, cell in enumerate(variable, 1)]
        variable = Grid.of_cells(lines, bare=True, decimal=options.decimal)
    if variable.array is not None:
        return Table(variable.array.reshape(variable.shape), None, None, [])
    try:
        table = read_table(variable, options, is_part=True)
    except InputError as error:
        raise within(place, error) from None
    is_single = table.values.size == 1 and variable.bare and not variable.shape
    return table._replace(values=np.squeeze(table.values)) if is_single else table
