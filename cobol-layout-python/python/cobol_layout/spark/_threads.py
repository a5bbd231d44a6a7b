"""Work on many files from the driver, which mostly waits for the disk or the network."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

_FILES_AT_ONCE: int = 16


def on_threads(work: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
    """If one fails, no work is still running when that is raised."""
    with ThreadPoolExecutor(_FILES_AT_ONCE) as pool:
        return list(pool.map(work, tasks))
