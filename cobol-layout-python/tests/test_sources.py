import pickle
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import fsspec
import pytest

from cobol_layout import DataError, Error, Layout, read

DIGIT = Layout.from_text("01 R. 05 N PIC 9.", encoding="ascii")


def numbers(source):
    return [row["N"] for row in read(DIGIT, source)]


@pytest.mark.parametrize("is_remote", [False, True])
def test_a_glob_leaves_out_staging_and_sees_an_unfinished_swap(tmp_path, is_remote):
    root = f"memory://{tmp_path}" if is_remote else str(tmp_path)

    def put(name, data):
        with fsspec.open(f"{root}/{name}", "wb", auto_mkdir=True) as file:
            file.write(data)

    put("out/part-0.dat", b"1")
    put("out/.cobol-layout-00/part-1.dat", b"2")
    put("out/_temporary/0/part-2.dat", b"3")
    assert numbers(f"{root}/**/*.dat") == numbers(f"{root}/**") == [1]
    put("out/_INCOMPLETE", b"")
    for pattern in ("**/*.dat", "*/part-*", "o?t/*.dat", "out/*.dat"):
        with pytest.raises(Error, match="_INCOMPLETE"):
            numbers(f"{root}/{pattern}")


@pytest.mark.parametrize("gives_length", [False, True])
def test_a_web_server_needs_no_ranges(gives_length):
    data = b"0123456789" * 2_000_000

    class Whole(BaseHTTPRequestHandler):
        def do_HEAD(self):
            self.send_response(200)
            if gives_length:
                self.send_header("Content-Length", str(len(data)))
            self.end_headers()

        def do_GET(self):
            self.do_HEAD()
            try:
                self.wfile.write(data)
            except ConnectionError:
                pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Whole) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        layout = Layout.from_text("01 R. 05 T PIC X(1000).", encoding="ascii")
        table = read(layout, f"http://127.0.0.1:{server.server_port}/data").to_arrow()
        server.shutdown()
    assert "".join(table["T"].to_pylist()).encode() == data


def test_a_job_in_a_settings_file_applies_and_survives_pickling(tmp_path):
    (tmp_path / "r.cpy").write_text("01 R. 05 N PIC 9.")
    (tmp_path / "r.toml").write_text('copybook = "r.cpy"\nencoding = "ascii"\n[job]\nwhere = "NOT FIRST"\n')
    layout = pickle.loads(pickle.dumps(Layout(tmp_path / "r.toml")))
    assert [row["N"] for row in read(layout, b"1234", where="NOT LAST", lenient=True)] == [2, 3]


def test_the_end_of_time_is_an_error_that_names_its_field():
    layout = Layout.from_text("01 R. 05 G. 10 UNTIL PIC X(26).", encoding="ascii", field="UNTIL: TIMESTAMP")
    with pytest.raises(DataError, match="9999-12-31T24:00:00") as refusal:
        list(read(layout, b"9999-12-31-24.00.00.000000"))
    assert refusal.value.field == "UNTIL"
