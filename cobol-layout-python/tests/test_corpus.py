"""The public files in ../shared/corpus, which are not part of this repository."""

import json
import subprocess
from decimal import Decimal

import pytest
from samples import CASES, comparable, options_of

import cobol_layout


@pytest.mark.filterwarnings("ignore::cobol_layout.DataWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_command_python_and_spark_agree(case, command, spark):
    flags, book, data = json.loads((case / "case.json").read_text())["args"], case / "layout.cpy", case / "data.bin"
    options = options_of(flags)
    printed = subprocess.check_output([command, "convert", book, data, *flags])
    values = [comparable(json.loads(line, parse_float=Decimal)) for line in printed.splitlines()]
    assert values and comparable(list(cobol_layout.read(book, data, **options))) == values

    strings = {name: given if name == "when" else given[0] for name, given in options.items()}
    reader = spark.read.format("cobol-layout").options(copybook=book, split_bytes=data.stat().st_size // 2, **strings)
    assert [comparable(row.asDict(recursive=True)) for row in reader.load(str(data)).collect()] == values
