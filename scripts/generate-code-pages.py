#!/usr/bin/env python3
"""Write the runtime's code page tables: EBCDIC from ICU's IBM data, and the rest from Python's codecs.

It needs ICU's C library, and runs from anywhere. `tests/references.rs` checks the result against ICU's `uconv`,
Java and glibc.
"""

import ctypes
import ctypes.util
import struct
from pathlib import Path

OUT: Path = Path(__file__).resolve().parent.parent / "cobol-layout-runtime/src/text/encoding"
EBCDIC: list[int] = [
    37,
    273,
    277,
    278,
    280,
    284,
    285,
    297,
    420,
    424,
    500,
    838,
    870,
    871,
    875,
    1025,
    1026,
    1047,
    *range(1140, 1150),
    1160,
]
# ICU's library leaves these out. They are page 500 but for these bytes, by ibm-274_P100-2000 and
# ibm-275_P100-1995 in ICU's data.
LIKE_500: dict[int, tuple[str, str]] = {
    274: ("44 48 51 54 6A 7C A1 BD C0 D0 DD E0", "@\\{}ùà¨~éè¦ç"),
    275: ("46 48 4A 51 5A 5B 66 68 6A 71 79 7B 7C C0 CF D0 EF", "`¦É}$Ç@]ç[ãÕÃõ{é#"),
}
# Mixed code page -> the page whose double-byte half it uses.
MIXED: dict[int, int] = {
    930: 930,
    933: 933,
    935: 935,
    937: 937,
    939: 930,
    1364: 1364,
    1388: 1388,
    1390: 1390,
    1399: 1390,
}
# The single-byte half of a mixed page, by its own number -> that page.
HALVES: dict[int, int] = {290: 930, 1027: 939, 833: 933, 836: 935, 8482: 1390, 5123: 1399}
SHIFTS: tuple[int, int] = (0x0E, 0x0F)
# Our name -> Python's. UTF-8 has a table only for its single bytes.
ASCII_FAMILY: dict[str, str] = {
    "ascii": "ascii",
    "latin1": "latin-1",
    "cp437": "cp437",
    "cp850": "cp850",
    "windows-1250": "cp1250",
    "windows-1251": "cp1251",
    "windows-1252": "cp1252",
    "utf-8": "ascii",
}
# ICU's number for Microsoft's Shift-JIS.
SHIFT_JIS: int = 943
UNDEFINED: int = 0xFFFD
# The bytes at which glibc's iconv departs from IBM. Stored files depend on these, so they never change.
GLIBC: dict[int, dict[int, int]] = {
    278: {0x71: 0x00C9, 0xE0: 0x005C},
    285: {0xA1: 0x203E},
    870: {0xB0: 0x00B7},
    871: {0x4A: 0x00FE, 0xC0: 0x00DE},
    875: {0x6A: UNDEFINED, 0x74: 0x2207, 0xDD: 0x00B7},
    1026: {0x9A: 0x00AA, 0x9D: 0x02DB, 0xBC: 0x2014},
}
EBCDIC_SUBSTITUTE: bytes = b"\x3f"


