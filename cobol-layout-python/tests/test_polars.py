import polars
import pytest
from samples import expected, spoiled

from cobol_layout import DataWarning, scan_polars

ID = polars.col("ID")


@pytest.mark.parametrize(
    "query",
    [
        lambda frame: frame,
        lambda frame: frame.select("BALANCE", "ID"),
        lambda frame: frame.select(polars.len()),
        lambda frame: frame.filter(ID > 50).select("NAME").head(12),
        lambda frame: frame.head(60).filter(ID > 50),
        lambda frame: frame.slice(20, 30),
        lambda frame: frame.tail(3),
        lambda frame: frame.filter(ID < 0),
        lambda frame: frame.filter(polars.col("NAME") < "a").select(polars.col("BALANCE").sum()),
    ],
)
def test_a_scan_answers_as_a_frame_in_memory_does(book, data, query):
    found = query(scan_polars(book, data, batch_size=7)).collect()
    assert found.to_dicts() == query(polars.DataFrame(expected(100))).to_dicts()


def test_only_the_columns_in_use_are_decoded(book):
    scan = scan_polars(book, spoiled(100, 40))
    assert scan.select(ID.sum()).collect().item() == 5050
    with pytest.raises(Exception, match="record 40"):
        scan.select("BALANCE").collect()


def test_every_query_skips_the_same_records(book):
    with pytest.warns(DataWarning, match="skipped 1"):
        assert scan_polars(book, spoiled(100, 40), on_invalid="skip").select(ID.sum()).collect().item() == 5010
