//! How a value from outside becomes a field's bytes.
//!
//! The derive, `Deserialize`, `encode` and `rewrite` all end here, so they give the same bytes and refuse the same
//! values. A quicker path may store a value that fits exactly, and must leave all others to [`store`].
//!
//! For `PIC 9(3)V99`:
//!
//! | Value | Policy | Bytes | Outcome |
//! |---|---|---|---|
//! | 12.5 | any | `01250` | `Whole` |
//! | 12.505 | exact | untouched | `Fault::Inexact` |
//! | 12.505 | round to nearest even | `01250` | `Rounded` |
//! | 1020 | round to nearest even | untouched | `Fault::TooLarge` |
//! | 1020 | truncate | `02000` | `Truncated` |
//! | null | exact | spaces | `Blanked` |

mod accents;
mod numbers;
mod short_number;
mod text;

pub use short_number::{EXACT_CODECS, ShortNumber, store_quickly};
pub use text::{store_fitting_text, store_text};

use cobol_layout_runtime::internal::inlined::{self, Codecs, has};
use cobol_layout_runtime::internal::{DateFormat, Fault, Format, Node, Number};
use cobol_layout_runtime::{Error, Rounding, Timestamp};

/// One value, as its source has it.
#[derive(Clone, Copy, Debug)]
pub enum Scalar<'a> {
    Null,
    /// CSV's one way to write null, a blank number and an empty text.
    Empty,
    Number(Number),
    /// A float that stands for its own binary value, as a struct's `f64` does.
    Float(f64),
    /// A float that stands for a decimal, as one in a table of money does.
    Approximate {
        value: f64,
        /// The fewest digits that give the value, at the size that it came in.
        digits: Option<Number>,
        /// The distance to the next float of that size.
        spacing: f64,
    },
    /// A field's characters as they stand; or a number, a date or hex digits in a string.
    Text(&'a str),
    /// Text that is justified as it is stored, as a setter's is.
    Sent(&'a str),
    Moment(Timestamp),
    Bytes(&'a [u8]),
    /// The source has something that no field can take, for this reason.
    Unusable(Fault),
}

/// What a null is stored as in a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Nulls {
    /// Spaces, which read back as null. A COBOL program cannot compute with them, so a packed item gets them only if
    /// this is asked for.
    #[default]
    Blank,
    /// Zero.
    Zero,
    /// Nothing: its record is refused.
    Error,
}

/// What may be done to a value that would not read back equal. The default allows nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Policy {
    /// Cut it as MOVE does.
    pub truncates: bool,
    /// Round its surplus decimals. This comes before any cutting.
    pub rounding: Option<Rounding>,
    pub nulls: Nulls,
    /// Make a null blank even in a packed item. A program may read those spaces as digits: 202.02, in ASCII.
    pub blanks_packed: bool,
}

impl Policy {
    pub const EXACT: Self =
        Self { truncates: false, rounding: None, nulls: Nulls::Blank, blanks_packed: false };
}

/// What became of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    Whole,
    Truncated,
    Rounded,
    /// A null became a blank number.
    Blanked,
    /// A null became zero.
    Zeroed,
}

