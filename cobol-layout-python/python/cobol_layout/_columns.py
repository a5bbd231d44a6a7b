"""`decode` and `encode`: records as the values of a binary column. They need pyarrow."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import _native
from ._conversion import ArrowStream, Conversion, Copybook
from ._errors import warn
from ._frames import exportable
from ._options import Value
from ._places import StorageOptions

if TYPE_CHECKING:
    import pyarrow


def decode(
    copybook: Copybook,
    column: Any,
    *,
    batch_size: int | None = None,
    storage_options: StorageOptions = None,
    **options: Value,
) -> pyarrow.Table:
    """A row for each value of a binary column: a pyarrow array, a polars or pandas series, or a list of bytes.

    A null gives a row of nulls, and so does a record that `on_invalid="skip"` leaves out. A short record's missing
    items are blank, or zero if they are binary. A `DataError` has the row, from 1, as its `record`.
    """
    import pyarrow

    conversion = Conversion.of(copybook, options, storage_options)
    decoder, size = conversion.native.decoder(), conversion.batch_size(batch_size)
    warn(conversion.native.notices())
    batches = [batch for chunk in _chunks(column) for batch in decoded(decoder, chunk, size)]
    warn(decoder.outcome()["losses"])
    return pyarrow.Table.from_batches(batches, None if batches else schema_of(decoder))


def encode(
    copybook: Copybook, table: ArrowStream, *, storage_options: StorageOptions = None, **options: Value
) -> pyarrow.Array:
    """The reverse of `decode`: a binary array with a record for each row, stored as `write` does.

    A row that is all nulls gives a null, and so does one that `on_invalid="skip"` leaves out.
    """
    import pyarrow

    conversion = Conversion.of(copybook, options, storage_options)
    conversion.check_for_writing()
    values, outcome = conversion.encode(exportable(table))
    warn(outcome["losses"])
    return pyarrow.record_batch(values).column(0)


def decoded(decoder: _native.Decoder, chunk: pyarrow.Array, batch_size: int) -> Iterator[pyarrow.RecordBatch]:
    import pyarrow

    if pyarrow.types.is_dictionary(chunk.type):
        chunk = chunk.dictionary_decode()
    if chunk.type in (pyarrow.large_string(), pyarrow.string_view()):
        chunk = chunk.cast(pyarrow.string())
    for start in range(0, len(chunk), batch_size):
        yield pyarrow.record_batch(decoder.decode(chunk.slice(start, batch_size)))


def schema_of(decoder: _native.Decoder) -> pyarrow.Schema:
    import pyarrow

    return pyarrow.schema(decoder.decode(pyarrow.nulls(0)))


def _chunks(column: Any) -> list[pyarrow.Array]:
    import pyarrow

    if isinstance(column, bytes | bytearray | str):
        raise TypeError("give a column of records, such as [message]; for a whole file's bytes, use read")
    # pandas gives its own series as a stream only by way of pyarrow's array.
    is_stream = hasattr(column, "__arrow_c_stream__") and not hasattr(column, "iloc")
    # Guessing a list's type takes longer than decoding a message.
    is_bytes = isinstance(column, list) and bool(column) and all(type(value) is bytes for value in column)
    kind = pyarrow.large_binary() if is_bytes else None
    whole = pyarrow.chunked_array(column) if is_stream else pyarrow.array(column, kind)
    return list(whole.chunks) if isinstance(whole, pyarrow.ChunkedArray) else [whole]
