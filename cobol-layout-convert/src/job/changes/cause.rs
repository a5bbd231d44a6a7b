//! Every way in which a job can change what it is given, and the words for it.

use super::AlterationKind;
use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::Stored;

/// Why a value did not come through as it was. Warnings list causes in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    MissingColumn,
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
    CutFiller,
    CutFileEnd,
    RespeltSign,
    BlankedControl,
    GuardedCell,
    /// Nothing has changed, but the next program to read the file may stumble.
    ControlInCsv,
}

impl Cause {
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
            Self::MissingColumn | Self::NewField | Self::NullAsZero => AlterationKind::Defaulted,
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
            | Self::CutFileEnd => AlterationKind::Dropped,
            Self::RespeltSign | Self::BlankedControl => AlterationKind::Respelt,
            Self::GuardedCell => AlterationKind::Guarded,
            Self::ControlInCsv => return None,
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
            | Self::ControlInCsv => true,
            Self::NullAsBlank => is_nulls_given,
            Self::MissingColumn
            | Self::NewField
            | Self::NarrowedFloat
            | Self::RepeatedHeader
            | Self::EmptyRow
            | Self::DroppedField
            | Self::CutFiller
            | Self::RespeltSign
            | Self::GuardedCell => false,
        }
    }

    /// What happened. The fields that it happened to come after this.
    pub fn words(self) -> &'static str {
        match self {
            Self::MissingColumn => {
                "the input has no column or key, so a VALUE, spaces or zero was stored"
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
            Self::InvalidValue => "an invalid value became null",
            Self::SkippedRecord => "a record was skipped",
            Self::IgnoredColumn => "a column was ignored",
            Self::RepeatedHeader => "a row that equals the header was taken for a copy of it",
            Self::EmptyRow => "an empty row gave no record",
            Self::DroppedField => "the new copybook lacks the field",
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
            Self::RepeatedHeader => {
                "if it is data, spell a name in the header in another letter case".to_owned()
            }
            Self::GuardedCell => format!("{} turns that off", setting("raw_text", "true")),
            Self::ControlInCsv => format!("{} makes them spaces", setting("controls", "space")),
            _ => return None,
        })
    }
}
