//! Every job setting's name, values, help and effect.

use crate::{
    Absent, Controls, Converter, DecimalMark, Extra, Filler, Naming, Nulls, OnInvalid, RejectLimit,
    Rounding, SavedAs, Trim,
};
use cobol_layout_parser::internal::{Takes, choose};

/// What can be done with a file. Each is a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "they are the commands of these names")]
pub enum Job {
    Show,
    Check,
    Convert,
    Encode,
    Rewrite,
    Schema,
    Compare,
}

/// One row of [`SETTINGS`].
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// As `[job]` and Python spell it. A flag has `-` for `_`.
    pub name: &'static str,
    /// Its values.
    pub takes: Takes,
    /// One line for `--help`.
    pub help: &'static str,
    /// The commands that have a flag for it, and take it from `[job]`.
    pub jobs: &'static [Job],
    /// Where a file is cut into splits can depend on it, so it is part of the name of a kept index.
    pub moves_splits: bool,
    /// `check --save` writes it, if it was given as a flag.
    pub is_saved: bool,
    /// Is given one value that suits `takes`. The error is a hint.
    pub(super) apply: fn(&mut Converter, &str) -> Result<(), String>,
}

const fn setting(
    name: &'static str,
    jobs: &'static [Job],
    help: &'static str,
    (takes, apply): Values,
) -> Setting {
    Setting { name, takes, help, jobs, moves_splits: false, is_saved: true, apply }
}

/// What a setting takes, and what it does with that.
type Values = (Takes, fn(&mut Converter, &str) -> Result<(), String>);

/// A setting that puts the meaning of one of some words into a field of the converter.
macro_rules! one_of {
    ($($field:ident).+ $(then $then:ident)?: $($word:literal => $meaning:expr),+ $(,)?) => {
        (Takes::OneOf(&[$($word),+]), |converter, word| {
            let meanings = [$(($word, $meaning)),+];
            if let Some((_, meaning)) = meanings.into_iter().find(|(known, _)| *known == word) {
                converter$(.$field)+ = meaning;
            }
            $(converter.$then();)?
            Ok(())
        })
    };
}

/// A setting that is true or false.
macro_rules! flag {
    ($($field:ident).+) => {
        (Takes::Flag, |converter, word| {
            converter$(.$field)+ = word == "true";
            Ok(())
        })
    };
}

/// A setting that is one name.
macro_rules! name {
    ($($field:ident).+, $placeholder:literal) => {
        (Takes::Text($placeholder), |converter, name| {
            converter$(.$field)+ = Some(name.to_owned());
            Ok(())
        })
    };
}

/// A setting that repeats, and is one whole text each time.
macro_rules! text {
    ($($field:ident).+, $placeholder:literal) => {
        (Takes::Many($placeholder), |converter, text| {
            converter$(.$field)+.push(text.to_owned());
            Ok(())
        })
    };
}

/// A setting that repeats, and whose names may also be joined by commas.
macro_rules! names {
    ($($field:ident).+, $placeholder:literal) => {
        (Takes::Many($placeholder), |converter, names| {
            converter$(.$field)+.extend(names.split(',').map(|name| name.trim().to_owned()));
            Ok(())
        })
    };
}

use Job::{Check, Compare, Convert, Encode, Rewrite, Schema, Show};
const ALL: &[Job] = &[Show, Check, Convert, Encode, Rewrite, Schema];
const WITH_ROWS: &[Job] = &[Check, Convert, Encode, Schema];
/// `compare` needs these where its second file holds rows.
const WITH_ANY_ROWS: &[Job] = &[Check, Convert, Encode, Schema, Compare];

