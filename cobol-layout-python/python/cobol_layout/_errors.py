"""What the package raises, and warns of."""

import os
import sys
import warnings
from collections.abc import Iterable, Sequence


class Error(Exception):
    """The base of this package's exceptions. A file that cannot be opened gives Python's own OSError."""


class CopybookError(Error, ValueError):
    """The copybook cannot be read or parsed. The message has each error's line and a hint."""


class OptionError(Error, ValueError):
    """An option is unknown, has a bad value, or names something that the copybook lacks."""


class DataError(Error, ValueError):
    """A file does not fit its layout, or a row cannot become a record. What is not known is None."""

    def __init__(
        self,
        reason: str,
        file: str | None = None,
        record: int | None = None,
        offset: int | None = None,
        field: str | None = None,
        advice: Sequence[str] = (),
    ) -> None:
        super().__init__(reason, file, record, offset, field, advice)
        self.reason = reason
        self.file = file
        #: The number of the record, or of the row that was to be written, from 1.
        self.record = record
        #: In bytes, from the start of the file.
        self.offset = offset
        #: Its COBOL name.
        self.field = field
        #: Likely causes, in the command's words.
        self.advice = list(advice)

    def __str__(self) -> str:
        first = self.reason if self.file is None else f"{self.file}: {self.reason}"
        return with_spelling("\nhint: ".join([first, *self.advice]))


class FileChangedError(Error):
    """A file is no longer the one that a Spark job was planned on."""


class DataWarning(UserWarning):
    """Something was skipped, made null, or seems wrong, though nothing failed."""


def with_spelling(message: str) -> str:
    return f"{message}\nnote: here a flag --a-b VALUE is the option a_b=VALUE" if " --" in message else message


def warn(messages: Iterable[str]) -> None:
    """Points at the user's own line."""
    for message in messages:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__)):
            frame, level = frame.f_back, level + 1
        warnings.warn(with_spelling(message), DataWarning, stacklevel=level)
