"""What `read` and the data source share: a job's pieces, its schema, and the batches of one piece."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

import pyarrow
from pyspark.sql.pandas.types import from_arrow_schema

from .._conversion import Conversion
from .._places import Name
from ._index import Map, plan
from ._pieces import Piece
from ._rejects import rejects_file
from ._settings import Settings
from ._threads import on_threads

if TYPE_CHECKING:
    from pyspark.sql.types import StructType

    from .._native import SummaryDict


def plan_scan(settings: Settings, names: Iterable[Name], run: Map = on_threads) -> list[Piece]:
    if settings.conversion.setting("expect") is not None:
        # No task could hold a part of a file to its totals.
        settings = replace(settings, split_bytes=2**63)
    return plan(settings, names, run)


def in_spark_types(schema: pyarrow.Schema) -> StructType:
    return from_arrow_schema(schema, prefer_timestamp_ntz=True)


def spark_schema(conversion: Conversion) -> StructType:
    return in_spark_types(pyarrow.schema(conversion.native.empty()))


def scan(settings: Settings, projection: Sequence[int] | None, piece: Piece) -> Iterator[pyarrow.RecordBatch]:
    conversion = settings.conversion
    with ExitStack() as stack:
        write = stack.enter_context(rejects_file(settings.rejects, piece.rejects_name, [piece.file.place]))
        rejects = None if write is None else conversion.native.rejects(write)
        opened = stack.enter_context(piece.open())
        outcomes: list[SummaryDict] = []
        batches = conversion.batches(opened, settings.batch_size, outcomes, projection, rejects)
        yield from map(pyarrow.record_batch, batches)
        if rejects is not None and outcomes[0]["bad_records"]:
            rejects.finish()
