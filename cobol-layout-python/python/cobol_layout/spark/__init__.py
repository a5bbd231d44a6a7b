"""COBOL files and messages in Spark. It needs pyarrow, and pyspark 3.5; the data source `cobol-layout` needs pyspark 4.

>>> read(spark, "ACCOUNT.cpy", "accounts/*.dat")  # doctest: +SKIP
>>> decode(messages, "value", "ACCOUNT.cpy")  # doctest: +SKIP
"""

from typing import TYPE_CHECKING

from .._errors import OptionError
from ._frames import decode, read
from ._helpers import build_index, to_parquet

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

__all__ = ["build_index", "decode", "read", "register", "to_parquet"]


def register(spark: "SparkSession") -> None:
    """Makes `format("cobol-layout")` known to this session."""
    if not hasattr(type(spark), "dataSource"):
        raise OptionError("the data source needs Spark 4; use cobol_layout.spark.read, which has the same options")
    # Older versions of pyspark lack what this imports.
    from ._source import add_to

    add_to(spark)
