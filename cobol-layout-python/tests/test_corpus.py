"""The public files in ../shared/corpus, which are not part of this repository."""

import json
import os
import subprocess
from decimal import Decimal
from pathlib import Path

import pytest

import cobol_layout

CORPUS = Path(os.environ.get("COBOL_LAYOUT_SHARED", Path(__file__).parents[3] / "shared")) / "corpus"
CASES = sorted(path.parent for path in CORPUS.glob("*/case.json"))


def comparable(value):
    """JSON leaves out the alternatives that Arrow makes null, and has a float's digits."""
    if isinstance(value, dict):
        return {key: comparable(member) for key, member in value.items() if member is not None}
    if isinstance(value, list):
        return [comparable(element) for element in value]
    return Decimal(repr(value)) if isinstance(value, float) else value


@pytest.mark.filterwarnings("ignore::cobol_layout.DataWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_command_python_and_spark_agree(case, command, spark):
    flags, book, data = json.loads((case / "case.json").read_text())["args"], case / "layout.cpy", case / "data.bin"
    options = {}
    for flag, value in zip(flags[::2], flags[1::2], strict=True):
        options.setdefault(flag[2:].replace("-", "_"), []).append(value)
    printed = subprocess.check_output([command, "convert", book, data, *flags])
    values = [comparable(json.loads(line, parse_float=Decimal)) for line in printed.splitlines()]
    assert values and comparable(list(cobol_layout.read(book, data, **options))) == values

    strings = {name: given if name == "when" else given[0] for name, given in options.items()}
    reader = spark.read.format("cobol-layout").options(copybook=book, split_bytes=data.stat().st_size // 2, **strings)
    assert [comparable(row.asDict(recursive=True)) for row in reader.load(str(data)).collect()] == values
