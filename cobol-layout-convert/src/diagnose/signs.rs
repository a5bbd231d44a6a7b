//! Zoned signs as the smaller compilers write them in ASCII.

use super::trial::Trial;
use super::{Hint, Inquiry};
use crate::Cell;
use cobol_layout_runtime::internal::{Format, Glyphs, Overpunch, SignPosition};

const SPELLINGS: [(&str, &str); 2] = [
    ("fujitsu", "Fujitsu's signs, @ to I for a plus and P to Y for a minus"),
    ("high-bit", "NonStop's signs, where a minus is the digit's high bit"),
];

/// The byte that has both a digit and the sign, where it is read in one of the usual ASCII ways.
fn sign_byte(cell: &Cell) -> Option<u8> {
    let Format::Zoned(codec) = cell.node.format else { return None };
    let is_usual = matches!(codec.overpunch, Overpunch::Ascii | Overpunch::Letters);
    match codec.sign {
        _ if !is_usual || !codec.digits.signed || codec.glyphs != Glyphs::Ascii => None,
        SignPosition::Trailing => cell.bytes.last().copied(),
        SignPosition::Leading => cell.bytes.first().copied(),
        _ => None,
    }
}

/// For signed numbers that are invalid now, if another spelling makes every value valid.
pub(super) fn other_spelling(inquiry: &Inquiry<'_>) -> Option<Hint> {
    let present = inquiry.attempt(inquiry.converter);
    let first = present.cells().find(|cell| cell.value.is_err() && sign_byte(cell).is_some())?;
    SPELLINGS.into_iter().find_map(|(value, what)| {
        let trial = inquiry.attempt(&inquiry.with_options(inquiry.converter, &[("sign", value)])?);
        let words =
            format!("{} has {what}. Try --sign {value}: {}", first.node.name, trial.verdict());
        let is_mended = trial.cells().all(|cell| cell.value.is_ok());
        is_mended.then(|| Hint::with_remedy(words, vec![("sign", value.to_owned())]))
    })
}

/// P, Q and R are -7 to -9 in text translated from EBCDIC, and Fujitsu's -0 to -2. Only another sign can tell.
pub(super) fn doubt(present: &Trial) -> Option<String> {
    let fits_both = |byte: u8| matches!(byte, b'0'..=b'9' | b'A'..=b'I' | b'P'..=b'R' | b' ');
    let differs = |cell: &&Cell| matches!(sign_byte(cell), Some(b'P'..=b'R'));
    let first = present.cells().find(differs)?;
    present.cells().filter_map(sign_byte).all(fits_both).then(|| {
        format!(
            "the signs of {} fit both --sign ebcdic and --sign fujitsu, with other last digits: compare a negative \
             value with a figure that you know",
            first.node.name
        )
    })
}
