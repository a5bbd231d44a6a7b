import pyarrow.parquet
import pytest
from sparking import dicts, load

import cobol_layout
from cobol_layout import OptionError
from cobol_layout.spark import to_parquet

OWNER = "01 OWNER. 05 WHO PIC X. 05 N PIC 9. 05 PET OCCURS 0 TO 2 DEPENDING ON N. 10 KIND PIC X."
OPTIONS = {"encoding": "ascii", "framing": "odo", "names": "snake"}


@pytest.fixture
def owner(tmp_path):
    (tmp_path / "OWNER.cpy").write_text(OWNER)
    return str(tmp_path / "OWNER.cpy")


def test_tables_join_on_their_keys(owner):
    tables = cobol_layout.tables(owner, b"A0B2XY", **OPTIONS)
    assert {name: list(rows) for name, rows in tables.items()} == {
        "owner": [{"_number": 1, "who": "A", "n": 0}, {"_number": 2, "who": "B", "n": 2}],
        "pet": [{"_number": 2, "_index": 1, "kind": "X"}, {"_number": 2, "_index": 2, "kind": "Y"}],
    }
    assert 'FOREIGN KEY ("_number") REFERENCES "owner"' in cobol_layout.schema(owner, "duckdb", tables=True, **OPTIONS)


def test_several_files_share_a_limit_and_are_told_apart(owner, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.dat").write_bytes(b"A0B2XY")
    rows = cobol_layout.read(owner, str(tmp_path / "*.dat"), table="owner", limit=3, **OPTIONS)
    assert [(row["_file"][-5:], row["_number"]) for row in rows] == [("a.dat", 1), ("a.dat", 2), ("b.dat", 1)]
    with pytest.raises(OptionError, match="would repeat"):
        list(cobol_layout.read(owner, [b"A0", b"B0"], table="owner", **OPTIONS))


def test_flat_rows_are_written_back(owner, tmp_path):
    table = cobol_layout.read(owner, b"A0B2XY", flatten=True, **OPTIONS).to_arrow()
    assert table.column_names == ["who", "n", "kind_1", "kind_2"]
    cobol_layout.write(owner, table, tmp_path / "back", **OPTIONS)
    assert (tmp_path / "back").read_bytes() == b"A0B2XY"


def test_spark_gives_the_same_keys_on_any_splits(spark, owner, tmp_path):
    (tmp_path / "in").write_bytes(b"A0B2XY" * 500)
    pets = [
        {"_number": number, "_index": index, "kind": kind}
        for number in range(2, 1001, 2)
        for index, kind in ((1, "X"), (2, "Y"))
    ]
    assert dicts(load(spark, owner, tmp_path / "in", table="pet", split_bytes=1000, **OPTIONS)) == pets
    summary = to_parquet(spark, owner, tmp_path / "in", tmp_path / "{table}", split_bytes=1000, **OPTIONS)
    assert summary.records == pyarrow.parquet.read_table(tmp_path / "owner").num_rows == 1000
    assert pyarrow.parquet.read_table(tmp_path / "pet").to_pylist() == pets


def test_spark_takes_our_schema(spark, owner):
    spark.sql(cobol_layout.schema(owner, "spark", on_invalid="null", with_="errors", **OPTIONS))
    assert spark.table("owner").schema.simpleString() == (
        "struct<who:string,n:int,pet:array<struct<kind:string>>,_errors:array<struct<field:string,hex:string,fault:string>>>"
    )
