//! Every option's name, values and help.

use cobol_layout_runtime::Framing;

/// What follows an option's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// One of these words.
    OneOf(&'static [&'static str]),
    /// `true` or `false`.
    Flag,
    /// Any text, with a placeholder for help.
    Text(&'static str),
    /// The same, any number of times.
    Many(&'static str),
}

/// One row of [`OPTIONS`].
#[derive(Clone, Copy, Debug)]
pub struct OptionInfo {
    /// As the macro spells it.
    pub name: &'static str,
    /// Its values.
    pub takes: Takes,
    /// One line for `--help`.
    pub help: &'static str,
    /// It says how a file holds its records, and not what they are.
    pub is_about_file: bool,
}

const fn option(name: &'static str, takes: Takes, help: &'static str) -> OptionInfo {
    OptionInfo { name, takes, help, is_about_file: false }
}

const fn file_option(name: &'static str, takes: Takes, help: &'static str) -> OptionInfo {
    OptionInfo { is_about_file: true, ..option(name, takes, help) }
}

/// Every option.
pub const OPTIONS: &[OptionInfo] = &[
    option(
        "dialect",
        Takes::OneOf(&[
            "ibm",
            "ibm-windows",
            "vos",
            "gnucobol",
            "micro-focus",
            "ibm-i",
            "rm",
            "acu",
        ]),
        "The compiler that wrote the data; it sets the other defaults",
    ),
    option(
        "encoding",
        Takes::Text("CODE-PAGE"),
        "The data's code page: cp037 under ibm, else latin1; cp1047, ascii, utf-8 and others",
    ),
    option(
        "trunc",
        Takes::OneOf(&["std", "opt", "bin"]),
        "Whether binary items are cut at the picture (std) or at their storage",
    ),
    option(
        "arith",
        Takes::OneOf(&["extend", "compat"]),
        "The most digits in a picture: 31 or 38, or 18",
    ),
    option("binary", Takes::OneOf(&["big", "little"]), "The byte order of binary items"),
    option(
        "binary_size",
        Takes::OneOf(&["2-4-8", "1-2-4-8", "1-8"]),
        "The sizes that binary items can have",
    ),
    option("float", Takes::OneOf(&["hex", "ieee"]), "The form of COMP-1 and COMP-2"),
    option("pointer_size", Takes::OneOf(&["4", "8"]), "The bytes in a pointer"),
    option(
        "odo_slide",
        Takes::Flag,
        "Whether items after a DEPENDING ON table follow its live end",
    ),
    option(
        "sign",
        Takes::Text("ascii|ebcdic|fujitsu|high-bit|CODE-PAGE"),
        "How signs are written in ASCII data: p to y; braces and A to R; @ to Y; a high bit; or as translated from \
         this EBCDIC page",
    ),
    option(
        "native",
        Takes::OneOf(&["big", "little"]),
        "The byte order of COMP-5, IEEE floats and NATIONAL",
    ),
    option(
        "lenient",
        Takes::Flag,
        "Read display numbers as other programs type them, where there is one meaning",
    ),
    option("source_format", Takes::OneOf(&["auto", "fixed", "free"]), "The copybook's own form"),
    option("decimal_comma", Takes::Flag, "DECIMAL-POINT IS COMMA"),
    option("currency", Takes::Text("SIGN"), "The currency sign in pictures"),
    option("copy_path", Takes::Many("DIR"), "Another folder to look in for COPY members"),
    option(
        "replace",
        Takes::Many("OLD=NEW"),
        "Text to replace, as COPY REPLACING would: :TAG:=WS, or ==A== BY ==B==",
    ),
    option(
        "define",
        Takes::Many("NAME=VALUE"),
        "A value for >>IF and $IF, or for a constant of the program",
    ),
    option("record", Takes::Text("NAME"), "The one 01 to use, of several"),
    option(
        "when",
        Takes::Many("RULE"),
        "Which REDEFINES alternative or 01 a record has: CONDITION THEN ITEM",
    ),
    option(
        "field",
        Takes::Many("NAME: AMENDMENT"),
        "What the copybook does not say: another PIC, BYTES, DATE, TIMESTAMP, NULL WHEN, ENCODING, VARCHAR or \
         COUNT",
    ),
    option(
        "storage_version",
        Takes::OneOf(&["4", "3", "2", "1"]),
        "1, 2 or 3 for a file that this tool wrote before some storage rules were corrected",
    ),
    file_option(
        "framing",
        Takes::OneOf(Framing::NAMES),
        "How one record is told from the next; fixed unless given",
    ),
    file_option(
        "length_field",
        Takes::Text("NAME[+N|-N]"),
        "In place of a framing, or with bdw: the field that has each record's length",
    ),
    file_option(
        "lrecl",
        Takes::Text("N"),
        "The length of the file's records, if it is not the copybook's",
    ),
    file_option("skip_bytes", Takes::Text("N"), "The length of a file header to skip"),
    file_option("skip_end_bytes", Takes::Text("N"), "The length of a file trailer to skip"),
    file_option(
        "record_prefix",
        Takes::Text("N"),
        "Bytes at the start of each record that the copybook leaves out",
    ),
    file_option(
        "block_size",
        Takes::Text("N"),
        "The longest block to write under bdw and bdw-fixed; 32760 unless given",
    ),
];
