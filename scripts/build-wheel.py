#!/usr/bin/env python3
"""Build a wheel for any Linux with glibc 2.28 or later, with the licences of all that is linked into it.

usage: build-wheel.py [ARGUMENTS FOR maturin build]

It needs `pip install maturin ziglang`. The wheel goes to target/wheels, unless --out says otherwise.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT: Path = Path(__file__).resolve().parent.parent
PACKAGE: Path = ROOT / "cobol-layout-python"
LICENCE_NAMES: tuple[str, ...] = ("LICENSE", "LICENCE", "COPYING", "NOTICE", "UNLICENSE")


def linked_crates() -> list[dict[str, Any]]:
    """Other people's crates that the package depends on at run time."""
    tree = [
        "cargo",
        "tree",
        "--locked",
        "--package",
        PACKAGE.name,
        "--edges",
        "normal,no-proc-macro",
        "--prefix",
        "none",
    ]
    wanted = {tuple(line.split()[:2]) for line in subprocess.check_output(tree, cwd=ROOT, text=True).splitlines()}
    host = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
    describe = ["cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", host]
    crates = json.loads(subprocess.check_output(describe, cwd=ROOT))["packages"]
    return [crate for crate in crates if crate["source"] and (crate["name"], "v" + crate["version"]) in wanted]


def notices() -> str:
    """Each crate with its licence's name, and then each distinct text once, after the crates that have it."""
    crates = linked_crates()
    texts: dict[str, list[str]] = {}
    for crate in crates:
        folder = Path(crate["manifest_path"]).parent
        # A crate that wraps a C library has that one's licence a folder down.
        for path in sorted([*folder.glob("*"), *folder.glob("*/*")]):
            if path.is_file() and path.name.upper().startswith(LICENCE_NAMES):
                texts.setdefault(path.read_text(errors="replace").strip(), []).append(crate["name"])
    listed = "".join(f"{crate['name']} {crate['version']}: {crate['license']}\n" for crate in crates)
    quoted = "".join(f"\n{'=' * 80}\n{', '.join(dict.fromkeys(names))}\n\n{text}\n" for text, names in texts.items())
    return f"These Rust crates are linked into cobol_layout._native.\n\n{listed}{quoted}"


def main() -> None:
    third_party = PACKAGE / "LICENSE-THIRD-PARTY"
    third_party.write_text(notices())
    # maturin looks for zig in the first Python on the path.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    profile = [] if "--profile" in sys.argv else ["--release"]
    build = ["maturin", "build", "--locked", "--zig", "--compatibility", "manylinux_2_28", *profile, *sys.argv[1:]]
    manifest = ["--manifest-path", str(PACKAGE / "Cargo.toml")]
    try:
        subprocess.run([*build, *manifest], env=os.environ | {"PATH": path}, check=True)
    finally:
        third_party.unlink()


if __name__ == "__main__":
    main()