/// Stores a value, or leaves the field as it was.
pub fn store(
    format: &Format,
    field: &mut [u8],
    value: Scalar<'_>,
    policy: Policy,
) -> Result<Stored, Fault> {
    match (value, format) {
        (Scalar::Unusable(fault), _) => Err(fault),
        (Scalar::Empty, Format::Varchar(varchar)) => {
            text::store_varchar(varchar, field, "", policy)
        }
        (Scalar::Null | Scalar::Empty, _) if format.has_null_of_a_number() => {
            store_null_number(format, field, policy)
        }
        (Scalar::Null | Scalar::Empty, _) => format.set_blank(field).map(|()| Stored::Whole),

        (Scalar::Text(text), Format::Text(format)) => store_text(format, field, text, policy),
        (Scalar::Sent(text), Format::Text(format)) => text::store_sent(format, field, text, policy),
        (Scalar::Text(text) | Scalar::Sent(text), Format::Varchar(varchar)) => {
            text::store_varchar(varchar, field, text, policy)
        }
        (Scalar::Text(text) | Scalar::Sent(text), Format::Bytes) => store_hex(field, text),
        (Scalar::Text(text) | Scalar::Sent(text), Format::Date(date)) => {
            store_moment(date, field, parse_moment(date, text)?, policy)
        }
        // Other programs write decimals as strings, to keep their digits.
        (Scalar::Text(text) | Scalar::Sent(text), _) => {
            let number = Number::parse(text.as_bytes()).map_err(|_| Fault::NotADecimal)?;
            numbers::store_number(format, field, number, policy)
        }

        (Scalar::Moment(moment), Format::Date(date)) => store_moment(date, field, moment, policy),
        (Scalar::Moment(_), _) => Err(Fault::NoDateItem),
        (Scalar::Bytes(bytes), Format::Bytes) => store_bytes(field, bytes),
        (Scalar::Bytes(_), _) => Err(Fault::WrongKindOfValue),

        _ if !format.is_number() => Err(Fault::WrongKindOfValue),
        (Scalar::Number(number), _) => numbers::store_number(format, field, number, policy),
        (Scalar::Float(value), _) => numbers::store_float(format, field, value, policy),
        (Scalar::Approximate { value, digits, spacing }, _) => {
            numbers::store_approximate(format, field, value, digits, spacing, policy)
        }
    }
}

/// [`store`] with nothing allowed. Where the format is a constant, the usual value leaves only its codec. `None` says
/// only that the value needs a closer look.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn store_usual<const INLINED: Codecs>(
    format: &Format,
    field: &mut [u8],
    value: Scalar<'_>,
) -> Option<()> {
    match (value, format) {
        (Scalar::Number(number), _) => format.try_set_number_inline::<INLINED>(field, number).ok(),
        (Scalar::Sent(text), Format::Text(format)) if const { has(INLINED, inlined::TEXT) } => {
            format.try_set(field, text).ok()
        }
        (Scalar::Sent(text), Format::Varchar(varchar)) if const { has(INLINED, inlined::VARCHAR) } => {
            varchar.try_set(field, text).ok()
        }
        (Scalar::Moment(moment), Format::Date(date)) if const { has(INLINED, inlined::DATE) } => {
            date.try_set_inline::<INLINED>(field, moment).ok()
        }
        (Scalar::Float(float), Format::Float(codec)) if const { has(INLINED, inlined::FLOAT) } => {
            codec.try_set(field, float).ok()
        }
        (Scalar::Float(float), Format::ExternalFloat(codec))
            if const { has(INLINED, inlined::EXTERNAL_FLOAT) } =>
        {
            codec.try_set_float(field, float).ok()
        }
        _ => store(format, field, value, Policy::EXACT).ok().map(drop),
    }
}

/// The same for a [`Scalar::Text`], which can spell a value of any kind.
#[cfg(feature = "serde")]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn store_usual_text<const INLINED: Codecs>(
    format: &Format,
    field: &mut [u8],
    text: &str,
) -> Option<()> {
    const NO_NUMBERS: Codecs = inlined::TEXT | inlined::VARCHAR | inlined::DATE;
    match format {
        Format::Text(format) if const { has(INLINED, inlined::TEXT) } => {
            store_fitting_text(format, field, text)
        }
        Format::Varchar(varchar) if const { has(INLINED, inlined::VARCHAR) } => {
            varchar.try_set(field, text).ok()
        }
        Format::Date(date) if const { has(INLINED, inlined::DATE) } => {
            let moment = if date.has_time() {
                Timestamp::from_ascii(text.as_bytes())?
            } else {
                cobol_layout_runtime::Date::from_ascii(text.as_bytes())?.into()
            };
            date.try_set_inline::<INLINED>(field, moment).ok()
        }
        _ if const { !has(INLINED, NO_NUMBERS) } && format.is_number() => {
            match ShortNumber::whole(text.as_bytes(), text.len(), b'.', format) {
                Some(number) => number.store::<INLINED>(format, field),
                None => format.try_set_number(field, Number::parse(text.as_bytes()).ok()?).ok(),
            }
        }
        _ => store(format, field, Scalar::Text(text), Policy::EXACT).ok().map(drop),
    }
}