class Icu:
    """One of ICU's converters."""

    def __init__(self, number: int) -> None:
        name = ctypes.util.find_library("icuuc")
        if name is None:
            raise SystemExit("ICU is not installed")
        library, version = ctypes.CDLL(name), name.split(".so.")[1].split(".")[0]
        open_converter = library[f"ucnv_open_{version}"]
        open_converter.restype = ctypes.c_void_p
        self.handle = ctypes.c_void_p(
            open_converter(
                ("windows-31j" if number == SHIFT_JIS else f"ibm-{number}").encode(), ctypes.byref(ctypes.c_int())
            )
        )
        self.to_units, self.from_units = library[f"ucnv_toUChars_{version}"], library[f"ucnv_fromUChars_{version}"]

    def decode(self, data: bytes) -> int:
        units = (ctypes.c_uint16 * 8)()
        count = self.to_units(self.handle, units, len(units), data, len(data), ctypes.byref(ctypes.c_int()))
        text = bytes(units)[: 2 * count].decode("utf-16")
        # ICU gives U+001A for a single byte that has no character. A code that is two characters is left out.
        is_missing = len(text) != 1 or (text == "\x1a" and data != EBCDIC_SUBSTITUTE)
        return UNDEFINED if is_missing else ord(text)

    def encode(self, unit: int) -> bytes:
        data, units = ctypes.create_string_buffer(8), chr(unit).encode("utf-16")[2:]
        count = self.from_units(self.handle, data, len(data), units, len(units) // 2, ctypes.byref(ctypes.c_int()))
        return data.raw[:count]


def single_bytes(number: int) -> list[int]:
    converter = Icu(number)
    return [converter.decode(bytes([byte])) for byte in range(256)]


def page(name: str, units: list[int], double_byte: int | None = None) -> str:
    rows = ["    " + ",".join(f"0x{u:04X}" for u in units[i : i + 16]) + "," for i in range(0, 256, 16)]
    gate = '#[cfg(feature = "dbcs")]\n' if double_byte else ""
    tail = f'.with_double_byte(include_bytes!("cp{double_byte}.bin"))' if double_byte else ""
    constant = name.upper().replace("-", "_")
    head = f'pub(super) static {constant}: Page = Page::new("{name}", ['
    return "\n".join([gate + head, *rows, f"]){tail};", ""])


def double_byte_table(number: int) -> bytes:
    """The pair count, the pairs in the order of their codes, and then in that of their characters.

    A pair is a code of two bytes and a character of three.
    """
    converter, shift = Icu(number), b"" if number == SHIFT_JIS else b"\x0e"
    highs = [*range(0x81, 0xA0), *range(0xE0, 0xFD)] if number == SHIFT_JIS else range(0x40, 0xFF)
    codes = [high << 8 | low for high in highs for low in range(0x40, 0xFF)]
    units = [(code, converter.decode(shift + code.to_bytes(2, "big"))) for code in codes]
    forward = [(code, unit) for code, unit in units if unit != UNDEFINED]
    backward: dict[int, int] = {}
    for code, unit in forward:
        is_preferred = converter.encode(unit)[len(shift) :][:2] == code.to_bytes(2, "big")
        if is_preferred or unit not in backward:
            backward[unit] = code
    pairs = forward + [(code, unit) for unit, code in sorted(backward.items())]
    return struct.pack(">I", len(forward)) + b"".join(
        code.to_bytes(2, "big") + unit.to_bytes(3, "big") for code, unit in pairs
    )


def main() -> None:
    pages = [page(f"cp{number:03}", single_bytes(number)) for number in EBCDIC]
    pages += [page(f"cp{number}", single_bytes(number), half) for number, half in MIXED.items()]
    for number, mixed in HALVES.items():
        pages.append(
            page(f"cp{number}", [byte if byte in SHIFTS else unit for byte, unit in enumerate(single_bytes(mixed))])
        )
    for number, (places, characters) in LIKE_500.items():
        national = dict(zip(bytes.fromhex(places), map(ord, characters), strict=True))
        pages.append(page(f"cp{number}", [national.get(byte, unit) for byte, unit in enumerate(single_bytes(500))]))
    # ASCII and half-width katakana. Other bytes start a double-byte character.
    singles = [
        ord(bytes([byte]).decode("cp932")) if byte < 0x80 or 0xA1 <= byte <= 0xDF else UNDEFINED for byte in range(256)
    ]
    pages.append(page("cp932", singles, SHIFT_JIS))
    for name, codec in ASCII_FAMILY.items():
        pages.append(page(name, [ord(bytes([byte]).decode(codec, "replace")) for byte in range(256)]))
    for number, departures in GLIBC.items():
        units = [departures.get(byte, unit) for byte, unit in enumerate(single_bytes(number))]
        pages.append(page(f"cp{number}-glibc", units))
    header = "// @generated by scripts/generate-code-pages.py. 0xFFFD marks a byte with no character.\n\n"
    (OUT / "tables.rs").write_text(header + "use super::Page;\n\n" + "\n".join(pages))
    for number in {*MIXED.values(), SHIFT_JIS}:
        (OUT / f"cp{number}.bin").write_bytes(double_byte_table(number))


if __name__ == "__main__":
    main()
