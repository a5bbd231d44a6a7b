"""A job's options, resolved on the driver."""

from __future__ import annotations

import ast
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from .._conversion import Conversion
from .._errors import OptionError
from .._layout import Layout
from .._native import LAYOUT_OPTIONS
from .._options import REPEATS, positive
from .._places import Name, Place, StorageOptions, locate

SPLIT_BYTES: int = 128 << 20
# What CREATE TABLE adds to the user's options. It also repeats each of those as `option.NAME`.
_TABLE_PROPERTIES: frozenset[str] = frozenset(
    {"collation", "comment", "external", "is_managed_location", "location", "option", "owner", "provider", "table_type"}
)


@dataclass(frozen=True)
class Settings:
    conversion: Conversion
    storage_options: StorageOptions
    split_bytes: int
    batch_size: int
    #: Folders.
    index: Place | None
    rejects: Place | None

    @classmethod
    def of(
        cls,
        copybook: Name | Layout,
        *,
        storage_options: StorageOptions = None,
        split_bytes: int | str = SPLIT_BYTES,
        batch_size: int | str | None = None,
        index: Name | None = None,
        rejects: Name | None = None,
        **options: Any,
    ) -> Settings:
        # Spark gives each task one core.
        conversion = Conversion.of(copybook, {"threads": 1} | options, storage_options)
        conversion.check_rejects(rejects)
        if conversion.setting("limit") is not None:
            raise OptionError("`limit` would hold for each task; use the frame's own limit()")
        # So that a wrong option fails here, and not in every task.
        conversion.native.empty()
        sizes = positive("split_bytes", split_bytes), conversion.batch_size(batch_size)
        kept = [None if name is None else locate(name, storage_options) for name in (index, rejects)]
        return cls(conversion, storage_options, *sizes, kept[0], kept[1])

    def for_files(self, count: int) -> Settings:
        return replace(self, conversion=self.conversion.for_files(count))


def from_strings(given: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """A data source's options, and the paths among them."""
    options: dict[str, Any] = {name.lower().replace("-", "_"): value for name, value in given.items()}
    path = options.pop("path", None) or options.get("location")
    paths = [*filter(None, [path]), *json.loads(options.pop("paths", "[]"))]
    options = {name: value for name, value in options.items() if name.split(".")[0] not in _TABLE_PROPERTIES}
    if not paths:
        raise OptionError("give a path to load() or save()")
    for name, value in options.items():
        if name == "storage_options":
            options[name] = _literal(name, value, dict)
        elif REPEATS.get(name.removesuffix("_")) and value and value.lstrip().startswith("["):
            options[name] = _literal(name, value, list)
    path, text = options.pop("copybook", None), options.pop("copybook_text", None)
    if (path is None) == (text is None):
        raise OptionError("give one of the options `copybook` and `copybook_text`")
    if text is not None:
        own = {name: options.pop(name) for name in list(options) if name in LAYOUT_OPTIONS}
        return Settings.of(Layout.from_text(text, **own), **options), paths
    return Settings.of(path, **options), paths


def _literal(name: str, text: str, kind: type) -> Any:
    """Spark's options are strings: JSON, or what pyspark makes of a Python list or dict."""
    for parse in (json.loads, ast.literal_eval):
        try:
            value = parse(text.strip())
        except (ValueError, SyntaxError):
            continue
        if isinstance(value, kind):
            return value
    raise OptionError(f"`{name}` is no {kind.__name__}; write it as JSON")
