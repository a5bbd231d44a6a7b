import hashlib
import re
from decimal import Decimal
from pathlib import Path

import pytest
from sparking import load

import cobol_layout
from cobol_layout import DataError, OptionError
from cobol_layout.spark import to_parquet

FEE = "01 FEE. 05 TAG PIC XXX. 05 DUE PIC 9V99."


@pytest.fixture
def fee(tmp_path):
    (tmp_path / "FEE.cpy").write_text(FEE)
    return str(tmp_path / "FEE.cpy")


def test_check_gives_the_report(fee):
    report = cobol_layout.check(fee, b"AAA125BBB200", encoding="ascii", expect=["COUNT(*) = 3"], sum=["DUE"])
    assert (report["ok"], report["sums"], report["records"]["read"]) == (False, {"DUE": "3.25"}, 2)
    assert [(one["left"], one["right"]) for one in report["expectations"]] == [("2", "3")]
    assert report["inputs"][0]["sha256"] == hashlib.sha256(b"AAA125BBB200").hexdigest()
    with pytest.raises(OptionError, match="DEU"):
        cobol_layout.check(fee, b"", expect="SUM(DEU) = 0")


def test_reading_and_writing_are_held_to_the_totals(fee, tmp_path):
    rows = cobol_layout.read(fee, [b"AAA125", b"BBB200"], encoding="ascii", expect="COUNT(*) = 1", sum="DUE")
    table = rows.to_arrow()
    assert rows.summary.sums == {"DUE": Decimal("3.25")}
    with pytest.raises(DataError, match="the left is 3.25, and the right is 3"):
        cobol_layout.write(fee, table, tmp_path / "out", expect="SUM(DUE) = 3")
    assert not (tmp_path / "out").exists()
    with pytest.raises(DataError, match="does not hold"):
        list(cobol_layout.read(fee, b"AAA125", encoding="ascii", expect="COUNT(*) = 2"))


def test_compare_gives_a_row_for_each_difference(fee, tmp_path):
    old = "AAA125111200".encode("cp037")
    assert list(cobol_layout.compare(fee, old, b"111200AAA125", key=["TAG"], set={"encoding": "ascii"})) == []
    (tmp_path / "new.csv").write_text("TAG,DUE\n111,2.01\nAAA,1.25\n")
    assert cobol_layout.compare(fee, old, tmp_path / "new.csv", key="TAG").to_arrow().to_pylist() == [
        {
            "change": "changed",
            "TAG": "111",
            "old_number": 2,
            "new_number": 1,
            "field": "DUE",
            "old": "2.00",
            "new": "2.01",
        }
    ]
    with pytest.raises(DataError, match="in the new file"):
        cobol_layout.compare(fee, old, old[:-1])


def test_spark_holds_all_the_splits_of_a_file_to_its_totals(spark, fee, tmp_path):
    (tmp_path / "in").write_bytes(b"AAA125" * 1000)
    options = {"encoding": "ascii", "split_bytes": 2000}
    summary = to_parquet(spark, fee, tmp_path / "in", tmp_path / "good", expect="SUM(DUE) = 1250", sum="DUE", **options)
    assert (summary.sums, len(list((tmp_path / "good").glob("*.parquet")))) == ({"DUE": 1250}, 3)
    with pytest.raises(Exception, match="the left is 1000, and the right is 999"):
        to_parquet(spark, fee, tmp_path / "in", tmp_path / "bad", expect="COUNT(*) = 999", **options)
    assert not (tmp_path / "bad").exists()
    with pytest.raises(Exception, match="the left is 1000, and the right is 999"):
        load(spark, fee, tmp_path / "in", expect="COUNT(*) = 999", **options).collect()


def test_the_recipe_for_comparing_on_spark(spark, fee, tmp_path):
    (tmp_path / "old.dat").write_bytes("AAA125AAA125BBB200".encode("cp037"))
    (tmp_path / "new.dat").write_bytes(b"BBB200AAA125CCC300")
    [code] = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[2] / "docs/totals.md").read_text(), re.DOTALL)
    names = {"spark": spark}
    exec(re.sub(r'"(FEE.cpy|old.dat|new.dat)"', rf'"{tmp_path}/\1"', code), names)
    assert sorted((row["change"], row["TAG"]) for row in names["differences"].collect()) == [
        ("only-new", "CCC"),
        ("only-old", "AAA"),
    ]
