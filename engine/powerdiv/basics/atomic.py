"""This module writes a file atomically, so that a failure never leaves it half written."""

import errno
import os
import shutil
from pathlib import Path

_IN_USE = "Another program probably has it open. Close it there, or choose another name"


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Write `data` to a temporary file, and then move that over `path`, keeping the old file's permissions."""
    target = Path(path).resolve()  # Write through a link, and do not replace the link itself.
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only", str(target))
    temporary = target.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        try:
            temporary.replace(target)
        except PermissionError as error:
            # The folder can be written, so this is Windows guarding an open file.
            raise PermissionError(errno.EACCES, _IN_USE, str(target)) from error
    finally:
        temporary.unlink(missing_ok=True)
