"""`load`: tell the kind of a file from its contents, and hand it to the right reader."""

import io
import os
import zipfile
from pathlib import Path
from typing import Any

from b3explore.errors import InputError
from b3explore.files import PathLike, read_bytes
from b3explore.problems import limits
from b3explore.problems.problem import Problem
from b3explore.problems.readers import matlab, numpy_arrays, plain_text
from b3explore.problems.readers.json_text import read_json
from b3explore.problems.readers.options import Options
from b3explore.problems.readers.variables import to_problem
from b3explore.problems.readers.workbook import read_workbook

_REFUSED = {
    b"\xd0\xcf\x11\xe0": "It is an old or password-protected Excel file. Save it as .xlsx or CSV, without a password.",
    b"\x1f\x8b": "It is compressed. Unpack it first; if it is a trace, use Trace.load or b3explore serve.",
    b"%PDF": "It is a PDF. Copy the table out of it, and paste that or save it as text.",
    **dict.fromkeys(
        (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"),
        "It is a pickle, which could run code. Save the matrix as CSV or .npy.",
    ),
}


def load(
    path: PathLike,
    *,
    sheet: str | None = None,
    variable: str | None = None,
    header: bool | None = None,
    labels: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a gain matrix or a plant model from text, xlsx, .mat, .npy, .npz or JSON.

    The options are needed only where a file is ambiguous, and the error then names the one to give:
    `header` and `labels` say whether the first row and the first column hold names.
    Print the result to see what was read.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError("load takes the path of a file. An array or DataFrame goes straight to solve or Problem.")
    options = Options(sheet, variable, header, labels, decimal, separator, encoding)
    return parse(read_bytes(path, limits.FILE_BYTES), Path(path).name, options)


def parse(data: bytes, name: str, options: Options) -> Problem:
    try:
        return _parse(data, name, options)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _parse(data: bytes, name: str, options: Options) -> Problem:
    for opening, refusal in _REFUSED.items():
        if data.startswith(opening):
            raise InputError(refusal)
    if found := _read_binary(data, name, options):
        variables, noun = found
        return to_problem(variables, options.variable if noun == "variable" else None, name, noun)
    content, notes = plain_text.decode(data, options.encoding)
    if (variables := read_json(content, options)) is not None:
        problem = to_problem(variables, options.variable, name)
    else:
        problem = to_problem({"": plain_text.read_text(content, options)}, None, name)
    problem.origin = "; ".join(filter(None, [problem.origin, *notes]))
    return problem


def _read_binary(data: bytes, name: str, options: Options) -> tuple[Any, str] | None:
    """The named arrays, and what the format calls them; None if the file is text."""
    try:
        if data.startswith(b"\x93NUMPY"):
            return numpy_arrays.read_npy(data), "variable"
        is_matlab = data.startswith((b"MATLAB", matlab.HDF5)) or (name.lower().endswith(".mat") and b"\0\0" in data[:4])
        if is_matlab and b"\0" in data[:600]:
            return matlab.read_matlab(data), "variable"
        if not data.startswith(b"PK\x03\x04"):
            return None
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
            if all(member.endswith(".npy") for member in archive.namelist()):
                return numpy_arrays.read_npz(archive, options.variable), "variable"
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("It is a zip archive, but not .xlsx or .npz. Save the table as .xlsx or CSV.")
        return read_workbook(data, options), "sheet"
    except InputError:
        raise
    except Exception as error:  # the libraries raise a dozen kinds for a damaged file
        raise InputError(f"It is damaged or cut off ({type(error).__name__}). Save or copy it again.") from error
