"""Run the interest job in COBOL and in Rust on random files, check that both write the same bytes, and time them.

usage: compare-interest.py [ACCOUNTS]
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
OUTPUTS = ["new-master.dat", "report.txt"]


def packed(units: int, size: int) -> bytes:
    return bytes.fromhex(f"{abs(units):0{2 * size - 1}}{'D' if units < 0 else 'C'}")


def write_inputs(folder: Path, accounts: int) -> None:
    """An account has one posting on average, and some names end in low-values."""
    choose = random.Random(16)
    with (folder / "master.dat").open("wb") as master, (folder / "postings.dat").open("wb") as postings:
        for account in range(1, accounts + 1):
            holder = f"HOLDER {choose.randrange(10**9)}".encode().ljust(20) + choose.choice([b"    ", b"\0\0\0\0"])
            balance = choose.randrange(-(10**8), 10**9) // 10 ** choose.randrange(6)
            master.write(
                b"%09d%s%s%s\0\0%d"
                % (account, holder, packed(balance, 7), packed(choose.randrange(15000), 3), 20240131)
            )
            for day in range(choose.randrange(3)):
                postings.write(
                    b"%09d%d%s%09d" % (account, 20240201 + day, choose.choice([b"C", b"D"]), choose.randrange(10**6))
                )


def run(program: Path, folder: Path) -> tuple[float, list[bytes]]:
    """The best of three times, and the outputs."""
    times = []
    for _ in range(3):
        for name in OUTPUTS:
            (folder / name).unlink(missing_ok=True)
        start = time.perf_counter()
        subprocess.run([program], cwd=folder, check=True)
        times.append(time.perf_counter() - start)
    return min(times), [(folder / name).read_bytes() for name in OUTPUTS]


def main() -> None:
    accounts = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    subprocess.run(
        [
            "cargo",
            "build",
            "--quiet",
            "--release",
            "-p",
            "cobol-layout",
            "--features",
            "statements",
            "--example",
            "interest",
        ],
        cwd=PROJECT,
        check=True,
    )
    rust = PROJECT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/examples/interest"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(
            ["cobc", "-x", "-O2", "-o", folder / "cobol", "interest.cbl"], cwd=PROJECT / "examples", check=True
        )
        write_inputs(folder, accounts)
        (cobol_time, expected), (rust_time, outputs) = run(folder / "cobol", folder), run(rust, folder)
    if outputs != expected or expected[1].count(b"\n") != accounts + 1:
        raise SystemExit("the two jobs wrote different bytes")
    print(
        f"{accounts} accounts, the same bytes: cobc -O2 {cobol_time:.3f} s, "
        f"Rust {rust_time:.3f} s, {cobol_time / rust_time:.1f}x"
    )


if __name__ == "__main__":
    main()
