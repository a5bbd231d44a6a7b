#!/usr/bin/env python3
"""Time release builds of the calls that have code for each field, on records of 40 and of 400 fields."""

import sys
import tempfile
from pathlib import Path

from compile_time import ROOT, crate, timed

# Each picture, with the type that a derived struct has for it.
FIELDS: list[tuple[str, str]] = [
    ("X(12)", "String"),
    ("S9(7)V99 COMP-3", "Decimal<2>"),
    ("9(8)", "u32"),
    ("S9(4) COMP", "i16"),
    ("-(6)9.99", "Decimal<2>"),
]
HEAD: str = 'use cobol_layout::prelude::*;\ncopybook!(file = "big.cpy", derive(Deserialize));\n'


def source(call: str, count: int) -> str:
    members = "".join(f"pub f{field}: {FIELDS[field % 5][1]}, " for field in range(count))
    getters = "".join(f"std::hint::black_box(&r.f{field}()); " for field in range(count))
    return HEAD + {
        "getters": f"pub fn run(r: &R) {{ {getters} }}",
        "validate": "pub fn run(r: &R) -> bool { r.validate().is_ok() }",
        "Serialize": "pub fn run(r: &R) -> Option<String> { serde_json::to_string(r).ok() }",
        "Deserialize": "pub fn run(json: &str) -> Option<R> { serde_json::from_str(json).ok() }",
        "the derive": f'#[derive(Copybook)] #[copybook(file = "big.cpy")] pub struct D {{ {members} }}\n'
        "pub fn run(bytes: &[u8]) -> Option<Vec<u8>> { D::decode(bytes).ok()?.encode().ok() }",
    }[call]


def build(folder: Path, call: str, count: int) -> float:
    items = "".join(f"05 F{field} PIC {FIELDS[field % 5][0]}.\n" for field in range(count))
    (folder / "big.cpy").write_text("01 R.\n" + items)
    (folder / "src/lib.rs").write_text(source(call, count))
    return timed(folder, "build", "--release")


def main() -> None:
    few, many = map(int, sys.argv[1:]) if sys.argv[1:] else (40, 400)
    with tempfile.TemporaryDirectory() as work:
        dependencies = f'cobol-layout = {{ path = "{ROOT}", features = ["serde"] }}\nserde_json = "1"'
        folder = crate(Path(work) / "calls", dependencies, "")
        build(folder, "getters", 1)
        for call in ("getters", "validate", "Serialize", "Deserialize", "the derive"):
            small, large = build(folder, call, few), build(folder, call, many)
            print(f"{call}: {few} fields take {small:.2f} s, and {many} take {large / small:.1f} times as long")


if __name__ == "__main__":
    main()
