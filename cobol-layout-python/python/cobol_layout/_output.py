"""Where records go. A file appears under its name only when it is complete."""

from __future__ import annotations

import errno
import io
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Protocol, TypeAlias

from . import _native
from ._places import Local, Name, Place, Remote, StorageOptions, locate, sibling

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
def output(target: Target, inputs: Sequence[Place] = ()) -> Iterator[Write]:
    with outputs([target], inputs) as [write]:
        yield write


@contextmanager
def outputs(targets: Sequence[Target], inputs: Sequence[Place] = ()) -> Iterator[list[Write]]:
    """No file gets its name until all are complete. A new one is no more readable than the `inputs`."""
    local = _native.Staging()
    remote: list[tuple[Place, Remote]] = []
    paths = [place.path for place in inputs if isinstance(place, Local)]

    def open_one(target: Target, stack: ExitStack) -> Write:
        """A file object, a pipe or a device is written to directly."""
        if not isinstance(target, Place):
            return _whole(target)
        if target.is_folder():
            raise IsADirectoryError(errno.EISDIR, "this is a folder; name a file", target.name)
        if isinstance(target, Remote):
            remote.append((sibling(target, hidden_name()), target))
            return stack.enter_context(remote[-1][0].create()).write
        if target.exists() and target.version().size is None:
            return stack.enter_context(target.create()).write
        return stack.enter_context(_stage(local, target, paths)).write

    try:
        with ExitStack() as stack:
            yield [open_one(target, stack) for target in targets]
        # A store is likelier to fail than a disk, and cannot be undone.
        for temporary, place in remote:
            temporary.move_to(place.path)
        local.commit()
    except BaseException:
        local.discard()
        for temporary, _ in remote:
            with suppress(OSError):
                temporary.remove()
        raise


def _stage(staging: _native.Staging, target: Local, inputs: Sequence[str]) -> IO[bytes]:
    try:
        # A link stays a link, to the new file.
        return open(staging.create(os.path.realpath(target.path), inputs), "wb")
    except OSError as error:
        raise type(error)(f"cannot write {target.name}: {error}") from None


def _whole(file: Writable) -> Write:
    """An unbuffered file may take only a part."""

    def write(data: bytes) -> None:
        while data:
            count = file.write(data)
            if count is None and isinstance(file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "a file object must be in blocking mode")
            data = data[count:] if isinstance(count, int) and isinstance(file, io.RawIOBase) else b""

    return write
