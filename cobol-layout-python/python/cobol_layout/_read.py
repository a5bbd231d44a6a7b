"""`read`, and the rows that it gives."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from . import _native
from ._conversion import Conversion, Copybook
from ._errors import OptionError, warn
from ._layout import Layout
from ._options import Value
from ._output import Destination, Target, output, target
from ._places import Local, Place, StorageOptions
from ._sources import Current, Input, Source, Stream, inputs
from ._summary import Summary, total, unmatched_rules

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow


def read(
    copybook: Copybook,
    source: Source | Iterable[Source],
    *,
    batch_size: int | None = None,
    rejects: Destination | None = None,
    storage_options: StorageOptions = None,
    **options: Value,
) -> Rows:
    """The records of some files, decoded as they are asked for.

    `copybook` is a path, a URL, a .toml settings file or a `Layout`. `source` is a path, a glob, a folder, a URL,
    bytes, a binary file object, or a list of those; compression is recognised. `options` are the command's flags, such
    as `framing="rdw"`, `when=[...]`, `select=[...]` and `with_=["number"]`. With `on_invalid="skip"`, `rejects` gets
    the records that are left out. `storage_options` go to fsspec.
    """
    conversion, found = Conversion.of(copybook, options, storage_options), inputs(source, storage_options)
    conversion = conversion.for_files(len(found))
    conversion.check_rejects(rejects)
    kept = None if rejects is None else target(rejects, storage_options)
    if isinstance(kept, Place) and any(isinstance(one, Current) and _is_same(one.place, kept) for one in found):
        raise OptionError(f"{kept.name} is also an input, and will not be overwritten; choose another name")
    rows = Rows(conversion, found, conversion.batch_size(batch_size), kept)
    warn(conversion.native.notices())
    return rows


def _is_same(first: Place, second: Place) -> bool:
    if isinstance(first, Local) and isinstance(second, Local):
        return second.exists() and os.path.samefile(first.path, second.path)
    return first.name == second.name and first.path == second.path


class Rows:
    """An Arrow stream, and an iterable of dicts. It holds no data: each use reads the files again."""

    def __init__(self, conversion: Conversion, found: Sequence[Input], batch_size: int, rejects: Target | None) -> None:
        self._conversion, self._inputs, self._batch_size, self._rejects = conversion, found, batch_size, rejects
        self._empty = conversion.native.empty()
        #: What the last complete pass found; None before the first.
        self.summary: Summary | None = None

    @property
    def layout(self) -> Layout:
        return self._conversion.layout

    @property
    def columns(self) -> list[str]:
        """The names of the top-level columns."""
        return self._empty.columns()

    def _batches(self, projection: Sequence[int] | None = None) -> Iterator[_native.Batch]:
        outcomes: list[_native.SummaryDict] = []
        names: set[str] = set()
        with ExitStack() as stack:
            rejects = None
            if self._rejects is not None:
                places = [one.place for one in self._inputs if isinstance(one, Current)]
                rejects = self._conversion.native.rejects(stack.enter_context(output(self._rejects, places)))
            for one in self._inputs:
                with one.open() as opened:
                    if opened.name in names and self._conversion.setting("table") is not None:
                        raise OptionError(
                            f"two inputs are called {opened.name}, so the keys of their rows would repeat"
                        )
                    names.add(opened.name)
                    conversion = self._conversion.after(outcomes)
                    if len(self._inputs) > 1:
                        conversion = conversion.plus("max_rejects", "100%")
                    yield from conversion.batches(opened, self._batch_size, outcomes, projection, rejects)
            summary = total(outcomes)
            self._conversion.native.require_few_rejects(summary.records, summary.filtered_records, summary.bad_records)
            if rejects is not None:
                rejects.finish()
        self.summary = summary
        warn(unmatched_rules(outcomes))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for batch in self._batches():
            yield from batch.dicts()

    def __arrow_c_schema__(self) -> object:
        return self._empty.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        batches = self._batches()
        # Only an error's words can cross a stream. Wrong options mostly fail at once, so they can be raised here.
        # But DuckDB opens streams that it never reads, which must not use up a pipe or start a file.
        is_harmless = self._rejects is None and not any(isinstance(one, Stream) for one in self._inputs)
        first = list(itertools.islice(batches, 2 if is_harmless else 0))
        return self._empty.stream(itertools.chain(first, batches))

    def to_arrow(self) -> pyarrow.Table:
        """As `pyarrow.table(rows)`, but bad data raises this package's own exceptions."""
        import pyarrow

        return pyarrow.Table.from_batches(map(pyarrow.record_batch, self._batches()), pyarrow.schema(self))

    def to_polars(self) -> polars.DataFrame:
        """As `polars.DataFrame(rows)`, but bad data raises this package's own exceptions."""
        import polars

        return polars.concat([polars.DataFrame(batch) for batch in (self._empty, *self._batches())], rechunk=False)

    def to_pandas(self) -> pandas.DataFrame:
        """With Arrow's types. pandas' own would make floats of an integer column that has a null."""
        import pandas

        frame: pandas.DataFrame = self.to_arrow().to_pandas(types_mapper=pandas.ArrowDtype)
        return frame

    def __repr__(self) -> str:
        return f"<cobol_layout.Rows: {', '.join(self.columns)}>"
