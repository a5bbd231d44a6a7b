"""Read and write COBOL data files exactly, given their copybook.

>>> rows = cobol_layout.read("ACCOUNT.cpy", "accounts.dat", framing="rdw")  # doctest: +SKIP
>>> cobol_layout.write("ACCOUNT.cpy", rows.to_arrow(), "out.dat")  # doctest: +SKIP

Options are the command's flags, in snake_case, with lists for those that repeat. Spark is in `cobol_layout.spark`.
"""

from ._columns import decode, encode
from ._errors import CopybookError, DataError, DataWarning, Error, FileChangedError, OptionError
from ._layout import Item, Layout, Record
from ._native import VERSION as __version__
from ._polars import scan_polars
from ._proof import check, compare
from ._read import Rows, read
from ._summary import Alteration, Summary
from ._tables import schema, tables
from ._write import write

__all__ = [
    "Alteration",
    "CopybookError",
    "DataError",
    "DataWarning",
    "Error",
    "FileChangedError",
    "Item",
    "Layout",
    "OptionError",
    "Record",
    "Rows",
    "Summary",
    "__version__",
    "check",
    "compare",
    "decode",
    "encode",
    "read",
    "scan_polars",
    "schema",
    "tables",
    "write",
]
