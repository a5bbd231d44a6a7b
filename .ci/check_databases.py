"""Load each corpus file into PostgreSQL and DuckDB from our schema alone, and validate it against our JSON Schema.

usage: check_databases.py BINARY SHARED

The counts and sums in the databases must be those of the file's JSON Lines, which check-cases holds to the
right values.
"""

import json
import os
import re
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal, getcontext
from pathlib import Path
from typing import Any

import duckdb
import jsonschema

#: Runs some SQL, and gives the rows of its last statement as text.
Database = Callable[[str], list[list[str]]]

SHAPES: list[list[str]] = [[], ["--names", "snake"], ["--names", "snake", "--tables"], ["--tables"]]
JSON_SHAPES: list[list[str]] = [
    [],
    ["--flatten", "--names", "snake"],
    ["--on-invalid", "null", "--with", "errors,type"],
]
NUMERIC_TYPES: re.Pattern[str] = re.compile("integer|bigint|numeric|decimal|double", re.IGNORECASE)


def run(*command: str | Path, folder: Path | None = None, text: str | None = None, user: str | None = None) -> str:
    done = subprocess.run(command, cwd=folder, input=text, user=user, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise SystemExit(f"{command} failed: {done.stderr}")
    return done.stdout


@contextmanager
def postgres() -> Iterator[Database]:
    """A server of its own, on loopback. It will not run as root."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
    user = "nobody" if os.geteuid() == 0 else None
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        home.chmod(0o777)
        control: list[str | Path] = [programs / "pg_ctl", "--pgdata", home / "data", "--log", home / "log", "--wait"]
        run(
            programs / "initdb",
            home / "data",
            "-U",
            "check",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            folder=home,
            user=user,
        )
        run(*control, "-o", f"-h 127.0.0.1 -p {port} -k '' -F", "start", folder=home, user=user)
        client: list[str | Path] = [
            programs / "psql",
            "-XqAt",
            "-v",
            "ON_ERROR_STOP=1",
            f"postgresql://check@127.0.0.1:{port}/postgres",
        ]
        try:
            yield lambda sql: [line.split("|") for line in run(*client, text=sql).splitlines()]
        finally:
            run(*control, "stop", folder=home, user=user)


def new_duckdb() -> Database:
    connection = duckdb.connect()
    return lambda sql: [
        ["" if cell is None else str(cell) for cell in row] for row in connection.execute(sql).fetchall()
    ]


def numbers(value: Any) -> Iterator[Decimal]:
    if isinstance(value, dict | list):
        for member in value.values() if isinstance(value, dict) else value:
            yield from numbers(member)
    elif isinstance(value, Decimal):
        yield value


def totals(database: Database, tables: list[str]) -> tuple[int, int, Decimal, bool]:
    """The records, the numbers and their sum; and whether that sum is exact."""
    records, count, total, is_exact = 0, 0, Decimal(0), True
    for table in tables:
        columns = database(
            f"select column_name, data_type from information_schema.columns where table_name = '{table}'"
        )
        if all(name != "_index" for name, _ in columns):
            records += int(database(f'select count(*) from "{table}"')[0][0])
        own = [(name, kind) for name, kind in columns if NUMERIC_TYPES.match(kind) and not name.startswith("_")]
        is_exact &= not any(kind.lower().startswith("double") for _, kind in own)
        if own:
            # Summed here, since 38 digits overflow DuckDB's sum.
            listed = ", ".join(f'"{name}"' for name, _ in own)
            values = [Decimal(cell) for row in database(f'select {listed} from "{table}"') for cell in row if cell]
            count, total = count + len(values), total + sum(values)
    return records, count, total, is_exact


def check_loading(binary: Path, case: Path, flags: list[str], server: Database) -> None:
    printed = run(binary, "convert", "layout.cpy", "data.bin", *flags, folder=case).splitlines()
    expected = list(numbers([json.loads(line, parse_float=Decimal, parse_int=Decimal) for line in printed]))
    for shape in SHAPES:
        loading = [*flags, *shape, "--controls", "space", "--raw-text"]
        with tempfile.TemporaryDirectory() as name:
            has_tables = "--tables" in shape
            output = Path(name) / ("{table}.csv" if has_tables else "all.csv")
            run(
                binary,
                "convert",
                "layout.cpy",
                "data.bin",
                *(flag for flag in loading if flag != "--tables"),
                "-o",
                output,
                folder=case,
            )
            server("drop schema public cascade; create schema public")
            for target, database, copy in (("postgres", server, "\\copy"), ("duckdb", new_duckdb(), "copy")):
                schema = run(binary, "schema", "layout.cpy", "--for", target, *loading, folder=case)
                tables = re.findall(r'CREATE TABLE "(.*)"', schema)
                database(schema)
                for table in tables:
                    database(
                        f"""{copy} "{table}" from '{str(output).replace("{table}", table)}' (format csv, header)"""
                    )
                records, count, total, is_exact = totals(database, tables)
                margin = 0 if is_exact else sum(map(abs, expected)) * Decimal("1e-15")
                if (records, count) != (len(printed), len(expected)) or abs(total - sum(expected)) > margin:
                    raise SystemExit(
                        f"{case.name} {shape} in {target}: {records} records, {count} numbers, sum {total}"
                    )


def load_by_pipe(binary: Path, folder: Path, flags: list[str], server: Database) -> None:
    server("drop schema public cascade; create schema public")
    server(run(binary, "convert", "layout.cpy", "data.bin", *flags, "--to", "postgres", folder=folder))


def write_back(binary: Path, folder: Path, flags: list[str], server: Database) -> bytes:
    """The file that the server's tables make, over the one that they came from."""
    with tempfile.TemporaryDirectory() as name:
        for [table] in server("select table_name from information_schema.tables where table_schema = 'public'"):
            server(f"""\\copy "{table}" to '{name}/{table}.csv' (format csv, header)""")
        tables, written = f"{name}/{{table}}.csv", Path(name) / "written.bin"
        run(binary, "encode", "layout.cpy", tables, *flags, "--base", "data.bin", "-o", written, folder=folder)
        return written.read_bytes()


def check_round_trip(binary: Path, case: Path, flags: list[str], server: Database) -> None:
    flags = [*flags, "--controls", "space"]
    load_by_pipe(binary, case, flags, server)
    if write_back(binary, case, flags, server) != (case / "data.bin").read_bytes():
        raise SystemExit(f"{case.name} does not come back from PostgreSQL as it was")


def check_update(binary: Path, server: Database) -> None:
    """Only the field and its total change, and a script that is cut short loads nothing."""
    flags = ["--encoding=ascii", "--when=KIND = 'S' THEN SALE", "--when=KIND = 'T' THEN TAIL"]
    flags += ["--expect=TOTAL = SUM(AMOUNT)", "--filler=drop"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "layout.cpy").write_text(
            "01 SALE. 05 KIND PIC X. 05 AMOUNT PIC 9V99. 05 FILLER PIC X.\n01 TAIL. 05 KIND PIC X. 05 TOTAL PIC 99V99."
        )
        (folder / "data.bin").write_bytes(b"S125aS250bT0375")
        load_by_pipe(binary, folder, flags, server)
        server('update "SALE" set "AMOUNT" = 9.99 where "_number" = 2')
        if (written := write_back(binary, folder, [*flags, "--fill-totals"], server)) != b"S125aS999bT1124":
            raise SystemExit(f"an UPDATE gives {written!r}")
        script = run(binary, "convert", "layout.cpy", "data.bin", *flags, "--to", "postgres", folder=folder)
        server("drop schema public cascade; create schema public")
        server(script[: script.rindex("COMMIT")])
        if server("select table_name from information_schema.tables where table_schema = 'public'"):
            raise SystemExit("a script without its end has left tables")


def check_json(binary: Path, case: Path, flags: list[str]) -> None:
    for shape in JSON_SHAPES:
        schema = json.loads(run(binary, "schema", "layout.cpy", "--for", "json-schema", *flags, *shape, folder=case))
        jsonschema.Draft202012Validator.check_schema(schema)
        validator = jsonschema.Draft202012Validator(schema)
        rows = list(
            map(json.loads, run(binary, "convert", "layout.cpy", "data.bin", *flags, *shape, folder=case).splitlines())
        )
        for row in rows:
            validator.validate(row)
        if validator.is_valid(dict.fromkeys(rows[0], True)):
            raise SystemExit(f"{case.name}: the JSON Schema allows anything")


def main() -> None:
    binary, cases = Path(sys.argv[1]).resolve(), sorted(Path(sys.argv[2]).resolve().glob("corpus/*/case.json"))
    if not cases:
        raise SystemExit(f"{sys.argv[2]} has no corpus")
    getcontext().prec = 400
    with postgres() as server:
        for case in cases:
            flags = json.loads(case.read_text(encoding="utf-8")).get("args", [])
            check_loading(binary, case.parent, flags, server)
            check_round_trip(binary, case.parent, flags, server)
            check_json(binary, case.parent, flags)
        check_update(binary, server)
    print(f"{len(cases)} files load into PostgreSQL and DuckDB, and are valid against their JSON Schema")


if __name__ == "__main__":
    main()
