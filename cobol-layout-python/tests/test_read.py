import gzip
import io
import os
import pickle
import threading

import duckdb
import fsspec
import pandas
import polars
import pyarrow
import pytest
from samples import (
    EVERY_TYPE,
    EVERY_TYPE_OPTIONS,
    EVERY_TYPE_RECORD,
    EVERY_TYPE_VALUES,
    LENGTH,
    account,
    accounts,
    expected,
    rdw,
    spoiled,
)

import cobol_layout
from cobol_layout import DataError, DataWarning, Layout, OptionError, read


def test_every_library_takes_the_same_exact_values_from_one_result():
    rows = read(Layout.from_text(EVERY_TYPE), EVERY_TYPE_RECORD * 3, batch_size=2, **EVERY_TYPE_OPTIONS)
    values = [EVERY_TYPE_VALUES] * 3
    assert list(rows) == list(rows) == values
    assert pyarrow.table(rows).to_pylist() == rows.to_arrow().to_pylist() == values
    assert polars.DataFrame(rows).to_dicts() == rows.to_polars().to_dicts() == values
    assert duckdb.sql("select * from rows").fetchall() == [tuple(each.values()) for each in values]
    assert list(pandas.DataFrame.from_arrow(rows)["BIG"]) == list(rows.to_pandas()["BIG"]) == [values[0]["BIG"]] * 3


def test_a_long_integer_beside_a_null_keeps_its_digits_in_pandas():
    rows = read(Layout.from_text("01 R. 05 N PIC 9(18)."), b"123456789012345679" * 30 + b" " * 18, encoding="ascii")
    assert rows.to_pandas()["N"].tolist() == [123456789012345679] * 30 + [pandas.NA]


def test_an_empty_file_has_columns_and_no_rows(book):
    rows = read(book, b"")
    assert (list(rows), rows.to_arrow().shape, rows.to_polars().shape) == ([], (0, 3), (0, 3))


def test_files_come_in_order_from_globs_folders_and_lists(book, tmp_path, monkeypatch):
    (tmp_path / "in/sub").mkdir(parents=True)
    (tmp_path / "in/b[1].dat").write_bytes(accounts(2, first=3))
    (tmp_path / "in/a.dat").write_bytes(accounts(2))
    (tmp_path / "in/sub/c.dat.gz").write_bytes(gzip.compress(accounts(2, first=5)))
    (tmp_path / "in/_SUCCESS").write_text("no data")
    monkeypatch.chdir(tmp_path)
    sources = ["in", "in/*", "in/**", (tmp_path / "in").as_uri(), ["in/a.dat", tmp_path / "in/b[1].dat", "in/sub"]]
    results = [read(book, source) for source in sources]
    named = read(book, "in/*.dat", select="ID", with_=["file", "number"])
    monkeypatch.chdir("in")
    assert [list(rows) for rows in results] == [expected(6)] * len(sources)
    assert list(named)[2] == {"ID": 3, "_file": "in/b[1].dat", "_number": 1}


@pytest.mark.parametrize("name", ["none.dat", "*.none"])
def test_a_missing_file_is_an_error_at_once(book, tmp_path, name):
    with pytest.raises(FileNotFoundError, match="none"):
        read(book, tmp_path / name)


def test_bytes_and_file_objects_can_be_read_twice_at_once(book, tmp_path):
    data = accounts(80_000)
    (tmp_path / "a.gz").write_bytes(gzip.compress(data, 1))
    moved = io.BytesIO(b"head" + data)
    moved.seek(4)
    with gzip.open(tmp_path / "a.gz") as unzipping, open(tmp_path / "a.gz", "rb") as zipped:
        for source in (data, bytearray(data), memoryview(data), moved, unzipping, zipped):
            rows = read(book, source, select="ID")
            assert [(a["ID"], b["ID"]) for a, b in zip(rows, rows, strict=True)] == [(n, n) for n in range(1, 80_001)]


def test_a_pipe_is_read_once_and_then_says_so(book, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[accounts(9)]).start()
    rows = read(book, tmp_path / "pipe")
    assert duckdb.sql("select sum(ID) from rows").fetchall() == [(45,)]
    with pytest.raises(cobol_layout.Error, match="has been read once"):
        list(rows)


def test_urls_go_through_fsspec(book, s3):
    store = fsspec.filesystem("s3", **s3)
    store.put(book, "bank/read/ACCOUNT.cpy")
    store.pipe({"bank/read/1.dat": accounts(3, rdw), "bank/read/2.dat": accounts(3, rdw, first=4)})
    rows = read("s3://bank/read/ACCOUNT.cpy", "s3://bank/read/*.dat", framing="rdw", storage_options=s3)
    assert pyarrow.table(rows).to_pylist() == expected(6)