/// Every job setting. What describes a file is in `Options`.
pub const SETTINGS: &[Setting] = &[
    setting(
        "on_invalid",
        ALL,
        "What becomes of an invalid value: stop, as unless given; make it null; or skip its record",
        one_of!(on_invalid:
            "error" => OnInvalid::Error,
            "null" => OnInvalid::Null,
            "skip" => OnInvalid::Skip,
        ),
    ),
    setting(
        "max_rejects",
        &[Convert, Encode, Rewrite, Schema],
        "Fail if --on-invalid skip leaves out more records than this; 50% unless given",
        (Takes::Text("N|N%"), |converter, limit| {
            converter.max_rejects = RejectLimit::parse(limit)?;
            Ok(())
        }),
    ),
    setting(
        "saved_as",
        &[Show, Check, Convert, Encode, Rewrite, Schema, Compare],
        "The whole file was converted to UTF-8, and is turned back into its encoding first; encode does the reverse",
        (Takes::OneOf(&["utf-8", "original"]), |converter, word| {
            converter.saved_as = if word == "utf-8" { SavedAs::Utf8 } else { SavedAs::Original };
            Ok(())
        }),
    ),
    setting(
        "select",
        &[Show, Check, Convert, Schema, Compare],
        "Read only these fields or groups",
        names!(choice.selection, "A,B"),
    ),
    setting(
        "redefines",
        &[Show, Check, Convert, Encode, Schema],
        "Which REDEFINES alternatives to read where no rule chooses: the first, even among rivals; or all",
        one_of!(choice.all_redefines: "chosen" => false, "all" => true, "first" => false),
    ),
    Setting {
        moves_splits: true,
        ..setting(
            "where",
            &[Show, Check, Convert, Rewrite, Schema, Compare],
            "Keep only the records of which this COBOL condition is true; given twice, both must be",
            text!(choice.conditions, "CONDITION"),
        )
    },
    setting(
        "with",
        WITH_ANY_ROWS,
        "Add columns that say where each record came from: number, type, offset, file, bytes; or \
         what was invalid: errors",
        (Takes::Many("WHAT"), add_extras),
    ),
    Setting {
        moves_splits: true,
        ..setting(
            "carry",
            WITH_ANY_ROWS,
            "Give records that lack this field its last value",
            names!(form.carried, "FIELD"),
        )
    },
    Setting {
        moves_splits: true,
        ..setting(
            "nest",
            WITH_ANY_ROWS,
            "Gather records into the parent before them, as a list",
            text!(form.nests, "CHILD OF PARENT"),
        )
    },
    setting(
        "flatten",
        WITH_ANY_ROWS,
        "CSV's columns in every format, and no structs or lists",
        flag!(form.is_flat),
    ),
    setting(
        "names",
        WITH_ANY_ROWS,
        "How columns are named: ACCT-ID and HOME.ZIP, as unless given; or acct_id and home_zip",
        one_of!(form.naming then assign_keys: "cobol" => Naming::Cobol, "snake" => Naming::Snake),
    ),
    setting(
        "explode",
        &[Check, Convert, Schema],
        "A row for each occurrence of this OCCURS, with the rest of its record repeated",
        name!(form.exploded, "TABLE"),
    ),
    setting(
        "table",
        &[Convert, Schema],
        "Just this one of the tables that -o '{table}.csv' writes",
        name!(form.table, "NAME"),
    ),
    setting(
        "trim",
        WITH_ANY_ROWS,
        "Whether text loses the spaces and low-values at its end, as unless given; in compare, end makes those the \
         same",
        one_of!(form.trim: "end" => Trim::End, "none" => Trim::None),
    ),
    setting(
        "filler",
        WITH_ANY_ROWS,
        "Whether FILLER is kept as bytes, or left out; unless given, it is left out and any data in it counts as \
         dropped",
        one_of!(form.filler then assign_keys: "drop" => Filler::Drop, "keep" => Filler::Keep),
    ),
    Setting {
        // A trial on a few records must not cut every later job short.
        is_saved: false,
        ..setting(
            "limit",
            &[Check, Convert, Encode, Rewrite, Schema],
            "Stop after so many records",
            (Takes::Text("N"), |converter, count| {
                converter.choice.limit = Some(count.parse().map_err(|_| "give a whole number")?);
                Ok(())
            }),
        )
    },
    setting(
        "expect",
        &[Check, Convert, Encode, Rewrite, Schema],
        "Fail unless each file agrees with this control total, such as \"TAIL-COUNT = COUNT(*) - 2\"",
        text!(counting.expectations, "EXPECTATION"),
    ),
    setting(
        "sum",
        &[Check, Convert, Encode, Rewrite, Schema],
        "Total this field, for the report",
        text!(counting.sums, "FIELD"),
    ),
    setting(
        "key",
        &[Convert, Encode, Schema, Compare],
        "The fields that tell records apart: compare pairs by them, --base finds a row's record, and a database \
         gets a unique key",
        names!(matching.keys, "A,B"),
    ),
    setting(
        "absent",
        &[Encode],
        "What becomes of a record of --base that has no row; an error unless given",
        one_of!(storing.absent: "keep" => Some(Absent::Keep), "drop" => Some(Absent::Drop)),
    ),
    setting(
        "fill_totals",
        &[Encode, Rewrite],
        "Work out each field that an --expect equates to a total of the records before it",
        flag!(storing.fills_totals),
    ),
    setting(
        "fill_to",
        &[Encode, Rewrite],
        "Add records of the character of --fill-with, up to a multiple of this",
        (Takes::Text("N"), |converter, count| {
            converter.storing.fill_to = Some(count.parse().map_err(|_| "give a whole number")?);
            Ok(())
        }),
    ),
    setting(
        "fill_with",
        &[Encode, Rewrite],
        "The character of the records that --fill-to adds",
        (Takes::Text("C"), |converter, character| {
            converter.storing.fill_with =
                Some(character.parse().map_err(|_| "give one character")?);
            Ok(())
        }),
    ),
    setting(
        "append",
        &[Convert],
        "With --to postgres, load into tables that are there already",
        flag!(form.appends),
    ),
    setting(
        "tolerance",
        &[Compare],
        "Count a field's values as the same if they differ by no more than this",
        text!(matching.tolerances, "FIELD=0.01"),
    ),
    setting(
        "controls",
        WITH_ROWS,
        "What becomes of low-values and other control characters in text; unless given they are kept, but CSV takes \
         no NUL",
        one_of!(form.controls: "keep" => Controls::Keep, "space" => Controls::Space),
    ),
    setting(
        "raw_text",
        &[Convert, Encode, Schema, Compare],
        "In CSV, neither add nor remove the ' that stops a spreadsheet from running text as a formula",
        flag!(form.raw_text),
    ),
    setting(
        "decimal_mark",
        &[Encode, Compare],
        "What stands before the decimals in CSV; as its numbers show unless given",
        one_of!(form.decimal_mark:
            "point" => Some(DecimalMark::Point),
            "comma" => Some(DecimalMark::Comma),
        ),
    ),
    setting(
        "truncate",
        &[Encode, Rewrite],
        "Store as MOVE does, cutting high digits, decimals and text that do not fit",
        flag!(storing.truncates),
    ),
    setting(
        "round",
        &[Encode, Rewrite],
        "Round surplus decimals by this ROUNDED MODE; too many high digits are still an error",
        one_of!(storing.rounding:
            "nearest-away-from-zero" => Some(Rounding::NearestAwayFromZero),
            "nearest-even" => Some(Rounding::NearestEven),
            "nearest-toward-zero" => Some(Rounding::NearestTowardZero),
            "away-from-zero" => Some(Rounding::AwayFromZero),
            "toward-greater" => Some(Rounding::TowardGreater),
            "toward-lesser" => Some(Rounding::TowardLesser),
            "truncation" => Some(Rounding::Truncation),
            "prohibited" => None,
        ),
    ),
    setting(
        "nulls",
        &[Encode, Rewrite],
        "What a null is stored as in a number; unless given, blank in a display number and an error in any other",
        one_of!(storing.nulls:
            "blank" => Some(Nulls::Blank),
            "zero" => Some(Nulls::Zero),
            "error" => Some(Nulls::Error),
        ),
    ),
    setting(
        "ignore",
        &[Encode, Rewrite, Compare],
        "Columns or keys of the input that are no field; or fields that rewrite may drop, or that may differ in \
         compare",
        names!(matching.ignored, "A,B"),
    ),
    setting(
        "default",
        &[Encode],
        "Fields that are spaces or zero where the input lacks them; * stands for any characters",
        names!(storing.defaulted, "A,B"),
    ),
    setting(
        "trust",
        &[Show, Check, Convert, Encode, Rewrite, Schema, Compare],
        "Fields to take as they are, though a spreadsheet or --saved-as may have changed their digits",
        names!(trusted, "A,B"),
    ),
    setting(
        "rename",
        &[Rewrite, Compare],
        "An item that has another name in the copybook of --into",
        names!(matching.renames, "OLD=NEW"),
    ),
    Setting {
        // A strict check says nothing of what a later conversion may change.
        is_saved: false,
        ..setting(
            "strict",
            &[Check, Convert, Encode, Rewrite],
            "Fail on any change that no flag asks for; in check, on what reads well but is not NUMERIC",
            flag!(is_strict),
        )
    },
    setting(
        "compression",
        &[Convert],
        "How Parquet is compressed; snappy unless given",
        (Takes::OneOf(&["snappy", "zstd", "none"]), set_compression),
    ),
    Setting {
        // It suits a machine, and not a file.
        is_saved: false,
        ..setting(
            "threads",
            &[Show, Check, Convert, Encode, Rewrite, Schema, Compare],
            "The number of threads; one for each core, up to 8, unless given",
            (Takes::Text("N"), set_threads),
        )
    },
];

