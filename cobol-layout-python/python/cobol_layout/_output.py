"""Where records go. A file appears under its name only when it is complete."""

from __future__ import annotations

import errno
import io
import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import IO, Protocol, TypeAlias

from ._places import Local, Name, Place, StorageOptions, locate, sibling

Write: TypeAlias = Callable[[bytes], object]


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


Destination: TypeAlias = "Name | Writable"
Target: TypeAlias = "Place | Writable"


def target(destination: Destination, storage_options: StorageOptions) -> Target:
    if isinstance(destination, str | os.PathLike):
        return locate(destination, storage_options)
    if isinstance(destination, io.TextIOBase) or not hasattr(destination, "write"):
        raise TypeError("records go to a path, a URL, or a file object in binary mode")
    return destination


def hidden_name() -> str:
    return f".cobol-layout-{os.urandom(8).hex()}"


@contextmanager
def output(target: Target) -> Iterator[Write]:
    """A file object, a pipe or a device is written to directly."""
    if not isinstance(target, Place):
        yield _whole(target)
        return
    if target.is_folder():
        raise IsADirectoryError(errno.EISDIR, "this is a folder; name a file", target.name)
    if isinstance(target, Local):
        if target.exists() and target.version().size is None:
            with target.create() as device:
                yield device.write
            return
        # A link stays a link, to the new file.
        target = replace(target, path=os.path.realpath(target.path))
    temporary = sibling(target, hidden_name())
    try:
        with _create(temporary, target) as file:
            is_replacement = isinstance(target, Local) and _inherit_access(temporary.path, target.path)
            yield file.write
            if is_replacement:
                # The old file must not be given up for one that a power cut would leave empty.
                file.flush()
                os.fsync(file.fileno())
        temporary.move_to(target.path)
    except BaseException:
        with suppress(OSError):
            temporary.remove()
        raise


def _create(temporary: Place, target: Place) -> IO[bytes]:
    try:
        return temporary.create()
    except OSError as error:
        error.filename = error.filename and target.name
        raise


def _inherit_access(new: str, old: str) -> bool:
    """Returns whether there is an old file."""
    if not os.path.exists(old):
        return False
    status = os.stat(old)
    if not status.st_mode & 0o222:
        raise PermissionError(errno.EACCES, "the file is read-only", old)
    with suppress(OSError, AttributeError):
        os.chown(new, status.st_uid, status.st_gid)
    os.chmod(new, stat.S_IMODE(status.st_mode))
    return True


def _whole(file: Writable) -> Write:
    """An unbuffered file may take only a part."""

    def write(data: bytes) -> None:
        while data:
            count = file.write(data)
            if count is None and isinstance(file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "a file object must be in blocking mode")
            data = data[count:] if isinstance(count, int) and isinstance(file, io.RawIOBase) else b""

    return write
