import re
import shutil
from pathlib import Path

import pyarrow.parquet

ROOT = Path(__file__).parents[2]


def examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples/data", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)


def test_the_example_of_python(tmp_path, monkeypatch, capsys):
    exec(examples(tmp_path, monkeypatch)[0], {})
    assert capsys.readouterr().out.endswith("Building reserve 1250000.00\n-310.75\n")


def test_the_example_of_pseudonyms(tmp_path, monkeypatch):
    names = {}
    for example in examples(tmp_path, monkeypatch)[:2]:
        exec(example, names)
    masked = list(names["cobol_layout"].read("ACCOUNT.cpy", "test.dat"))
    assert [row["ACCT-NAME"] for row in masked] == [f"Holder {number}" for number in range(1, 6)]
    assert [row["ACCT-BALANCE"] for row in masked] == [row["ACCT-BALANCE"] for row in names["rows"]]


def test_the_example_of_messages(tmp_path, monkeypatch):
    names = {}
    exec(examples(tmp_path, monkeypatch)[2], names)
    assert names["table"].num_rows == 2


def test_the_examples_of_spark(spark, tmp_path, monkeypatch):
    for example in examples(tmp_path, monkeypatch)[3:]:
        # A relative path starts where the session was started.
        exec(re.sub(r'"(ACCOUNT.cpy|accounts\*.dat|out|parquet)"', rf'"{tmp_path}/\1"', example), {"spark": spark})
    assert pyarrow.parquet.read_table(tmp_path / "parquet").num_rows == 5
    assert list((tmp_path / "out").iterdir())
