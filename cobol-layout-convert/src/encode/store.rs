//! One value into one field.

use cobol_layout_runtime::internal::{Fault, Format, Number, TextFormat};
use cobol_layout_runtime::{Date, Timestamp};

/// The decimal places that a float must be fine enough to tell apart, if the picture has them.
const FLOAT_PLACES: i8 = 6;

pub(crate) enum Scalar<'a> {
    Null,
    /// CSV's one way to write null, a blank number and an empty text.
    Empty,
    Number(Result<Number, Fault>),
    Text(&'a str),
    Moment(Timestamp),
    #[cfg(feature = "arrow")]
    Bytes(&'a [u8]),
    /// Its shortest digits, its value, and the distance to the next float of its size.
    #[cfg_attr(not(feature = "arrow"), allow(dead_code, reason = "only Arrow has floats"))]
    Float(Option<Number>, f64, f64),
    /// An object, an array, true or false.
    Other,
}

/// `Err(None)` for a value of the wrong type.
pub(super) fn store(
    format: &Format,
    field: &mut [u8],
    value: &Scalar<'_>,
    truncates: bool,
) -> Result<(), Option<Fault>> {
    let number = match (value, format) {
        (Scalar::Text(text), Format::Text(format)) => {
            return Ok(store_text(format, field, text, truncates)?);
        }
        (Scalar::Empty, Format::Varchar(_)) => {
            return store(format, field, &Scalar::Text(""), truncates);
        }
        (Scalar::Null | Scalar::Empty, _) => return Ok(format.set_blank(field)?),
        (Scalar::Moment(moment), Format::Date(date)) => return Ok(date.try_set(field, *moment)?),
        (Scalar::Moment(_), _) => return Err(Some(Fault::NoDateItem)),
        #[cfg(feature = "arrow")]
        (Scalar::Bytes(bytes), Format::Bytes) if bytes.len() == field.len() => {
            field.copy_from_slice(bytes);
            return Ok(());
        }
        #[cfg(feature = "arrow")]
        (Scalar::Bytes(_), _) => {
            return Err((*format == Format::Bytes).then_some(Fault::WrongByteCount));
        }
        (Scalar::Text(text), Format::Varchar(varchar)) => {
            let text = compose_accents(&TextFormat::plain(varchar.charset), text);
            let stored =
                if truncates { varchar.set(field, &text) } else { varchar.try_set(field, &text) };
            return Ok(stored?);
        }
        (Scalar::Text(text), Format::Bytes) => return Ok(store_hex(field, text)?),
        (Scalar::Text(text), Format::Date(date)) => {
            let moment = text.parse::<Date>().map(Timestamp::from).or_else(|_| text.parse());
            return Ok(date.try_set(
                field,
                moment.map_err(|_| {
                    if date.has_time() { Fault::NotATimestamp } else { Fault::NotADate }
                })?,
            )?);
        }
        (Scalar::Other, _) => return Err(None),
        _ if is_string(format) => return Err(None),
        (Scalar::Number(number), _) => (*number)?,
        (Scalar::Float(digits, value, _), Format::Float(codec)) if !truncates => {
            let stored = format.try_set_number(field, digits.ok_or(Fault::NotFinite)?);
            return Ok(stored.or_else(|_| codec.try_set(field, *value))?);
        }
        (Scalar::Float(digits, _, spacing), _) => {
            // 2^53 + 1 has become 2^53 before it gets here, and no digit shows it.
            let places = format.fixed_point().map(|codec| codec.digits().scale.min(FLOAT_PLACES));
            if places.is_some_and(|places| *spacing > 10f64.powi((-places).into())) {
                return Err(Some(Fault::FloatDigits));
            }
            digits.ok_or(Fault::NotFinite)?
        }
        // Other programs write decimals as strings, to keep their digits.
        (Scalar::Text(text), _) => Number::parse(text.as_bytes()).map_err(|_| None)?,
    };
    if truncates {
        format.set_number(field, number)
    } else {
        format.try_set_number(field, number)?
    }
    Ok(())
}

/// Whether JSON has it as a string.
pub(super) fn is_string(format: &Format) -> bool {
    matches!(format, Format::Text(_) | Format::Varchar(_) | Format::Bytes | Format::Date(_))
}

fn store_hex(field: &mut [u8], text: &str) -> Result<(), Fault> {
    if text.len() != 2 * field.len() || !text.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Err(Fault::NotHex);
    }
    for (byte, at) in field.iter_mut().zip((0..).step_by(2)) {
        *byte = u8::from_str_radix(&text[at..at + 2], 16).map_err(|_| Fault::NotHex)?;
    }
    Ok(())
}

/// A row has a field's characters as they stand, so text that fits is neither justified nor edited again.
#[inline(always)]
pub(crate) fn store_text(
    format: &TextFormat,
    field: &mut [u8],
    text: &str,
    truncates: bool,
) -> Result<(), Fault> {
    as_it_stands(format)
        .try_set(field, text)
        .or_else(|_| store_refused_text(format, field, text, truncates))
}

#[inline(always)]
fn as_it_stands(format: &TextFormat) -> TextFormat {
    TextFormat { justified: false, insertions: &[], ..*format }
}

#[cold]
fn store_refused_text(
    format: &TextFormat,
    field: &mut [u8],
    text: &str,
    truncates: bool,
) -> Result<(), Fault> {
    let text = compose_accents(format, text);
    let stored = as_it_stands(format).try_set(field, &text);
    if stored.is_ok() || !truncates {
        return stored;
    }
    let kept = text.trim_end_matches(' ');
    if as_it_stands(format).fitting(kept.chars(), field.len()).0 == kept.chars().count() {
        as_it_stands(format).set(field, kept);
    } else if format.is_edited(&text) {
        TextFormat { insertions: &[], ..*format }.set(field, &text);
    } else {
        format.set(field, &text);
    }
    Ok(())
}

/// Joins each accent that the page lacks to its letter. macOS, for one, spells `é` as `e` and an accent.
fn compose_accents(format: &TextFormat, text: &str) -> String {
    let mut composed = String::with_capacity(text.len());
    for character in text.chars() {
        let letter = composed.chars().next_back().filter(|_| !format.can_encode(character));
        match letter.and_then(|letter| unicode_normalization::char::compose(letter, character)) {
            Some(accented) => {
                composed.pop();
                composed.push(accented);
            }
            None => composed.push(character),
        }
    }
    composed
}

/// Stores a value that shares its bytes with others, unless they hold it already. Null stands for
/// bytes that mean something only in another alternative.
pub(super) fn merge(
    format: &Format,
    field: &mut [u8],
    value: &Scalar<'_>,
    truncates: bool,
    trial: &mut Vec<u8>,
    verifies: bool,
) -> Result<(), Option<Fault>> {
    if matches!(value, Scalar::Null | Scalar::Empty) {
        return Ok(());
    }
    trial.clear();
    trial.extend_from_slice(field);
    store(format, trial, value, truncates)?;
    if format.read(trial) != format.read(field) {
        if verifies {
            return Err(Some(Fault::Conflict));
        }
        field.copy_from_slice(trial);
    }
    Ok(())
}
