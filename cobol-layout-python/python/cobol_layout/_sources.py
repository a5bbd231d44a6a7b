"""From what a user names as data to what Rust can read."""

from __future__ import annotations

import errno
import io
import os
import re
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO, Any, Protocol, TypeAlias

from ._errors import Error
from ._places import Local, Name, Place, Remote, StorageOptions, Version, base_name, is_pattern, locate, sibling

#: A split's start, end and first record.
Bounds: TypeAlias = tuple[int, int, int]

COMPRESSED_NAME: re.Pattern[str] = re.compile(r"(?i)\.(gz|bz2|zst|zip)$")

# What a Spark job leaves in its folder: this while it swaps the files, and that once it has.
INCOMPLETE: str = "_INCOMPLETE"
SUCCESS: str = "_SUCCESS"


class Readable(Protocol):
    def read(self, count: int, /) -> bytes: ...


Source: TypeAlias = "Name | bytes | bytearray | memoryview | Readable"


@dataclass(frozen=True)
class Opened:
    """Rust reads these attributes."""

    name: str
    #: A path, or a function of a position and a count that gives up to so many bytes.
    place: str | Callable[[int, int], bytes]
    size: int | None
    split: Bounds | None = None


@dataclass(frozen=True)
class File:
    place: Place
    version: Version

    @contextmanager
    def open(self) -> Iterator[Opened]:
        """A remote file is not touched until its bytes are needed."""
        if isinstance(self.place, Local):
            yield Opened(self.place.name, self.place.path, self.version.size)
            return
        with ExitStack() as stack:
            yield Opened(self.place.name, _RemoteBytes(self.place, stack).read_at, self.version.size)


class _RemoteBytes:
    """By ranges, or from the start on if it turns out that a web server has none."""

    def __init__(self, place: Remote, stack: ExitStack) -> None:
        self.place, self.stack = place, stack
        self.file: IO[bytes] | None = None
        self.has_ranges = True

    def read_at(self, position: int, count: int) -> bytes:
        with self.place.discreetly():
            return self._read_at(position, count)

    def _read_at(self, position: int, count: int) -> bytes:
        if self.has_ranges:
            self.file = self.file or self.stack.enter_context(self.place.open())
            try:
                return _read_at(self.file, position, count)
            except ValueError:
                if not self.place.name.startswith(("http://", "https://")):
                    raise
                self.file, self.has_ranges = None, False
        if self.file is None or self.file.tell() > position:
            self.file = self.stack.enter_context(self.place.open(block_size=0))
        while self.file.tell() < position and self.file.read(min(position - self.file.tell(), 1 << 20)):
            pass
        return self.file.read(count)


def _read_at(file: IO[bytes], position: int, count: int) -> bytes:
    if file.tell() != position:
        file.seek(position)
    return file.read(count)


class Memory:
    def __init__(self, data: bytes | bytearray | memoryview) -> None:
        self.data = data

    @contextmanager
    def open(self) -> Iterator[Opened]:
        with memoryview(self.data).cast("B") as view:
            yield Opened("<bytes>", lambda position, count: bytes(view[position : position + count]), len(view))


class Stream:
    """A file object, from where it stood. Each pass has a position of its own."""

    def __init__(self, file: Any, name: str, start: int | None) -> None:
        self.file, self.name = file, name
        #: None if it cannot seek.
        self.start = start
        self.consumed = 0
        self.lock = threading.Lock()

    def read_at(self, position: int, count: int) -> bytes:
        with self.lock:
            if self.start is not None:
                return bytes(_read_at(self.file, self.start + position, count))
            if position != self.consumed:
                raise Error(f"{self.name} cannot seek, and has been read once; keep the result, or give its bytes")
            data = self.file.read(count)
            if data is None:
                raise BlockingIOError(errno.EAGAIN, "a file object must be in blocking mode", self.name)
            self.consumed += len(data)
            return bytes(data)

    @contextmanager
    def open(self) -> Iterator[Opened]:
        yield Opened(self.name, self.read_at, None)


def _stream(file: Any) -> Stream:
    if isinstance(file, io.TextIOBase):
        raise TypeError("a file object must be opened in binary mode, as in open(path, 'rb')")
    name, can_seek = getattr(file, "name", None), getattr(file, "seekable", lambda: False)()
    # A file object that unzips has the name of its .gz, which would make us expect gzip.
    name = COMPRESSED_NAME.sub("", name) if isinstance(name, str) and name else "<file>"
    return Stream(file, name, file.tell() if can_seek else None)


def files(name: Name, storage_options: StorageOptions) -> list[File]:
    """A file, those that a glob matches, or those in a folder; in order of name."""
    place = locate(name, storage_options)
    if place.is_folder():
        found = list(_within(place))
    elif is_pattern(place.path) and not place.exists():
        matches = [match for match in place.matches() if not _is_staged(match[0], place)]
        found = list(_expanded(matches, hidden=(".", SUCCESS)))
        marker = sibling(place, INCOMPLETE)
        for match in [marker] if marker.exists() else (match for match, _ in marker.matches()):
            raise _incomplete(match)
    else:
        return [File(place, place.version())]
    if not found:
        raise FileNotFoundError(errno.ENOENT, "no data file is there", place.name)
    # `**` matches both a folder and what is in it.
    return list({file.place.path: file for file in found}.values())


def _is_staged(match: Place, pattern: Place) -> bool:
    """Whether it is in a folder where a job keeps unfinished files, and that only a wildcard has led into."""
    named = set(re.split(r"[/\\]", pattern.path))
    folders = re.split(r"[/\\]", match.path)
    return any((name.startswith(".") or name == "_temporary") and name not in named for name in folders)


def _within(folder: Place) -> Iterator[File]:
    """Names that start with . or _ are no data, as in Spark."""
    return _expanded(folder.children(), hidden=(".", "_"))


def _expanded(entries: Iterable[tuple[Place, Version | None]], hidden: tuple[str, ...]) -> Iterator[File]:
    for place, version in entries:
        if base_name(place) == INCOMPLETE:
            raise _incomplete(place)
        if not base_name(place).startswith(hidden):
            yield from _within(place) if version is None else [File(place, version)]


def _incomplete(marker: Place) -> Error:
    return Error(f"{marker.name} says that a job is replacing these files, or was cut off as it did; run it again")


class Current:
    """A named file, as it is each time that it is read."""

    def __init__(self, place: Place) -> None:
        self.place = place

    @contextmanager
    def open(self) -> Iterator[Opened]:
        with File(self.place, self.place.version()).open() as opened:
            yield opened


Input: TypeAlias = Current | Memory | Stream


def inputs(source: Source | Iterable[Source], storage_options: StorageOptions) -> list[Input]:
    if isinstance(source, bytes | bytearray | memoryview):
        return [Memory(source)]
    if isinstance(source, str | os.PathLike):
        return [_named(file) for file in files(source, storage_options)]
    if hasattr(source, "read"):
        return [_stream(source)]
    # A data frame is iterable too, and its cells or names would be taken for paths.
    if not isinstance(source, Iterable) or hasattr(source, "columns"):
        raise TypeError(f"data is a path, a glob, a URL, bytes, a file object or a list, not {type(source).__name__}")
    return [one for each in source for one in inputs(each, storage_options)]


def _named(file: File) -> Input:
    is_pipe = isinstance(file.place, Local) and file.version.size is None
    return Stream(file.place.open(), file.place.name, None) if is_pipe else Current(file.place)
