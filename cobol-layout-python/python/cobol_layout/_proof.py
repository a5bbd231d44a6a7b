"""`check` and `compare`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from . import _native
from ._conversion import ArrowStream, Conversion, Copybook
from ._errors import OptionError, warn
from ._frames import exportable
from ._layout import Layout, _parse, _restore, _wrap
from ._options import Value, pairs
from ._places import StorageOptions
from ._read import Rows
from ._sources import Input, Source, inputs
from ._summary import unmatched_rules


def check(
    copybook: Copybook, source: Source | Iterable[Source], *, storage_options: StorageOptions = None, **options: Value
) -> dict[str, Any]:
    """Reads every value, and gives the report that the command's `--report` writes. Look at its `"ok"`.

    The arguments are those of `read`, such as `expect=["COUNT(*) = 5"]` and `sum=["AMOUNT"]`. Bad data raises nothing,
    and its likely causes are warnings.
    """
    conversion, report = Conversion.of(copybook, options, storage_options), _native.Report()
    outcomes: list[_native.SummaryDict] = []
    for one in inputs(source, storage_options):
        with one.open() as opened:
            outcome, causes = conversion.after(outcomes).native.check(opened, report)
        outcomes.append(outcome)
        warn(causes)
    warn(unmatched_rules(outcomes))
    found: dict[str, Any] = json.loads(report.json())
    return found


def compare(
    copybook: Copybook,
    old: Source,
    new: Source | ArrowStream,
    *,
    into: Copybook | None = None,
    set: Mapping[str, Value] | Sequence[str] = (),
    storage_options: StorageOptions = None,
    **options: Value,
) -> Rows:
    """A row for each difference between two files, and none if they are the same. The rows are held in memory.

    `options` describe the old file, and have `key`, `ignore` and `tolerance`. `into` is the new file's copybook, and
    `set` has the options in which it differs, as in `set={"dialect": "gnucobol"}`. By its extension, the new file can
    also be JSON Lines, CSV or Parquet. A data frame, or any other Arrow stream, can stand in its place.
    """
    conversion = Conversion.of(copybook, options, storage_options)
    target = _target(conversion.layout, into, _changes(set), storage_options)
    with _one(old, storage_options).open() as first:
        if isinstance(new, ArrowStream):
            batches, remarks = conversion.compare_with_table(target, first, exportable(new))
        else:
            with _one(new, storage_options).open() as second:
                batches, remarks = conversion.native.compare(target._native, first, second)
    warn(remarks + conversion.native.notices())
    return _Differences(conversion, batches)


def _one(source: Source, storage_options: StorageOptions) -> Input:
    found = inputs(source, storage_options)
    if len(found) != 1:
        raise OptionError(f"each side of a comparison is one file, and this is {len(found)}")
    return found[0]


def _changes(given: Mapping[str, Value] | Sequence[str]) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        return pairs(given)
    words = [change.partition("=") for change in ([given] if isinstance(given, str) else given)]
    return [(name.strip(), value if equals else "true") for name, equals, value in words]


def _target(
    source: Layout, into: Copybook | None, changes: list[tuple[str, str]], storage_options: StorageOptions
) -> Layout:
    if into is not None and not isinstance(into, Layout):
        if not os.fspath(into).lower().endswith(".toml"):
            return _wrap(_parse(into, source._native.changed_options(changes), storage_options))
        # Settings say all there is to say of their file.
        into = Layout(into)
    base = (into or source)._native
    return _restore(base.sources(), base.changed_options(changes))


class _Differences(Rows):
    def __init__(self, conversion: Conversion, batches: list[_native.Batch]) -> None:
        super().__init__(conversion, [], 1, None)
        self._found, self._empty = batches, batches[0].without_rows()

    def _batches(self, projection: Sequence[int] | None = None) -> Iterator[_native.Batch]:
        return iter(self._found)
