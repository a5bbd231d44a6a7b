"""A lazy polars scan."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ._conversion import Copybook
from ._read import read
from ._sources import Source

if TYPE_CHECKING:
    import polars


def scan_polars(copybook: Copybook, source: Source | Iterable[Source], **options: Any) -> polars.LazyFrame:
    """A lazy frame that decodes only the columns in use. The arguments are those of `read`."""
    import polars
    from polars.io.plugins import register_io_source

    rows = read(copybook, source, **options)
    empty = polars.DataFrame(rows._empty)

    def frames(
        columns: list[str] | None, predicate: polars.Expr | None, most: int | None, _batch_size: int | None
    ) -> Iterator[polars.DataFrame]:
        wanted = (rows.columns if columns is None else columns) or rows.columns[:1]
        needed = {*wanted, *([] if predicate is None else predicate.meta.root_names())}
        projection = [index for index, name in enumerate(rows.columns) if name in needed]
        yield empty.select(wanted)
        # Which records are skipped must not depend on the query.
        for batch in rows._batches(None if rows._conversion.skips else projection):
            frame = polars.DataFrame(batch)
            if most is not None:
                frame = frame.head(most)
                most -= frame.height
            yield (frame if predicate is None else frame.filter(predicate)).select(wanted)
            if most == 0:
                return

    return register_io_source(frames, schema=empty.schema)
