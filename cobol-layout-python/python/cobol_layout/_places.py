"""Paths and URLs behind one interface. Only URLs need fsspec."""

from __future__ import annotations

import contextlib
import glob
import os
import re
import stat
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import IO, Any, TypeAlias

from ._errors import OptionError
from ._secrets import discreetly, passwords_in, values_in, without_secrets

Name: TypeAlias = "str | os.PathLike[str]"
StorageOptions: TypeAlias = "Mapping[str, Any] | None"

# What each kind of store changes when a file is written again; the surest first.
_STAMPS: tuple[str, ...] = ("ETag", "etag", "generation", "mtime", "LastModified", "last_modified", "created")
_REMOTE_BLOCK: int = 8 << 20


@dataclass(frozen=True)
class Version:
    """What tells one state of a file from another."""

    #: None for a pipe.
    size: int | None
    stamp: str


@dataclass(frozen=True)
class Local:
    #: As the user gave it.
    name: str
    #: Absolute, since reading is lazy, and may happen on another machine.
    path: str

    def child(self, name: str) -> Local:
        return Local(os.path.join(self.name, name), os.path.join(self.path, name))

    def exists(self) -> bool:
        return os.path.exists(self.path)

    def is_folder(self) -> bool:
        return os.path.isdir(self.path)

    def version(self) -> Version:
        status = os.stat(self.path)
        return Version(status.st_size if stat.S_ISREG(status.st_mode) else None, str(status.st_mtime_ns))

    def children(self) -> Iterator[tuple[Local, Version | None]]:
        """In order of name. A folder has no version."""
        return (_entry(self.child(name)) for name in sorted(os.listdir(self.path)))

    def matches(self) -> Iterator[tuple[Local, Version | None]]:
        return (_entry(_local(name)) for name in sorted(glob.glob(self.name, recursive=True)))

    def open(self) -> IO[bytes]:
        return open(self.path, "rb", buffering=0)

    def create(self) -> IO[bytes]:
        return open(self.path, "wb")

    def make_folder(self) -> None:
        os.makedirs(self.path, exist_ok=True)

    def move_to(self, path: str) -> None:
        os.replace(self.path, path)

    def remove(self) -> None:
        """A file or a link, or a folder with all that is in it. It need not exist."""
        with contextlib.suppress(FileNotFoundError):
            if os.path.islink(self.path) or not self.is_folder():
                os.unlink(self.path)
                return
            for name in os.listdir(self.path):
                self.child(name).remove()
            os.rmdir(self.path)


def _local(name: str) -> Local:
    return Local(name, os.path.join(os.getcwd(), name))


def _entry(place: Local) -> tuple[Local, Version | None]:
    return place, None if place.is_folder() else place.version()


