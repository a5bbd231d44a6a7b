"""Spark's `timestamp` is an instant, and a record has no time zone. It is written as the session shows it."""

from __future__ import annotations

import pyarrow
import pyarrow.compute
from pyspark.sql.types import ArrayType, DataType, StructField, StructType, TimestampNTZType, TimestampType


def without_zones(schema: StructType) -> StructType:
    def plain(kind: DataType) -> DataType:
        if isinstance(kind, StructType):
            return without_zones(kind)
        if isinstance(kind, ArrayType):
            return ArrayType(plain(kind.elementType), kind.containsNull)
        return TimestampNTZType() if isinstance(kind, TimestampType) else kind

    return StructType([StructField(field.name, plain(field.dataType), field.nullable) for field in schema])


def in_local_time(batch: pyarrow.RecordBatch) -> pyarrow.RecordBatch:
    """Spark gives each such column the session's zone."""
    return pyarrow.RecordBatch.from_arrays(list(map(_local, batch.columns)), batch.schema.names)


def _has_zone(kind: pyarrow.DataType) -> bool:
    if pyarrow.types.is_timestamp(kind):
        return kind.tz is not None
    return any(_has_zone(kind.field(index).type) for index in range(kind.num_fields))


def _local(array: pyarrow.Array) -> pyarrow.Array:
    if not _has_zone(array.type):
        return array
    if pyarrow.types.is_struct(array.type):
        members = [_local(member) for member in array.flatten()]
        return pyarrow.StructArray.from_arrays(members, [field.name for field in array.type], mask=array.is_null())
    if pyarrow.types.is_list(array.type):
        return pyarrow.ListArray.from_arrays(array.offsets, _local(array.values), mask=array.is_null())
    return pyarrow.compute.local_timestamp(array) if pyarrow.types.is_timestamp(array.type) else array
