"""The drawer for a visitor's own data: upload, paste, see what was read, and edit it."""

import base64
import binascii
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import numpy as np
import panel as pn
import param
from panel.custom import JSComponent

from b3explore.errors import InputError, whole_number
from b3explore.problems.labels import short_labels
from b3explore.problems.loading import table_kinds
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Items, Problem
from b3explore.problems.readers import numerals
from b3explore.trace import storage
from b3explore.trace.trace import Trace
from b3explore.views.controls import limits
from b3explore.views.controls.form import Form
from b3explore.views.controls.reading import Reading
from b3explore.views.controls.typed import TypedEditor
from b3explore.views.controls.widgets import FIELD, LOW, drawer
from b3explore.views.player import assets

_MENUS: dict[str, tuple[str, dict[str, Any]]] = {
    "kind": ("The table holds", {"automatic": "", **{kind: kind for kind in table_kinds()}}),
    "maximize": ("Its numbers are", {"costs": "", "profits": True}),
    "header": ("First row", {"automatic": "", "names": True, "numbers": False}),
    "decimal": ("Decimal mark", {"automatic": "", "point": ".", "comma": ","}),
    "choose": ("Choose among", {"rows": "", "columns": "columns"}),
}
_TYPED = {
    "capacity": ("Capacity", "of the knapsack"),
    "size": ("Rows to choose", "automatic"),
    "part": ("Sheet or variable", "automatic"),
    "columns": ("Columns of gains", "such as 5-7"),
    "encoding": ("Encoding", "automatic"),
    "names": ("A plant’s names", "such as Gy=G"),
}
# The fields that only some kinds of table have.
_ONLY_FOR = {"capacity": "knapsack", "maximize": "assignment", "columns": "gains knapsack"}
_ONLY_FOR |= dict.fromkeys(("choose", "size", "names"), "gains")
WIDTH = 560
SHOWN_ROWS, SHOWN_COLUMNS = 60, 15


class Uploader(JSComponent):
    """Sends a file in pieces, since a websocket drops the connection at one large message."""

    piece = param.Dict({}, doc="From the browser: name, size, offset, data (base64) and a serial number.")
    received = param.Dict({}, doc="To the browser: the serial number dealt with, and whether to go on.")

    _esm = assets.script("hosts/uploader.js")
    _stylesheets: ClassVar = [assets.stylesheet()]


class MatrixEditor(JSComponent):
    table = param.Dict({}, doc="To the browser: summary, labels, cells as text, and whether they may be edited.")
    edit = param.Dict({}, doc="From the browser: row, column and text.")

    _esm = assets.script("hosts/matrix_editor.js")
    _stylesheets: ClassVar = [assets.stylesheet()]


class Preview(JSComponent):
    table = param.Dict({}, doc="To the browser: `Reading.preview`.")
    click = param.Dict({}, doc="From the browser: what was clicked (column, line, choice or search), and which.")

    _esm = assets.script("hosts/preview.js")
    _stylesheets: ClassVar = [assets.stylesheet()]


