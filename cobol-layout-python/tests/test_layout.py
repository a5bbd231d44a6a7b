import pickle
import shutil

import pytest
from samples import ACCOUNT, accounts, expected, rdw

from cobol_layout import CopybookError, Item, Layout, read


def test_its_items_can_be_inspected_and_shown(book):
    layout = Layout(book)
    assert (layout.record_length, layout.records[0].name) == (15, "ACCOUNT")
    assert layout.records[0].items[3] == Item("BALANCE", 5, 10, 5, "S9(7)V99", "COMP-3", 9, 2, True)
    assert "    10       5    05 BALANCE  PIC S9(7)V99 COMP-3" in repr(layout)
    assert layout._repr_html_().count("<tr>") == 5 and ">05 BALANCE</td>" in layout._repr_html_()


def test_a_pickled_layout_needs_no_file(tmp_path):
    (tmp_path / "books/members").mkdir(parents=True)
    (tmp_path / "books/members/ACCOUNT.cpy").write_text(ACCOUNT)
    (tmp_path / "books/MAIN.cpy").write_text("       COPY ACCOUNT.\n")
    (tmp_path / "books/main.toml").write_text('copybook = "MAIN.cpy"\ncopy_path = "members"\nframing = "rdw"\n')
    pickled = pickle.dumps(Layout(tmp_path / "books/main.toml"))
    shutil.rmtree(tmp_path / "books")
    assert list(read(pickle.loads(pickled), accounts(3, rdw))) == expected(3)
    assert list(read(pickle.loads(pickled), accounts(3), framing="fixed")) == expected(3)


def test_a_bad_copybook_is_shown_with_its_line(tmp_path):
    with pytest.raises(CopybookError, match=r"(?s):2:.*PIC 9\("):
        Layout.from_text("01 R.\n05 A PIC 9(.\n")
    with pytest.raises(CopybookError, match="cannot read"):
        Layout(tmp_path / "none.cpy")
    with pytest.raises(CopybookError, match="from_text"):
        read(ACCOUNT * 9, b"")
