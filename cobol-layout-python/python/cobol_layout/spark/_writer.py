"""Writing: a file of records for each partition."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow
from pyspark import TaskContext
from pyspark.sql.datasource import DataSourceArrowWriter, WriterCommitMessage
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import StructType

from .._errors import DataError, OptionError, warn
from .._places import locate
from ._commit import Folder, Part
from ._rejects import rejects_file
from ._settings import Settings
from ._times import in_local_time, without_zones


@dataclass
class Written(WriterCommitMessage):
    part: Part
    is_empty: bool


class Writer(DataSourceArrowWriter):
    def __init__(self, settings: Settings, paths: list[str], schema: StructType, overwrite: bool) -> None:
        if len(paths) != 1:
            raise OptionError("give one folder to save()")
        settings.conversion.check_for_writing()
        self.settings, self.schema = settings, to_arrow_schema(without_zones(schema))
        self.folder = Folder(locate(paths[0], settings.storage_options), ".dat", overwrite)
        self.folder.spare(map(locate, settings.conversion.layout._native.files()))
        # So that a column that has no field fails here, and not in every task.
        settings.conversion.write(pyarrow.RecordBatchReader.from_batches(self.schema, []), len, None)

    def write(self, iterator: Iterator[pyarrow.RecordBatch]) -> Written:
        iterator = map(in_local_time, iterator)
        context, first = TaskContext.get(), list(itertools.islice(iterator, 1))
        number = context.partitionId() if context else 0
        schema = first[0].schema if first else self.schema
        batches = pyarrow.RecordBatchReader.from_batches(schema, itertools.chain(first, iterator))
        with (
            rejects_file(self.settings.rejects, f"part-{number:05}-{self.folder.job}.parquet") as rejects,
            self.folder.stage(number) as (part, write),
        ):
            try:
                outcome = self.settings.conversion.write(batches, write, rejects)
            except DataError as error:
                raise DataError(error.reason, f"partition {number}", error.record, None, error.field) from None
        warn(f"partition {number}: {loss}" for loss in outcome["losses"])
        return Written(part, outcome["records"] == outcome["bad_records"])

    def commit(self, messages: list[WriterCommitMessage | None]) -> None:
        written = [message for message in messages if isinstance(message, Written)]
        # A folder with no file could not be read back.
        self.folder.commit([each.part for each in [each for each in written if not each.is_empty] or written[:1]])

    def abort(self, messages: list[WriterCommitMessage | None]) -> None:
        self.folder.abort()