@dataclass(frozen=True, repr=False)
class Remote:
    #: An fsspec file system. It pickles as its class and options.
    store: Any
    #: For HTTP it is the whole URL, with its password and query.
    path: str
    secrets: tuple[str, ...] = field(default=(), compare=False)

    @property
    def name(self) -> str:
        return without_secrets(str(self.store.unstrip_protocol(self.path)))

    def discreetly(self) -> contextlib.AbstractContextManager[None]:
        return discreetly(self.secrets)

    def child(self, name: str) -> Remote:
        return replace(self, path=f"{self.path.rstrip('/')}/{name}")

    def _uncached(self) -> Any:
        """fsspec keeps listings for good, and other processes write here."""
        if self.store.dircache.use_listings_cache:
            self.store.invalidate_cache()
        return self.store

    def exists(self) -> bool:
        with self.discreetly():
            return bool(self._uncached().exists(self.path))

    def is_folder(self) -> bool:
        with self.discreetly():
            return self.exists() and self.store.info(self.path)["type"] == "directory"

    def version(self) -> Version:
        with self.discreetly():
            return _version(self._uncached().info(self.path))

    def _entries(self, listing: list[dict[str, Any]]) -> Iterator[tuple[Remote, Version | None]]:
        for info in sorted(listing, key=lambda info: str(info["name"])):
            # S3 consoles mark a folder by an empty object of its own name.
            if (path := info["name"].rstrip("/")) != self.path.rstrip("/"):
                yield replace(self, path=path), None if info["type"] == "directory" else _version(info)

    def children(self) -> Iterator[tuple[Remote, Version | None]]:
        with self.discreetly():
            return self._entries(self._uncached().ls(self.path, detail=True))

    def matches(self) -> Iterator[tuple[Remote, Version | None]]:
        with self.discreetly():
            return self._entries(list(self._uncached().glob(self.path, detail=True).values()))

    def open(self, block_size: int = _REMOTE_BLOCK) -> IO[bytes]:
        """With a `block_size` of 0, HTTP gives a stream that cannot seek."""
        with self.discreetly():
            file: IO[bytes] = self._uncached().open(self.path, "rb", block_size=block_size)
        return file

    def create(self) -> IO[bytes]:
        with self.discreetly():
            file: IO[bytes] = self.store.open(self.path, "wb")
        return file

    def make_folder(self) -> None:
        # An object store has no folders, and would take this for a bucket to make.
        if not self.store.async_impl:
            self.store.makedirs(self.path, exist_ok=True)

    def move_to(self, path: str) -> None:
        with self.discreetly():
            if self._try_move(path):
                return
            # HDFS does not rename onto a file, and fsspec does not look at its answer.
            old, aside = replace(self, path=path), replace(self, path=f"{self.path}.old")
            if old._try_move(aside.path):
                if self._try_move(path):
                    aside.remove()
                    return
                aside._try_move(path)
        raise OSError(f"cannot give {old.name} its new content; the store does not rename the file")

    def _try_move(self, path: str) -> bool:
        # fsspec's `mv` and `rm` take `?` and `[` for a pattern, and would touch other files than this one.
        if is_pattern(self.path) or is_pattern(path):
            self.store.cp_file(self.path, path)
            self.store.rm_file(self.path)
        else:
            self.store.mv(self.path, path)
        return not self.exists()

    def remove(self) -> None:
        with contextlib.suppress(FileNotFoundError), self.discreetly():
            if not self.is_folder():
                self.store.rm_file(self.path)
            elif not is_pattern(self.path):
                self.store.rm(self.path, recursive=True)
            else:
                for child, _ in list(self.children()):
                    child.remove()
                if not self.store.async_impl:
                    self.store.rmdir(self.path)


def is_pattern(path: str) -> bool:
    return re.search(r"[*?\[]", path) is not None


def _version(info: Mapping[str, Any]) -> Version:
    return Version(info.get("size"), next((str(info[key]) for key in _STAMPS if info.get(key)), ""))


Place: TypeAlias = Local | Remote


def locate(name: Name, storage_options: StorageOptions = None) -> Place:
    text = os.fsdecode(name)
    if text.startswith("file:/"):
        from urllib.request import url2pathname

        return _local(url2pathname(re.sub("^file:(//(localhost)?(?=/))?", "", text)))
    if half := re.match(r"([A-Za-z][\w+.-]+):/(?!/)(.*)", text):
        scheme, rest = half[1], without_secrets(f"://{half[2]}")[3:]
        mount = f", or /dbfs/{rest} where that is mounted" if scheme == "dbfs" else ""
        words = f"{scheme}:/{rest} is neither a URL nor a plain path; write {scheme}:///{rest} for fsspec{mount}"
        raise OptionError(words)
    if not re.match(r"(\w+::)*[A-Za-z][\w+.-]+://", text):
        return _local(os.path.expanduser(text))
    try:
        import fsspec
    except ImportError as error:
        raise ImportError("a URL needs fsspec: pip install fsspec, or s3fs for S3") from error
    secrets = (*passwords_in(text), *values_in(storage_options))
    with discreetly(secrets):
        store, path = fsspec.core.url_to_fs(text, **(storage_options or {}))
        if store.async_impl and "::" not in text:
            # Threads share it, and one could clear its listings under another. Other kinds may refuse this option.
            store, path = fsspec.core.url_to_fs(text, **{**(storage_options or {}), "use_listings_cache": False})
    return Remote(store, path, secrets)


def base_name(place: Place) -> str:
    return os.path.basename(place.path)


def sibling(place: Place, name: str) -> Place:
    path = place.path.removesuffix(base_name(place)) + name
    if isinstance(place, Remote):
        return replace(place, path=path)
    # A pattern is matched by its name, so that the current folder's own name is never taken for one.
    is_as_named = os.path.basename(place.name) == base_name(place) and place.path.endswith(place.name)
    return Local(place.name.removesuffix(base_name(place)) + name if is_as_named else path, path)
