"""NumPy's .npy and .npz files, never unpickled."""

import io
import math
import zipfile

import numpy as np

from b3explore.errors import InputError
from b3explore.problems import limits
from b3explore.problems.readers.variables import Variable, as_variable


def read_npy(data: bytes, name: str = "") -> dict[str, Variable]:
    file, formats = io.BytesIO(data), np.lib.format
    read_header = formats.read_array_header_1_0 if formats.read_magic(file) == (1, 0) else formats.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        raise InputError(
            f"{name or 'The array'} holds Python objects, and unpickling them could run code. "
            "Save numbers with dtype=float and labels with dtype=str."
        )
    limits.check_unpacked(math.prod(shape) * max(dtype.itemsize, 1))
    variable = as_variable(np.load(io.BytesIO(data), allow_pickle=False))
    return {} if variable is None else {name: variable}


def read_npz(archive: zipfile.ZipFile, wanted: str | None) -> dict[str, Variable]:
    variables: dict[str, Variable] = {}
    for member in archive.namelist():
        name = member.removesuffix(".npy")
        try:
            variables |= read_npy(archive.read(member), name)
        except InputError:
            if wanted in (None, name):
                raise
    return variables
