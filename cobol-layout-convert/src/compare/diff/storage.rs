//! Whether the same bytes mean the same.

use cobol_layout_runtime::internal::{Digits, Format};

/// Why bytes that were written in one format are misread in another of the same length, if they are.
pub(super) fn misreading(old: &Format, new: &Format) -> Option<&'static str> {
    let digits = |old: Digits, new: Digits| match () {
        () if old.scale != new.scale => Some("its decimal point has moved"),
        () if old.signed && !new.signed => Some("a negative value is no longer valid"),
        () if old.count > new.count => Some("its longest values no longer fit"),
        () => None,
    };
    let other = Some("its bytes mean something else");
    match (*old, *new) {
        (Format::Text(old), Format::Text(new)) => {
            (old.charset != new.charset).then_some("its code page has changed")
        }
        (Format::Zoned(old), Format::Zoned(new))
            if (old.glyphs, old.sign) == (new.glyphs, new.sign)
                && old.is_lenient <= new.is_lenient =>
        {
            let reads_alike = |byte: u8| {
                old.any_signed_digit(byte)
                    .is_none_or(|sign| new.any_signed_digit(byte) == Some(sign))
            };
            let has_own_signs = old.digits.signed && !(0..=u8::MAX).all(reads_alike);
            digits(old.digits, new.digits).or(if has_own_signs { other } else { None })
        }
        (Format::Packed(old), Format::Packed(new))
            if (old.has_sign, old.b_is_plus) == (new.has_sign, new.b_is_plus) =>
        {
            digits(old.digits, new.digits)
                .or((old.space != new.space).then_some("a blank value is no longer valid"))
        }
        (Format::Binary(old), Format::Binary(new))
            if old.little_endian == new.little_endian || old.size == 1 =>
        {
            let uses_top_bit =
                old.wraps || old.uses_all_bits || old.digits.limit() > 1 << (8 * old.size - 1);
            digits(old.digits, new.digits)
                .or((!old.digits.signed && new.digits.signed && uses_top_bit)
                    .then_some("its largest values become negative"))
        }
        (Format::Date(old), Format::Date(new)) if old.is_spelt_like(&new) => {
            misreading(old.carrier, new.carrier)
        }
        (Format::Varchar(old), Format::Varchar(new))
            if (old.charset, old.length_len) == (new.charset, new.length_len) =>
        {
            misreading(old.length, new.length)
        }
        _ if old != new => other,
        _ => None,
    }
}
