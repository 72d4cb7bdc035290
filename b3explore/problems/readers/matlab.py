"""MATLAB .mat files: up to v7 through SciPy, v7.3 through h5py."""

import io
import math
import struct
import subprocess
import sys
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from b3explore import child
from b3explore.errors import InputError
from b3explore.problems import limits
from b3explore.problems.readers.variables import Variable, as_variable

HDF5 = b"\x89HDF\r\n\x1a\n"
_DEEPEST_STRUCT = 3
_COMPRESSED = 15
_REFUSED = 3


def read_matlab(data: bytes) -> dict[str, Variable]:
    """Numeric arrays and lists of names; the fields of a struct are called `struct.field`."""
    arrays = _read_hdf5(data) if HDF5 in (data[:8], data[512:520]) else _read_classic(data)
    return {name: variable for name, array in arrays if (variable := as_variable(array)) is not None}


def _read_classic(data: bytes) -> Iterator[tuple[str, np.ndarray]]:
    """In another process, since a damaged file can crash SciPy's reader, and a server or kernel with it."""
    limits.check_unpacked(_unpacked_size(data))
    done = subprocess.run(**child.command(convert_to_npz), input=data, capture_output=True, timeout=120)
    if done.returncode == _REFUSED:
        raise InputError(done.stdout.decode())
    done.check_returncode()
    with np.load(io.BytesIO(done.stdout), allow_pickle=False) as arrays:
        yield from zip(map(str, arrays["names"]), (arrays[key] for key in arrays if key != "names"), strict=True)


def convert_to_npz() -> None:
    """From a .mat file on standard input to its names and arrays on standard output."""
    import scipy.io

    variables, converted = scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read())), io.BytesIO()
    try:
        found = [pair for name, value in variables.items() if name[:2] != "__" for pair in _flatten(name, value)]
    except InputError as error:
        sys.stdout.buffer.write(str(error).encode())
        sys.exit(_REFUSED)
    np.savez(converted, *(array for _, array in found), names=np.array([name for name, _ in found], str))
    sys.stdout.buffer.write(converted.getvalue())


def _unpacked_size(data: bytes) -> int:
    """Each variable of a v7 file is compressed by itself, and starts with its full size."""
    order, at, total = "<" if data[126:128] == b"IM" else ">", 128, 0
    while data.startswith(b"MATLAB") and at + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind == _COMPRESSED:
            total += struct.unpack(order + "II", zlib.decompressobj().decompress(data[at + 8 : at + 2008], 8))[1]
        at += 8 + size
    return total


def _flatten(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    if hasattr(value, "toarray"):
        limits.check_shape(*value.shape)
        if hasattr(value, "check_format"):
            value.check_format()  # toarray trusts the indices
        yield name, value.toarray()
    elif type(value) is not np.ndarray:
        return
    elif value.dtype.names:
        for field in value.dtype.names if value.size == 1 and name.count(".") < _DEEPEST_STRUCT else ():
            yield from _flatten(f"{name}.{field}", value[field].item())
    elif value.dtype.kind != "O":
        yield name, value
    elif all(isinstance(cell, np.ndarray) and cell.dtype.kind == "U" for cell in value.flat):
        yield name, np.array(["".join(cell.flat) for cell in value.flat])


def _read_hdf5(data: bytes) -> Iterator[tuple[str, np.ndarray]]:
    import h5py

    unpacked = 0

    def contents(dataset: Any) -> np.ndarray:
        nonlocal unpacked
        if dataset.external or dataset.is_virtual:
            raise ValueError("the data are in another file")
        limits.check_unpacked(unpacked := unpacked + math.prod(dataset.shape) * dataset.dtype.itemsize)
        array = np.asarray(dataset[()])
        return array["real"] + 1j * array["imag"] if array.dtype.names == ("real", "imag") else array

    def words(dataset: Any) -> list[str]:
        rows = np.atleast_2d(contents(dataset).T).astype("<u2")
        return (
            [""]
            if dataset.attrs.get("MATLAB_empty")
            else [row.tobytes().decode("utf-16-le", "replace") for row in rows]
        )

    def walk(group: Any, prefix: str) -> Iterator[tuple[str, np.ndarray]]:
        for key in group:
            if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
                continue
            item = group[key]
            kind = np.asarray(item.attrs.get("MATLAB_class", ""), "S").item()
            if "MATLAB_object_decode" in item.attrs or item.attrs.get("MATLAB_empty"):
                continue
            if "MATLAB_sparse" in item.attrs:
                yield from sparse(prefix + key, item)
            elif isinstance(item, h5py.Group):
                yield from walk(item, f"{prefix}{key}.") if prefix.count(".") < _DEEPEST_STRUCT else ()
            elif kind == b"char":
                yield prefix + key, np.array(words(item))
            elif kind == b"cell":
                cells = [item.file[reference] for reference in contents(item).flat]
                if all(cell.attrs.get("MATLAB_class") == b"char" for cell in cells):
                    yield prefix + key, np.array(["".join(words(cell)) for cell in cells])
            else:
                # MATLAB stores columns first; a plain HDF5 file does not.
                yield prefix + key, contents(item).T if kind else contents(item)

    def sparse(name: str, group: Any) -> Iterator[tuple[str, np.ndarray]]:
        import scipy.sparse

        if all(isinstance(group.get(key, getlink=True), h5py.HardLink) for key in ("data", "ir", "jc")):
            values, rows, starts = (contents(group[key]) for key in ("data", "ir", "jc"))
            shape = int(group.attrs["MATLAB_sparse"]), len(starts) - 1
            yield from _flatten(name, scipy.sparse.csc_array((values, rows.astype(int), starts.astype(int)), shape))

    with h5py.File(io.BytesIO(data)) as file:
        yield from walk(file, "")
