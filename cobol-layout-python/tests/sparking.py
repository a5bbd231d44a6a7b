"""What the Spark tests share."""

from pyspark import TaskContext


def load(spark, book, path, **options):
    paths = path if isinstance(path, list) else str(path)
    return spark.read.format("cobol-layout").option("copybook", book).options(**options).load(paths)


def dicts(frame):
    return [row.asDict(recursive=True) for row in frame.collect()]


def fail_once(frame):
    """The first attempt at the second partition fails once it has passed on some rows."""

    def relay(batches):
        for batch in batches:
            yield batch
            if (TaskContext.get().partitionId(), TaskContext.get().attemptNumber()) == (1, 0):
                raise RuntimeError("this attempt is meant to fail")

    return frame.mapInArrow(relay, frame.schema)
