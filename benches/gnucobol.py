"""Tuned GnuCOBOL programs for a workload: 100 records to a READ or WRITE, and one COMPUTE a record."""

import re
import subprocess
from pathlib import Path

BLOCK: int = 100
POOL: int = 50_000


def fields(copybook: Path) -> list[tuple[str, str]]:
    """Each field's name and clauses."""
    return re.findall(r"05 +(\S+) +(PIC .*)\.", copybook.read_text())


def file_section(name: str, assign: str, layout: list[tuple[str, str]]) -> tuple[str, str]:
    items = "\n".join(f"10 {name}-{field} {clauses}." for field, clauses in layout)
    select = f"SELECT {name}-FILE ASSIGN TO {assign} ORGANIZATION SEQUENTIAL FILE STATUS {name}-STATUS."
    return select, f"FD {name}-FILE.\n01 {name}-BLOCK.\n05 {name}-ROW OCCURS {BLOCK}.\n{items}"


def program(files: list[tuple[str, str]], storage: str, body: str) -> str:
    selects, descriptions = ("\n".join(parts) for parts in zip(*files, strict=True))
    return f"""IDENTIFICATION DIVISION. PROGRAM-ID. CONTESTANT.
ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
{selects}
DATA DIVISION. FILE SECTION.
{descriptions}
WORKING-STORAGE SECTION.
01 IN-PATH PIC X(400). 01 OUT-PATH PIC X(400). 01 IN-STATUS PIC XX. 01 OUT-STATUS PIC XX.
01 ARGUMENT PIC X(20). 01 REMAINING BINARY-LONG. 01 I BINARY-LONG. 01 P BINARY-LONG.
{storage}
PROCEDURE DIVISION.
ACCEPT IN-PATH FROM ARGUMENT-VALUE. ACCEPT ARGUMENT FROM ARGUMENT-VALUE.
COMPUTE REMAINING = FUNCTION NUMVAL(ARGUMENT).
OPEN INPUT IN-FILE.
{body}
CLOSE IN-FILE.
STOP RUN.
"""


def sum_program(layout: list[tuple[str, str]]) -> str:
    """Arguments: the file, and its number of records."""
    terms = "\n".join(f"+ IN-{name}(I)" for name, clauses in layout if "X" not in clauses)
    body = f"""PERFORM UNTIL REMAINING <= 0
READ IN-FILE
PERFORM VARYING I FROM 1 BY 1 UNTIL I > {BLOCK} OR I > REMAINING
COMPUTE TOTAL = TOTAL {terms}
END-PERFORM
SUBTRACT {BLOCK} FROM REMAINING
END-PERFORM.
DISPLAY TOTAL."""
    return program([file_section("IN", "IN-PATH", layout)], "01 TOTAL PIC S9(30)V9(6) COMP-3 VALUE 0.", body)


def write_program(layout: list[tuple[str, str]]) -> str:
    """Arguments: the file, how many records to write, and the output, whose last block is written whole."""
    native = [(name, clauses if "X" in clauses else f"PIC {clauses.split()[1]} COMP-5") for name, clauses in layout]
    storage = f"01 POOL. 05 POOL-ROW OCCURS {POOL}.\n" + "\n".join(
        f"10 POOL-{name} {clauses}." for name, clauses in native
    )
    loads = "\n".join(f"MOVE IN-{name}(I) TO POOL-{name}(P)" for name, _ in layout)
    stores = "\n".join(f"MOVE POOL-{name}(P) TO OUT-{name}(I)" for name, _ in layout)
    body = f"""ACCEPT OUT-PATH FROM ARGUMENT-VALUE. OPEN OUTPUT OUT-FILE.
MOVE 0 TO P.
PERFORM UNTIL P >= {POOL}
READ IN-FILE
PERFORM VARYING I FROM 1 BY 1 UNTIL I > {BLOCK}
ADD 1 TO P
{loads}
END-PERFORM
END-PERFORM.
MOVE 0 TO P.
PERFORM UNTIL REMAINING <= 0
IF P = {POOL} MOVE 0 TO P END-IF
PERFORM VARYING I FROM 1 BY 1 UNTIL I > {BLOCK}
ADD 1 TO P
{stores}
END-PERFORM
WRITE OUT-BLOCK
SUBTRACT {BLOCK} FROM REMAINING
END-PERFORM.
CLOSE OUT-FILE."""
    return program([file_section("IN", "IN-PATH", layout), file_section("OUT", "OUT-PATH", layout)], storage, body)


def build(source: str, executable: Path) -> Path:
    path = executable.with_suffix(".cbl")
    path.write_text(source)
    subprocess.run(["cobc", "-x", "-O2", "-free", "-o", executable, path], check=True, capture_output=True)
    return executable
