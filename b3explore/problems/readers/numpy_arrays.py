"""NumPy's .npy and .npz files, never unpickled."""

import io
import math
import zipfile

import numpy as np

from b3explore.problems import limits
from b3explore.problems.readers.variables import Unread, Variable, as_variable

_PICKLED = Unread(
    "Python objects", "Unpickling them could run code. Save numbers with dtype=float and labels with dtype=str."
)


def read_npy(data: bytes) -> Variable:
    file, formats = io.BytesIO(data), np.lib.format
    read_header = formats.read_array_header_1_0 if formats.read_magic(file) == (1, 0) else formats.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return _PICKLED
    limits.check_unpacked(math.prod(shape) * max(dtype.itemsize, 1))
    return as_variable(np.load(io.BytesIO(data), allow_pickle=False))


def read_npz(archive: zipfile.ZipFile) -> dict[str, Variable]:
    return {member.removesuffix(".npy"): read_npy(archive.read(member)) for member in archive.namelist()}
