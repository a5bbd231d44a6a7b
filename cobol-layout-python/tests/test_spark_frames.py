"""What works on Spark 3.5 too, and under Spark Connect. `.ci/check_wheel.py` runs this file on each."""

import json
import subprocess
from decimal import Decimal

import pyarrow
import pyarrow.parquet
import pytest
from pyspark.errors import PythonException
from samples import (
    CASES,
    EVERY_TYPE,
    EVERY_TYPE_OPTIONS,
    EVERY_TYPE_RECORD,
    EVERY_TYPE_VALUES,
    account,
    accounts,
    comparable,
    expected,
    options_of,
    rdw,
    spoiled,
)
from sparking import dicts

import cobol_layout
from cobol_layout import Layout, OptionError
from cobol_layout import spark as cobol


@pytest.mark.filterwarnings("ignore::cobol_layout.DataWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_corpus_has_the_commands_values_as_a_file_and_as_a_stream(case, command, spark, tmp_path):
    flags, book, data = json.loads((case / "case.json").read_text())["args"], case / "layout.cpy", case / "data.bin"
    printed = subprocess.check_output([command, "convert", book, data, *flags])
    values = [comparable(json.loads(line, parse_float=Decimal)) for line in printed.splitlines()]
    options = options_of(flags)
    frame = cobol.read(spark, book, data, split_bytes=data.stat().st_size // 2, **options)
    assert values and comparable(dicts(frame)) == values

    records = [bytes.fromhex(row["_bytes"]) for row in cobol_layout.read(book, data, with_=["bytes"], **options)]
    (tmp_path / "queue").mkdir()
    pyarrow.parquet.write_table(pyarrow.table({"at": range(len(records)), "value": records}), tmp_path / "queue/0")
    stream = spark.readStream.schema("at long, value binary").parquet(str(tmp_path / "queue"))
    name = case.name.replace("-", "_")
    writer = cobol.decode(stream, "value", book, **options).writeStream.format("memory").queryName(name)
    writer.option("checkpointLocation", str(tmp_path / "state")).trigger(availableNow=True).start().awaitTermination()
    rows = sorted(dicts(spark.table(name)), key=lambda row: row["at"])
    assert comparable(rows) == [{"at": at} | row for at, row in enumerate(values)]


def test_every_type_is_read_and_decoded(spark, tmp_path):
    layout = Layout.from_text(EVERY_TYPE, **EVERY_TYPE_OPTIONS)
    (tmp_path / "data").write_bytes(EVERY_TYPE_RECORD)
    assert dicts(cobol.read(spark, layout, tmp_path / "data")) == [EVERY_TYPE_VALUES]
    messages = spark.sql(f"select 1 as `a.b`, x'{EVERY_TYPE_RECORD[4:].hex()}' as value, 'z' as last")
    [row] = dicts(cobol.decode(messages, "VALUE", layout))
    assert list(row.items()) == [("a.b", 1), *EVERY_TYPE_VALUES.items(), ("last", "z")]


def test_nulls_and_skipped_messages_keep_their_rows(spark, book):
    values = [account(1), None, spoiled(1, 1)]
    messages = spark.sql(
        " union all ".join(
            f"select {key} as key, " + ("cast(null as binary)" if value is None else f"x'{value.hex()}'") + " as value"
            for key, value in enumerate(values)
        )
    )
    rows = dicts(cobol.decode(messages, "value", book, on_invalid="skip").orderBy("key"))
    assert comparable(rows) == [{"key": 0} | expected(1)[0], {"key": 1}, {"key": 2}]
    with pytest.raises(PythonException, match=r"record 1, byte 10: BALANCE .* invalid digit"):
        cobol.decode(messages, "value", book).collect()
    for column, reason in [("key", "records are binary"), ("nothing", "must have one column")]:
        with pytest.raises(OptionError, match=reason):
            cobol.decode(messages, column, book)
    with pytest.raises(OptionError, match="has a column NAME already"):
        cobol.decode(messages.withColumnRenamed("key", "name"), "value", book)


def test_an_index_and_parquet_are_made_on_the_executors(spark, book, tmp_path):
    (tmp_path / "data").write_bytes(accounts(100, rdw))
    options = {"framing": "rdw", "split_bytes": 500}
    cobol.build_index(spark, book, tmp_path / "data", tmp_path / "index", **options)
    assert len(list((tmp_path / "index").iterdir())) == 1
    summary = cobol.to_parquet(spark, book, tmp_path / "data", tmp_path / "out", index=tmp_path / "index", **options)
    assert summary.records == 100 and len(list((tmp_path / "out").glob("*.parquet"))) == 4
    assert pyarrow.parquet.read_table(tmp_path / "out").sort_by("ID").to_pylist() == expected(100)


def test_a_failure_in_a_task_comes_in_our_words(spark, book, tmp_path):
    (tmp_path / "data").write_bytes(spoiled(100, 70))
    with pytest.raises(PythonException, match=r"record 70, byte 1045: BALANCE"):
        cobol.read(spark, book, tmp_path / "data", split_bytes=500).collect()
    with pytest.raises(PythonException, match=r"record 70, byte 1045: BALANCE"):
        cobol.to_parquet(spark, book, tmp_path / "data", tmp_path / "out")
    assert not list(tmp_path.glob("out/*.parquet"))


def test_the_data_source_says_what_it_needs():
    with pytest.raises(OptionError, match="needs Spark 4"):
        cobol.register(object())
