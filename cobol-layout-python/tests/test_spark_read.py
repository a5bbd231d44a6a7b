import gzip
import json
import os

import fsspec
import pytest
from pyspark.sql import functions
from samples import (
    EVERY_TYPE,
    EVERY_TYPE_OPTIONS,
    EVERY_TYPE_RECORD,
    EVERY_TYPE_VALUES,
    LENGTH,
    accounts,
    expected,
    rdw,
    spoiled,
)
from sparking import dicts, fail_once, load

from cobol_layout.spark import _index, build_index
from cobol_layout.spark._source import CobolLayout


def test_a_cluster_reads_rdw_files_from_s3_and_a_failed_task_changes_nothing(spark, s3, book):
    files = {f"bank/accounts/{part}.dat": accounts(1000, rdw, first=1000 * part + 1) for part in range(2)}
    fsspec.filesystem("s3", **s3).pipe(files)
    options = {"framing": "rdw", "split_bytes": 10_000, "batch_size": 100, "storage_options": json.dumps(s3)}
    frame = load(spark, book, "s3://bank/accounts/*.dat", **options)
    # The executors need only the wheel and the data.
    os.remove(book)
    assert frame.rdd.getNumPartitions() == 4
    assert dicts(frame) == dicts(fail_once(frame)) == expected(2000)


def test_every_type_is_read_and_written_in_any_time_zone(spark, tmp_path):
    (tmp_path / "in").write_bytes(EVERY_TYPE_RECORD)
    options = {"copybook_text": EVERY_TYPE, **EVERY_TYPE_OPTIONS}
    frame = spark.read.format("cobol-layout").options(**options).load(str(tmp_path / "in"))
    assert dicts(frame) == [EVERY_TYPE_VALUES]
    frame.write.format("cobol-layout").options(**options).mode("append").save(str(tmp_path / "out"))
    assert [part.read_bytes() for part in (tmp_path / "out").glob("part-*")] == [EVERY_TYPE_RECORD]


def test_several_files_keep_their_own_record_numbers_and_gzip_is_not_split(spark, book, data, tmp_path):
    (tmp_path / "more.gz").write_bytes(gzip.compress(accounts(100, first=101)))
    frame = load(spark, book, [data, str(tmp_path / "more.gz")], split_bytes=600, **{"with": "number,file"})
    assert frame.rdd.getNumPartitions() == 4
    found = [(row["ID"], row["_number"], os.path.basename(row["_file"])) for row in dicts(frame)]
    assert found == [(n, n, "accounts.dat") for n in range(1, 101)] + [(n + 100, n, "more.gz") for n in range(1, 101)]


def test_a_bad_record_fails_the_job_or_is_set_aside(spark, book, tmp_path):
    (tmp_path / "bad.dat").write_bytes(spoiled(100, 80))
    with pytest.raises(Exception, match=f"bad.dat: record 80, byte {79 * LENGTH + 10}: BALANCE"):
        load(spark, book, tmp_path / "bad.dat", split_bytes=800).collect()
    frame = load(spark, book, tmp_path / "bad.dat", split_bytes=800, on_invalid="skip", rejects=tmp_path / "rejects")
    assert frame.count() == frame.count() == 99
    assert [file.read_bytes() for file in (tmp_path / "rejects").iterdir()] == [spoiled(80, 80)[-LENGTH:]]


def test_a_file_that_changes_after_planning_is_an_error(spark, book, data, tmp_path):
    frame = load(spark, book, data)
    (tmp_path / "accounts.dat").write_bytes(accounts(100, first=2))
    with pytest.raises(Exception, match="accounts.dat has changed since the job was planned"):
        frame.collect()


def test_a_frame_can_be_filtered_in_many_ways(spark, book, data):
    frame, balance = load(spark, book, data), functions.col("BALANCE")
    assert frame.filter(functions.col("NAME") < "a").count() == 75
    assert frame.filter(balance > 0).union(frame.filter(balance <= 0)).count() == frame.count() == 100


def test_a_schema_can_choose_columns_and_cannot_change_them(spark, book, data):
    reader = spark.read.format("cobol-layout").option("copybook", book)
    assert reader.schema("NAME string, ID int").load(data).first().asDict() == {"NAME": "AB", "ID": 1}
    with pytest.raises(Exception, match="no column BALANCE:decimal"):
        reader.schema("BALANCE decimal(9,0)").load(data).collect()
    with pytest.raises(Exception, match="did you mean encoding"):
        load(spark, book, data, encodng="cp273")


def pieces(book, path, **options):
    source = CobolLayout({"copybook": book, "path": str(path), "split_bytes": "700"} | options)
    return [partition.value.split for partition in source.reader(source.schema()).partitions()]


def test_an_index_is_kept_until_its_file_changes_and_fixed_records_need_none(spark, book, data, tmp_path, monkeypatch):
    file, options = tmp_path / "rdw.dat", {"framing": "rdw", "index": str(tmp_path / "index")}
    file.write_bytes(accounts(100, rdw))
    build_index(spark, book, file, tmp_path / "index", framing="rdw", split_bytes=700)
    with monkeypatch.context() as patch:
        patch.setattr(_index, "unchanged", None)
        patch.setattr(_index, "_vet", lambda *_: None)
        assert pieces(book, file, **options) == [(0, 646, 1), (646, 1292, 35), (1292, 1900, 69)]
        assert pieces(book, data) == [(0, 510, 1), (510, 1020, 35), (1020, 1500, 69)]
    [kept] = (tmp_path / "index").iterdir()
    kept.write_text(kept.read_text().replace("1292", "1311"))
    assert pieces(book, file, **options)[2] == (1292, 1900, 69)
    file.write_bytes(accounts(50, rdw))
    assert pieces(book, file, **options) == [(0, 475, 1), (475, 950, 26)]
