"""The data source. Spark makes one on the driver for each load() or save(), and pickles it from step to step."""

from __future__ import annotations

import json
import pickle
from functools import cached_property

from pyspark.sql import SparkSession
from pyspark.sql.datasource import DataSource
from pyspark.sql.types import StructField, StructType

from .._errors import OptionError, warn
from .._secrets import without_secrets
from ._pieces import count_files
from ._reader import Reader
from ._scan import plan_scan, spark_schema
from ._settings import Settings, from_strings
from ._writer import Writer

# Spark keeps a table's schema, but gives a Python source none of its options when the table is read.
# So CREATE TABLE stores them under this key, in the metadata of the first column.
_TABLE_OPTIONS: str = "cobol-layout.options"


class CobolLayout(DataSource):
    @classmethod
    def name(cls) -> str:
        return "cobol-layout"

    @cached_property
    def resolved(self) -> tuple[Settings, list[str]]:
        return from_strings(self.options)

    @cached_property
    def pieces(self) -> bytes:
        """Pickled, since Spark sends the whole source to each task, which needs only its own piece."""
        return pickle.dumps(plan_scan(*self.resolved))

    @cached_property
    def for_reading(self) -> Settings:
        return self.resolved[0].for_files(count_files(pickle.loads(self.pieces)))

    def schema(self) -> StructType:
        if "provider" in self.options:
            self._refuse_secrets()
        # This is the one step whose work every later query inherits, so the files are indexed now.
        warn(self.for_reading.conversion.native.notices())
        schema = spark_schema(self.for_reading.conversion)
        if "provider" not in self.options:
            return schema
        first, *others = schema.fields
        metadata = {_TABLE_OPTIONS: json.dumps(dict(self.options))}
        return StructType([StructField(first.name, first.dataType, first.nullable, metadata), *others])

    def _refuse_secrets(self) -> None:
        """A table's options go into its schema, and so into every Parquet file that is written from it."""
        for name, value in self.options.items():
            is_url = "://" in value and name.lower().removeprefix("option.") != "copybook_text"
            if "storage_options" in name.lower().replace("-", "_") or (is_url and without_secrets(value) != value):
                raise OptionError(
                    f"a table keeps its options for all to see, and `{name}` may hold a secret. In place of "
                    "storage_options, or a URL's password or query, give credentials by the environment"
                )

    def reader(self, schema: StructType) -> Reader:
        if not self.options and _TABLE_OPTIONS in schema.fields[0].metadata:
            self.options = json.loads(schema.fields[0].metadata[_TABLE_OPTIONS])
        return Reader(self.for_reading, self.pieces, schema)

    def writer(self, schema: StructType, overwrite: bool) -> Writer:
        return Writer(*self.resolved, schema, overwrite)


def add_to(spark: SparkSession) -> None:
    spark.dataSource.register(CobolLayout)
