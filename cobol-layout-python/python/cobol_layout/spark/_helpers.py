"""Work that runs on the executors, with no row passing through the JVM."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from pyspark.sql import SparkSession

from .._conversion import Copybook
from .._errors import OptionError, warn
from .._places import Name, locate
from .._sources import File
from .._summary import Summary, total, total_of_tables, unmatched_rules
from ._commit import Folder, Part
from ._index import plan
from ._pieces import Piece, count_files, unchanged
from ._rejects import rejects_file
from ._settings import Settings
from ._tasks import on_executors

if TYPE_CHECKING:
    from .._native import SummaryDict


# Beyond so many, warnings are only counted.
_MOST_WARNINGS: int = 20
_TABLE: str = "{table}"


def _plan(spark: SparkSession, settings: Settings, source: Name | Iterable[Name]) -> list[Piece]:
    names = [source] if isinstance(source, str | os.PathLike) else source
    pieces = plan(settings, names, partial(on_executors, spark))
    if not pieces:
        raise OptionError("no data file is named")
    return pieces


def build_index(
    spark: SparkSession, copybook: Copybook, source: Name | Iterable[Name], index: Name, **options: Any
) -> None:
    """Indexes files on the executors, into the folder `index`. A read with the same options then needs no pass."""
    _plan(spark, Settings.of(copybook, index=index, **options), source)


def to_parquet(
    spark: SparkSession,
    copybook: Copybook,
    source: Name | Iterable[Name],
    destination: Name,
    *,
    overwrite: bool = False,
    **options: Any,
) -> Summary:
    """Converts files to a folder of Parquet, with a file for each split. The options are those of the data source.

    With `{table}` in the destination, each of the tables that `cobol_layout.tables` gives has a folder of its own.
    A folder that holds files is refused unless `overwrite` is given, and is left as it was if the job fails.
    """
    settings, pattern = Settings.of(copybook, **options), os.fspath(destination)
    names: Sequence[str | None] = settings.conversion.native.table_names() if _TABLE in pattern else [None]
    places = {name: locate(pattern.replace(_TABLE, name or ""), settings.storage_options) for name in names}
    folders = {name: Folder(place, ".parquet", overwrite) for name, place in places.items()}
    for folder in folders.values():
        if not overwrite and folder.contents():
            raise FileExistsError(f"{folder.place.name} holds files already; give overwrite=True to replace them")
    pieces = _plan(spark, settings, source)
    copybooks = list(map(locate, settings.conversion.layout._native.files()))
    for folder in folders.values():
        folder.spare([piece.file.place for piece in pieces] + copybooks)
    warn(settings.conversion.native.notices())
    split_files = list({piece.file.place.name: piece.file for piece in pieces if piece.split}.values())
    if split_files and settings.conversion.setting("expect") is not None:
        on_executors(spark, partial(_require_expectations, settings), split_files)
    done: dict[str | None, list[tuple[Part, SummaryDict, list[str]]]] = {}
    try:
        for name, folder in folders.items():
            own = settings if name is None else replace(settings, conversion=settings.conversion.plus("table", name))
            # The rejects of all tasks are held to their limit together.
            own = replace(own, conversion=own.conversion.plus("max_rejects", "100%"))
            work = partial(_convert, own.for_files(count_files(pieces)), folder)
            done[name] = on_executors(spark, work, list(enumerate(pieces)))
        summary = total([outcome for _, outcome, _ in next(iter(done.values()))])
        settings.conversion.native.require_few_rejects(summary.records, summary.filtered_records, summary.bad_records)
        for name, folder in folders.items():
            folder.commit([part for part, _, _ in done[name]])
    except BaseException:
        for folder in folders.values():
            folder.abort()
        raise
    remarks = list(dict.fromkeys(remark for tasks in done.values() for _, _, own in tasks for remark in own))
    more = [f"and {len(remarks) - _MOST_WARNINGS} more warnings"] * (len(remarks) > _MOST_WARNINGS)
    passes = [[outcome for _, outcome, _ in tasks] for tasks in done.values()]
    warn(remarks[:_MOST_WARNINGS] + more + unmatched_rules(passes[0]))
    return total_of_tables(passes)


def _require_expectations(settings: Settings, file: File) -> None:
    """A pass that only counts. A task that has a whole file checks that itself."""
    with unchanged(file) as opened:
        settings.conversion.native.require_expectations(opened)


def _convert(settings: Settings, folder: Folder, task: tuple[int, Piece]) -> tuple[Part, SummaryDict, list[str]]:
    number, piece = task
    with (
        rejects_file(settings.rejects, piece.rejects_name, [piece.file.place]) as rejects,
        folder.stage(number, [piece.file.place]) as (part, write),
        piece.open() as opened,
    ):
        outcome, doubts = settings.conversion.native.to_parquet(opened, write, rejects)
    return part, outcome, doubts + [f"{opened.name}: {loss}" for loss in outcome["losses"]]
