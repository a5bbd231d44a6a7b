"""Records made without the package, and the values that they hold."""

import os
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

ACCOUNT = """\
       01  ACCOUNT.
           05  ID       PIC 9(6).
           05  NAME     PIC X(4).
           05  BALANCE  PIC S9(7)V99 COMP-3.
"""
LENGTH = 15
# EBCDIC has these in another order than Unicode.
NAMES = ["ab", "AB", "12", "Zoë"]


def cents(number):
    return (number * 7919 - 300_000) % 1_000_000 - 500_000


def account(number):
    text = f"{number % 10**6:06}{NAMES[number % 4]:4}".encode("cp037")
    return text + bytes.fromhex(f"{abs(cents(number)):09}{'D' if cents(number) < 0 else 'C'}")


def rdw(record):
    return (len(record) + 4).to_bytes(2, "big") + bytes(2) + record


def accounts(count, frame=bytes, first=1):
    return b"".join(frame(account(number)) for number in range(first, first + count))


def expected(count, first=1):
    numbers = range(first, first + count)
    return [{"ID": each, "NAME": NAMES[each % 4], "BALANCE": Decimal(cents(each)).scaleb(-2)} for each in numbers]


def spoiled(count, number):
    """With an invalid digit in that record's BALANCE."""
    data = bytearray(accounts(count))
    data[(number - 1) * LENGTH + 10] = 0xAA
    return bytes(data)


EVERY_TYPE = """\
       01  R.
           05  BIG    PIC S9(29)V99 COMP-3.
           05  LONG   PIC 9(18).
           05  RATE   COMP-2.
           05  BORN   PIC 9(8).
           05  SEEN   PIC X(26).
           05  RAW    PIC XX.
           05  N      PIC 9.
           05  LINE-1 OCCURS 0 TO 3 DEPENDING ON N.
               10  QTY  PIC 99.
"""
EVERY_TYPE_OPTIONS = {"field": ["BORN: DATE YYYYMMDD", "SEEN: TIMESTAMP", "RAW: BYTES"], "framing": "rdw"}
EVERY_TYPE_RECORD = rdw(
    bytes.fromhex("1234567890123456789012345678901D")
    + "999999999999999999".encode("cp037")
    + bytes.fromhex("4118000000000000")
    + "202402292024-03-10-02.30.00.000001".encode("cp037")
    + b"\x00\xff"
    + "207  ".encode("cp037")
)
EVERY_TYPE_VALUES = {
    "BIG": Decimal("-12345678901234567890123456789.01"),
    "LONG": 999999999999999999,
    "RATE": 1.5,
    "BORN": date(2024, 2, 29),
    # New York's clocks skip this hour.
    "SEEN": datetime(2024, 3, 10, 2, 30, 0, 1),
    "RAW": b"\x00\xff",
    "N": 2,
    "LINE-1": [{"QTY": 7}, {"QTY": None}],
}

# Public files, which are not part of this repository.
CORPUS = Path(os.environ.get("COBOL_LAYOUT_SHARED", Path(__file__).parents[3] / "shared")) / "corpus"
CASES = sorted(path.parent for path in CORPUS.glob("*/case.json"))


def comparable(value):
    """JSON leaves out the alternatives that Arrow makes null, and has a float's digits."""
    if isinstance(value, dict):
        return {key: comparable(member) for key, member in value.items() if member is not None}
    if isinstance(value, list):
        return [comparable(element) for element in value]
    return Decimal(repr(value)) if isinstance(value, float) else value


def options_of(flags):
    options = {}
    for flag, value in zip(flags[::2], flags[1::2], strict=True):
        options.setdefault(flag[2:].replace("-", "_"), []).append(value)
    return options
