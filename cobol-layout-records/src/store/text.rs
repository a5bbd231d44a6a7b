//! Text into alphanumeric items and VARCHARs.

use super::accents::compose_accents;
use super::{Policy, Stored};
use cobol_layout_runtime::internal::{Fault, TextFormat, Varchar};

/// A row has a field's characters as they stand, so text that fits is neither justified nor edited again.
#[inline(always)]
fn as_it_stands(format: &TextFormat) -> TextFormat {
    TextFormat { justified: false, insertions: &[], ..*format }
}

/// The quick path of [`store_text`]. `None` says only that the text needs a closer look.
#[inline(always)]
pub fn store_fitting_text(format: &TextFormat, field: &mut [u8], text: &str) -> Option<()> {
    as_it_stands(format).try_set(field, text).ok()
}

pub fn store_text(
    format: &TextFormat,
    field: &mut [u8],
    text: &str,
    policy: Policy,
) -> Result<Stored, Fault> {
    if store_fitting_text(format, field, text).is_some() {
        return Ok(Stored::Whole);
    }
    let text = compose_accents(format, text);
    let exact = as_it_stands(format).try_set(field, &text);
    if exact.is_ok() || !policy.truncates {
        return exact.map(|()| Stored::Whole);
    }
    let kept = text.trim_end_matches(' ');
    if as_it_stands(format).fitting(kept.chars(), field.len()).0 == kept.chars().count() {
        // It is short enough, and only has characters that the code page lacks.
        as_it_stands(format).set(field, kept);
    } else if format.is_edited(&text) {
        TextFormat { insertions: &[], ..*format }.set(field, &text);
    } else {
        format.set(field, &text);
    }
    Ok(Stored::Truncated)
}

pub fn store_sent(
    format: &TextFormat,
    field: &mut [u8],
    text: &str,
    policy: Policy,
) -> Result<Stored, Fault> {
    let exact = format
        .try_set(field, text)
        .or_else(|_| format.try_set(field, &compose_accents(format, text)));
    // A MOVE edits even text that has been edited already.
    if policy.truncates && (exact.is_err() || !format.is_plain()) {
        format.set(field, &compose_accents(format, text));
        return Ok(Stored::Truncated);
    }
    exact.map(|()| Stored::Whole)
}

pub fn store_varchar(
    varchar: &Varchar,
    field: &mut [u8],
    text: &str,
    policy: Policy,
) -> Result<Stored, Fault> {
    if varchar.try_set(field, text).is_ok() {
        return Ok(Stored::Whole);
    }
    let text = compose_accents(&TextFormat::plain(varchar.charset), text);
    match varchar.try_set(field, &text) {
        Err(_) if policy.truncates => varchar.set(field, &text).map(|()| Stored::Truncated),
        exact => exact.map(|()| Stored::Whole),
    }
}
