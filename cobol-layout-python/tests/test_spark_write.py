import json

import fsspec
import pyarrow.parquet
import pytest
from pyspark.sql import functions
from samples import accounts, expected, rdw, spoiled
from sparking import dicts, fail_once, load

from cobol_layout import DataWarning, Error, OptionError, read
from cobol_layout._places import Local, locate
from cobol_layout.spark import to_parquet
from cobol_layout.spark._commit import Folder


def save(frame, book, path, mode, **options):
    frame.write.format("cobol-layout").option("copybook", book).options(**options).mode(mode).save(str(path))


def contents(folder):
    return {str(path.relative_to(folder)): path.is_dir() or path.read_bytes() for path in folder.rglob("*")}


def test_a_retried_task_duplicates_nothing_on_s3(spark, s3, book, tmp_path):
    store = fsspec.filesystem("s3", **s3)
    store.pipe("bank/out/old.dat", b"old")
    (tmp_path / "in").write_bytes(accounts(60_000))
    frame = fail_once(load(spark, book, tmp_path / "in", split_bytes=450_000))
    save(frame, book, "s3://bank/out", "overwrite", framing="rdw", storage_options=json.dumps(s3))
    store.invalidate_cache()
    names = store.find("bank/out")
    assert [name.split("/")[2][:10] for name in names] == ["_SUCCESS", "part-00000", "part-00001"]
    assert b"".join(map(store.cat, names)) == accounts(60_000, rdw)


def test_a_failed_job_leaves_the_old_output_and_append_adds_to_it(spark, book, data, tmp_path):
    frame, out = load(spark, book, data, split_bytes=800), tmp_path / "out"
    save(frame, book, out, "overwrite")
    before = contents(out)
    too_long = frame.withColumn("NAME", functions.expr("if(ID = 99, 'too long', NAME)"))
    with pytest.raises(Exception, match="partition 1: row 49: NAME"):
        save(too_long, book, out, "overwrite")
    assert contents(out) == before
    save(frame.filter("ID < 3"), book, out, "append")
    assert sorted(row["ID"] for row in read(book, out)) == sorted([1, 2, *range(1, 101)])


def test_the_helper_writes_parquet_that_spark_reads(spark, book, tmp_path):
    (tmp_path / "1.dat").write_bytes(accounts(100, rdw))
    (tmp_path / "2.dat").write_bytes(accounts(100, rdw, first=101))
    summary = to_parquet(spark, book, tmp_path / "*.dat", tmp_path / "out", framing="rdw", split_bytes=1000)
    assert summary.records == 200 and len(list((tmp_path / "out").glob("part-*.parquet"))) == 4
    assert dicts(spark.read.parquet(str(tmp_path / "out")).orderBy("ID")) == expected(200)


def test_the_helper_replaces_nothing_unless_it_is_told_to_and_succeeds(spark, book, data, tmp_path):
    (tmp_path / "bad.dat").write_bytes(spoiled(100, 80))
    out, bad = tmp_path / "out", tmp_path / "bad.dat"
    to_parquet(spark, book, data, out)
    before = contents(out)
    with pytest.raises(FileExistsError):
        to_parquet(spark, book, data, out)
    with pytest.raises(OptionError, match="would remove"):
        to_parquet(spark, book, data, tmp_path, overwrite=True)
    with pytest.raises(Exception, match="bad.dat: record 80"):
        to_parquet(spark, book, bad, out, overwrite=True)
    assert contents(out) == before
    with pytest.warns(DataWarning, match="skipped 1 of 100"):
        assert to_parquet(spark, book, bad, out, overwrite=True, on_invalid="skip").bad_records == 1
    assert pyarrow.parquet.read_table(out).num_rows == 99


def staged(folder, count):
    parts = []
    for number in range(count):
        with folder.stage(number) as (part, write):
            write(accounts(1, first=number + 1))
        parts.append(part)
    return parts


def test_a_commit_that_fails_is_undone_or_marked(book, tmp_path, monkeypatch):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/old.dat").write_bytes(accounts(1))
    folder = Folder(locate(tmp_path / "out"), ".dat", overwrite=True)
    parts = staged(folder, 2)
    parts[1].staged.remove()
    with pytest.raises(FileNotFoundError):
        folder.commit(parts)
    folder.abort()
    assert contents(tmp_path / "out") == {"old.dat": accounts(1)}

    parts = staged(folder, 2)
    monkeypatch.setattr(Local, "remove", None)
    with pytest.raises(TypeError):
        folder.commit(parts)
    for source in ("out", "out/*", "out/*.dat"):
        with pytest.raises(Error, match="was cut off"):
            read(book, tmp_path / source)


def test_a_timestamp_is_written_as_the_session_shows_it(spark, tmp_path):
    (tmp_path / "r.cpy").write_text("01 R. 05 AT PIC X(26). 05 G. 10 LATER PIC X(26) OCCURS 1.")
    query = "select timestamp'2024-02-29 13:05:00' AT, named_struct('LATER', array(timestamp'2024-07-01 00:00:00')) G"
    fields = '["AT: TIMESTAMP", "LATER: TIMESTAMP"]'
    options = {"copybook": str(tmp_path / "r.cpy"), "encoding": "ascii", "field": fields}
    spark.sql(query).write.format("cobol-layout").options(**options).mode("append").save(str(tmp_path / "out"))
    [part] = (tmp_path / "out").glob("part-*")
    assert part.read_bytes() == b"2024-02-29-13.05.00.0000002024-07-01-00.00.00.000000"


def test_a_table_can_be_created_on_a_file(spark, book, data):
    spark.sql(f"create table accounts using `cobol-layout` options (copybook '{book}', path '{data}')")
    assert spark.sql("select count(*) from accounts").first()[0] == 100
