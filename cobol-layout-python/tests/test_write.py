import io
import os
from decimal import Decimal

import duckdb
import fsspec
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest
from samples import EVERY_TYPE, EVERY_TYPE_OPTIONS, EVERY_TYPE_RECORD, EVERY_TYPE_VALUES, accounts, expected, rdw

from cobol_layout import DataError, DataWarning, Layout, OptionError, read, write


def too_large():
    values = expected(3)
    values[1]["BALANCE"] = Decimal("12345678.90")
    return pyarrow.Table.from_pylist(values)


def test_every_library_gives_the_same_bytes(book):
    table = pyarrow.Table.from_pylist(expected(50))
    frame = pandas.DataFrame(expected(51, first=0))
    tables = [table, polars.DataFrame(expected(50)), frame[frame["ID"] > 0], duckdb.from_arrow(table)]
    for each in [*tables, table.to_reader(7), read(book, accounts(50))]:
        file = io.BytesIO()
        assert write(book, each, file, framing="rdw").records == 50
        assert file.getvalue() == accounts(50, rdw)


def test_a_query_on_our_own_rows_can_be_written(book):
    rows = read(book, accounts(500), batch_size=10)
    for table in (duckdb.sql("select * from rows order by ID"), pyarrow.RecordBatchReader.from_stream(rows)):
        write(book, table, file := io.BytesIO())
        assert file.getvalue() == accounts(500)


def test_a_stream_inside_a_file_object_is_an_error_and_no_crash(book):
    class Streaming:
        def write(self, data):
            pyarrow.table(read(book, data))

    with pytest.raises(pyarrow.ArrowException, match="from within"):
        write(book, read(book, accounts(5)), Streaming())


def test_every_type_is_stored(tmp_path):
    table = pyarrow.Table.from_pylist([EVERY_TYPE_VALUES])
    write(Layout.from_text(EVERY_TYPE), table, tmp_path / "out", **EVERY_TYPE_OPTIONS)
    assert (tmp_path / "out").read_bytes() == EVERY_TYPE_RECORD


def test_a_refusal_names_its_row_and_leaves_the_old_file(book, data, tmp_path):
    with pytest.raises(DataError, match="truncate") as caught:
        write(book, too_large(), data)
    assert (caught.value.record, caught.value.field) == (2, "BALANCE")
    with pytest.raises(DataError, match="record 101"):
        write(book, read(book, accounts(100) + b"short"), data)
    assert (tmp_path / "accounts.dat").read_bytes() == accounts(100)
    assert sorted(os.listdir(tmp_path)) == ["ACCOUNT.cpy", "accounts.dat"]


def test_a_refused_row_can_be_cut_or_set_aside(book, tmp_path):
    write(book, too_large(), tmp_path / "out", truncate=True)
    assert (tmp_path / "out").read_bytes()[25:30].hex() == "234567890c"
    with pytest.warns(DataWarning, match="skipped 1 of 3"):
        write(book, too_large(), tmp_path / "out", on_invalid="skip", rejects=tmp_path / "rejects")
    assert (tmp_path / "out").read_bytes() == accounts(1) + accounts(1, first=3)
    assert pyarrow.parquet.read_table(tmp_path / "rejects")["ID"].to_pylist() == [2]


def test_a_file_can_be_replaced_from_itself_and_keeps_its_mode_and_links(book, data, tmp_path):
    os.chmod(data, 0o600)
    os.symlink(data, tmp_path / "link")
    write(book, read(book, data, where="ID < 4"), tmp_path / "link")
    assert (tmp_path / "accounts.dat").read_bytes() == accounts(3)
    assert os.stat(data).st_mode & 0o777 == 0o600 and (tmp_path / "link").is_symlink()


def test_a_raw_file_that_takes_a_little_at_a_time_gets_everything(book):
    class Narrow(io.RawIOBase):
        taken = b""

        def write(self, data):
            self.taken += data[:7]
            return len(data[:7])

    write(book, read(book, accounts(9)), file := Narrow())
    assert file.taken == accounts(9)


def test_a_url_gets_a_whole_file_or_none(book, s3):
    write(book, read(book, accounts(5)), "s3://bank/write/out.dat", storage_options=s3)
    with pytest.raises(DataError):
        write(book, too_large(), "s3://bank/write/out.dat", storage_options=s3)
    assert fsspec.filesystem("s3", **s3).cat("bank/write/*") == {"bank/write/out.dat": accounts(5)}


def test_wrong_calls_are_refused(book, tmp_path):
    with pytest.raises(TypeError, match="no Arrow stream"):
        write(book, expected(1), tmp_path / "out")
    with pytest.raises(OptionError, match="for reading"):
        write(book, too_large(), tmp_path / "out", where="ID = 1")
    with pytest.raises(DataError, match="BALANCES"):
        write(book, pyarrow.table({"BALANCES": [1]}), tmp_path / "out")
    with pytest.raises(FileNotFoundError, match="none/out"):
        write(book, too_large(), tmp_path / "none/out")