class DataDrawer(pn.viewable.Viewer):
    """It shows either the file that is being read or, once that is searched, the problem on screen."""

    def __init__(self, form: Form, close: Callable[[], None]) -> None:
        super().__init__()
        self._form, self._settings, self._close = form, form.settings, close
        self._incoming = bytearray()
        self._reading: Reading | None = None
        self.uploader = Uploader(width=WIDTH, margin=4)
        self.preview = Preview(width=WIDTH, margin=4, visible=False)
        self._editor = MatrixEditor(width=WIDTH, margin=4)
        self._typed, self._is_reading = TypedEditor(form, close, WIDTH), False
        self._pasted = pn.widgets.TextAreaInput(
            label="", placeholder="…or paste cells from Excel, a matrix from MATLAB or NumPy, or a program",
            max_length=limits.PASTED_CHARACTERS + 1, width=WIDTH - 108, height=44, **FIELD,
        )  # fmt: skip
        self._read_pasted = pn.widgets.Button(label="Read text", width=100, **LOW)
        self._back = pn.widgets.Button(label="Change how the file is read", visible=False, **LOW)
        field = {"width": WIDTH // 4 - 6, "visible": False, **FIELD}
        self._fields = {
            **{key: pn.widgets.Select(label=label, options=menu, **field) for key, (label, menu) in _MENUS.items()},
            **{
                key: pn.widgets.TextInput(label=label, placeholder=hint, **field)
                for key, (label, hint) in _TYPED.items()
            },
        }
        for key, widget in self._fields.items():
            form.on_change([widget], partial(self._set_option, key))
        self._read_pasted.on_click(self._paste)
        self._back.on_click(lambda _click: self._show(reading=True))
        self.uploader.param.watch(self._receive, "piece")
        self.preview.param.watch(self._click, "click")
        self._editor.param.watch(self._edit, "edit")
        form.syncers += [self._sync, self._sync_fields]

    def __panel__(self) -> pn.FlexBox:
        parts = (
            *self._typed.parts,
            self.uploader,
            self._pasted,
            self._read_pasted,
            self.preview,
            self._editor,
            self._back,
        )
        return drawer(*parts, *self._fields.values(), width=WIDTH + 10)

    def _show(self, reading: bool) -> None:
        if reading and self._reading:
            self.preview.table = self._reading.preview()
        is_table = not (self._reading and self._reading.is_whole_file)
        kind = self._reading.kind if self._reading else ""
        for key, part in self._fields.items():
            part.visible = reading and is_table and kind in _ONLY_FOR.get(key, kind)
        self._fields["columns"].label = "Columns of gains" if kind == "gains" else "Columns of numbers"
        self._is_reading = self.preview.visible = reading
        self._back.visible = not reading and self._reading is not None and is_table
        self._form.sync()

    def _sync_fields(self) -> None:
        options = self._reading.options if self._reading else {}
        for key, widget in self._fields.items():
            value = options.get("variable", options.get("sheet", "")) if key == "part" else options.get(key, "")
            if isinstance(value, dict):
                value = [f"{part}={variable}" for part, variable in value.items()]
            typed = ", ".join(value) if isinstance(value, list) else str(value).removesuffix(".0" * (key == "capacity"))
            widget.value = typed if key in _TYPED else "" if value == "rows" else value

    def _set_option(self, key: str) -> None:
        value = self._fields[key].value
        value = (value.strip() or None) if isinstance(value, str) else value
        if key == "size" and value and value.isdecimal() and len(value) < 9:
            value = int(value)
        if key == "capacity" and value:
            value = numerals.parse(value, numerals.decimal_mark([(value, "the capacity")], ".")) or value
            value = 0 if value == "0" else value
        if self._reading:
            self._reading.change(**dict.fromkeys(("sheet", "variable") if key == "part" else (key,), value))
            self._show(reading=True)

    def _click(self, change: param.parameterized.Event) -> None:
        if not (reading := self._reading):
            return
        turns: dict[str, Callable[[Any], None]] = {
            "column": reading.turn_column, "line": reading.turn_line, "choice": reading.answer
        }  # fmt: skip
        with self._form.attempt():
            if turn := turns.get(str(change.new.get("what"))):
                turn(change.new.get("which"))
            elif reading.problem:
                self._form.show_problem(
                    reading.problem, **{"size": size} if (size := reading.options.get("size")) else {}
                )
                self._close()
            self._show(reading=turn is not None)

    def _sync(self) -> None:
        problem = self._settings.problem
        self._editor.visible = not (self._typed.show(not self._is_reading) or self._is_reading) and isinstance(
            problem, Problem
        )
        if not self._editor.visible:
            return
        is_model = isinstance(problem, PlantModel)
        cells = (problem.Gy if isinstance(problem, PlantModel) else problem.gain)[:SHOWN_ROWS, :SHOWN_COLUMNS]
        editable = cells.shape == problem.shape and not is_model and type(problem) is not Items
        hint = "Edit a cell and press Enter to search again." if editable else "The start of the matrix:"
        self._editor.table = {
            "summary": problem.description,
            "hint": "The model's Gy:" if is_model else hint,
            "labels": problem.labels[:SHOWN_ROWS],
            "short": short_labels(problem.labels[:SHOWN_ROWS]),
            "columns": problem.column_labels[:SHOWN_COLUMNS],
            "cells": [[f"{value:.6g}" for value in row] for row in cells.tolist()],
            "editable": editable,
            "after": self._editor.edit.get("serial"),  # so that a refused edit is drawn over
        }

    def _receive(self, change: param.parameterized.Event) -> None:
        piece, go_on = change.new, False
        with self._form.attempt():
            name, incoming = str(piece.get("name"))[:200], self._incoming if piece.get("offset") else bytearray()
            self._incoming = bytearray()
            size = whole_number("The size of the file", piece.get("size"), 0)
            try:
                incoming += base64.b64decode(str(piece.get("data")), validate=True)
            except (binascii.Error, ValueError) as error:
                raise InputError(f"{name} was damaged on its way. Upload it again.") from error
            if max(size, len(incoming)) > limits.UPLOAD_BYTES:
                raise InputError(
                    f"{name} is larger than the upload limit of {limits.UPLOAD_BYTES // 10**6} MB. "
                    "Open it with b3explore serve FILE or b3explore solve FILE."
                )
            if go_on := len(incoming) < size:
                self._incoming = incoming
            else:
                self._read(bytes(incoming), name)
        self.uploader.received = {"serial": piece.get("serial"), "more": go_on}

    def _paste(self, _click: object) -> None:
        with self._form.attempt():
            typed = self._pasted.value_input or self._pasted.value or ""
            if len(typed) > limits.PASTED_CHARACTERS:
                raise InputError(
                    f"The text is past the limit of {limits.PASTED_CHARACTERS:,} characters. Upload a file."
                )
            self._read(typed.encode(errors="replace"), "pasted text")

    def _read(self, data: bytes, name: str) -> None:
        if storage.is_meant_as_trace(name, data):
            trace = Trace.decoded(data, name, None, limits.TRACE_UNPACKED_BYTES)
            limits.check_problem(trace.problem)
            self._settings.open(trace)
            self._reading = None
        else:
            self._reading = Reading(data, name)
        self._show(reading=self._reading is not None)

    def _edit(self, change: param.parameterized.Event) -> None:
        edit: dict[str, Any] = change.new
        problem = self._settings.problem
        with self._form.attempt():
            row = whole_number("The row", edit.get("row"), 0, problem.shape[0] - 1)
            column = whole_number("The column", edit.get("column"), 0, problem.shape[1] - 1)
            typed = str(edit.get("text")).strip()
            value = numerals.parse(typed, numerals.decimal_mark([(typed, "the cell")], "."))
            if value is None:
                place = f"row {problem.labels[row]}, column {problem.column_labels[column]}"
                raise InputError(f"In {place}, {typed[:40]!r} is not a number. Enter one, such as -1.5e3.")
            gain = problem.gain.astype(np.result_type(problem.gain, value))
            gain[row, column] = value
            name = problem.name.removesuffix(" (edited)") + " (edited)"
            self._settings.change(problem=problem.edited(gain, name))
