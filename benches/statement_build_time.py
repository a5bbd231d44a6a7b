#!/usr/bin/env python3
"""Time release builds of one function of 40 and of 400 statements: setters, MOVEs and COMPUTEs."""

import tempfile
from pathlib import Path

from compile_time import ROOT, crate, timed

CLAUSES: list[str] = ["S9(7)V99 COMP-3", "S9(9)V99", "S9(7)V99 COMP", "S9(13)V99 COMP-3"]
FIELDS: int = 400
HEAD: str = """use cobol_layout::prelude::*;
copybook!(file = "big.cpy");
pub fn run(r: &mut R, _other: &R) -> Result<(), cobol_layout::Error> {
"""


def statement(kind: str, number: int) -> str:
    to, left, right = number % FIELDS, (number * 7 + 1) % FIELDS, (number * 13 + 2) % FIELDS
    # A binary item's getter cannot fail.
    check = "" if CLAUSES[left % 4].endswith("COMP") else "?"
    return {
        "setters": f"r.set_f{to}(r.f{left}(){check});",
        "MOVEs": f"r.assign(R::F{to}, _other.source(R::F{left}))?;",
        "COMPUTEs": f"r.compute(R::F{to}, r.value(R::F{left}) * r.value(R::F{right}) / {number + 2}, "
        "Rounding::ROUNDED)?;",
    }[kind]


def build(folder: Path, kind: str, count: int) -> float:
    body = "\n".join(statement(kind, number) for number in range(count))
    (folder / "src/lib.rs").write_text(f"{HEAD}{body}\nOk(())\n}}\n")
    return timed(folder, "build", "--release")


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        folder = crate(Path(work) / "statements", f'cobol-layout = {{ path = "{ROOT}" }}', "")
        (folder / "big.cpy").write_text(
            "01 R.\n" + "".join(f"05 F{field} PIC {CLAUSES[field % 4]}.\n" for field in range(FIELDS))
        )
        build(folder, "setters", 1)
        times = {kind: (build(folder, kind, 40), build(folder, kind, 400)) for kind in ("setters", "MOVEs", "COMPUTEs")}
    for kind, (few, many) in times.items():
        print(
            f"{kind}: 40 take {few:.2f} s, {few / times['setters'][0]:.1f} times 40 setters; "
            f"400 take {many / few:.1f} times as long"
        )


if __name__ == "__main__":
    main()
