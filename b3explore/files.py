"""Reading and writing files so that a failure is explained and destroys nothing."""

import os
import secrets
from pathlib import Path

from b3explore.errors import InputError

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike, limit: int) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            # A pipe or device has no size, so the read is limited as well.
            too_large = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_large else file.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {str(path)[:200]!r}: {reason}. Check the path.") from error
    if too_large or len(data) > limit:
        raise InputError(
            f"{Path(path).name} is larger than the limit of {limit // 10**6} MB. Save only what is needed."
        )
    return data


def write_atomically(path: PathLike, data: bytes) -> None:
    """The file appears whole or not at all; an older one survives a failure."""
    target = Path(path).expanduser().resolve()
    draft = target.parent / f".{secrets.token_hex(8)}.part"
    try:
        if target.exists() and not target.is_file():
            raise OSError("it is not a regular file")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}. Choose another path.") from error
    finally:
        if draft.exists():
            draft.unlink()
