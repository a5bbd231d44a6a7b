"""A task's own file in the folder of rejects."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from .._output import Write, output
from .._places import Place


@contextmanager
def rejects_file(folder: Place | None, name: str, inputs: Sequence[Place] = ()) -> Iterator[Write | None]:
    """It is made by the first write."""
    if folder is None:
        yield None
        return
    with ExitStack() as stack:
        opened: list[Write] = []

        def write(data: bytes) -> None:
            if data and not opened:
                folder.make_folder()
                opened.append(stack.enter_context(output(folder.child(name), inputs)))
            if data:
                opened[0](data)

        yield write
