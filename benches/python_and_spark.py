#!/usr/bin/env python3
"""Reproduce the figures for Python and Spark in docs/performance.md, and check every contestant's result.

Needs what reproduce.py does, and Java, pyspark, pyarrow and this project's wheel. Spark runs as `local[2]`.
"""

import argparse
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from decimal import getcontext
from functools import partial
from pathlib import Path

import pyarrow
from pyspark.sql import DataFrame, SparkSession, functions
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.types import NumericType, StructType

import cobol_layout
from cobol_layout.spark import build_index, read, register, to_parquet
from reproduce import CONTESTANT, HEADER, MEGABYTES, ORDERS, TARGET, WORKLOADS, Bench, build, require

PARTITIONS: int = 2


class ReadyMade(DataSource):
    """The API's ceiling: batches that lie decoded in the page cache."""

    def reader(self, schema: StructType) -> DataSourceReader:
        return ReadyMadeReader(self.options["path"])


class ReadyMadeReader(DataSourceReader):
    def __init__(self, path: str) -> None:
        self.path = path

    def partitions(self) -> list[InputPartition]:
        return [InputPartition(number) for number in range(PARTITIONS)]

    def read(self, partition: InputPartition) -> Iterator[pyarrow.RecordBatch]:
        file = pyarrow.ipc.open_file(pyarrow.memory_map(self.path))
        return map(file.get_batch, range(partition.value, file.num_record_batches, PARTITIONS))


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def python(bench: Bench) -> None:
    def ours() -> None:
        batches = pyarrow.RecordBatchReader.from_stream(cobol_layout.read(bench.copybook, bench.data()))
        require(sum(map(len, batches)) == bench.records, "Python's count of rows")

    theirs = partial(bench.printing, [CONTESTANT, "arrow", bench.copybook, bench.data()], bench.records)
    bench.race("Python to Arrow : the Rust reader", partial(timed, ours), theirs, 0.9, repeats=3)

    length = cobol_layout.Layout(bench.copybook).record_length
    file = pyarrow.py_buffer(bench.data().read_bytes())
    messages = pyarrow.Array.from_buffers(pyarrow.binary(length), bench.records, [None, file]).cast(pyarrow.binary())

    def counted(table: Callable[[], pyarrow.Table]) -> float:
        return timed(lambda: require(table().num_rows == bench.records, "the count of rows"))

    decoding = partial(counted, lambda: cobol_layout.decode(bench.copybook, messages))
    reading = partial(counted, lambda: cobol_layout.read(bench.copybook, bench.data()).to_arrow())
    bench.race("decode : read", decoding, reading, 0.8, repeats=3)


def check(frame: DataFrame, bench: Bench) -> None:
    numbers = [field for field in frame.schema if isinstance(field.dataType, NumericType)]
    sums = frame.agg(*(functions.sum(frame[field.name].cast("decimal(28,6)")) for field in numbers)).collect()[0]
    require(sum(sums) == bench.total, f"Spark's rows sum to {sum(sums)}")


def cluster(spark: SparkSession, bench: Bench) -> None:
    data, ready, folder = str(bench.data()), str(bench.work / "ready.arrow"), bench.work / "parquet"
    batches = pyarrow.RecordBatchReader.from_stream(cobol_layout.read(bench.copybook, data))
    with pyarrow.ipc.new_file(ready, batches.schema) as file:
        for batch in batches:
            file.write(batch)

    def ours() -> DataFrame:
        return spark.read.format("cobol-layout").option("copybook", str(bench.copybook)).load(data)

    def scan(frame: DataFrame) -> float:
        return timed(frame.write.format("noop").mode("overwrite").save)

    def writing(work: Callable[[], object]) -> float:
        shutil.rmtree(folder, ignore_errors=True)
        return timed(work)

    frame = ours()
    ceiling = spark.read.format("ReadyMade").schema(frame.schema).load(ready)
    require(frame.rdd.getNumPartitions() == PARTITIONS, "the number of partitions")
    # These also warm the JVM.
    check(frame, bench)
    check(ceiling, bench)
    bench.race("A Spark scan : ready-made batches", partial(scan, frame), partial(scan, ceiling), 0.8)
    mapped = read(spark, bench.copybook, data)
    check(mapped, bench)
    bench.race("A scan by read : by the data source", partial(scan, mapped), partial(scan, frame), 0.8)
    helper = partial(writing, lambda: to_parquet(spark, bench.copybook, data, folder))
    own = partial(writing, lambda: ours().write.parquet(str(folder)))
    for contestant in (helper, own):
        contestant()
        check(spark.read.parquet(str(folder)), bench)
    bench.race("to_parquet : Spark's read and write", helper, own, 3)


def index(spark: SparkSession, bench: Bench) -> None:
    def ours() -> float:
        shutil.rmtree(bench.work / "index", ignore_errors=True)
        return timed(lambda: build_index(spark, bench.copybook, bench.data(), bench.work / "index"))

    def converting() -> float:
        return timed(lambda: to_parquet(spark, bench.copybook, bench.data(), bench.work / "parquet", overwrite=True))

    bench.race("Indexing one file : to_parquet", ours, converting, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, default=TARGET / "bench", help=f"a folder with {10 * MEGABYTES} MB free")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    getcontext().prec = 60
    build(args.work)
    *benches, orders = (Bench(name, args.work, Path(), args.rounds) for name in [*WORKLOADS, ORDERS])
    print(HEADER)
    for bench in benches:
        python(bench)
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master(f"local[{PARTITIONS}]").config("spark.ui.showConsoleProgress", "false")
    spark = builder.config("spark.ui.enabled", "false").getOrCreate()
    register(spark)
    spark.dataSource.register(ReadyMade)
    for bench in benches:
        cluster(spark, bench)
    index(spark, orders)


if __name__ == "__main__":
    main()
