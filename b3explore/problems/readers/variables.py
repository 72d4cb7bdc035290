"""From a file's named arrays to a problem: one matrix with its labels, or a whole plant model."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from b3explore import text
from b3explore.errors import InputError, one_of
from b3explore.problems.plant import MATRICES, NAME_LISTS, PlantModel
from b3explore.problems.problem import Problem
from b3explore.problems.readers.table import Table

Variable = Table | list[str]

_ROW_NAMES = ("labels", "rowlabels", "rownames", "rows", "measurements", "names", "outputs", "index")
_COLUMN_NAMES = ("columnlabels", "columnnames", "collabels", "colnames", "columns", "cols", "inputs")


def as_variable(array: np.ndarray) -> Variable | None:
    if array.dtype.kind in "US":
        return (
            [name.rstrip() for name in np.char.decode(array, "latin-1").ravel()]
            if array.dtype.kind == "S"
            else [str(name).rstrip() for name in array.ravel()]
        )
    return Table(array) if array.dtype.kind in "biufc" and array.size else None


def is_model(names: Any) -> bool:
    return sum(_key(part) in map(_key, names) for part in MATRICES) >= 3


def to_problem(variables: Mapping[str, Variable], wanted: str | None, name: str, noun: str = "variable") -> Problem:
    tables = {key: value for key, value in variables.items() if isinstance(value, Table)}
    lists = {_key(key): value for key, value in variables.items() if isinstance(value, list)}
    inside = {key: table for key, table in tables.items() if wanted is None or key.startswith(f"{wanted}.")}
    if is_model(inside):
        return _model(inside, lists, name, noun)
    key = one_of(noun, wanted, tables) if wanted is not None else _only_matrix(tables, noun)
    table = tables[key]
    values = table.values
    if values.ndim < 2:
        values = values.reshape(-1, 1)
    elif values.ndim > 2:
        raise InputError(f"{key or 'The array'} has shape {values.shape}. Save one two-dimensional slice of it.")
    labels = table.labels or _names(lists, _ROW_NAMES, _COLUMN_NAMES, values.shape, "row")
    column_labels = table.column_labels or _names(lists, _COLUMN_NAMES, _ROW_NAMES, values.shape[::-1], "column")
    notes = [f"{noun} {key}"] * bool(key) + table.notes
    return Problem(values, labels, column_labels, name=name, origin="; ".join(notes))


def _key(name: str) -> str:
    return name.rpartition(".")[2].replace("_", "").strip().lower()


def _only_matrix(tables: dict[str, Table], noun: str) -> str:
    """A workspace also holds scalars and vectors; they count only if there is nothing larger."""
    for dimensions in (2, 1, 0):
        keys = [key for key, table in tables.items() if sum(side > 1 for side in table.values.shape) >= dimensions]
        if len(keys) == 1:
            return keys[0]
        if keys:
            listed = [f"{key} ({' x '.join(map(str, tables[key].values.shape))})" for key in keys]
            raise InputError(
                f"It holds several matrices: {text.listing(listed, 12)}. "
                f"Choose one with {noun}={keys[0]!r} (--{noun} {keys[0]})."
            )
    raise InputError("It holds no numbers. Save the gains as a plain numeric matrix, not a table or an object.")


def _names(
    lists: dict[str, list[str]], usual: tuple[str, ...], others: tuple[str, ...], shape: tuple[int, ...], axis: str
) -> list[str] | None:
    """The list with a usual name or, failing that, the only one of the right length."""
    named = [lists[key] for key in usual if key in lists]
    fitting = [names for key, names in lists.items() if len(names) == shape[0] != shape[1] and key not in others]
    if found := [names for names in named if len(names) == shape[0]]:
        return found[0]
    if len(fitting) == 1 and shape[0] > 1:
        return fitting[0]
    if named and len(named[0]) not in shape:
        raise InputError(f"It has {len(named[0])} {axis} labels for {shape[0]} {axis}s. Give one for each.")
    return None


def _model(tables: dict[str, Table], lists: dict[str, list[str]], name: str, noun: str) -> PlantModel:
    import pandas as pd

    found = {part: [key for key in tables if _key(key) == _key(part)] for part in MATRICES}
    if missing := [part for part, keys in found.items() if not keys]:
        raise InputError(
            f"It looks like a plant model, but lacks {text.listing(missing)}. Add what is missing, "
            f"or choose a single matrix with {noun}=... (--{noun})."
        )
    if len(found["Gy"]) > 1:
        raise InputError(
            f"It holds several models ({text.listing(found['Gy'])}). Choose one with {noun}=... (--{noun})."
        )
    parts: dict[str, Any] = {}
    for part, keys in found.items():
        table = tables[keys[0]]
        labelled = table.labels or table.column_labels
        parts[part] = pd.DataFrame(table.values, table.labels, table.column_labels) if labelled else table.values
    names: dict[str, Any] = {key: lists.get(key) for key in NAME_LISTS}
    if names["measurements"] is None and not tables[found["Gy"][0]].labels:
        names["measurements"] = lists.get("labels")
    return PlantModel(**parts, **names, name=name)
