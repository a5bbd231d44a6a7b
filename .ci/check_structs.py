"""Compile the structs that `schema --for rust` prints for each corpus file, unedited, and take the file through them.

usage: check_structs.py BINARY SHARED

A file of new records, made from the structs alone, must have the values of the original.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent

ROUND_TRIP: str = """
macro_rules! round_trip {
    ($name:literal, $type:ty, $data:literal) => {
        let data = std::fs::read($data).unwrap();
        let mut writer = <$type>::writer(std::fs::File::create(concat!($name, ".out")).unwrap());
        for record in <$type>::reader(&data[..]) {
            writer.write(&record.expect($name)).expect($name);
        }
        writer.finish().unwrap();
    };
}
"""


def run(*command: str | Path, folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise SystemExit(f"{command} failed: {done.stdout}{done.stderr}")
    return done.stdout


def main() -> None:
    binary, cases = Path(sys.argv[1]).resolve(), sorted(Path(sys.argv[2]).resolve().glob("corpus/*/case.json"))
    if not cases:
        raise SystemExit(f"{sys.argv[2]} has no corpus")
    with tempfile.TemporaryDirectory() as temporary:
        folder, modules, calls = Path(temporary), "", ""
        (folder / "src").mkdir()
        comparisons: list[list[str]] = []
        for case in cases:
            name, flags = case.parent.name.replace("-", "_"), json.loads(case.read_text(encoding="utf-8"))["args"]
            copybook, data = case.parent / "layout.cpy", case.parent / "data.bin"
            if "--on-invalid" in flags:
                # A struct has no place for an invalid value, so those become blanks first.
                data = folder / f"{name}.in"
                run(binary, "convert", copybook, case.parent / "data.bin", *flags, "-o", "rows.jsonl", folder=folder)
                del flags[flags.index("--on-invalid") : flags.index("--on-invalid") + 2]
                run(binary, "encode", copybook, "rows.jsonl", *flags, "--nulls", "blank", "-o", data, folder=folder)
            printed = run(binary, "schema", copybook, "--for", "rust", *flags, folder=folder)
            (folder / "src" / f"{name}.rs").write_text(printed, encoding="utf-8")
            record = next(line.split()[2] for line in printed.splitlines() if line.startswith("pub "))
            modules += f"mod {name};\n"
            calls += f'round_trip!("{name}", {name}::{record}, "{data}");\n'
            comparisons.append([str(copybook), str(data), f"{name}.out", *flags])
        program = f"use cobol_layout::prelude::*;\n{modules}{ROUND_TRIP}fn main() {{\n{calls}}}\n"
        (folder / "src/main.rs").write_text(program, encoding="utf-8")
        manifest = f'[package]\nname = "structs"\nedition = "2024"\n[dependencies]\ncobol-layout.path = "{ROOT}"\n'
        (folder / "Cargo.toml").write_text(manifest, encoding="utf-8")
        shutil.copy(ROOT / "Cargo.lock", folder)
        target = ROOT / "target"
        run("cargo", "clippy", "--quiet", "--target-dir", target, "--", "-D", "warnings", folder=folder)
        run("cargo", "run", "--quiet", "--target-dir", target, folder=folder)
        for arguments in comparisons:
            run(binary, "compare", *arguments, "--filler", "drop", "--trim", "end", folder=folder)
    print(f"the printed structs of {len(cases)} files compile, read them and write them back")


if __name__ == "__main__":
    main()