fn add_extras(converter: &mut Converter, words: &str) -> Result<(), String> {
    const WORDS: [&str; 6] = ["number", "type", "offset", "file", "bytes", "errors"];
    const EXTRAS: [Extra; 6] =
        [Extra::Number, Extra::Type, Extra::Offset, Extra::File, Extra::Bytes, Extra::Errors];
    for word in words.split(',') {
        let word = choose(word.trim(), &WORDS)?;
        let named = WORDS.into_iter().zip(EXTRAS).filter(|&(known, _)| known == word);
        converter.form.extras.extend(named.map(|(_, extra)| extra));
    }
    Ok(())
}

#[cfg(feature = "parquet")]
fn set_compression(converter: &mut Converter, word: &str) -> Result<(), String> {
    converter.form.compression = match word {
        "snappy" => crate::Compression::Snappy,
        "none" => crate::Compression::None,
        #[cfg(feature = "zstd")]
        "zstd" => crate::Compression::Zstd,
        _ => return Err("it needs the feature `zstd` of cobol-layout-convert".to_owned()),
    };
    Ok(())
}

/// A build without Parquet has nothing to compress, and still reads the same settings files.
#[cfg(not(feature = "parquet"))]
fn set_compression(_: &mut Converter, _: &str) -> Result<(), String> {
    Ok(())
}

fn set_threads(converter: &mut Converter, count: &str) -> Result<(), String> {
    let count = count.parse().ok().filter(|&count| count > 0);
    *converter = converter.clone().threads(count.ok_or("give a whole number above 0")?);
    Ok(())
}
