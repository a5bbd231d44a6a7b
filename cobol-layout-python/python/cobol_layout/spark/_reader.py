"""Reading: a partition is a split, and gives Arrow batches."""

from __future__ import annotations

import pickle
from collections.abc import Iterator

import pyarrow
from pyspark.sql.datasource import DataSourceReader, InputPartition
from pyspark.sql.types import StructType

from .._conversion import Conversion
from .._errors import OptionError
from ._scan import scan, spark_schema
from ._settings import Settings


def _projection(conversion: Conversion, schema: StructType) -> list[int] | None:
    """A user's own schema may choose among the columns. Spark would misread other types."""
    own = spark_schema(conversion)
    if schema == own:
        return None
    for field in schema:
        if field.name not in own.names or own[field.name].dataType != field.dataType:
            raise OptionError(f"the copybook has no column {field.simpleString()}; give no schema, and cast afterwards")
    return [own.names.index(name) for name in schema.names]


class Reader(DataSourceReader):
    def __init__(self, settings: Settings, pieces: bytes, schema: StructType) -> None:
        self.settings, self.projection = settings, _projection(settings.conversion, schema)
        self.pieces = pieces

    def partitions(self) -> list[InputPartition]:
        return [InputPartition(piece) for piece in pickle.loads(self.pieces)]

    def read(self, partition: InputPartition) -> Iterator[pyarrow.RecordBatch]:
        return scan(self.settings, self.projection, partition.value)
