"""Keyword arguments as the names and strings that Rust takes. Rust judges them."""

import os
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from . import _native
from ._errors import OptionError

Scalar: TypeAlias = "str | int | bool | os.PathLike[str]"
Value: TypeAlias = "Scalar | Sequence[Scalar] | None"
Pairs: TypeAlias = list[tuple[str, str]]

REPEATS: dict[str, bool] = _native.LAYOUT_OPTIONS | _native.SETTINGS


def pairs(options: Mapping[str, Value]) -> Pairs:
    """None is an option that is not given. `with_` is `with`, which Python reserves."""
    found: Pairs = []
    for key, given in options.items():
        name = key.removesuffix("_").replace("-", "_")
        values = given if isinstance(given, list | tuple) else [] if given is None else [given]
        if len(values) > 1 and not REPEATS.get(name, True):
            raise OptionError(f"`{name}` takes one value, not a list")
        found += [(name, _text(name, value)) for value in values]
    return found


def _text(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if hasattr(value, "__index__"):
        return str(value)
    raise OptionError(f"`{name}` takes a string, a whole number, True or False, and not {type(value).__name__}")


def positive(name: str, value: int | str) -> int:
    if not str(value).isdecimal() or not 0 < int(value) < 2**63:
        raise OptionError(f"`{name}` takes a whole number above 0, and not {value!r}")
    return int(value)
