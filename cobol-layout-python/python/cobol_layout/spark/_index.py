"""Cutting files into splits, and keeping the cuts of those that need a pass."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeAlias

from .._errors import DataError, OptionError
from .._native import MOVING_SPLITS
from .._output import output
from .._places import Name, Place
from .._sources import COMPRESSED_NAME, Bounds, File, Opened, files
from ._pieces import Piece, unchanged
from ._settings import Settings
from ._threads import on_threads

#: None stands for the whole file.
Splits: TypeAlias = Sequence[Bounds | None]
Map: TypeAlias = Callable[[Callable[[File], Splits], list[File]], Iterable[Splits]]


_WHOLE_FILES_VETTED: int = 64


class _NeedsPass(Exception):
    pass


def plan(settings: Settings, names: Iterable[Name], run: Map = on_threads) -> list[Piece]:
    """`run` makes the passes."""
    inputs = [file for name in names for file in files(name, settings.storage_options)]
    splits = [_from_size(settings, file) for file in inputs]
    # A task judges a whole file itself, so the driver need only spare the cluster a job that is plainly wrong.
    on_threads(
        partial(_vet, settings),
        [file for at, file in enumerate(inputs) if at < _WHOLE_FILES_VETTED or splits[at] != [None]],
    )
    unknown = [file for file, known in zip(inputs, splits, strict=True) if known is None]
    indexed = iter(run(partial(_indexed, settings), unknown) if unknown else [])
    return [
        Piece(file, split)
        for file, known in zip(inputs, splits, strict=True)
        for split in (next(indexed) if known is None else known) or [None]
    ]


def _vet(settings: Settings, file: File) -> None:
    with unchanged(file) as opened:
        settings.conversion.native.vet(opened)


def _even_size(settings: Settings, size: int) -> int:
    """So that the last split is no stub, which would leave a core idle."""
    count = -(-size // settings.split_bytes)
    return -(-size // count)


def _from_size(settings: Settings, file: File) -> Splits | None:
    """None if the file has to be read."""

    def refuse(_position: int, _count: int) -> bytes:
        raise _NeedsPass

    size = file.version.size
    if size is None:
        raise OptionError(f"{file.place.name} is no plain file, so executors cannot read it")
    is_converted = dict(settings.conversion.native.settings()).get("saved_as") == "utf-8"
    if size <= settings.split_bytes or is_converted or COMPRESSED_NAME.search(file.place.name):
        return [None]
    try:
        return settings.conversion.native.splits(Opened(file.place.name, refuse, size), _even_size(settings, size))
    except _NeedsPass:
        return None


def _indexed(settings: Settings, file: File) -> Splits:
    kept = _index_file(settings, file)
    if kept is not None and (splits := _load(kept)):
        return splits
    try:
        with unchanged(file) as opened:
            splits = settings.conversion.native.splits(opened, _even_size(settings, opened.size or 1))
    except DataError:
        # One task then reads it all, and treats the fault as the command would.
        # It may be compressed under another name.
        return [None]
    if settings.index is not None and kept is not None:
        settings.index.make_folder()
        with output(kept) as write:
            write(json.dumps({"file": file.place.name, "splits": splits, "check": _digest(splits)}).encode())
    return splits


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=bytes.hex).encode()).hexdigest()[:32]


def _index_file(settings: Settings, file: File) -> Place | None:
    """Its name stands for all that the splits depend on, so one that is out of date is never found."""
    if settings.index is None or not file.version.stamp:
        return None
    layout = settings.conversion.layout._native
    text, copybooks, members, _ = layout.sources()
    # Copybooks in another order give other records.
    contents = [text, [members[name] for name in copybooks], sorted(members.values())]
    moving = [pair for pair in settings.conversion.native.settings() if pair[0] in MOVING_SPLITS]
    if all(name == "where" for name, _ in moving):
        # A condition only moves the cuts between families, so without those one index serves every query.
        moving = []
    options = sorted(layout.options() + moving, key=lambda pair: pair[0])
    data = [file.place.path, file.version.size, file.version.stamp, settings.split_bytes]
    return settings.index.child(f"{_digest([data, contents, options])}.json")


def _load(kept: Place) -> list[Bounds] | None:
    """None if it is missing or damaged."""
    try:
        with kept.open() as file:
            index = json.load(file)
        splits = [(start, end, first) for start, end, first in index["splits"]]
        return splits if index["check"] == _digest(splits) else None
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None
