#!/usr/bin/env python3
"""Time Python's `decode` of one message with a `Layout`, in two installations that take turns.

usage: one_message.py PYTHON OTHER_PYTHON

Each has pyarrow and a wheel of this project, such as this version's and the last release's.
"""

import statistics
import subprocess
import sys
from pathlib import Path

DATA: Path = Path(__file__).resolve().parent.parent / "examples/data"
ROUNDS: int = 5
PROGRAM: str = """
import cobol_layout, timeit
layout = cobol_layout.Layout("ACCOUNT.cpy")
message = open("accounts.dat", "rb").read(layout.record_length)
assert cobol_layout.decode(layout, [message]).to_pylist() == list(cobol_layout.read(layout, message))
print(timeit.timeit(lambda: cobol_layout.decode(layout, [message]), number=5000) / 5000)
"""


def seconds(python: str) -> float:
    return float(subprocess.check_output([Path(python).absolute(), "-c", PROGRAM], cwd=DATA))


def main() -> None:
    python, other = sys.argv[1:]
    rounds = [(seconds(python), seconds(other)) for _ in range(ROUNDS)]
    own, theirs = map(statistics.median, zip(*rounds, strict=True))
    print(f"{own * 1e6:.0f} microseconds, against {theirs * 1e6:.0f}: {theirs / own:.1f} times as fast")


if __name__ == "__main__":
    main()
