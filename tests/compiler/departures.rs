//! Where GnuCOBOL 3.1 is known not to do what the dialect's own compiler documents, or has a fault.

use crate::Mode;
use crate::moves::{Move, Subject};
use cobol_layout::internal::{Edited, Format, symbol};
use cobol_layout::{IntoNumber, Rounding};

/// Why these clauses cannot be compared at all.
pub fn of_item(mode: Mode, clauses: &str, format: Format) -> Option<&'static str> {
    let picture = clauses.split(' ').nth(1).unwrap_or_default();
    Some(match format {
        Format::Packed(_) if picture.contains('P') => {
            "packed with P: it ignores the Ps, in reading too"
        }
        Format::Binary(binary) if picture.contains('P') && !binary.wraps => {
            "binary with P: it counts the Ps as digits when it cuts"
        }
        Format::Binary(binary)
            if mode.is_ibm() && clauses.contains("COMP-5") && binary.digits.count <= 2 =>
        {
            "small COMP-5: it takes one byte, where IBM takes two"
        }
        Format::Edited(_) if picture.starts_with("+$") || picture.starts_with("-$") => {
            "a sign before the currency sign: it stores a NUL or a digit for the $"
        }
        Format::Edited(edited)
            if edited.floating == b'$' && edited.digits.signed && !picture.contains(['9', '.']) =>
        {
            "a floating $ and then a sign: it stores the $ twice, and no sign"
        }
        _ => return None,
    })
}

/// Why the bytes of this MOVE differ.
pub fn of_store(step: &Move<'_>) -> Option<&'static str> {
    let item = step.subject.item;
    let (kept, digits) = (item.read(&step.ours)?.magnitude, item.format.fixed_point()?.digits());
    let sent = step
        .value
        .into_number()
        .magnitude_at(digits.scale.into(), Rounding::Truncation)
        .unwrap_or(u128::MAX);
    let is_minus_zero = kept == 0
        && step.value.is_negative()
        && item.read(&step.theirs).is_some_and(|theirs| theirs.magnitude == 0);
    Some(match item.format {
        Format::Binary(binary)
            if binary.keeps_negative && step.value.is_negative() && !digits.signed =>
        {
            "negative into unsigned COMP-5 or COMP-X: it stores the absolute value, where Micro Focus stores the \
             complement"
        }
        Format::Binary(binary) if !binary.wraps && sent > i64::MAX as u128 => {
            "a sender of over 63 bits into binary: it wraps before it cuts at the picture"
        }
        Format::Binary(_) => return None,
        _ if is_minus_zero => "negative zero: it keeps the minus of a value that is cut to zero",
        Format::Edited(_) if sent >= digits.limit() && kept < digits.limit() / 10 => {
            "digits cut from an edited number: it then suppresses no leading zero"
        }
        Format::Edited(edited)
            if kept == 0
                && matches!(edited.symbols.last(), Some(b'+' | b'-'))
                && step.value.scaled() != 0 =>
        {
            "cut to zero before a trailing sign: its test for zero sees a dropped digit"
        }
        Format::Edited(edited) if inserts_among_suppressed(&edited, kept) => {
            "/ or 0 among suppressed zeros: it shows them"
        }
        _ => return None,
    })
}

/// Why a MOVE of `number` between these two items differs.
pub fn of_pair(from: &Subject, to: &Subject) -> Option<&'static str> {
    let scale = from.item.format.fixed_point()?.digits().scale;
    Some(match (from.item.format, to.item.format) {
        (Format::Edited(_), _) => return None,
        (_, Format::Text(text)) if text.justified => {
            "a number to JUSTIFIED text: it stores at the left"
        }
        (Format::Binary(binary), Format::Text(_))
            if binary.size == 8 && !from.clauses.contains('9') =>
        {
            "BINARY-DOUBLE or X(8) COMP-X to text: it leaves out the first digit"
        }
        (Format::Binary(_), Format::Text(_)) if scale < 0 => {
            "binary with P to text: it counts the Ps twice"
        }
        (_, Format::Packed(_)) if scale < 0 => {
            "trailing Ps to packed: it reads past the sender for them"
        }
        _ => return None,
    })
}

fn inserts_among_suppressed(edited: &Edited, magnitude: u128) -> bool {
    let insertion = edited.symbols.iter().position(|symbol| b"/0".contains(symbol));
    let digits_after = |at: usize| {
        edited.symbols[at..]
            .iter()
            .filter(|&&next| next == symbol::DIGIT || next == symbol::SUPPRESSED)
            .count()
    };
    insertion.is_some_and(|at| magnitude < 10u128.pow(digits_after(at) as u32))
}

/// Why it reads another value from our bytes.
pub fn of_read(step: &Move<'_>) -> Option<&'static str> {
    Some(match step.subject.item.format {
        Format::Edited(_) if step.subject.clauses.contains("DB") && step.value.is_negative() => {
            "de-editing DB: it loses the sign"
        }
        Format::Edited(edited) if edited.symbols.contains(&b'0') => {
            "de-editing an inserted 0: it takes it for a digit"
        }
        _ => return None,
    })
}
