//! Bytes to values and back: one codec for each storage format.
//!
//! Every function takes exactly the field's bytes. Generated accessors pass constants, so the
//! branches on length and format fold away there.

mod binary;
mod date;
mod edited;
mod external_float;
mod float;
mod hex_float;
pub mod inlined;
mod packed;
mod quick;
mod templates;
mod typed;
mod unpacked;
mod varchar;
mod zoned;
pub use binary::{Binary, SizeLimit};
pub use date::{DateFormat, Epoch};
pub use edited::{Edited, symbol};
pub use external_float::ExternalFloat;
pub use float::Float;
pub use packed::{MINUS, PLUS, Packed};
pub use quick::UNKNOWN_UNITS;
pub use unpacked::Unpacked;
pub use varchar::Varchar;
pub use zoned::{Overpunch, SignPosition, Zoned};

use crate::calendar::{Date, Timestamp};
use crate::error::Fault;
use crate::number::Rounding;
use crate::number::{Number, POWERS_OF_TEN};
use crate::text::{Text, TextFormat, repeat};
use inlined::{ALL, Codecs, has};

/// The numeric part of a picture. `scale` is negative for trailing Ps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Digits {
    pub count: u8,
    pub scale: i8,
    pub signed: bool,
}

impl Digits {
    /// One more than the largest magnitude.
    #[inline(always)]
    pub fn limit(self) -> u128 {
        POWERS_OF_TEN[usize::from(self.count)]
    }

    /// The number of 9s and Ps.
    pub fn with_ps(self) -> u8 {
        if self.scale < 0 {
            self.count + self.scale.unsigned_abs()
        } else {
            self.count.max(self.scale.unsigned_abs())
        }
    }

    #[inline(always)]
    pub fn range(self) -> (i128, i128) {
        let largest = self.limit() as i128 - 1;
        (if self.signed { -largest } else { 0 }, largest)
    }

    /// For a BCD word at the picture's scale.
    #[inline(always)]
    fn has_room_for(self, bcd: u64, negative: bool) -> bool {
        bcd.unbounded_shr(4 * u32::from(self.count)) == 0 && (self.signed || !negative)
    }

    /// The digits of `value` that have a place in the picture.
    #[inline(always)]
    fn cut(self, value: Number) -> u128 {
        match value.magnitude_at(self.scale.into(), Rounding::Truncation) {
            Ok(magnitude) if magnitude < self.limit() => magnitude,
            _ => self.cut_oversized(value.magnitude, value.scale),
        }
    }

    /// A whole `Number` would be passed in memory, and so be stored on the usual path too.
    #[cold]
    fn cut_oversized(self, magnitude: u128, scale: i32) -> u128 {
        let value = Number { magnitude, scale, negative: false };
        if let Ok(magnitude) = value.magnitude_at(self.scale.into(), Rounding::Truncation) {
            return magnitude % self.limit();
        }
        let zeros = value.scale.abs_diff(self.scale.into()) as usize;
        let kept = usize::from(self.count).checked_sub(zeros);
        kept.map_or(0, |kept| value.magnitude % POWERS_OF_TEN[kept] * POWERS_OF_TEN[zeros])
    }
}

/// A format for exact numbers. Values are counted in units of the picture's last digit.
pub trait FixedPoint {
    fn digits(&self) -> Digits;

    fn read(&self, bytes: &[u8]) -> Result<i128, Fault>;

    /// Writes a magnitude that fits. Zero is never `negative`, and nor is an unsigned field.
    fn write(&self, bytes: &mut [u8], magnitude: u128, negative: bool);

    /// The IS NUMERIC test.
    fn validate(&self, bytes: &[u8]) -> Result<(), Fault> {
        self.read(bytes).map(drop)
    }

    /// The least and greatest values that a store keeps.
    #[inline(always)]
    fn range(&self) -> (i128, i128) {
        self.digits().range()
    }

    /// The least and greatest values that reading can give.
    fn read_range(&self) -> (i128, i128) {
        self.digits().range()
    }

    /// The least and greatest results that are no size error.
    fn size_range(&self) -> (i128, i128) {
        self.digits().range()
    }

    /// MOVE.
    #[inline(always)]
    fn set(&self, bytes: &mut [u8], value: Number) {
        let magnitude = self.digits().cut(value);
        self.write(bytes, magnitude, value.negative & self.digits().signed & (magnitude != 0));
    }

