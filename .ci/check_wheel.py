"""Build the Python package, and use it from outside the checkout, as its users do.

usage: check_wheel.py SHARED

Run it with the Python that has requirements.txt.
"""

import os
import site
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
PACKAGE: Path = ROOT / "cobol-layout-python"
PYTEST: tuple[str, ...] = ("-B", "-m", "pytest", "--quiet", "-p", "no:cacheprovider")


def run(folder: Path, *command: str | Path) -> None:
    subprocess.run(command, cwd=folder, check=True)


def install(folder: Path, *arguments: str | Path) -> Path:
    """Into a new environment, in which it must work with no other package. Gives that one's Python."""
    run(ROOT, sys.executable, "-m", "venv", folder)
    run(folder, folder / "bin/pip", "install", "--quiet", *arguments)
    files = ROOT / "examples/data/ACCOUNT.cpy", ROOT / "examples/data/accounts.dat"
    run(folder, folder / "bin/cobol-layout", "check", *files)
    script = "import cobol_layout, sys; assert len(list(cobol_layout.read(*sys.argv[1:]))) == 5"
    run(folder, folder / "bin/python", "-c", script, *files)
    return folder / "bin/python"


def main() -> None:
    shared = Path(sys.argv[1]).resolve()
    if not any(shared.glob("corpus/*/case.json")):
        raise SystemExit(f"{shared} has no corpus")
    # Both builds are for debugging, which checks arithmetic and takes a fraction of the time.
    os.environ.update(COBOL_LAYOUT_SHARED=str(shared), CARGO_TARGET_DIR=str(ROOT / "target"))
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        run(ROOT, sys.executable, "scripts/build-wheel.py", "--profile", "dev", "--quiet", "--out", work)
        [wheel] = work.glob("cobol_layout-*-abi3-manylinux_2_28_*.whl")
        licences = {Path(member).name for member in zipfile.ZipFile(wheel).namelist() if "/licenses/" in member}
        if licences != {"LICENSE-APACHE", "LICENSE-MIT", "LICENSE-THIRD-PARTY"}:
            raise SystemExit(f"the wheel's licences are {licences}")
        python = install(work / "wheel", wheel)
        [packages] = (work / "wheel").glob("lib/*/site-packages")
        (packages / "requirements.pth").write_text("\n".join(site.getsitepackages()))
        (work / "mypy.ini").write_text("[mypy]\nignore_missing_imports = true\n")
        run(work, python, "-m", "mypy.stubtest", "--mypy-config-file", "mypy.ini", "cobol_layout._native")
        run(work, python, *PYTEST, PACKAGE / "tests")
        frames = PACKAGE / "tests/test_spark_frames.py"
        run(work, "env", "COBOL_LAYOUT_CONNECT=1", python, *PYTEST, frames, "-k", "not corpus or mdu")
        older = install(work / "spark-3.5", wheel)
        run(work, older, "-m", "pip", "install", "--quiet", "pyspark==3.5.*", "pyarrow", "pandas<3", "pytest")
        run(work, older, *PYTEST, frames)
        run(work, python, "-B", shared / "released/second/program.py")
        for script in sorted(shared.glob("wanted/python/*")):
            folder = work / script.stem
            folder.mkdir()
            interpreter = "bash" if script.suffix == ".sh" else python
            run(folder, "env", f"PYTHON={python}", f"PYSPARK_PYTHON={python}", interpreter, script)
        url = f"git+{ROOT.as_uri()}#subdirectory={PACKAGE.name}"
        install(work / "git", "--config-settings", "maturin.build-args=--profile dev", url)


if __name__ == "__main__":
    main()
