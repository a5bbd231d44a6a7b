//! Which setting would let a value be stored, and at what price.

use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::{Fault, Format};

/// Why values are being stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Writing,
    /// They are the new file's rows. To round or cut one would hide a difference, so no setting does that.
    Comparing,
}

/// For a value that does not fit an item of this format. It never offers to cut a number without saying that the
/// amount changes, and for surplus decimals it offers rounding, which cannot touch high digits.
pub(crate) fn advice_on_misfit(
    fault: Fault,
    format: &Format,
    purpose: Purpose,
    spelling: Spelling,
) -> Option<String> {
    let for_writing = advice_on_writing(fault, format, spelling)?;
    let with_more_room = format!(
        "to compare it, give the new file a copybook that can hold it, with {}",
        spelling.name("into")
    );
    Some(match (purpose, fault, format) {
        (Purpose::Writing, ..) => for_writing,
        (Purpose::Comparing, Fault::TooLarge, Format::Binary(binary)) if !binary.wraps => format!(
            "{} allows all that its bytes hold; or, {with_more_room}",
            spelling.with_value("trunc", "bin")
        ),
        (Purpose::Comparing, ..) => with_more_room,
    })
}

fn advice_on_writing(fault: Fault, format: &Format, spelling: Spelling) -> Option<String> {
    let truncate = spelling.name("truncate");
    Some(match (fault, format) {
        (Fault::Inexact, Format::Date(_)) => {
            format!("{truncate} drops the part of the time that has no place")
        }
        (Fault::Inexact, _) => {
            format!("{} rounds it", spelling.with_value("round", "nearest-even"))
        }
        (Fault::TooLarge, Format::Binary(binary)) if !binary.wraps => format!(
            "{} allows all that its bytes hold, and {truncate} would store another amount, as MOVE does",
            spelling.with_value("trunc", "bin")
        ),
        (Fault::TooLarge | Fault::Negative, _) => {
            format!("{truncate} would store another amount, as MOVE does")
        }
        (Fault::NullInPacked, _) => {
            let [zero, blank] = ["zero", "blank"].map(|value| spelling.with_value("nulls", value));
            format!(
                "{zero} stores zero, and {blank} the spaces, which a program may take for digits"
            )
        }
        (Fault::NoBlankForm, _) if format.is_number() => {
            format!("{} stores zero", spelling.with_value("nulls", "zero"))
        }
        (Fault::NoBlankForm, Format::Date(_)) if format.has_null_of_a_number() => {
            format!("{} stores day 0, which is a date", spelling.with_value("nulls", "zero"))
        }
        (
            Fault::TextTooLong
            | Fault::Unmappable(_)
            | Fault::LooksHigh
            | Fault::LostOccurrence
            | Fault::LostSurplus,
            _,
        ) => {
            format!("{truncate} stores what fits, as MOVE would")
        }
        _ => return None,
    })
}
