"""`write`."""

from __future__ import annotations

import datetime
import decimal
import json
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from typing import TypeAlias

from ._conversion import ArrowStream, Conversion, Copybook, Prepared
from ._errors import OptionError, warn
from ._frames import exportable
from ._options import Value
from ._output import Destination, outputs, target
from ._places import Place, StorageOptions
from ._sources import Source, inputs
from ._summary import Summary, total

Table: TypeAlias = "ArrowStream | Sequence[Mapping[str, object]]"


def write(
    copybook: Copybook,
    table: Table | Mapping[str, Table],
    destination: Destination,
    *,
    base: Source | None = None,
    rejects: Destination | None = None,
    storage_options: StorageOptions = None,
    **options: Value,
) -> Summary:
    """Writes rows as records: a pyarrow, polars, pandas or DuckDB table, any other Arrow stream, or a list of dicts.

    A dict of those, as `tables` gives, is joined by its keys. With `base`, the file that the rows came from, each byte
    that they do not change is kept.
    A value that would not read back equal raises `DataError`, unless `round`, `truncate` or `on_invalid` allows it.
    Each kind of change gives a `DataWarning`, or an error under `strict=True`.
    Skipped rows go to `rejects`, as Parquet, or from a list as JSON Lines.
    A path or URL gets its file only once that is complete.
    """
    rows = {name: _prepared(own) for name, own in table.items()} if isinstance(table, Mapping) else _prepared(table)
    conversion = Conversion.of(copybook, options, storage_options)
    conversion.check_for_writing()
    conversion.check_rejects(rejects)
    bases = [] if base is None else inputs(base, storage_options)
    if base is not None and len(bases) != 1:
        raise OptionError(f"`base` is one file, and this is {len(bases)}")
    records = target(destination, storage_options)
    kept = None if rejects is None else target(rejects, storage_options)
    if isinstance(records, Place) and isinstance(kept, Place) and records.path == kept.path:
        raise OptionError("the records and the rejects cannot go to one file")
    with (
        outputs([records] if kept is None else [records, kept]) as [write_records, *others],
        bases[0].open() if bases else nullcontext() as opened,
    ):
        outcome = conversion.write(rows, write_records, others[0] if others else None, opened)
        warn(outcome["losses"])
    return total([outcome])


def _prepared(table: Table) -> Prepared:
    if not isinstance(table, list | tuple):
        return exportable(table)
    return "".join(json.dumps(row, default=_as_json, allow_nan=False) + "\n" for row in table).encode()


def _as_json(value: object) -> object:
    """A field takes each of these as a string, with every digit."""
    if isinstance(value, decimal.Decimal):
        return str(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, bytes | bytearray):
        return value.hex()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"no field takes a {type(value).__name__}")
