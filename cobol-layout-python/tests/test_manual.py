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


def test_the_example_of_spark(spark, tmp_path, monkeypatch):
    # A relative path starts where the session was started.
    code = re.sub(r'"(ACCOUNT.cpy|accounts\*.dat|out)"', rf'"{tmp_path}/\1"', examples(tmp_path, monkeypatch)[1])
    exec(code, {"spark": spark})
    assert pyarrow.parquet.read_table(tmp_path / "parquet").num_rows == 5
