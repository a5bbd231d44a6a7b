"""A parsed copybook, and what is in it."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import _native
from ._errors import CopybookError, warn
from ._options import Pairs, Value, pairs
from ._places import Local, Name, StorageOptions, locate


@dataclass(frozen=True)
class Item:
    """A field or a group. Its offset and length are for the first occurrence, with every table full."""

    name: str
    level: int
    offset: int
    length: int
    picture: str | None = None
    usage: str | None = None
    digits: int | None = None
    scale: int | None = None
    signed: bool | None = None
    occurs: int | None = None
    occurs_min: int | None = None
    depending_on: str | None = None
    redefines: str | None = None
    #: The names of its level 88s.
    conditions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Record:
    """An 01, with its items flat and in source order."""

    name: str
    length: int
    items: tuple[Item, ...]


class Layout:
    """A copybook under some options. It pickles with its COPY members, and then needs no file."""

    def __init__(self, copybook: Name, *, storage_options: StorageOptions = None, **options: Value) -> None:
        """Reads a copybook from a path or URL, or a .toml settings file from a path."""
        self._native = _parse(copybook, pairs(options), storage_options)
        warn(self._native.warnings())

    @classmethod
    def from_text(cls, text: str | bytes, **options: Value) -> Layout:
        """Parses a copybook's text."""
        layout = _restore((text.encode() if isinstance(text, str) else text, [], {}, {}), pairs(options))
        warn(layout._native.warnings())
        return layout

    @cached_property
    def records(self) -> tuple[Record, ...]:
        """Its 01s."""

        def item(facts: dict[str, Any]) -> Item:
            return Item(conditions=tuple(facts.pop("conditions", ())), **facts)

        records = json.loads(self._native.json())["records"]
        return tuple(Record(each["name"], each["length"], tuple(map(item, each["items"]))) for each in records)

    @property
    def record_length(self) -> int:
        """In bytes, of the longest record with every table full."""
        return self._native.record_len()

    def _under(self, options: Pairs) -> Layout:
        return _wrap(self._native.under(options)) if options else self

    def __reduce__(self) -> tuple[Callable[..., Layout], tuple[Any, ...]]:
        return _restore, (self._native.sources(), self._native.options(), self._native.job())

    def __repr__(self) -> str:
        return self._native.table().rstrip()

    def _repr_html_(self) -> str:
        return "".join(map(_table, self.records))


def _restore(parts: _native._Parts, options: Pairs, job: Sequence[_native._Saved] = ()) -> Layout:
    return _wrap(_native.Layout.from_sources(parts, options, job))


def _wrap(native: _native.Layout) -> Layout:
    layout = Layout.__new__(Layout)
    layout._native = native
    return layout


def _parse(copybook: Name, options: Pairs, storage_options: StorageOptions) -> _native.Layout:
    if isinstance(copybook, str) and " PIC " in copybook and not os.path.exists(copybook):
        raise CopybookError("a copybook is named by its path; for its text, use Layout.from_text")
    place = locate(copybook, storage_options)
    if isinstance(place, Local):
        return _native.Layout.from_file(place.name, options)
    if place.name.lower().endswith(".toml"):
        raise CopybookError(f"{place.name}: a settings file must be local, since its paths start at its folder")
    with place.discreetly(), place.open() as file:
        return _native.Layout.from_sources((None, [place.name], {place.name: file.read()}, {}), options)


def _table(record: Record) -> str:
    def row(tag: str, *cells: object, depth: int = 0) -> str:
        # Notebooks align every cell at the right, which suits only the first two.
        styles = ["", "", f"text-align:left;padding-left:{depth + 0.5}em"] + ["text-align:left"] * 3
        texts = (html.escape("" if cell is None else str(cell)) for cell in cells)
        return "".join(f'<{tag} style="{style}">{text}</{tag}>' for style, text in zip(styles, texts, strict=True))

    rows = [row("th", "Offset", "Length", "Item", "Picture", "Usage", "Clauses")]
    levels: list[int] = []
    for item in record.items:
        levels = [level for level in levels if level < item.level < 66] + [item.level]
        clauses = [
            item.occurs and not item.depending_on and f"OCCURS {item.occurs}",
            item.depending_on and f"OCCURS {item.occurs_min} TO {item.occurs} DEPENDING ON {item.depending_on}",
            item.redefines and f"REDEFINES {item.redefines}",
        ]
        name, said = f"{item.level:02} {item.name}", " ".join(str(clause) for clause in clauses if clause)
        rows.append(row("td", item.offset, item.length, name, item.picture, item.usage, said, depth=len(levels) - 1))
    caption = html.escape(f"{record.name}: {record.length} bytes")
    return f"<table><caption>{caption}</caption>{''.join(f'<tr>{cells}</tr>' for cells in rows)}</table>"