def test_bad_data_says_where_and_what_to_try(book, tmp_path):
    (tmp_path / "bad.dat").write_bytes(spoiled(100, 40))
    rows = read(book, tmp_path / "bad.dat")
    for use in (list, pyarrow.table, polars.DataFrame, cobol_layout.Rows.to_arrow, cobol_layout.Rows.to_polars):
        with pytest.raises(DataError) as caught:
            use(rows)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.record, error.offset, error.field) == (40, 39 * LENGTH + 10, "BALANCE")
        assert error.file == str(tmp_path / "bad.dat") and "--on-invalid null or skip" in error.advice[0]
    with pytest.raises(DataError, match="--framing rdw"):
        list(read(book, accounts(100, rdw)))


def test_a_stream_that_has_failed_never_seems_to_end(book):
    reader = pyarrow.RecordBatchReader.from_stream(read(book, spoiled(100, 3), batch_size=1))
    assert [reader.read_next_batch()["ID"].to_pylist() for _ in range(2)] == [[1], [2]]
    for _ in range(2):
        with pytest.raises(pyarrow.ArrowException, match="record 3, byte 40: BALANCE"):
            reader.read_next_batch()


def test_an_exception_of_the_source_comes_back_as_it_was(book):
    class Failing:
        def read(self, count):
            raise TimeoutError("slow\0")

    with pytest.raises(TimeoutError):
        list(read(book, Failing(), on_invalid="skip"))
    with pytest.raises(pyarrow.ArrowException, match="slow"):
        pyarrow.table(read(book, Failing()))


def test_what_is_skipped_or_made_null_is_counted_and_kept(book, tmp_path):
    data = spoiled(100, 40)
    rows = read(book, [data, data], on_invalid="skip", rejects=tmp_path / "rejects")
    with pytest.warns(DataWarning, match="skipped 1 of 100 records; the first was at record 40"):
        assert list(rows) == [each for each in expected(100) if each["ID"] != 40] * 2
    assert (rows.summary.records, rows.summary.bad_records) == (200, 2)
    assert (tmp_path / "rejects").read_bytes() == data[39 * LENGTH : 40 * LENGTH] * 2
    with pytest.warns(DataWarning, match="1 invalid value became null"):
        assert list(read(book, data, on_invalid="null"))[39]["BALANCE"] is None


def test_another_encoding_is_refused_though_no_value_fails():
    with pytest.raises(DataError, match="--encoding"):
        list(read(Layout.from_text("01 R. 05 NOTE PIC X(20)."), b"plain words in ASCII" * 50))


def test_conditions_and_hierarchies_are_the_commands():
    layout = Layout.from_text(
        "01 HEAD. 05 K PIC X. 05 FIRM PIC X. 01 LINE-1. 05 K PIC X. 05 N PIC 9.", encoding="ascii"
    )
    rules = ["K = 'H' THEN HEAD", "OTHER THEN LINE-1"]
    rows = read(layout, b"HaL1L2HbL3", when=rules, carry="FIRM", where=["LINE-1", "N > 1"])
    assert [(row["FIRM"], row["LINE-1"]["N"]) for row in rows] == [("a", 2), ("b", 3)]
    with pytest.warns(DataWarning, match="no record matches .*K = 'H'"):
        list(read(layout, b"L1", when=rules))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"encodng": "cp037"}, "did you mean encoding"),
        ({"framing": "vb2"}, "no value for `framing`"),
        ({"framing": ["rdw", "fixed"]}, "takes one value"),
        ({"lrecl": 1.5}, "not float"),
        ({"on_invalid": "drop"}, "it takes error, null, skip"),
        ({"select": ["NAMES"]}, "did you mean NAME"),
        ({"where": "ID >"}, "ID >"),
        ({"batch_size": 0}, "above 0"),
        ({"rejects": "x"}, "needs on_invalid"),
    ],
)
def test_a_wrong_option_is_refused_at_once(book, options, message):
    with pytest.raises(OptionError, match=message):
        read(book, account(1), **options)


def test_wrong_sources_are_refused(book, data):
    with pytest.raises(TypeError, match="binary mode"):
        read(book, io.StringIO("text"))
    with pytest.raises(OptionError, match="is also an input"):
        read(book, data, on_invalid="skip", rejects=data)
