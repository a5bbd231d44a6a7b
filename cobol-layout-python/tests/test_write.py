import io
import os
import subprocess
from datetime import datetime
from decimal import Decimal

import duckdb
import fsspec
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest
from samples import EVERY_TYPE, EVERY_TYPE_OPTIONS, EVERY_TYPE_RECORD, EVERY_TYPE_VALUES, accounts, expected, rdw

from cobol_layout import DataError, DataWarning, Layout, OptionError, read, tables, write
from cobol_layout._places import locate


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
    with pytest.warns(DataWarning, match="blanked.*QTY"):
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
    with pytest.warns(DataWarning, match="truncated.*BALANCE"):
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


def test_dicts_and_tables_are_written(book, tmp_path):
    write(book, expected(5), tmp_path / "dicts")
    write(book, tables(book, accounts(5)), tmp_path / "tables")
    assert (tmp_path / "dicts").read_bytes() == (tmp_path / "tables").read_bytes() == accounts(5)


def test_a_base_keeps_what_is_not_edited(tmp_path):
    layout = Layout.from_text("01 R. 05 ID PIC 9. 05 FEE PIC 9V9. 05 FILLER PIC X.", encoding="ascii")
    write(layout, [{"ID": 2, "FEE": Decimal("9.5")}], tmp_path / "out", base=b"110a220b", key="ID", absent="keep")
    assert (tmp_path / "out").read_bytes() == b"110a295b"


def test_wrong_calls_are_refused(book, tmp_path):
    with pytest.raises(TypeError, match="no Arrow stream"):
        write(book, "rows.csv", tmp_path / "out")
    with pytest.raises(OptionError, match="for reading"):
        write(book, too_large(), tmp_path / "out", where="ID = 1")
    with pytest.raises(DataError, match="BALANCES"):
        write(book, pyarrow.table({"BALANCES": [1]}), tmp_path / "out")
    with pytest.raises(FileNotFoundError, match="none/out"):
        write(book, too_large(), tmp_path / "none/out")


FEE = Layout.from_text("01 FEE. 05 ID PIC 9(5). 05 DUE PIC S9(3)V99 COMP-3.", encoding="ascii")


def written(table, **options):
    summary = write(FEE, table, file := io.BytesIO(), **options)
    return file.getvalue().hex(), summary


def test_changes_are_warned_of_counted_and_refused():
    table = pyarrow.table({"ID": [1, 2], "DUE": [0.1 + 0.2, None], "Remarks": ["a", "b"]})
    with pytest.warns(DataWarning) as said:
        data, summary = written(table, round="nearest-even", nulls="zero", ignore="Remarks", strict=True)
    assert data == "303030303100030c303030303200000c"
    assert [(change.kind, change.field, change.count) for change in summary.changes] == [
        ("defaulted", "DUE", 1),
        ("rounded", "DUE", 1),
        ("dropped", "Remarks", 2),
    ]
    assert len(said) == 3
    with pytest.raises(DataError) as refusal:
        written(table.select(["ID"]), strict=True)
    assert (refusal.value.record, refusal.value.field) == (1, "DUE")


def test_an_evenly_spaced_index_is_a_column_and_a_period_is_no_number():
    frame = pandas.DataFrame({"DUE": [1, 2]}, index=pandas.RangeIndex(7, 9, name="ID"))
    assert written(frame)[0] == "303030303700100c303030303800200c"
    with pytest.raises(DataError, match="Period"):
        written(pandas.DataFrame({"ID": pandas.period_range("2024-01", periods=2, freq="M"), "DUE": [1, 2]}))


def test_a_polars_column_of_nulls_has_nulls():
    with pytest.warns(DataWarning, match="blanked"):
        assert written(polars.DataFrame({"ID": [1], "DUE": [None]}), nulls="blank")[0] == "3030303031202020"


def test_a_destination_is_never_a_pattern_or_half_a_url(tmp_path, monkeypatch):
    store, table = fsspec.filesystem("memory"), pyarrow.table({"ID": [1], "DUE": [1]})
    store.pipe("/pattern/out1/kept.dat", b"kept")
    write(FEE, table, "memory:///pattern/out[1]/new?.dat")
    assert store.cat_file("/pattern/out[1]/new?.dat") == b"00001\x00\x10\x0c"
    store.pipe("/pattern/out?/old.dat", b"old")
    locate("memory:///pattern/out?").remove()
    assert sorted(store.find("/pattern")) == ["/pattern/out1/kept.dat", "/pattern/out[1]/new?.dat"]
    monkeypatch.chdir(tmp_path)
    with pytest.raises(OptionError, match="/dbfs/x"):
        write(FEE, table, "dbfs:/x")


def test_parquet_from_other_writers_is_read_exactly_or_refused(tmp_path, command):
    (tmp_path / "r.cpy").write_text("01 R. 05 AT PIC X(26).")

    def encode(table, damage=bytes, **options):
        pyarrow.parquet.write_table(table, file := io.BytesIO(), compression="none", **options)
        (tmp_path / "r.parquet").write_bytes(damage(file.getvalue()))
        flags = ["--encoding", "ascii", "--field", "AT: TIMESTAMP"]
        return subprocess.run([command, "encode", "r.cpy", "r.parquet", *flags], cwd=tmp_path, capture_output=True)

    last = pyarrow.table({"AT": [datetime(9999, 12, 31, 23, 59, 59, 999999)]})
    assert encode(last, use_deprecated_int96_timestamps=True).stdout == b"9999-12-31-23.59.59.999999"
    fine = pyarrow.table({"AT": pyarrow.array([1], pyarrow.timestamp("ns"))})
    assert b"finer than microseconds" in encode(fine, use_deprecated_int96_timestamps=True).stderr
    text = pyarrow.table({"AT": ["2024-02-29"]})
    damaged = encode(text, lambda data: data.replace(b"02-29", b"02-28"), write_page_checksum=True)
    assert (damaged.returncode, damaged.stdout) == (1, b"")
