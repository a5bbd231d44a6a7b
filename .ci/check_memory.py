"""Check the command's peak memory on 2 GB of records, which it is given through a pipe.

usage: check_memory.py BINARY
"""

import subprocess
import sys
import tempfile
from pathlib import Path

WORKLOADS: Path = Path(__file__).resolve().parent.parent / "benches/workloads"
# Each command, with the most megabytes that it may use.
LIMITS: dict[str, int] = {
    "convert": 32,
    "convert --to csv": 32,
    "check": 32,
    "encode": 32,
    "encode --from csv": 32,
    "rewrite --set dialect=gnucobol": 32,
    "convert --to parquet": 256,
}
# Each thread holds a row group of Parquet. The other formats need little for each.
THREADS: dict[str, str] = {"convert --to parquet": "2"}


def peak_megabytes(command: list[str], piece: bytes) -> float:
    """Read while the command waits for more, since the figure that outlives it counts our own memory too."""
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
    assert process.stdin
    for _ in range(2_000_000_000 // len(piece) + 1):
        process.stdin.write(piece)
    status = Path(f"/proc/{process.pid}/status").read_text()
    process.stdin.close()
    if process.wait() != 0:
        raise SystemExit(f"{command} failed")
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def main() -> None:
    binary, copybook = sys.argv[1], str(WORKLOADS / "mixed.cpy")
    with tempfile.NamedTemporaryFile() as file:
        subprocess.run([sys.executable, WORKLOADS / "make-data", "mixed", "10", file.name], check=True)
        records = file.read()
        rows = {
            command: subprocess.check_output([binary, "convert", copybook, file.name, "--to", to])
            for command, to in (("encode", "jsonl"), ("encode --from csv", "csv"))
        }
    for command, limit in LIMITS.items():
        peak = peak_megabytes(
            [binary, *command.split(), copybook, "-", "--threads", THREADS.get(command, "8")],
            rows.get(command, records),
        )
        print(f"{command}: {peak:.0f} MB", flush=True)
        if peak >= limit:
            raise SystemExit(f"that is not under {limit} MB")


if __name__ == "__main__":
    main()
