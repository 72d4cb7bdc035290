"""The drawer for a visitor's own data: upload, paste, see what was read, and edit it."""

import base64
import binascii
import re
from typing import Any, ClassVar

import numpy as np
import panel as pn
import param
from panel.custom import JSComponent

from b3explore.errors import InputError, whole_number
from b3explore.problems.knapsack import Knapsack
from b3explore.problems.labels import short_labels
from b3explore.problems.loading import parse
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Items, Problem
from b3explore.problems.readers import numerals
from b3explore.problems.readers.options import Options
from b3explore.trace import storage
from b3explore.trace.trace import Trace
from b3explore.views.controls import limits
from b3explore.views.controls.form import Form
from b3explore.views.controls.widgets import FIELD, LOW, drawer, note
from b3explore.views.player import assets

_SETTINGS = ["header", "labels", "decimal", "choose", "part", "size", "encoding"]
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


class DataDrawer(pn.viewable.Viewer):
    header: Any = param.Selector(label="First row", objects={"automatic": "auto", "names": True, "numbers": False})
    labels: Any = param.Selector(label="First column", objects={"automatic": "auto", "names": True, "numbers": False})
    decimal: Any = param.Selector(label="Decimal mark", objects={"automatic": "auto", "point": ".", "comma": ","})
    choose: Any = param.Selector(label="Choose among", objects=["rows", "columns"])
    part = param.String(label="Sheet or variable")
    size = param.String(label="Rows to choose")
    encoding = param.String(label="Encoding")

    def __init__(self, form: Form) -> None:
        super().__init__()
        self._form, self._settings = form, form.settings
        self._incoming = bytearray()
        self._last: tuple[bytes, str] | None = None  # kept, so that a changed option reads it again
        self.uploader = Uploader(width=WIDTH, margin=4)
        self._editor = MatrixEditor(width=WIDTH, margin=4)
        self._pasted = pn.widgets.TextAreaInput(
            label="", placeholder="…or paste cells from Excel, or a matrix from MATLAB or NumPy",
            max_length=limits.PASTED_CHARACTERS + 1, width=WIDTH - 108, height=62, **FIELD,
        )  # fmt: skip
        self._read_pasted = pn.widgets.Button(label="Read text", color="primary", width=100, **LOW)
        self._read_pasted.on_click(self._paste)
        self.uploader.param.watch(self._receive, "piece")
        self._editor.param.watch(self._edit, "edit")
        self.param.watch(self._reread, _SETTINGS)
        form.syncers.append(self._sync)

    def __panel__(self) -> pn.FlexBox:
        field = {"width": WIDTH // 4 - 6, **FIELD}
        selects = [
            pn.widgets.Select.from_param(self.param[name], **field)
            for name in ("header", "labels", "decimal", "choose")
        ]
        inputs = [
            pn.widgets.TextInput.from_param(self.param[name], placeholder="automatic", **field)
            for name in ("part", "size", "encoding")
        ]
        advice = note("If a file is unclear or misread, say how to read it:", width=WIDTH)
        parts = self.uploader, self._pasted, self._read_pasted, self._editor, advice, *selects, *inputs
        return drawer(*parts, width=WIDTH + 10)

    def _sync(self) -> None:
        problem = self._settings.problem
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

    def _reread(self, *_changes: object) -> None:
        if self._last:
            with self._form.attempt():
                self._read(*self._last)

    def _read(self, data: bytes, name: str) -> None:
        if storage.is_meant_as_trace(name, data):
            trace = Trace(*storage.decode(data, name, None, limits.TRACE_UNPACKED_BYTES))
            limits.check_problem(trace.problem)
            self._settings.open(trace)
            return
        if self._last and self._last[1] != name:  # settings made for one file would misread the next
            self._last = None
            self.param.update({key: self.param[key].default for key in _SETTINGS})
        self._last, part, typed_size = (data, name), self.part.strip() or None, self.size.strip()
        chosen = {key: getattr(self, key) for key in ("header", "labels", "decimal") if getattr(self, key) != "auto"}
        options = Options(part, part, encoding=self.encoding.strip() or None, **chosen)
        size = int(typed_size) if typed_size.isdecimal() and len(typed_size) < 9 else typed_size or None
        try:
            problem = limits.check_problem(parse(data, name, options))
            self._form.show_problem(problem.transposed() if self.choose == "columns" else problem, size=size)
        except InputError as error:
            if "--" in str(error) or "size=" in str(error):
                without_flags = re.sub(r" \(--[^)]*\)", "", str(error))
                raise InputError(f"{without_flags} That setting is at the foot of “Your data”.") from error
            raise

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
            edited = Problem(gain, problem.labels, problem.column_labels, name=name)
            if isinstance(problem, Knapsack):
                edited = Knapsack(gain[:, 0], gain[:, 1], problem.capacity, problem.labels, name=name)
            self._settings.change(problem=edited)
