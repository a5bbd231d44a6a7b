"""`tables` and `schema`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ._conversion import Conversion, Copybook
from ._options import Value
from ._places import StorageOptions
from ._read import Rows, read
from ._sources import Source


def tables(
    copybook: Copybook, source: Source | Iterable[Source], *, storage_options: StorageOptions = None, **options: Any
) -> dict[str, Rows]:
    """Flat tables that join, by name: one for each record type, and one for each OCCURS.

    The arguments are those of `read`. Each table reads the source by itself, and comes after those that it refers to.
    """
    if isinstance(source, Iterator) and not hasattr(source, "read"):
        source = list(source)
    own = {name: value for name, value in options.items() if name not in ("batch_size", "rejects")}
    names = Conversion.of(copybook, own, storage_options).native.table_names()
    return {name: read(copybook, source, storage_options=storage_options, table=name, **options) for name in names}


def schema(
    copybook: Copybook, target: str, *, tables: bool = False, storage_options: StorageOptions = None, **options: Value
) -> str:
    """The schema of the rows that these options give, for postgres, duckdb, spark or json-schema; or structs for rust.

    With `tables`, it is that of all the tables, with their keys.
    """
    return Conversion.of(copybook, options, storage_options).native.schema(target, tables)
