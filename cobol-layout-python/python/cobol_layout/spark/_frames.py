"""`read` and `decode`, which need no data source."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import pyarrow
from pyspark.sql.types import BinaryType, StringType, StructType

from .._columns import decoded, schema_of
from .._conversion import Conversion, Copybook
from .._errors import OptionError, warn
from .._places import Name, StorageOptions
from ._pieces import count_files
from ._scan import in_spark_types, plan_scan, scan, spark_schema
from ._settings import Settings
from ._tasks import frame_of, on_executors

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession


def read(spark: SparkSession, copybook: Copybook, source: Name | Iterable[Name], **options: Any) -> DataFrame:
    """The records of some files, with a partition for each split. The options are those of the data source."""
    settings = Settings.of(copybook, **options)
    names = [source] if isinstance(source, str | os.PathLike) else source
    pieces = plan_scan(settings, names, partial(on_executors, spark))
    if not pieces:
        raise OptionError("no data file is named")
    settings = settings.for_files(count_files(pieces))
    warn(settings.conversion.native.notices())
    return frame_of(spark, partial(scan, settings, None), pieces, spark_schema(settings.conversion))


def decode(
    frame: DataFrame,
    column: str,
    copybook: Copybook,
    *,
    batch_size: int | None = None,
    storage_options: StorageOptions = None,
    **options: Any,
) -> DataFrame:
    """The frame, with the fields of the records in a binary column in place of that column. It may be a stream.

    The options are those of `cobol_layout.decode`. An error counts the rows of its own partition, from 1.
    """
    conversion = Conversion.of(copybook, options, storage_options)
    own = in_spark_types(schema_of(conversion.native.decoder())).fields
    fields = frame.schema.fields
    position = _find(frame.schema, column, conversion)
    others = {field.name.lower() for index, field in enumerate(fields) if index != position}
    for field in own:
        if field.name == "_number":
            raise OptionError("`_number` would start anew in each partition; keep a column of the messages instead")
        if field.name.lower() in others:
            raise OptionError(f"the frame has a column {field.name} already; rename or drop it first")
    warn(conversion.native.notices())
    schema = StructType([*fields[:position], *own, *fields[position + 1 :]])
    work = partial(_decode, conversion, conversion.batch_size(batch_size), position, schema.names)
    # Spark 3.5 would take a dot in a column's name for a path.
    return frame.toDF(*(f"c{index}" for index in range(len(fields)))).mapInArrow(work, schema)


def _find(schema: StructType, column: str, conversion: Conversion) -> int:
    names = schema.names if column in schema.names else [name.lower() for name in schema.names]
    wanted = column if column in schema.names else column.lower()
    if names.count(wanted) != 1:
        raise OptionError(f"the frame must have one column {column}; it has {', '.join(schema.names)}")
    kind = schema[names.index(wanted)].dataType
    if not isinstance(kind, (BinaryType, StringType) if conversion.setting("saved_as") == "utf-8" else BinaryType):
        raise OptionError(
            f"{column} is {kind.simpleString()}, and records are binary. Use unhex or unbase64 if it is such text; or "
            "give saved_as, with the encoding that the records had"
        )
    return names.index(wanted)


def _decode(
    conversion: Conversion, batch_size: int, position: int, names: list[str], batches: Iterable[pyarrow.RecordBatch]
) -> Iterator[pyarrow.RecordBatch]:
    decoder = conversion.native.decoder()
    for batch in batches:
        start = 0
        for rows in decoded(decoder, batch.column(position), batch_size):
            kept = batch.slice(start, rows.num_rows).columns
            yield pyarrow.RecordBatch.from_arrays([*kept[:position], *rows.columns, *kept[position + 1 :]], names)
            start += rows.num_rows
    warn(decoder.outcome()["losses"])
