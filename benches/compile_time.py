#!/usr/bin/env python3
"""Time `cargo check` of large copybooks, beside the last release and a clean build of syn, quote and nom."""

import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
CLAUSES: list[str] = ["X(12)", "S9(7)V99 COMP-3", "9(8)", "S9(4) COMP", "X"]
ROUNDS: int = 5
RELEASED: str = "e102012"


def timed(folder: Path, *arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run(["cargo", *arguments, "--quiet"], cwd=folder, check=True)
    return time.perf_counter() - start


def crate(folder: Path, dependencies: str, source: str) -> Path:
    (folder / "src").mkdir(parents=True)
    (folder / "Cargo.toml").write_text(
        f'[package]\nname = "{folder.name}"\nedition = "2024"\n[dependencies]\n{dependencies}\n'
    )
    (folder / "src/lib.rs").write_text(source)
    subprocess.run(["cargo", "fetch", "--quiet"], cwd=folder, check=True)
    return folder


def clean_build(folder: Path) -> float:
    shutil.rmtree(folder / "target", ignore_errors=True)
    return timed(folder, "build")


def check(folder: Path, fields: int) -> float:
    """Our dependencies are built already, and nothing is kept from an earlier check of the copybook."""
    group = "           05 GROUP-{}.\n"
    lines = [
        group.format(number) * (number % 20 == 0) + f"              10 FIELD-{number} PIC {CLAUSES[number % 5]}.\n"
        for number in range(fields)
    ]
    (folder / "big.cpy").write_text("       01 BIG.\n" + "".join(lines))
    shutil.rmtree(folder / "target/debug/incremental", ignore_errors=True)
    return timed(folder, "check")


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        peers = crate(Path(work) / "peers", 'syn = "2"\nquote = "1"\nnom = "8"', "")
        archive = subprocess.run(
            ["git", "archive", "--prefix=source/", RELEASED], cwd=ROOT, check=True, capture_output=True
        )
        subprocess.run(["tar", "x", "-C", work], input=archive.stdout, check=True)
        ours, released = (
            crate(
                Path(work) / name,
                f'cobol-layout = {{ path = "{source}" }}',
                'cobol_layout::copybook!(file = "big.cpy");',
            )
            for name, source in (("ours", ROOT), ("released", Path(work) / "source"))
        )
        storage = crate(
            Path(work) / "storage",
            f'cobol-layout = {{ path = "{ROOT}", features = ["statements"] }}',
            'cobol_layout::copybook!(file = "big.cpy", storage = "Work");',
        )
        check(storage, 1)
        check(ours, 1)
        check(released, 1)
        rounds = [
            (clean_build(peers), check(ours, 2000), check(ours, 200), check(released, 2000), check(storage, 2000))
            for _ in range(ROUNDS)
        ]
    build, large, small, before, stored = map(statistics.median, zip(*rounds, strict=True))
    print(f"2,000 fields at {RELEASED}: {before:.2f} s; now {large / before:.2f} of that")
    print(f"2,000 fields under `storage`: {stored:.2f} s, {stored / large:.2f} of the time without it")
    print(f"clean build of syn, quote and nom: {build:.2f} s")
    print(
        f"2,000 fields: {large:.2f} s, {large / build:.2f} of that build, "
        f"and {large / small:.1f} times 200 fields ({small:.2f} s)"
    )


if __name__ == "__main__":
    main()
