from decimal import Decimal

import pandas
import polars
import pyarrow
import pytest
from samples import EVERY_TYPE, EVERY_TYPE_OPTIONS, EVERY_TYPE_RECORD, EVERY_TYPE_VALUES, account, expected, spoiled

import cobol_layout
from cobol_layout import DataError, DataWarning, Layout, OptionError

NULLS = {"ID": None, "NAME": None, "BALANCE": None}
MESSAGES = [account(1), None, account(2)]


@pytest.mark.parametrize(
    "column",
    [
        MESSAGES,
        *(
            pyarrow.array(MESSAGES, kind)
            for kind in (pyarrow.large_binary(), pyarrow.binary_view(), pyarrow.binary(15))
        ),
        pyarrow.array([b"", *MESSAGES]).slice(1),
        pyarrow.array(MESSAGES).dictionary_encode(),
        pyarrow.chunked_array([MESSAGES[:1], [], MESSAGES[1:]], pyarrow.binary()),
        polars.Series(MESSAGES),
        pandas.Series(MESSAGES),
    ],
)
def test_any_binary_column_gives_a_row_for_each_value_and_comes_back(book, column):
    table = cobol_layout.decode(book, column, batch_size=2)
    assert table.to_pylist() == [expected(1)[0], NULLS, expected(2)[1]]
    assert cobol_layout.encode(book, table).to_pylist() == MESSAGES


def test_every_type_comes_back_whatever_framing_a_file_would_have():
    layout, message = Layout.from_text(EVERY_TYPE, **EVERY_TYPE_OPTIONS), EVERY_TYPE_RECORD[4:]
    table = cobol_layout.decode(layout, [None, message])
    assert table.to_pylist() == [dict.fromkeys(EVERY_TYPE_VALUES), EVERY_TYPE_VALUES]
    with pytest.warns(DataWarning, match="blanked"):
        assert cobol_layout.encode(layout, table).to_pylist() == [None, message]


def test_a_short_message_lacks_its_last_items_and_a_long_one_is_refused():
    layout = Layout.from_text("01 R. 05 TAG PIC XX. 05 FEE PIC 99. 05 N PIC 9(4) COMP.", encoding="ascii")
    assert cobol_layout.decode(layout, [b"A", b"AB12"]).to_pylist() == [
        {"TAG": "A", "FEE": None, "N": 0},
        {"TAG": "AB", "FEE": 12, "N": 0},
    ]
    for message, reason in [(b"AB1", "before this field is complete"), (b"AB12\0\1X", "there is room for 6")]:
        with pytest.raises(DataError, match=reason):
            cobol_layout.decode(layout, [message])


def test_a_bad_value_gives_its_row_and_field_and_follows_on_invalid(book):
    column = [None, account(2), None, spoiled(1, 1)]
    with pytest.raises(DataError) as caught:
        cobol_layout.decode(book, column, batch_size=3)
    assert (caught.value.record, caught.value.field) == (4, "BALANCE")
    for on_invalid, last in [("null", expected(1)[0] | {"BALANCE": None}), ("skip", NULLS)]:
        with pytest.warns(DataWarning):
            rows = cobol_layout.decode(book, column, on_invalid=on_invalid).to_pylist()
        assert rows == [NULLS, expected(2)[1], NULLS, last]

    table = pyarrow.Table.from_pylist([NULLS, expected(1)[0] | {"ID": 10**6}, expected(1)[0]])
    with pytest.raises(DataError) as caught:
        cobol_layout.encode(book, table)
    assert (caught.value.record, caught.value.field) == (2, "ID")
    with pytest.warns(DataWarning):
        assert cobol_layout.encode(book, table, on_invalid="skip").to_pylist() == [None, None, account(1)]


def test_rules_prefixes_names_and_text_columns():
    layout = Layout.from_text("01 SHORT. 05 A-1 PIC X. 01 LONG. 05 B-1 PIC 9V9.", encoding="latin1")
    options = {"when": ["LENGTH = 3 THEN SHORT", "OTHER THEN LONG"], "record_prefix": 2, "names": "snake"}
    options |= {"flatten": True, "saved_as": "utf-8"}
    table = cobol_layout.decode(layout, ["  é", "  12"], with_=["type"], **options)
    assert table.to_pydict() == {"_type": ["SHORT", "LONG"], "a_1": ["é", None], "b_1": [None, Decimal("1.2")]}
    assert cobol_layout.encode(layout, table, with_=["type"], **options).to_pylist() == ["  é".encode(), b"  12"]


def test_what_would_change_the_rows_is_refused(book):
    for options in [{"where": "ID = 1"}, {"limit": 1}, {"with_": ["offset"]}, {"expect": "COUNT(*) = 1"}]:
        with pytest.raises(OptionError, match="is for files"):
            cobol_layout.decode(book, MESSAGES, **options)
    with pytest.raises(OptionError, match="records are binary"):
        cobol_layout.decode(book, ["text"])
    assert cobol_layout.decode(book, []).column_names == list(NULLS)
