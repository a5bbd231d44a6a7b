"""Data frames, made ready to give all their values through Arrow."""

from __future__ import annotations

import sys
from typing import Any

from ._conversion import ArrowStream


def exportable(table: object) -> ArrowStream:
    """A library is never imported for this: if the table is one of its frames, it has been already."""
    if not isinstance(table, ArrowStream):
        kind = type(table).__name__
        raise TypeError(f"{kind} is no Arrow stream; give a data frame, or a pyarrow.Table")
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    prepared: ArrowStream = table
    if pandas is not None and isinstance(table, pandas.DataFrame):
        # Arrow keeps an evenly spaced index as a note, and not as a column.
        named = [name for name in table.index.names if name is not None and name not in table.columns]
        prepared = table.reset_index(named) if named else table
    elif polars is not None and isinstance(table, polars.DataFrame):
        prepared = table.cast({name: _as_arrow_type(polars, kind) for name, kind in table.schema.items()})
    return prepared


def _as_arrow_type(polars: Any, kind: Any) -> Any:
    """polars exports its Null type with a buffer that Arrow's rules forbid. A null of any other type means the same.

    Arrow has no Int128, and the digits of one go to a number as exactly as it would.
    """
    if kind == getattr(polars, "Int128", None):
        return polars.String
    if isinstance(kind, polars.Struct):
        return polars.Struct({field.name: _as_arrow_type(polars, field.dtype) for field in kind.fields})
    if isinstance(kind, polars.List):
        return polars.List(_as_arrow_type(polars, kind.inner))
    if isinstance(kind, polars.Array):
        return polars.Array(_as_arrow_type(polars, kind.inner), kind.size)
    return polars.String if kind == polars.Null else kind
