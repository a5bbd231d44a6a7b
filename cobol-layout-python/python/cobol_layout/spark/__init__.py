"""The Spark data source `cobol-layout`, and helpers that work on the executors. It needs pyspark 4 and pyarrow.

>>> register(spark)  # doctest: +SKIP
>>> spark.read.format("cobol-layout").option("copybook", "ACCOUNT.cpy").load("accounts/*.dat")  # doctest: +SKIP
"""

from ._helpers import build_index, to_parquet
from ._source import register

__all__ = ["build_index", "register", "to_parquet"]
