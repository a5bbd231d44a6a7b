"""A task's share of the input, and the guards around reading it."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from .._errors import FileChangedError
from .._sources import Bounds, File, Opened


@dataclass(frozen=True)
class Piece:
    file: File
    #: None for the whole file.
    split: Bounds | None

    @property
    def rejects_name(self) -> str:
        """The same for each attempt, so that a retry replaces what it left. Files in two folders may share a name."""
        folder = hashlib.sha256(ascii(self.file.place.path).encode()).hexdigest()[:8]
        return f"{os.path.basename(self.file.place.name)}-{folder}-{self.split[0] if self.split else 0:015}.rejects"

    @contextmanager
    def open(self) -> Iterator[Opened]:
        with unchanged(self.file) as opened:
            yield replace(opened, split=self.split)


@contextmanager
def unchanged(file: File) -> Iterator[Opened]:
    """Fails if the file has changed, before or while it is read. That is then the cause of any other failure too."""
    _check(file)
    try:
        with file.open() as opened:
            yield opened
    except Exception:
        _check(file)
        raise
    _check(file)


def _check(file: File) -> None:
    try:
        what = None if file.place.version() == file.version else "has changed since the job was planned; load it again"
    except FileNotFoundError:
        what = "has been removed since the job was planned, or is on a disk that this executor lacks"
    if what:
        raise FileChangedError(f"{file.place.name} {what}")


def count_files(pieces: Sequence[Piece]) -> int:
    return len({piece.file.place.name for piece in pieces})
