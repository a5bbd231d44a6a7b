"""Keeping a URL's password and query, and the values in `storage_options`, out of names and errors."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from urllib.parse import unquote

from ._errors import Error

_USER: re.Pattern[str] = re.compile(r"(?<=://)[^/\s]*?:[^/\s]*@|(?:(?<=http://)|(?<=https://))[^/\s]*@")
# In other stores a `?` is part of a name, or of a pattern.
_QUERY: re.Pattern[str] = re.compile(r"((?:https?|dav)://[^\s?#]*)[?#][^\s'\"]*|\?[\w-]+=[^\s'\"]*")
# A shorter value, such as a port or `true`, is no secret, and may be in any message.
_SHORTEST_SECRET: int = 6


def without_secrets(text: str) -> str:
    """Of a URL, or of a message that has some."""
    return _QUERY.sub(lambda match: match[1] or "", _USER.sub("", text))


def values_in(options: object) -> list[str]:
    """The texts in some `storage_options`, at any depth."""
    if isinstance(options, str):
        return [options] if len(options) >= _SHORTEST_SECRET else []
    if isinstance(options, Mapping):
        options = list(options.values())
    return [text for value in options for text in values_in(value)] if isinstance(options, list | tuple) else []


def passwords_in(url: str) -> list[str]:
    return [unquote(user.rstrip("@").partition(":")[2]) for user in _USER.findall(url)]


@contextmanager
def discreetly(secrets: Iterable[str]) -> Iterator[None]:
    """fsspec and the libraries under it put whole URLs in their errors."""
    try:
        yield
    except Exception as error:
        known = [secret for secret in secrets if secret]
        if all(_cleaned(words, known) == words for words in _words(error)):
            raise
        kinds = (FileNotFoundError, PermissionError, TimeoutError, OSError, ValueError)
        kind = next((kind for kind in kinds if isinstance(error, kind)), Error)
        raise kind(_cleaned(f"{type(error).__name__}: {error}", known)) from None


def _cleaned(text: str, secrets: list[str]) -> str:
    text = without_secrets(text)
    for secret in secrets:
        text = text.replace(secret, "...")
    return text


def _words(error: BaseException | None) -> Iterator[str]:
    """All that a traceback or a log could show."""
    while error is not None:
        yield f"{error} {error!r}"
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
