"""Spark's `timestamp` is an instant, and a record has no time zone. It is written as the session shows it."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pyarrow
import pyarrow.compute
from pyspark.sql.types import ArrayType, DataType, StructField, StructType, TimestampNTZType, TimestampType

# Java's short names, which Spark takes.
_SHORT_ZONES: dict[str, str] = {
    "ACT": "Australia/Darwin", "AET": "Australia/Sydney", "AGT": "America/Argentina/Buenos_Aires",
    "ART": "Africa/Cairo", "AST": "America/Anchorage", "BET": "America/Sao_Paulo", "BST": "Asia/Dhaka",
    "CAT": "Africa/Harare", "CNT": "America/St_Johns", "CST": "America/Chicago", "CTT": "Asia/Shanghai",
    "EAT": "Africa/Addis_Ababa", "ECT": "Europe/Paris", "EST": "-05:00", "HST": "-10:00",
    "IET": "America/Indiana/Indianapolis", "IST": "Asia/Kolkata", "JST": "Asia/Tokyo", "MIT": "Pacific/Apia",
    "MST": "-07:00", "NET": "Asia/Yerevan", "NST": "Pacific/Auckland", "PLT": "Asia/Karachi",
    "PNT": "America/Phoenix", "PRT": "America/Puerto_Rico", "PST": "America/Los_Angeles",
    "SST": "Pacific/Guadalcanal", "VST": "Asia/Ho_Chi_Minh", "Z": "+0", "UT": "+0", "UTC": "+0", "GMT": "+0",
}  # fmt: skip
_OFFSET: re.Pattern[str] = re.compile(r"(?:GMT|UTC|UT)?([+-])(\d\d?)(?::?(\d\d?))?(?::?(\d\d))?")

_SECOND: int = 10**6
# The start of 2037. pyarrow has only the changes that a zone's file lists, and not the rule that goes on from them.
_END_OF_LISTS: int = 2_114_380_800 * _SECOND
# The calendar repeats after 400 years.
_CYCLE_SECONDS: int = 146_097 * 86_400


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
    return _clock_times(array) if pyarrow.types.is_timestamp(array.type) else array


def _clock_times(instants: pyarrow.Array) -> pyarrow.Array:
    compute, plain = pyarrow.compute, pyarrow.timestamp("us")
    zone = _SHORT_ZONES.get(instants.type.tz, instants.type.tz)
    micros = instants.cast(pyarrow.timestamp("us", instants.type.tz)).cast(pyarrow.int64())
    if offset := _OFFSET.fullmatch(zone):
        hours, minutes, seconds = (int(part or 0) for part in offset.groups()[1:])
        return compute.add(micros, int(f"{offset[1]}{3600 * hours + 60 * minutes + seconds}") * _SECOND).cast(plain)

    listed = compute.local_timestamp(micros.cast(pyarrow.timestamp("us", zone)))
    is_late = compute.greater_equal(micros, _END_OF_LISTS)
    late = compute.unique(micros.filter(is_late))
    if not len(late):
        return listed
    rules = ZoneInfo(zone)
    shifted = pyarrow.array([time + _late_offset(rules, time // _SECOND) for time in late.to_pylist()], plain)
    return compute.if_else(is_late, shifted.take(compute.index_in(micros, late)), listed)


def _late_offset(zone: ZoneInfo, seconds: int) -> int:
    """In microseconds. Python has no year 10000, which the last hours of 9999 can be in."""
    first = _END_OF_LISTS // _SECOND + _CYCLE_SECONDS
    same_day = seconds if seconds < first else first + (seconds - first) % _CYCLE_SECONDS
    return (datetime.fromtimestamp(same_day, zone).utcoffset() or timedelta()) // timedelta(microseconds=1)