    #[inline(always)]
    fn try_set(&self, bytes: &mut [u8], value: Number) -> Result<(), Fault> {
        let magnitude = value.magnitude_at(self.digits().scale.into(), Rounding::Prohibited)?;
        let negative = value.negative & (magnitude != 0);
        let (least, greatest) = self.range();
        if negative & (least == 0) {
            return Err(Fault::Negative);
        }
        if magnitude > if negative { least } else { greatest }.unsigned_abs() {
            return Err(Fault::TooLarge);
        }
        self.write(bytes, magnitude, negative);
        Ok(())
    }

    /// COMPUTE with ON SIZE ERROR.
    fn compute(&self, bytes: &mut [u8], value: Number, rounding: Rounding) -> Result<(), Fault> {
        let scale = self.digits().scale.into();
        let magnitude = value.magnitude_at(scale, rounding).map_err(|_| Fault::SizeError)?;
        let (least, greatest) = self.size_range();
        let limit = if value.negative && self.digits().signed { least } else { greatest };
        if magnitude > limit.unsigned_abs() {
            return Err(Fault::SizeError);
        }
        self.set(bytes, Number { magnitude, scale, ..value });
        Ok(())
    }
}

/// How an item is stored. A group is text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Text(TextFormat),
    Zoned(Zoned),
    Packed(Packed),
    Unpacked(Unpacked),
    Binary(Binary),
    Edited(Edited),
    Float(Float),
    ExternalFloat(ExternalFloat),
    Bytes,
    Date(DateFormat),
    Varchar(Varchar),
}

/// A field's value, for code that learns its format at run time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    Text(Text<'a>),
    /// At the picture's scale; a float has the fewest digits that read back.
    Number(Number),
    Bytes(&'a [u8]),
    Date(Date),
    Timestamp(Timestamp),
}

/// Matches a format, with one arm for the codec of any exact number that is among the [`inlined`] ones. Unlike a call
/// through `fixed_point`, it leaves only that codec where the format is a constant.
macro_rules! match_exact {
    ($format:expr, $inlined:expr, $codec:ident => $exact:expr, $($others:tt)*) => {
        match $format {
            Format::Zoned($codec) if const { has($inlined, inlined::ZONED) } => $exact,
            Format::Packed($codec) if const { has($inlined, inlined::PACKED) } => $exact,
            Format::Unpacked($codec) if const { has($inlined, inlined::UNPACKED) } => $exact,
            Format::Binary($codec) if const { has($inlined, inlined::BINARY) } => $exact,
            Format::Edited($codec) if const { has($inlined, inlined::EDITED) } => $exact,
            $($others)*
        }
    };
}

impl Format {
    #[inline]
    pub fn fixed_point(&self) -> Option<&dyn FixedPoint> {
        match self {
            Self::Zoned(codec) => Some(codec),
            Self::Packed(codec) => Some(codec),
            Self::Unpacked(codec) => Some(codec),
            Self::Binary(codec) => Some(codec),
            Self::Edited(codec) => Some(codec),
            _ => None,
        }
    }

    /// Whether its value is a number. That of a date is not, whatever holds it.
    #[inline(always)]
    pub fn is_number(&self) -> bool {
        !matches!(self, Self::Text(_) | Self::Varchar(_) | Self::Bytes | Self::Date(_))
    }

    /// Whether a null is stored as in a number. So it is in a count of days, where zero is a date. Other dates have
    /// zeros for null, which a program can compute with.
    pub fn has_null_of_a_number(&self) -> bool {
        self.is_number() || matches!(self, Self::Date(DateFormat { epoch: Some(_), .. }))
    }

