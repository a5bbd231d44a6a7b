"""Check that pyarrow, DuckDB and polars read our Parquet, and agree with our JSON, for every case.

usage: check_parquet.py BINARY SHARED
"""

import json
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import polars
import pyarrow.parquet


def comparable(value: Any) -> Any:
    """Parquet has null where JSON leaves out a REDEFINES alternative."""
    if isinstance(value, dict):
        return {key: comparable(member) for key, member in value.items() if member is not None}
    if isinstance(value, list):
        return [comparable(element) for element in value]
    return Decimal(repr(value)) if isinstance(value, float) else value


def check(binary: Path, case: Path, output: Path) -> bool:
    """Returns whether the case has records."""
    description = json.loads((case / "case.json").read_text(encoding="utf-8"))
    if "records" not in description:
        return False
    convert: list[str | Path] = [binary, "convert", "layout.cpy", "data.bin", *description.get("args", [])]
    printed = subprocess.run(convert, cwd=case, check=True, capture_output=True).stdout
    subprocess.run([*convert, "-o", output], cwd=case, check=True, capture_output=True)
    expected = comparable([json.loads(line, parse_float=Decimal) for line in printed.splitlines()])

    relation = duckdb.read_parquet(str(output))
    readings = {
        "pyarrow": pyarrow.parquet.read_table(output).to_pylist(),
        "polars": polars.read_parquet(output).to_dicts(),
        "DuckDB": [dict(zip(relation.columns, row, strict=True)) for row in relation.fetchall()],
    }
    for reader, rows in readings.items():
        rows = comparable(rows)
        # A file of several 01s has a column for each, where JSON has only the record's own fields.
        if not set(relation.columns) & set(expected[0]):
            rows = [next(iter(row.values())) for row in rows]
        if rows != expected:
            raise SystemExit(f"{case.name}: {reader} disagrees with our JSON")
    return True


def main() -> None:
    binary, shared = (Path(argument).resolve() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        count = sum(check(binary, path.parent, Path(folder) / "out.parquet") for path in sorted(shared.glob("*/*/case.json")))
    if count == 0:
        raise SystemExit("no case was found")
    print(f"{count} files agree")


if __name__ == "__main__":
    main()
