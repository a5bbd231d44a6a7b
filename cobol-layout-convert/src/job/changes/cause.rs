//! Every way in which a job can change what it is given, and the words for it.

use super::AlterationKind;
use cobol_layout_parser::internal::Spelling;
use cobol_layout_records::internal::Stored;

/// Why a value did not come through as it was. Warnings list causes in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    MissingColumn,
    DefaultedColumn,
    NewField,
    NullAsZero,
    NullAsBlank,
    Truncated,
    Rounded,
    #[cfg_attr(not(feature = "arrow"), allow(dead_code, reason = "only Arrow has floats"))]
    NarrowedFloat,
    InvalidValue,
    SkippedRecord,
    IgnoredColumn,
    RepeatedHeader,
    EmptyRow,
    DroppedField,
    IgnoredField,
    DroppedFiller,
    CutFiller,
    CutFileEnd,
    RespeltSign,
    BlankedControl,
    #[cfg_attr(not(feature = "arrow"), allow(dead_code, reason = "only Arrow lacks the hour"))]
    EndOfDay,
    GuardedCell,
    /// Nothing has changed, but the next program to read the file may stumble.
    ControlInCsv,
    // These end the job. Where a setting permits one, it is not noted.
    HiddenEnd,
    NulInCsv,
    NulInPostgres,
    FormulaInTable,
    MaybeRenamed,
}
impl Cause {
    pub fn is_refused(self) -> bool {
        matches!(
            self,
            Self::HiddenEnd
                | Self::NulInCsv
                | Self::NulInPostgres
                | Self::FormulaInTable
                | Self::MaybeRenamed
        )
    }

    pub fn of(stored: Stored) -> Option<Self> {
        match stored {
            Stored::Whole => None,
            Stored::Truncated => Some(Self::Truncated),
            Stored::Rounded => Some(Self::Rounded),
            Stored::Blanked => Some(Self::NullAsBlank),
            Stored::Zeroed => Some(Self::NullAsZero),
        }
    }

    pub fn kind(self) -> Option<AlterationKind> {
        Some(match self {
            Self::DefaultedColumn | Self::MissingColumn | Self::NewField | Self::NullAsZero => {
                AlterationKind::Defaulted
            }
            Self::NullAsBlank => AlterationKind::Blanked,
            Self::Truncated => AlterationKind::Truncated,
            Self::Rounded | Self::NarrowedFloat => AlterationKind::Rounded,
            Self::InvalidValue => AlterationKind::Nulled,
            Self::SkippedRecord
            | Self::IgnoredColumn
            | Self::RepeatedHeader
            | Self::EmptyRow
            | Self::DroppedField
            | Self::CutFiller
            | Self::IgnoredField
            | Self::DroppedFiller
            | Self::CutFileEnd => AlterationKind::Dropped,
            Self::RespeltSign | Self::BlankedControl | Self::EndOfDay => AlterationKind::Respelt,
            Self::GuardedCell => AlterationKind::Guarded,
            Self::HiddenEnd
            | Self::NulInCsv
            | Self::NulInPostgres
            | Self::FormulaInTable
            | Self::MaybeRenamed
            | Self::ControlInCsv => return None,
        })
    }

    /// Whether it happens only because a setting asks for just this, so that `strict` lets it pass.
    /// A blank is the default for a null, so it counts as asked for only if `nulls` was given.
    pub fn is_asked_for(self, is_nulls_given: bool) -> bool {
        match self {
            Self::NullAsZero
            | Self::Truncated
            | Self::Rounded
            | Self::InvalidValue
            | Self::SkippedRecord
            | Self::IgnoredColumn
            | Self::CutFileEnd
            | Self::BlankedControl
            | Self::DefaultedColumn
            | Self::IgnoredField
            | Self::ControlInCsv => true,
            Self::NullAsBlank => is_nulls_given,
            Self::MissingColumn
            | Self::NewField
            | Self::NarrowedFloat
            | Self::EndOfDay
            | Self::RepeatedHeader
            | Self::EmptyRow
            | Self::DroppedField
            | Self::CutFiller
            | Self::RespeltSign
            | Self::DroppedFiller
            | Self::HiddenEnd
            | Self::NulInCsv
            | Self::NulInPostgres
            | Self::FormulaInTable
            | Self::MaybeRenamed
            | Self::GuardedCell => false,
        }
    }

