"""Work on the executors by `mapInArrow`, which every Spark from 3.5 on has, under Spark Connect too."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import pyarrow

from ._threads import Result, Task

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession
    from pyspark.sql.types import StructType


def frame_of(
    spark: SparkSession,
    work: Callable[[Task], Iterable[pyarrow.RecordBatch]],
    tasks: Sequence[Task],
    schema: StructType | str,
) -> DataFrame:
    """The rows that `work` gives, with a partition for each task."""
    # Every partition is sent all of these, and unpickles only its own.
    pickled = [pickle.dumps(task) for task in tasks]

    def run(batches: Iterable[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
        for batch in batches:
            for position in batch.column(0).to_pylist():
                yield from work(pickle.loads(pickled[position]))

    return spark.range(0, len(tasks), 1, max(len(tasks), 1)).mapInArrow(run, schema)


def on_executors(spark: SparkSession, work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """The result of each task, in order."""

    def run(numbered: tuple[int, Task]) -> list[pyarrow.RecordBatch]:
        position, task = numbered
        return [pyarrow.RecordBatch.from_pydict({"position": [position], "result": [pickle.dumps(work(task))]})]

    rows = frame_of(spark, run, list(enumerate(tasks)), "position long, result binary").collect()
    return [pickle.loads(row["result"]) for row in sorted(rows)]
