"""`write`."""

from __future__ import annotations

from ._conversion import ArrowStream, Conversion, Copybook
from ._errors import OptionError, warn
from ._frames import exportable
from ._options import Value
from ._output import Destination, outputs, target
from ._places import Place, StorageOptions
from ._summary import Summary, total


def write(
    copybook: Copybook,
    table: ArrowStream,
    destination: Destination,
    *,
    rejects: Destination | None = None,
    storage_options: StorageOptions = None,
    **options: Value,
) -> Summary:
    """Writes the rows of a pyarrow, polars, pandas or DuckDB table, or any other Arrow stream, as records.

    A value that would not read back equal raises `DataError`, unless `round`, `truncate` or `on_invalid` allows it.
    Each kind of change gives a `DataWarning`, or an error under `strict=True`.
    Skipped rows go to `rejects`, as Parquet. A path or URL gets its file only once that is complete.
    """
    table = exportable(table)
    conversion = Conversion.of(copybook, options, storage_options)
    conversion.check_for_writing()
    conversion.check_rejects(rejects)
    records = target(destination, storage_options)
    kept = None if rejects is None else target(rejects, storage_options)
    if isinstance(records, Place) and isinstance(kept, Place) and records.path == kept.path:
        raise OptionError("the records and the rejects cannot go to one file")
    with outputs([records] if kept is None else [records, kept]) as [write_records, *others]:
        outcome = conversion.write(table, write_records, others[0] if others else None)
        warn(outcome["losses"])
    return total([outcome])
