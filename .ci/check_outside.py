"""Use the committed project from new crates outside the checkout, as its users do.

usage: check_outside.py SHARED
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
BY_GIT: str = f'git = "{ROOT.as_uri()}"'
CRATES: list[str] = ["cobol-layout"] + [
    f"cobol-layout-{part}"
    for part in ("runtime", "columns", "records", "statements", "parser", "macros", "convert", "cli")
]
FILE_FLAGS: set[str] = {"--framing", "--lrecl", "--skip-bytes", "--on-invalid", "--redefines"}


def cargo(folder: Path, *arguments: str | Path) -> str:
    environment = os.environ | {"CARGO_TARGET_DIR": str(ROOT / "target/outside"), "RUSTDOCFLAGS": "-D warnings"}
    done = subprocess.run(["cargo", *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(f"cargo {arguments} failed in {folder.name}:\n{done.stdout}{done.stderr}")
    return done.stdout


def crate(folder: Path, dependency: str, files: dict[str, str]) -> Path:
    manifest = f'[package]\nname = "{folder.name}"\nedition = "2024"\n\n[dependencies]\n{dependency}\n'
    for name, text in (files | {"Cargo.toml": manifest}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def fixture(name: str) -> str:
    return (ROOT / ".ci/outside" / name).read_text()


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise SystemExit(complaint)


def carddemo(work: Path, shared: Path) -> None:
    folder = crate(work / "carddemo", f"cobol-layout = {{ {BY_GIT} }}", {"src/main.rs": fixture("carddemo.rs")})
    (folder / "shared").symlink_to(shared)
    cargo(folder, "run")
    tree = cargo(folder, "tree", "--prefix", "none")
    require(not re.search(r"^(clap|serde|arrow)", tree, re.MULTILINE), f"a macro user builds too much:\n{tree}")


def case_module(number: int, case: Path) -> str:
    description = json.loads((case / "case.json").read_text(encoding="utf-8"))
    flags, options = list(description.get("args", [])), ""
    while flags:
        flag = flags.pop(0)
        value = "true" if flag == "--decimal-comma" else json.dumps(flags.pop(0))
        options += "" if flag in FILE_FLAGS else f", {flag[2:].replace('-', '_')} = {value}"
    layout: list[str | Path] = [ROOT / "target/release/cobol-layout", "layout", case / "layout.cpy", "--json"]
    chosen = re.search(r'record = "(.*?)"', options)
    names = (
        [chosen[1]]
        if chosen
        else [
            record["name"]
            for record in json.loads(subprocess.check_output(layout + ["--decimal-comma"] * ("decimal" in options)))[
                "records"
            ]
        ]
    )
    lengths = ", ".join(f"{name.title().replace('-', '')}::LEN" for name in names)
    check = (
        f"const _: () = assert!(crate::longest(&[{lengths}]) == {description['length']});"
        if "length" in description
        else ""
    )
    call = f'renamed::copybook!(file = "{case}/layout.cpy"{options});'
    return f"/// A case.\npub mod case{number} {{\n    {call}\n    {check}\n}}\n"


def every_copybook(work: Path, shared: Path) -> None:
    cases = sorted(path.parent for path in shared.glob("*/*/case.json"))
    require(len(cases) > 0, "no case was found")
    head = """//! Every copybook, under strict lints and another name.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]
