"""A folder of output, which gets its files only when every task has succeeded.

Each attempt writes a file of its own name in a hidden folder. The driver hears of one attempt for each task, and moves
only those. No store can swap many files at once, so a marker stands in the folder while it does.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from .._errors import OptionError
from .._output import Write, hidden_name, output
from .._places import Local, Place, base_name
from .._sources import INCOMPLETE, SUCCESS
from ._threads import on_threads


@dataclass(frozen=True)
class Part:
    number: int
    staged: Place


class Folder:
    def __init__(self, place: Place, extension: str, overwrite: bool) -> None:
        if place.exists() and not place.is_folder():
            raise OptionError(f"{place.name} is a file; Spark writes a folder, with a file for each partition")
        if not overwrite and place.child(INCOMPLETE).exists():
            raise OptionError(f"a job was cut off as it replaced the files in {place.name}; overwrite it")
        self.place, self.extension, self.overwrite = place, extension, overwrite
        self.staging, self.is_new = place.child(hidden_name()), not place.exists()
        self.job = base_name(self.staging).rpartition("-")[2]

    def spare(self, inputs: Iterable[Place]) -> None:
        """Refuses to overwrite what the job cannot do without."""

        def real(place: Place) -> str:
            return os.path.realpath(place.path).replace(os.sep, "/") if isinstance(place, Local) else place.name

        for place in inputs:
            if self.overwrite and real(place).startswith(real(self.place).rstrip("/") + "/"):
                raise OptionError(f"overwriting {self.place.name} would remove {place.name}; choose another folder")

    def contents(self) -> list[Place]:
        """Without what is hidden, such as another job's staging."""
        listed = [child for child, _ in self.place.children()] if self.place.exists() else []
        return [child for child in listed if not base_name(child).startswith((".", "_"))]

    @contextmanager
    def stage(self, number: int, inputs: Sequence[Place] = ()) -> Iterator[tuple[Part, Write]]:
        self.staging.make_folder()
        part = Part(number, self.staging.child(f"{number:05}-{os.urandom(8).hex()}"))
        if isinstance(part.staged, Local):
            with output(part.staged, inputs) as write:
                yield part, write
            return
        with part.staged.create() as file:
            yield part, file.write

    def commit(self, parts: Sequence[Part]) -> None:
        old, marker = self.contents() if self.overwrite else [], self.place.child(INCOMPLETE)
        digits = max([5, *(len(str(part.number)) for part in parts)])
        new = [self.place.child(f"part-{part.number:0{digits}}-{self.job}{self.extension}") for part in parts]
        was_sound = not marker.exists()
        self.place.make_folder()
        marker.create().close()
        try:
            on_threads(lambda index: parts[index].staged.move_to(new[index].path), range(len(parts)))
        except BaseException:
            for place in new + [marker] * was_sound:
                place.remove()
            raise
        on_threads(lambda place: place.remove(), [*old, self.staging])
        self.place.child(SUCCESS).create().close()
        marker.remove()

    def abort(self) -> None:
        # A task that is being killed may still be writing there.
        with suppress(OSError):
            self.staging.remove()
            if self.is_new and isinstance(self.place, Local):
                os.rmdir(self.place.path)