    /// What happened. The fields that it happened to come after this.
    pub fn words(self) -> &'static str {
        match self {
            Self::MissingColumn => {
                "the input has no column or key, so the field got its VALUE, or null"
            }
            Self::DefaultedColumn => {
                "the input has no column or key, so spaces or zero were stored"
            }
            Self::DroppedFiller => "FILLER that holds data was left out",
            Self::HiddenEnd => {
                "its end holds data, which is not read, since no rule chooses it and it is longer than what it \
                 redefines"
            }
            Self::NulInPostgres => "the text has a NUL, which PostgreSQL cannot hold",
            Self::NulInCsv => "the text has a NUL, at which some loaders join this row to the next",
            Self::FormulaInTable => {
                "tables are for databases, so their text gets no ' before it, and a spreadsheet would run or change \
                 this one"
            }
            Self::MaybeRenamed => {
                "it holds data, and the new copybook lacks it but has a field that the old one lacks"
            }
            Self::NewField => {
                "only the new copybook has the field, so it got its VALUE, spaces or zero"
            }
            Self::NullAsZero => "a null was stored as zero",
            Self::NullAsBlank => {
                "a null was stored as spaces, which a COBOL program cannot compute with"
            }
            Self::Truncated => "a value did not fit, and was cut as MOVE would",
            Self::Rounded => "surplus decimals were rounded off",
            Self::NarrowedFloat => "a float lost digits that a Float64 has no room for",
            Self::EndOfDay => "hour 24 became the start of the next day",
            Self::InvalidValue => "an invalid value became null",
            Self::SkippedRecord => "a record was skipped",
            Self::IgnoredColumn => "a column was ignored",
            Self::RepeatedHeader => "a copy of the header gave no record",
            Self::EmptyRow => "an empty row gave no record",
            Self::DroppedField | Self::IgnoredField => "the new copybook lacks the field",
            Self::CutFiller => {
                "bytes that were not blank, and that no named item has, found no room"
            }
            Self::CutFileEnd => {
                "the output has less room than the file's own header or trailer needs"
            }
            Self::RespeltSign => {
                "a sign in an unusual form was written in the output's usual one, with the same value"
            }
            Self::BlankedControl => "control characters became spaces",
            Self::GuardedCell => "put a ' before text that a spreadsheet would run as a formula",
            Self::ControlInCsv => {
                "control characters went into the CSV, which some loaders misread"
            }
        }
    }

    /// How to have it otherwise.
    pub fn advice(self, spelling: Spelling) -> Option<String> {
        let setting = |name, value| spelling.with_value(name, value);
        Some(match self {
            Self::NullAsBlank => {
                format!(
                    "{} stores zero, and {} refuses the record",
                    setting("nulls", "zero"),
                    setting("nulls", "error")
                )
            }
            Self::NarrowedFloat => "JSON Lines and CSV keep them all".to_owned(),
            Self::EndOfDay => "JSON Lines and CSV keep it".to_owned(),
            Self::DroppedFiller => format!(
                "{} gives its bytes, and {} leaves it out with no word",
                setting("filler", "keep"),
                setting("filler", "drop")
            ),
            Self::HiddenEnd => format!(
                "say which a record has with {}; or give {} or {}",
                spelling.name("when"),
                setting("redefines", "all"),
                setting("redefines", "first")
            ),
            Self::NulInPostgres => format!(
                "{} makes it a space; or amend the field to BYTES",
                setting("controls", "space")
            ),
            Self::NulInCsv => format!(
                "{} makes it a space, and {} writes it",
                setting("controls", "space"),
                setting("controls", "keep")
            ),
            Self::FormulaInTable => format!("{} writes it as it is", setting("raw_text", "true")),
            Self::MaybeRenamed => format!(
                "if they are one field, give {}; if it is to go, name it in {}",
                setting("rename", "OLD=NEW"),
                spelling.name("ignore")
            ),
            Self::GuardedCell => format!("{} turns that off", setting("raw_text", "true")),
            Self::ControlInCsv => format!("{} makes them spaces", setting("controls", "space")),
            _ => return None,
        })
    }
}
