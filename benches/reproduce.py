#!/usr/bin/env python3
"""Reproduce the figures in docs/performance.md, and check every contestant's result.

Needs cobc (GnuCOBOL 3), GNU time, and Python's duckdb and polars 2. copybook-cli 0.6.1 is installed into the work
folder unless --peer names it. The contestants of a race take turns, and each figure is a median.
"""

import argparse
import json
import random
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from decimal import Decimal, getcontext
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import duckdb
import polars

import gnucobol

HERE: Path = Path(__file__).resolve().parent
TARGET: Path = HERE.parent / "target"
OURS: Path = TARGET / "release/cobol-layout"
CONTESTANT: Path = TARGET / "release/examples/contestant"
NOWHERE: Path = Path("/dev/null")
MEGABYTES: int = 200
# Each workload's record length, and the sum of the generator's numbers at 200 MB.
WORKLOADS: dict[str, tuple[int, Decimal]] = {
    "mixed": (200, Decimal("17306282143397926089382.276880")),
    "packed": (332, Decimal("3825872639472904462.10")),
    "text": (500, Decimal("227690699221632")),
}
# Its records vary, so it has settings in place of a length, and runs only in these races.
ORDERS: str = "orders"
ORDER_RACES: tuple[str, ...] = ("parquet", "moving", "threads", "growth")
# The peer would take minutes for a run of 200 MB.
PEER_MEGABYTES: int = 10
HEADER: str = "| Race | Workload | Ours, MB/s | Theirs, MB/s | Ratio | Goal |\n|---|---|---|---|---|---|"
Command = Sequence[str | Path | int]


def run(command: Command, output: Path | None = None) -> tuple[float, str]:
    """The seconds that a command takes, and what it prints unless that goes to `output`."""
    words = [str(word) for word in command]
    if output not in (None, NOWHERE):
        output.unlink(missing_ok=True)
    with open(output or NOWHERE, "wb") as file:
        start = time.perf_counter()
        done = subprocess.run(words, stdout=file if output else subprocess.PIPE, stderr=subprocess.PIPE)
        seconds = time.perf_counter() - start
    require(done.returncode == 0, f"{' '.join(words)} failed: {done.stderr.decode()}")
    return seconds, (done.stdout or b"").decode()


def seconds_of(job: str, copybook: Path, data: Path) -> float:
    return run([OURS, *job.split(), copybook, data, "--threads", 1], NOWHERE)[0]