impl Scalar<'_> {
    /// The error for a fault that [`store`] has found. It shows the value, or its length.
    #[cold]
    pub fn refusal(self, node: &'static Node, fault: Fault) -> Error {
        let error = node.error(fault, &[]);
        match self {
            Self::Null | Self::Empty | Self::Unusable(_) => error,
            Self::Number(number) => error.refusing(number),
            Self::Float(value) | Self::Approximate { value, .. } => {
                error.refusing(format_args!("{value:?}"))
            }
            Self::Text(text) | Self::Sent(text) => error.refusing_text(text),
            Self::Moment(moment) => error.refusing(moment),
            Self::Bytes(bytes) => error.refusing(format_args!("{} bytes", bytes.len())),
        }
    }
}

fn store_null_number(format: &Format, field: &mut [u8], policy: Policy) -> Result<Stored, Fault> {
    let is_packed = |format: &Format| matches!(format, Format::Packed(_) | Format::Unpacked(_));
    let is_packed = is_packed(if let Format::Date(date) = format { date.carrier } else { format });
    match policy.nulls {
        Nulls::Blank if is_packed && !policy.blanks_packed => Err(Fault::NullInPacked),
        Nulls::Blank => format.set_blank(field).map(|()| Stored::Blanked),
        Nulls::Zero => {
            format.clear(field);
            Ok(Stored::Zeroed)
        }
        Nulls::Error => Err(Fault::Null),
    }
}

/// A date is its own midnight, so either form serves either item.
fn parse_moment(format: &DateFormat, text: &str) -> Result<Timestamp, Fault> {
    Timestamp::from_ascii(text.as_bytes()).ok_or(if format.has_time() {
        Fault::NotATimestamp
    } else {
        Fault::NotADate
    })
}

fn store_moment(
    format: &DateFormat,
    field: &mut [u8],
    moment: Timestamp,
    policy: Policy,
) -> Result<Stored, Fault> {
    match format.try_set(field, moment) {
        Err(Fault::Inexact) if policy.truncates => {
            format.try_set(field, format.cut(moment)).map(|()| Stored::Truncated)
        }
        exact => exact.map(|()| Stored::Whole),
    }
}

fn store_bytes(field: &mut [u8], bytes: &[u8]) -> Result<Stored, Fault> {
    if bytes.len() != field.len() {
        return Err(Fault::WrongByteCount);
    }
    field.copy_from_slice(bytes);
    Ok(Stored::Whole)
}

fn store_hex(field: &mut [u8], text: &str) -> Result<Stored, Fault> {
    // Whether a digit is a letter cannot be predicted, so there is no branch on it.
    let is_hex =
        |digit: u8| (digit.wrapping_sub(b'0') < 10) | ((digit | 0x20).wrapping_sub(b'a') < 6);
    if text.len() != 2 * field.len() || !text.bytes().fold(true, |all, digit| all & is_hex(digit)) {
        return Err(Fault::NotHex);
    }
    // A letter has the bit 40, and is worth 9 more than its low half.
    let value = |digit: u8| (digit & 15) + 9 * (digit >> 6);
    for (byte, &[high, low]) in field.iter_mut().zip(text.as_bytes().as_chunks().0) {
        *byte = value(high) << 4 | value(low);
    }
    Ok(Stored::Whole)
}

impl Scalar<'_> {
    /// Whether it is text that spells out its own padding, which is then stored even where the field reads equal.
    #[inline(always)]
    pub fn says_padding(self) -> bool {
        matches!(self, Self::Text(text) | Self::Sent(text) if text.ends_with([' ', '\0']))
    }

    /// How many bytes this stands for in a BYTES item, where text is hex.
    pub fn byte_count(self) -> Option<usize> {
        match self {
            Self::Text(hex) | Self::Sent(hex) => Some(hex.len() / 2),
            Self::Bytes(bytes) => Some(bytes.len()),
            _ => None,
        }
    }
}