    /// Whether the bytes are characters, which survive a change of encoding.
    pub fn is_characters(&self) -> bool {
        match self {
            Self::Date(DateFormat { carrier: inner, .. })
            | Self::Varchar(Varchar { length: inner, .. }) => inner.is_characters(),
            _ => !matches!(
                self,
                Self::Packed(_)
                    | Self::Unpacked(_)
                    | Self::Binary(_)
                    | Self::Float(_)
                    | Self::Bytes
            ),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<'a>(&self, bytes: &'a [u8]) -> Result<Value<'a>, Fault> {
        match self {
            Self::Text(format) => Ok(Value::Text(Text::new(bytes, format.charset))),
            Self::Varchar(format) => format.read(bytes).map(Value::Text),
            Self::Bytes => Ok(Value::Bytes(bytes)),
            Self::Date(format) if format.has_time() => format.read(bytes).map(Value::Timestamp),
            Self::Date(format) => format.read(bytes).map(|moment| Value::Date(moment.date())),
            _ => self.read_number(bytes).map(Value::Number),
        }
    }

    /// [`read`](Self::read) as a call, for a rare case in code that each field has a copy of.
    #[inline(never)]
    pub fn read_shared<'a>(&self, bytes: &'a [u8]) -> Result<Value<'a>, Fault> {
        self.read(bytes)
    }

    pub fn read_number(&self, bytes: &[u8]) -> Result<Number, Fault> {
        self.read_number_inline::<ALL>(bytes)
    }

    /// For a format that is a constant, as are the other methods that end in `inline`. See [`inlined`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_number_inline<const INLINED: Codecs>(&self, bytes: &[u8]) -> Result<Number, Fault> {
        match_exact!(self, INLINED, codec => Ok(Number::new(codec.read(bytes)?, codec.digits.scale.into())),
            Self::Float(codec) if const { has(INLINED, inlined::FLOAT) } => codec.read_decimal(bytes),
            Self::ExternalFloat(codec) if const { has(INLINED, inlined::EXTERNAL_FLOAT) } => codec.read(bytes),
            _ if const { INLINED != ALL } => self.read_number(bytes),
            _ => Err(Fault::InvalidDigit),
        )
    }

    /// The nearest `f64` to a number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_float_inline<const INLINED: Codecs>(&self, bytes: &[u8]) -> Result<f64, Fault> {
        match self {
            Self::Float(codec) => Ok(codec.get(bytes)),
            Self::ExternalFloat(codec) if const { has(INLINED, inlined::EXTERNAL_FLOAT) } => {
                codec.get(bytes)
            }
            _ => self.read_number(bytes).map(Number::to_float),
        }
    }

    /// The value in units of `10^-scale`, if it is a whole number of them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_units_inline<const INLINED: Codecs>(
        &self,
        bytes: &[u8],
        scale: i32,
    ) -> Result<i128, Fault> {
        if self.digits().is_some_and(|digits| i32::from(digits.scale) == scale) {
            match_exact!(self, INLINED, codec => return codec.read(bytes), _ => {});
        }
        self.read_number(bytes)?.scaled_at(scale, Rounding::Prohibited)
    }

    /// Those of a fixed-point item.
    #[inline(always)]
    pub fn digits(&self) -> Option<Digits> {
        match self {
            Self::Zoned(Zoned { digits, .. })
            | Self::Packed(Packed { digits, .. })
            | Self::Unpacked(Unpacked { digits, .. })
            | Self::Binary(Binary { digits, .. })
            | Self::Edited(Edited { digits, .. }) => Some(*digits),
            _ => None,
        }
    }

    /// `value` with no more decimal places than a fixed-point item has.
    pub fn rounded(&self, value: Number, rounding: Rounding) -> Result<Number, Fault> {
        let scale = self
            .fixed_point()
            .map_or(value.scale, |codec| value.scale.min(codec.digits().scale.into()));
        Ok(Number {
            magnitude: value.magnitude_at(scale, rounding).map_err(|_| Fault::SizeError)?,
            scale,
            ..value
        })
    }

    /// MOVE.
    pub fn set_number(&self, bytes: &mut [u8], value: Number) {
        match_exact!(self, ALL, codec => codec.set(bytes, value),
            Self::Float(codec) => codec.set_decimal(bytes, value),
            Self::ExternalFloat(codec) => codec.set(bytes, value),
            _ => debug_assert!(!self.is_number(), "each number needs an arm"),
        )
    }

    pub fn try_set_number(&self, bytes: &mut [u8], value: Number) -> Result<(), Fault> {
        self.try_set_number_inline::<ALL>(bytes, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_set_number_inline<const INLINED: Codecs>(
        &self,
        bytes: &mut [u8],
        value: Number,
    ) -> Result<(), Fault> {
        match_exact!(self, INLINED, codec => codec.try_set(bytes, value),
            Self::Float(codec) if const { has(INLINED, inlined::FLOAT) } => codec.try_set_decimal(bytes, value),
            Self::ExternalFloat(codec) if const { has(INLINED, inlined::EXTERNAL_FLOAT) } => {
                codec.try_set(bytes, value)
            }
            _ if const { INLINED != ALL } => self.try_set_number(bytes, value),
            _ => Err(Fault::InvalidDigit),
        )
    }

    /// Stores what INITIALIZE does: spaces or zero. That is no date, and an empty VARCHAR.
    pub fn clear(&self, bytes: &mut [u8]) {
        match self {
            Self::Text(text) => text.set(bytes, ""),
            Self::Varchar(varchar) => _ = varchar.set(bytes, ""),
            Self::Date(date) => date.carrier.clear(bytes),
            Self::Bytes => bytes.fill(0),
            _ => self.set_number(bytes, Number::ZERO),
        }
    }

    /// Stores what reads back as blank.
    pub fn set_blank(&self, bytes: &mut [u8]) -> Result<(), Fault> {
        match self {
            Self::Binary(_) | Self::Float(_) | Self::Bytes | Self::Varchar(_) => {
                return Err(Fault::NoBlankForm);
            }
            // A count of zero days is a date.
            Self::Date(date) if date.epoch.is_some() => return date.carrier.set_blank(bytes),
            Self::Date(_) => self.clear(bytes),
            // Spaces are valid digits in COMP-6.
            Self::Packed(codec) => bytes.fill(if codec.has_sign { codec.space } else { 0xFF }),
            Self::Unpacked(codec) => bytes.fill(codec.space),
            _ => repeat(bytes, self.space().unwrap_or_default()),
        }
        // Where spaces mean zero, low-values are what is left to mean blank.
        if matches!(self, Self::Edited(codec) if codec.read(bytes).is_ok()) {
            bytes.fill(0);
        }
        Ok(())
    }

    /// A space in the field's own characters, if it has any.
    #[inline]
    pub fn space(&self) -> Option<&'static [u8]> {
        match self {
            Self::Text(format) => Some(format.charset.space()),
            Self::Zoned(Zoned { glyphs, .. })
            | Self::Edited(Edited { glyphs, .. })
            | Self::ExternalFloat(ExternalFloat { glyphs, .. }) => Some(glyphs.space()),
            Self::Date(date) => date.carrier.space(),
            Self::Packed(_)
            | Self::Unpacked(_)
            | Self::Binary(_)
            | Self::Float(_)
            | Self::Bytes
            | Self::Varchar(_) => None,
        }
    }

    /// The IS NUMERIC test; text and internal floats always pass.
    pub fn validate(&self, bytes: &[u8]) -> Result<(), Fault> {
        self.validate_inline::<ALL>(bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn validate_inline<const INLINED: Codecs>(&self, bytes: &[u8]) -> Result<(), Fault> {
        match_exact!(self, INLINED, codec => codec.validate(bytes),
            Self::ExternalFloat(codec) if const { has(INLINED, inlined::EXTERNAL_FLOAT) } => {
                codec.read_as_written(bytes).map(drop)
            }
            Self::Date(date) if const { has(INLINED, inlined::DATE) } => match date.read_inline::<INLINED>(bytes) {
                Ok(_) | Err(Fault::Blank) => Ok(()),
                Err(fault) => Err(fault),
            },
            Self::Varchar(varchar) if const { has(INLINED, inlined::VARCHAR) } => varchar.text_bytes(bytes).map(drop),
            Self::Text(_) | Self::Float(_) | Self::Bytes => Ok(()),
            _ if const { INLINED != ALL } => self.validate(bytes),
            _ => unreachable!("each format needs an arm"),
        )
    }
}

#[inline]
fn is_blank(bytes: &[u8], space: &[u8]) -> bool {
    match (bytes, space) {
        ([first, ..], [space]) if first == space => bytes.iter().all(|byte| byte == first),
        (_, [_, _]) if bytes.chunks(2).all(|unit| unit == space) => true,
        ([first @ (0x00 | 0xFF), ..], _) => bytes.iter().all(|byte| byte == first),
        _ => bytes.is_empty(),
    }
}