def redefines(work: Path, count: int) -> tuple[Path, Path]:
    """The settings and the data for records of 100 bytes, in so many types that differ only in their names."""
    lines, rules = ["01 R.", "05 KIND PIC XX."], []
    for kind in range(count):
        lines.append(f"05 TYPE-{kind}{' REDEFINES TYPE-0' * (kind > 0)}.")
        lines += [
            f"10 {name}-{kind} PIC {picture}."
            for name, picture in (("ID", "9(9)"), ("NAME", "X(83)"), ("AMOUNT", "S9(9)V99 COMP-3"))
        ]
        rules.append(f"KIND = '{kind:02}' THEN TYPE-{kind}")
    (work / f"types-{count}.cpy").write_text("".join(f"       {line}\n" for line in lines))
    settings, data, choose = work / f"types-{count}.toml", work / f"types-{count}.bin", random.Random(count)
    settings.write_text(f'copybook = "types-{count}.cpy"\nwhen = {json.dumps(rules)}\n')
    records = (
        f"{choose.randrange(count):02}{number:09}{f'HOLDER {number}':83}".encode("cp037")
        + bytes.fromhex(f"{choose.randrange(10**9):011}C")
        for number in range(50_000)
    )
    data.write_bytes(b"".join(records) * (MEGABYTES // 5))
    return settings, data


def apart(command: Command) -> float:
    """What the machine gives to two conversions that share nothing, in seconds for each."""
    with ThreadPoolExecutor(2) as pool:
        return max(seconds for seconds, _ in pool.map(run, [command, command], [NOWHERE, NOWHERE])) / 2


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise SystemExit(f"wrong result: {complaint}")


def starts_with(output: Path, expected: Path) -> bool:
    return subprocess.run(["cmp", "-s", "-n", str(expected.stat().st_size), output, expected]).returncode == 0


def load(line: bytes) -> dict[str, Any]:
    record: dict[str, Any] = json.loads(line, parse_float=Decimal)
    return record


@dataclass
class Bench:
    name: str
    work: Path
    peer: Path
    rounds: int

    def __post_init__(self) -> None:
        self.copybook: Path = HERE / f"workloads/{self.name}.{'toml' if self.name == ORDERS else 'cpy'}"
        if self.name != ORDERS:
            self.length, self.total = WORKLOADS[self.name]
            self.records: int = MEGABYTES * 1_000_000 // self.length
        self.output: Path = self.work / "output"

    def data(self, megabytes: int = MEGABYTES, *flags: str) -> Path:
        path = self.work / f"{self.name}-{megabytes}{''.join(flags)}.bin"
        if not path.exists():
            run(["python3", HERE / "workloads/make-data", self.name, megabytes, path, *flags])
        return path

    def race(
        self, title: str, ours: Callable[[], float], theirs: Callable[[], float], goal: float, repeats: int = 1
    ) -> None:
        """Each contestant gives the seconds that it takes for 200 MB. Short, close races are repeated."""
        times = [(ours(), theirs()) for _ in range(repeats * self.rounds)]
        our_rate, their_rate = (MEGABYTES / statistics.median(side) for side in zip(*times, strict=True))
        ratio = our_rate / their_rate
        verdict = "" if ratio >= goal else " MISSED"
        print(
            f"| {title} | {self.name} | {our_rate:.0f} | {their_rate:.1f} | {ratio:.2f} | {goal or ''}{verdict} |",
            flush=True,
        )

    def printing(self, command: Command, expected: Decimal | int) -> float:
        seconds, printed = run(command)
        require(Decimal(printed) == expected, f"{command[0]} gave {printed.strip()}, not {expected}")
        return seconds

    def writing(self, command: Command, expected: Path, to_stdout: bool) -> float:
        self.output.unlink(missing_ok=True)
        seconds, _ = run(command, self.output) if to_stdout else run([*command, self.output])
        require(starts_with(self.output, expected), f"{command[0]} wrote other bytes than {expected}")
        return seconds

    def sums(self) -> None:
        cobol = gnucobol.build(gnucobol.sum_program(gnucobol.fields(self.copybook)), self.work / "sum")
        theirs = partial(self.printing, [cobol, self.data(MEGABYTES, "--ascii"), self.records], self.total)
        for way, race, goal in (("getters", "sum", 12), ("columns", "columns", 20)):
            self.race(
                f"Sum from a file, by {way} : GnuCOBOL",
                partial(self.printing, [CONTESTANT, race, self.name, self.data()], self.total),
                theirs,
                goal,
            )

    def memory(self) -> None:
        for way, race, goal in (("getters", "memory", 0), ("columns", "columns-in-memory", 0.8)):
            results = [run([CONTESTANT, race, self.name, self.data()])[1].split() for _ in range(self.rounds)]
            require(all(Decimal(total) == self.total for total, _, _ in results), "the sum in memory")
            sums, copies = (iter([float(result[column]) for result in results]) for column in (1, 2))
            self.race(f"Sum in memory, by {way} : memcpy", sums.__next__, copies.__next__, goal)

    def parquet(self) -> None:
        self.parquet_of(self.data(), "")
        if self.name == "mixed":
            self.parquet_of(self.data(MEGABYTES, "--distinct"), ", no repeats")

    def parquet_of(self, data: Path, remark: str) -> None:
        ours, theirs = self.work / "ours.parquet", self.work / "theirs.parquet"
        two, one = ([OURS, "convert", self.copybook, data, "--to", "parquet", "--threads", count] for count in (2, 1))
        run(one, ours)
        self.writing(two, ours, True)
        frame, database = polars.read_parquet(ours), duckdb.connect(config={"threads": 2})
        database.execute(f"create table records as from '{ours}'")
        # The generator's bytes come back only if every value is in the file.
        self.writing([OURS, "encode", self.copybook, ours], data, True)
        require(
            len(frame) == database.execute("select count(*) from records").fetchall()[0][0], "the peers' tables differ"
        )

        def timed(write: Callable[[], object]) -> float:
            theirs.unlink(missing_ok=True)
            start = time.perf_counter()
            write()
            return time.perf_counter() - start

        self.race(
            f"To Parquet{remark} : polars",
            lambda: run(two, ours)[0],
            lambda: timed(lambda: frame.write_parquet(theirs, compression="snappy")),
            0.8,
        )
        self.race(
            f"To Parquet{remark} : DuckDB",
            lambda: run(two, ours)[0],
            lambda: timed(lambda: database.execute(f"copy records to '{theirs}'")),
            1,
        )
        size = ours.stat().st_size / theirs.stat().st_size
        print(
            f"| Its size : DuckDB's | {self.name} | | | {size:.2f} | at most 1.05{'' if size <= 1.05 else ' MISSED'} |"
        )
        self.race(
            f"Parquet{remark}, two threads : one", lambda: run(two, NOWHERE)[0], lambda: run(one, NOWHERE)[0], 1.75
        )
        self.race(f"Parquet{remark}, two processes : one", partial(apart, one), lambda: run(one, NOWHERE)[0], 0)

    def moving(self) -> None:
        data, native, rehosted = self.data(), self.data(MEGABYTES, "--ascii"), self.work / "rehosted"

        def command(verb: str, source: Path, *flags: str) -> Command:
            return [OURS, verb, self.copybook, source, "--threads", 1, *flags]

        def seconds(command: Command) -> float:
            return run(command, NOWHERE)[0]

        rewrite = command("rewrite", data, "--set", "dialect=gnucobol")
        run(rewrite, rehosted)
        require(starts_with(rehosted, native), "the rehosted file is not the generator's")
        self.race("rewrite : our JSON Lines", partial(seconds, rewrite), partial(seconds, command("convert", data)), 2)
        encode: dict[str, Command] = {}
        for kind in ("jsonl", "csv", "parquet"):
            run(command("convert", data, "--to", kind), self.work / f"ours.{kind}")
            encode[kind] = command("encode", self.work / f"ours.{kind}")
            self.writing(encode[kind], data, True)
        for kind, title in (("csv", "CSV"), ("parquet", "Parquet")):
            self.race(
                f"From {title} : from JSON Lines", partial(seconds, encode[kind]), partial(seconds, encode["jsonl"]), 1
            )

    def types(self) -> None:
        orders = Bench(ORDERS, self.work, self.peer, self.rounds)
        jobs = {"convert": 0.6, "convert --to csv": 0.6, "check": 0.4, "rewrite --set dialect=gnucobol": 0.4}
        for job, goal in jobs.items():
            varied, fixed = (partial(seconds_of, job, bench.copybook, bench.data()) for bench in (orders, self))
            orders.race(f"`{job}` : the same on {self.name}", varied, fixed, goal)
        many, few = (redefines(self.work, count) for count in (100, 10))
        for job in jobs:
            self.race(
                f"`{job}`, 100 REDEFINES types : 10",
                partial(seconds_of, job, *many),
                partial(seconds_of, job, *few),
                0.7,
            )

    def tables(self) -> None:
        def seconds(to: str, output: str) -> float:
            shutil.rmtree(self.work / "tables", ignore_errors=True)
            (self.work / "tables").mkdir()
            return run(
                [OURS, "convert", self.copybook, self.data(), "--threads", 1, "-o", self.work / f"tables/{output}.{to}"]
            )[0]

        for to in ("jsonl", "csv", "parquet"):
            self.race(f"`{{table}}.{to}` : one file", partial(seconds, to, "{table}"), partial(seconds, to, "all"), 0.8)

    def proof(self) -> None:
        old, rng = self.data(MEGABYTES, "--distinct"), random.Random(1)
        first = json.loads(run([OURS, "convert", self.copybook, old, "--limit", 1])[1])
        numbers = [name for name, value in first.items() if not isinstance(value, str)]
        sums = json.loads(
            run([OURS, "check", self.copybook, old, "--report", "-", "--sum", numbers[1], "--sum", numbers[2]])[1]
        )["sums"]
        expectations = "".join(f" --expect SUM({name})={total}" for name, total in sums.items())
        plain = partial(seconds_of, "convert", self.copybook, old)
        self.race(
            "`--expect` with two sums : without",
            partial(seconds_of, f"convert{expectations}", self.copybook, old),
            plain,
            0.9,
            repeats=2,
        )

        # One record in a hundred gets another first letter in its first text. The key is the first number.
        items = json.loads(run([OURS, "layout", self.copybook, "--json"])[1])["records"][0]["items"]
        at = next(item["offset"] for item in items if isinstance(first.get(item["name"]), str))
        data, key = bytearray(old.read_bytes()), numbers[0]
        for start in range(at, len(data), 100 * self.length):
            data[start] = 0xC1 + (data[start] == 0xC1)
        records = [data[start : start + self.length] for start in range(0, len(data), self.length)]
        rng.shuffle(records)
        changed, shuffled = self.work / "changed", self.work / "shuffled"
        changed.write_bytes(data)
        shuffled.write_bytes(b"".join(records))

        def compare(*arguments: str | Path) -> float:
            start = time.perf_counter()
            printed = subprocess.run(
                [OURS, "compare", self.copybook, old, *arguments], capture_output=True, text=True
            ).stdout
            require(f" {self.records // 100} changed, 0 only in the old file" in printed, f"compare printed {printed}")
            return time.perf_counter() - start

        def join() -> float:
            start, database = time.perf_counter(), duckdb.connect(config={"threads": 2})
            for name, file in (("old", old), ("new", shuffled)):
                run([OURS, "convert", self.copybook, file, "--to", "parquet"], self.work / f"{name}.parquet")
            differs = " or ".join(f'a."{name}" is distinct from b."{name}"' for name in first)
            sides = f"'{self.work}/old.parquet' a full join '{self.work}/new.parquet' b on a.\"{key}\" = b.\"{key}\""
            require(
                database.execute(f"select count(*) from {sides} where {differs}").fetchall()
                == [(self.records // 100,)],
                "DuckDB's join",
            )
            return time.perf_counter() - start

        self.race(
            "`compare` by position : `check` of one file",
            partial(compare, changed),
            lambda: run([OURS, "check", self.copybook, old])[0],
            0.5,
        )
        self.race("`compare` by key : Parquet and DuckDB", partial(compare, shuffled, "--key", key), join, 1)

    def replacing(self) -> None:
        command: Command = [OURS, "convert", self.copybook, self.data(), "-o", self.output]

        def anew() -> float:
            self.output.unlink(missing_ok=True)
            return run(command)[0]

        anew()
        self.race("JSON Lines over a file : to a new one", lambda: run(command)[0], anew, 0)

    def check(self) -> None:
        ours: Command = [OURS, "check", self.copybook, self.data(), "--threads", 1]
        self.race(
            "check : our Arrow",
            lambda: run(ours)[0],
            lambda: self.printing([CONTESTANT, "arrow", self.copybook, self.data()], self.records),
            1.5,
        )

    def writes(self) -> None:
        cobol = gnucobol.build(gnucobol.write_program(gnucobol.fields(self.copybook)), self.work / "write")
        ebcdic, native = self.data(), self.data(MEGABYTES, "--ascii")
        ours: Command = [CONTESTANT, "write", self.name, ebcdic]
        theirs: Command = [cobol, native]

        def seconds(command: Command, expected: Path | None) -> float:
            """Less the time to load the values, which a run that writes nothing shows."""
            whole = (
                self.writing([*command, self.records], expected, False)
                if expected
                else run([*command, self.records, NOWHERE])[0]
            )
            return whole - run([*command, 0, NOWHERE])[0]

        self.race("Write every field : GnuCOBOL", lambda: seconds(ours, None), lambda: seconds(theirs, None), 5)
        self.race("The same, to a file", lambda: seconds(ours, ebcdic), lambda: seconds(theirs, native), 5)

    def json(self) -> None:
        ours, theirs, small = self.work / "ours.jsonl", self.work / "theirs.jsonl", self.data(PEER_MEGABYTES)
        flags: Command = ["--format", "fixed", "--codepage", "cp037", "--threads", 1, "--output", "-"]
        scale = MEGABYTES / PEER_MEGABYTES
        to_json: Command = [OURS, "convert", self.copybook, self.data(), "--threads", 1]
        peer_to_json: Command = [self.peer, "decode", self.copybook, small, *flags]
        self.race(
            "To JSON Lines : copybook-cli",
            lambda: run(to_json, ours)[0],
            lambda: run(peer_to_json, theirs)[0] * scale,
            30,
        )
        goal = 40 if self.name == "text" else 50
        self.race(
            "The same, discarded", lambda: run(to_json, NOWHERE)[0], lambda: run(peer_to_json, NOWHERE)[0] * scale, goal
        )
        with ours.open("rb") as lines:
            total = sum(value for line in lines for value in load(line).values() if not isinstance(value, str))
        require(total == self.total, f"our JSON sums to {total}")
        with ours.open("rb") as our_lines, theirs.open("rb") as their_lines:
            shared = islice(our_lines, PEER_MEGABYTES * 1_000_000 // self.length)
            for mine, other in zip(map(load, shared), map(load, their_lines), strict=True):
                same = [
                    value == (other[key].rstrip() if isinstance(value, str) else Decimal(other[key]))
                    for key, value in mine.items()
                ]
                require(all(same), f"the peer's JSON differs from ours: {other}")
        from_json: Command = [OURS, "encode", self.copybook, ours, "--threads", 1]
        peer_from_json: Command = [self.peer, "encode", self.copybook, theirs, *flags]
        self.race(
            "From JSON Lines : copybook-cli",
            lambda: self.writing(from_json, self.data(), True),
            lambda: run(peer_from_json, self.output)[0] * scale,
            25,
        )
        # Its encoder loses the sign of a zoned value that ends in 0.
        differing = [
            (mine, other)
            for mine, other in zip(small.read_bytes(), self.output.read_bytes(), strict=True)
            if mine != other
        ]
        require(set(differing) <= {(0xC0, 0xF0), (0xD0, 0xF0)}, f"the peer's records differ: {set(differing)}")

    def arrow(self) -> None:
        self.printing([CONTESTANT, "arrow-sum", self.copybook, self.data()], self.total * 1_000_000)
        ours, theirs = ([CONTESTANT, race, self.copybook, self.data()] for race in ("arrow", "json"))
        self.race(
            "To Arrow : our JSON Lines",
            lambda: self.printing(ours, self.records),
            lambda: self.printing(theirs, self.records),
            1,
            repeats=3,
        )

    def threads(self) -> None:
        two, one = ([OURS, "convert", self.copybook, self.data(), "--threads", count] for count in (2, 1))
        run(one, self.work / "ours.jsonl")
        self.writing(two, self.work / "ours.jsonl", True)
        self.race("Two threads : one", lambda: run(two, NOWHERE)[0], lambda: run(one, NOWHERE)[0], 1.7, repeats=3)

        self.race("Two processes : one", partial(apart, one), lambda: run(one, NOWHERE)[0], 0, repeats=3)

    def growth(self) -> None:
        for to, most_megabytes in (("jsonl", 32), ("csv", 32), ("parquet", 256)):
            figures = []
            for megabytes in (MEGABYTES, 10 * MEGABYTES):
                command: Command = [
                    "time",
                    "-f",
                    "%M",
                    "-o",
                    self.output,
                    OURS,
                    "convert",
                    self.copybook,
                    self.data(megabytes),
                    "--to",
                    to,
                    "--threads",
                    2,
                ]
                figures.append(min(run(command, NOWHERE)[0] for _ in range(2)))
            peak = int(self.output.read_text()) * 1024 / 1e6
            verdict = "" if peak < most_megabytes else " MISSED"
            print(
                f"{self.name} to {to}: 2 GB takes {figures[1] / figures[0]:.1f} times as long as 200 MB, "
                f"in {peak:.0f} MB{verdict}",
                flush=True,
            )
        self.data(10 * MEGABYTES).unlink()


def build(work: Path) -> None:
    work.mkdir(parents=True, exist_ok=True)
    targets = "-p cobol-layout-cli --bin cobol-layout -p cobol-layout-benches --example contestant".split()
    run(["cargo", "build", "--release", "--manifest-path", HERE.parent / "Cargo.toml", *targets])


def main() -> None:
    races = [
        "sums",
        "memory",
        "writes",
        "json",
        "arrow",
        "parquet",
        "check",
        "types",
        "tables",
        "proof",
        "moving",
        "replacing",
        "threads",
        "growth",
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("races", nargs="*", metavar="RACE", help=f"some of: {', '.join(races)}")
    parser.add_argument("--work", type=Path, default=TARGET / "bench", help="a folder with 6 GB free")
    parser.add_argument("--peer", type=Path, help="copybook-cli's `copybook` command")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    require(
        int(polars.__version__.split(".")[0]) >= 2, "polars 1 is slower than the current one, so it is no fair peer"
    )
    getcontext().prec = 60
    build(args.work)
    chosen, peer = args.races or races, args.peer or args.work / "peer/bin/copybook"
    if "json" in chosen and not peer.exists():
        run(["cargo", "install", "copybook-cli", "--version", "0.6.1", "--locked", "--root", args.work / "peer"])
    print(HEADER)
    for race in chosen:
        names = ["mixed", "packed"] if race in ("sums", "memory", "writes") else [*WORKLOADS]
        names = {"types": ["mixed"], "proof": ["mixed"], "tables": [ORDERS]}.get(race, names)
        for name in names + [ORDERS] * (race in ORDER_RACES):
            getattr(Bench(name, args.work, peer, args.rounds), race)()


if __name__ == "__main__":
    main()
