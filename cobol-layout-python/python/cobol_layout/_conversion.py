"""A layout with its settings: all that reading or writing needs besides the data."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Protocol, TypeAlias, runtime_checkable

from . import _native
from ._errors import OptionError, warn
from ._layout import Layout
from ._options import Pairs, Value, pairs, positive
from ._output import Write
from ._places import Name, StorageOptions
from ._sources import Opened

Copybook: TypeAlias = "Name | Layout"

# A batch's records stay in a core's cache, and are still enough to be worth a call from Python.
_BATCH_BYTES: int = 1 << 20
_MOST_BATCH_ROWS: int = 8192


@runtime_checkable
class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...


#: An Arrow stream, or JSON Lines.
Prepared: TypeAlias = "ArrowStream | bytes"


def _exported(table: ArrowStream) -> object:
    """DuckDB starts its query as it exports it, and may read our own rows, which must not happen under a Rust call."""
    stream = table.__arrow_c_stream__()
    return SimpleNamespace(__arrow_c_stream__=lambda *_: stream)


@dataclass(frozen=True)
class Conversion:
    layout: Layout
    settings: Pairs

    @classmethod
    def of(cls, copybook: Copybook, options: Mapping[str, Value], storage_options: StorageOptions) -> Conversion:
        given = pairs(options)
        own = [pair for pair in given if pair[0] in _native.LAYOUT_OPTIONS]
        if isinstance(copybook, Layout):
            layout = copybook._under(own)
        else:
            lists = {name: [value for other, value in own if other == name] for name, _ in own}
            layout = Layout(copybook, storage_options=storage_options, **lists)
        return cls(layout, [pair for pair in given if pair not in own])

    @cached_property
    def native(self) -> _native.Converter:
        return _native.Converter(self.layout._native, self.settings)

    def __reduce__(self) -> tuple[type[Conversion], tuple[Any, ...]]:
        return Conversion, (self.layout, self.settings)

    def setting(self, name: str) -> str | None:
        """Its last value, whether it was given or is in the layout's `[job]`."""
        return dict(self.native.settings()).get(name)

    def plus(self, name: str, value: str) -> Conversion:
        return Conversion(self.layout, [*self.settings, (name, value)])

    def for_files(self, count: int) -> Conversion:
        """Each file's records are numbered from 1, so the keys of a table from several need the file too."""
        return self.plus("with", "file") if count > 1 and self.setting("table") is not None else self

    def after(self, outcomes: Sequence[_native.SummaryDict]) -> Conversion:
        """For the next file, with what is left of the limit."""
        limit = self.setting("limit")
        if limit is None:
            return self
        return self.plus("limit", str(int(limit) - sum(outcome["taken"] for outcome in outcomes)))

    @property
    def skips(self) -> bool:
        return self.setting("on_invalid") == "skip"

    def batch_size(self, given: int | str | None) -> int:
        if given is None:
            return min(_BATCH_BYTES // max(self.layout.record_length, 1) + 1, _MOST_BATCH_ROWS)
        return positive("batch_size", given)

    def check_rejects(self, rejects: object) -> None:
        if rejects is not None and not self.skips:
            raise OptionError('`rejects` needs on_invalid="skip"')

    def check_for_writing(self) -> None:
        for name in ("select", "where"):
            if name in dict(self.settings):
                raise OptionError(f"`{name}` is for reading records; writing stores every column that it is given")

    def write(
        self,
        rows: Prepared | Mapping[str, Prepared],
        records: Write,
        rejects: Write | None,
        base: Opened | None = None,
    ) -> _native.SummaryDict:
        def native(table: Prepared) -> object:
            return table if isinstance(table, bytes) else _exported(table)

        given = {name: native(table) for name, table in rows.items()} if isinstance(rows, Mapping) else native(rows)
        return self.native.write(given, records, rejects, base)

    def encode(self, table: ArrowStream) -> tuple[_native.Batch, _native.SummaryDict]:
        return self.native.encode(_exported(table))

    def compare_with_table(self, new: Layout, old: Opened, table: ArrowStream) -> tuple[list[_native.Batch], list[str]]:
        return self.native.compare_with_table(new._native, old, _exported(table))

    def batches(
        self,
        opened: Opened,
        batch_size: int,
        outcomes: list[_native.SummaryDict],
        projection: Sequence[int] | None = None,
        rejects: _native.Rejects | None = None,
    ) -> Iterator[_native.Batch]:
        """Those of one file or split, with its warnings. Its outcome is added to `outcomes`."""
        reader = self.native.read(opened, batch_size, projection, rejects)
        # An error comes after the rows before it, and has the same advice, so doubts wait for a second batch.
        yield from itertools.islice(reader, 2)
        warn(reader.doubts())
        yield from reader
        outcomes.append(reader.outcome())
        warn(f"{opened.name}: {loss}" for loss in outcomes[-1]["losses"])
