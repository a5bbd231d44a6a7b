"""Check that pyarrow, DuckDB and polars read our Parquet, and agree with our JSON, for every case.

usage: check_parquet.py BINARY SHARED
"""

import json
import subprocess
import sys
import tempfile
from datetime import date, datetime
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
    if isinstance(value, datetime):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.hex().upper()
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


def check_hierarchy(binary: Path, case: Path, folder: Path) -> None:
    """Nested, and in a file for each type with carried keys, the employees are those of the flat records."""
    description = json.loads((case / "case.json").read_text(encoding="utf-8"))
    convert: list[str | Path] = [binary, "convert", case / "layout.cpy", case / "data.bin", *description["args"]]
    expected, company, department = [], "", ""
    for record in map(json.loads, subprocess.run(convert, check=True, capture_output=True).stdout.splitlines()):
        company = record.get("COMPANY", {}).get("COMPANY-NAME", company)
        department = record.get("DEPT", {}).get("DEPT-NAME", department)
        if "EMPLOYEE" in record:
            expected.append((company, department, record["EMPLOYEE"]["PHONE-NUM"]))

    pairs = [
        "DEPT OF COMPANY",
        "EMPLOYEE OF DEPT",
        "OFFICE OF DEPT",
        "CUSTOMER OF COMPANY",
        "CONTACT OF CUSTOMER",
        "CONTRACT OF CUSTOMER",
    ]
    nested = [*convert, *(f"--nest={pair}" for pair in pairs)]
    subprocess.run([*nested, "-o", folder / "nested.parquet"], check=True, capture_output=True)
    printed = subprocess.run(nested, check=True, capture_output=True).stdout
    table = pyarrow.parquet.read_table(folder / "nested.parquet").to_pylist()
    if comparable(table) != comparable([json.loads(line, parse_float=Decimal) for line in printed.splitlines()]):
        raise SystemExit("nested Parquet disagrees with nested JSON")
    subprocess.run(
        [*convert, "--carry=TAXPAYER,EXTENSION", "-o", folder / "{type}.parquet"], check=True, capture_output=True
    )
    queries = {
        "nested": f"""
            select company, d.DEPT."DEPT-NAME", unnest(d.EMPLOYEE).EMPLOYEE."PHONE-NUM"
            from (select COMPANY."COMPANY-NAME" as company, unnest(DEPT) as d from '{folder}/nested.parquet')""",
        "joined": f"""
            select c.COMPANY."COMPANY-NAME", d.DEPT."DEPT-NAME", e.EMPLOYEE."PHONE-NUM"
            from '{folder}/EMPLOYEE.parquet' e
            join '{folder}/DEPT.parquet' d on d.DEPT.EXTENSION = e.EXTENSION and d.TAXPAYER = e.TAXPAYER
            join '{folder}/COMPANY.parquet' c on c.COMPANY.TAXPAYER = d.TAXPAYER""",
    }
    for name, query in queries.items():
        if not expected or sorted(duckdb.connect().execute(query).fetchall()) != sorted(expected):
            raise SystemExit(f"{case.name}: the {name} employees differ")
    print(f"{len(expected)} employees agree, nested and joined")


def check_amendments(binary: Path, folder: Path) -> None:
    """DuckDB takes dates, timestamps and bytes as such."""
    (folder / "amended.cpy").write_text("01 R. 05 D PIC 9(7). 05 T PIC X(26). 05 B PIC XX.")
    (folder / "amended.dat").write_bytes(b"20240601601-01-02-13.05.00.000001\x00\xfe")
    options = ["--encoding=latin1", "--field=D: DATE YYYYDDD", "--field=T: TIMESTAMP", "--field=B: BYTES"]
    subprocess.run(
        [binary, "convert", "amended.cpy", "amended.dat", *options, "-o", "amended.parquet"], cwd=folder, check=True
    )
    rows = duckdb.read_parquet(str(folder / "amended.parquet")).fetchall()
    if rows != [(date(2024, 2, 29), datetime.fromisoformat("1601-01-02T13:05:00.000001"), b"\x00\xfe")]:
        raise SystemExit(f"DuckDB reads amended fields as {rows}")


def main() -> None:
    binary, shared = (Path(argument).resolve() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        count = sum(
            check(binary, path.parent, Path(folder) / "out.parquet") for path in sorted(shared.glob("*/*/case.json"))
        )
        check_hierarchy(binary, shared / "corpus/cobrix-seven-segments", Path(folder))
        check_amendments(binary, Path(folder))
    if count == 0:
        raise SystemExit("no case was found")
    print(f"{count} files agree")


if __name__ == "__main__":
    main()