const fn longest(lengths: &[usize]) -> usize {
    match lengths { [first, rest @ ..] if *first > longest(rest) => *first, [_, rest @ ..] => longest(rest), [] => 0 }
}
/// A derived struct.
#[derive(renamed::Copybook)]
#[copybook(crate = renamed, text = "01 R. 05 A PIC 9.")]
pub struct Derived { a: u8 }
mod unused { renamed::copybook!(text = "01 R. 05 N PIC 9. 05 T PIC X OCCURS 2 DEPENDING ON N."); }
"""
    dependency = f'renamed = {{ package = "cobol-layout", {BY_GIT}, features = ["dbcs", "serde"] }}'
    folder = crate(
        work / "strict", dependency, {"src/lib.rs": head + "".join(case_module(*pair) for pair in enumerate(cases))}
    )
    cargo(folder, "clippy")
    cargo(folder, "doc", "--no-deps")


def without_std(work: Path, _: Path) -> None:
    cargo(
        crate(
            work / "bare",
            f"cobol-layout = {{ {BY_GIT}, default-features = false }}",
            {"src/lib.rs": fixture("bare.rs")},
        ),
        "build",
    )


def text_stays_text(work: Path, _: Path) -> None:
    folder = crate(work / "hostile", f"cobol-layout = {{ {BY_GIT} }}", {"src/lib.rs": fixture("hostile.rs")})
    cargo(folder, "doc", "--no-deps")
    require("running 0 tests" in cargo(folder, "test", "--doc"), "copybook text became a doctest")


def edits_rebuild(work: Path, _: Path) -> None:
    files = {
        "src/main.rs": 'cobol_layout::copybook!(file = "r.cpy");\nfn main() { print!("{}", R::LEN) }',
        "r.cpy": "01 R. COPY M.",
        "m.cpy": "05 A PIC X.",
    }
    folder = crate(work / "rebuild", f"cobol-layout = {{ {BY_GIT} }}", files)
    lengths = [cargo(folder, "run")]
    for name, text in (("m.cpy", "05 A PIC XX."), ("r.cpy", "01 R. COPY M. COPY M.")):
        (folder / name).write_text(text)
        lengths.append(cargo(folder, "run"))
    (folder / "src/main.rs").write_text(files["src/main.rs"].replace("r.cpy", "r.toml"))
    for settings in ('copybook = "r.cpy"', 'copybook = "r.cpy"\nreplace = "XX=XXX"'):
        (folder / "r.toml").write_text(settings)
        lengths.append(cargo(folder, "run"))
    require(lengths == ["1", "2", "4", "4", "6"], f"an edit did not rebuild the crate: {lengths}")


def wanted_programs(work: Path, shared: Path) -> None:
    """Each asserts its own results. A bare float does not compile, so it is given as the literal that it stands for."""
    programs = {
        f"src/bin/{path.name}": path.read_text(encoding="utf-8").replace(", 1.159)", ", dec!(1.159))")
        for path in shared.glob("wanted/rust/*.rs")
    }
    require(len(programs) > 0, "no program was found")
    dependencies = f'cobol-layout = {{ {BY_GIT}, features = ["serde", "statements"] }}\nserde_json = "1"'
    folder = crate(work / "wanted", dependencies, programs)
    for program in programs:
        cargo(folder, "run", "--bin", Path(program).stem)


def readme_and_command(work: Path, dependency: str, install: list[str | Path]) -> None:
    example = (ROOT / "README.md").read_text().split("```rust\n")[1].split("```")[0]
    folder = crate(work / "readme", dependency, {"src/main.rs": example})
    shutil.copytree(ROOT / "examples/data", folder / "examples/data")
    require("Café takings" in cargo(folder, "run"), "the README's example printed something else")
    cargo(work, "install", "--debug", "--root", work / "installed", *install)
    printed = subprocess.check_output(
        [work / "installed/bin/cobol-layout", "check", "ACCOUNT.cpy", "accounts.dat"], cwd=folder / "examples/data"
    )
    require(printed == b"5 records, no faults\n", f"the installed command printed {printed!r}")


def from_git(work: Path, _: Path) -> None:
    readme_and_command(work, f"cobol-layout = {{ {BY_GIT} }}", ["--git", ROOT.as_uri(), "cobol-layout-cli"])


def from_packages(work: Path, _: Path) -> None:
    cargo(
        ROOT,
        "package",
        *(f"--package={name}" for name in CRATES),
        "--no-verify",
        "--allow-dirty",
    )
    version = json.loads(cargo(ROOT, "metadata", "--no-deps", "--format-version", "1"))["packages"][0]["version"]
    for name in CRATES:
        with tarfile.open(ROOT / f"target/outside/package/{name}-{version}.crate") as archive:
            archive.extractall(work, filter="data")
    (work / ".cargo").mkdir()
    (work / ".cargo/config.toml").write_text(
        "[patch.crates-io]\n" + "".join(f'{name} = {{ path = "{name}-{version}" }}\n' for name in CRATES)
    )
    readme_and_command(work, f'cobol-layout = "{version}"', ["--path", work / f"cobol-layout-cli-{version}"])


def main() -> None:
    for check in (
        carddemo,
        every_copybook,
        without_std,
        text_stays_text,
        edits_rebuild,
        wanted_programs,
        from_git,
        from_packages,
    ):
        with tempfile.TemporaryDirectory() as work:
            check(Path(work), Path(sys.argv[1]).resolve())
        print(f"{check.__name__}: passed", flush=True)


if __name__ == "__main__":
    main()
