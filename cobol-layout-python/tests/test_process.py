"""What shows only from outside: the command, imports, signals, the GIL and memory."""

import json
import signal
import subprocess
import sys
import time
from decimal import Decimal

import pytest
from samples import accounts, expected

# Records of low-values without end, so that only a signal can stop the work.
ENDLESS = """
import cobol_layout, polars, pyarrow, sys, threading
layout = cobol_layout.Layout.from_text("01 R. 05 N PIC 9(4) COMP.")
name = sys.argv[1]
with open(name, "wb") as file:
    file.truncate(1 << 40)
rows = cobol_layout.read(layout, [b"\\0\\1", b"\\0\\2", name], where="N > 0")
"""


def python(script, *arguments):
    return subprocess.Popen([sys.executable, "-c", script, *map(str, arguments)], stdout=subprocess.PIPE, text=True)


def test_the_wheel_holds_the_command(command, book, data):
    printed = subprocess.check_output([command, "convert", book, data])
    assert [json.loads(line, parse_float=Decimal) for line in printed.splitlines()] == expected(100)
    statuses = [subprocess.run([command, *words]).returncode for words in (["check", book, book], ["--none"])]
    assert statuses == [1, 2]


def test_the_command_leaves_no_file_when_it_is_interrupted(command, book, tmp_path):
    (tmp_path / "out").mkdir()
    process = subprocess.Popen([command, "convert", book, "-", "-o", tmp_path / "out/a.csv"], stdin=subprocess.PIPE)
    process.stdin.write(accounts(100) * 1000)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130 and not list((tmp_path / "out").iterdir())


def test_reading_imports_nothing_outside_the_standard_library(book, data):
    script = """
import sys
before = set(sys.modules)
import cobol_layout
print(len(list(cobol_layout.read(*sys.argv[1:]))))
print({name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    assert python(script, book, data).communicate()[0] == "100\n{'cobol_layout'}\n"


@pytest.mark.parametrize(
    "work",
    [
        "list(rows)",
        "pyarrow.table(rows)",
        "polars.DataFrame(rows)",
        # Python gives signals only to its main thread, and with more, another may be the one that waits for rows.
        "cobol_layout.write(layout, rows, name + '.out', threads=1)",
    ],
)
def test_ctrl_c_stops_the_work_and_other_threads_run_meanwhile(work, tmp_path):
    script = f"""{ENDLESS}
threading.Timer(0.5, print, ["running"], dict(flush=True)).start()
try:
    try:
        {work}
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        # Another library raises its own error, and a handler for that must not swallow the interrupt.
        assert "KeyboardInterrupt" in str(error)
except KeyboardInterrupt:
    print("interrupted")
"""
    process = python(script, tmp_path / "endless")
    try:
        assert process.stdout.readline() == "running\n"
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0] == "interrupted\n"
    finally:
        process.kill()
    assert [path.name for path in tmp_path.iterdir()] == ["endless"]


def test_python_can_end_while_pyarrow_reads_ahead(tmp_path):
    script = f"""{ENDLESS}
import pyarrow.dataset
stream = pyarrow.RecordBatchReader.from_stream(cobol_layout.read(layout, name, batch_size=500))
print(len(pyarrow.dataset.Scanner.from_batches(stream).head(5)))
"""
    process = python(script, tmp_path / "endless")
    try:
        assert (process.communicate(timeout=60)[0], process.returncode) == ("5\n", 0)
    finally:
        process.kill()


def test_memory_does_not_grow_with_the_file(tmp_path):
    script = """
import cobol_layout, pathlib, pyarrow, sys
def peak(size):
    with open(sys.argv[1], "wb") as file:
        file.truncate(size)
    rows = cobol_layout.read(cobol_layout.Layout.from_text("01 R. 05 N PIC 9(18) COMP OCCURS 20."), sys.argv[1])
    assert sum(batch.num_rows for batch in pyarrow.RecordBatchReader.from_stream(rows)) == size // 160
    return int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
print(-peak(16_000_000) + peak(480_000_000))
"""
    assert int(python(script, tmp_path / "zeros").communicate()[0]) < 30_000
