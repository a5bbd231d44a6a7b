//! A date or a timestamp, spelt in the digits or characters of another item.

mod parts;

use super::inlined::{self, Codecs, USUAL, has};
use super::{Digits, Format, Value, Zoned};
use crate::calendar::{Date, MICROSECONDS_IN_A_DAY, Timestamp};
use crate::error::Fault;
use crate::number::Number;
use crate::text::{Charset, Encoding, Glyphs, TextFormat};
use parts::Parts;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DateFormat {
    /// Text, or a whole number.
    pub carrier: &'static Format,
    /// One of [`PARTS`](Self::PARTS) for each digit, and any other character for itself.
    pub pattern: &'static [u8],
    /// What is added to the digits of century and year; with a year of two digits alone, the first of its hundred.
    pub first_year: u16,
    /// For a count of days or seconds, which has no pattern.
    pub epoch: Option<Epoch>,
    /// Each digit is stored as nine less itself, so that later dates sort first.
    pub is_complement: bool,
    /// Where each part starts in the pattern, and its length. [`spelt`](Self::spelt) works these out.
    pub spans: [[u8; 2]; 9],
    /// A bit for each character of the pattern that is no digit, with the last one's lowest.
    pub separators: u32,
}

/// Both are in microseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Epoch {
    /// The moment that 0 stands for, since 1970.
    pub zero: i64,
    pub unit: i64,
}

impl Epoch {
    pub const DAY: i64 = MICROSECONDS_IN_A_DAY as i64;
}

/// Positions among the parts.
const CENTURY: usize = 0;
const YEAR: usize = 1;
const MONTH: usize = 2;
const DAY: usize = 3;
const DAY_OF_YEAR: usize = 4;
const HOUR: usize = 5;
const MINUTE: usize = 6;
const SECOND: usize = 7;
const FRACTION: usize = 8;

impl DateFormat {
    /// Century, year, month, day, day of the year, hour, minute, second and its fraction.
    pub const PARTS: [u8; 9] = *b"CYMDJhmsf";
    pub const LONGEST_PATTERN: usize = 32;

    /// The digits of each part stand together in the `pattern`.
    pub fn spelt(carrier: &'static Format, pattern: &'static [u8], first_year: u16) -> Self {
        let spans = Self::PARTS.map(|part| {
            let start = pattern.iter().position(|&symbol| symbol == part).unwrap_or(0);
            [
                start as u8,
                pattern[start..].iter().take_while(|&&symbol| symbol == part).count() as u8,
            ]
        });
        let separators = pattern
            .iter()
            .fold(0, |bits, symbol| bits << 1 | u32::from(!Self::PARTS.contains(symbol)));
        Self { carrier, pattern, first_year, epoch: None, is_complement: false, spans, separators }
    }

    #[inline(always)]
    pub fn has_time(&self) -> bool {
        self.width(HOUR) > 0 || self.epoch.is_some_and(|epoch| epoch.unit < Epoch::DAY)
    }

    /// Whether the same digits or characters mean the same date in both.
    pub fn is_spelt_like(&self, other: &Self) -> bool {
        Self { carrier: other.carrier, ..*self } == *other
    }

    #[inline(always)]
    fn width(&self, part: usize) -> u32 {
        self.spans[part][1].into()
    }

    /// The least time that it tells apart, in microseconds.
    #[inline(always)]
    fn fraction_unit(&self) -> u32 {
        [1_000_000, 100_000, 10_000, 1000, 100, 10, 1][self.width(FRACTION) as usize]
    }

    /// `None` says only that the bytes need a closer look.
    #[inline(always)]
    fn usual_parts<const INLINED: Codecs>(&self, bytes: &[u8]) -> Option<Parts> {
        match self.carrier {
            Format::Text(TextFormat { charset: Charset::Page(page), .. })
                if const { has(INLINED, inlined::TEXT) } =>
            {
                self.parts_of_text(bytes, *page)
            }
            // Digits with no sign are text too.
            Format::Zoned(Zoned { digits: Digits { signed: false, .. }, glyphs, .. })
                if const { has(INLINED, inlined::ZONED) }
                    && bytes.len() == self.pattern.len()
                    && glyphs.width() == 1 =>
            {
                let page =
                    if *glyphs == Glyphs::Ebcdic { Encoding::Cp037 } else { Encoding::Ascii };
                self.parts_of_text(bytes, page)
            }
            number => match number.read_bcd::<INLINED>(bytes)? {
                (bcd, false) => self.parts_of_bcd(bcd),
                _ => None,
            },
        }
    }

    #[cold]
    #[inline(never)]
    fn read_unusual(&self, bytes: &[u8]) -> Result<Timestamp, Fault> {
        let parts = if let Format::Text(_) = self.carrier {
            let text = &mut [0; Self::LONGEST_PATTERN][..self.pattern.len()];
            self.copy_characters(bytes, text)?;
            self.parts_of_text(text, Encoding::Ascii)
        } else {
            self.parts_of_number(self.carrier.read_number(bytes)?)
        };
        self.moment(parts.ok_or(Fault::InvalidDate)?)
    }

    pub fn read(&self, bytes: &[u8]) -> Result<Timestamp, Fault> {
        self.read_inline::<USUAL>(bytes)
    }

    /// For a format that is a constant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_inline<const INLINED: Codecs>(&self, bytes: &[u8]) -> Result<Timestamp, Fault> {
        if let Some(Epoch { zero, unit }) = self.epoch {
            let count = self.carrier.read_units_inline::<INLINED>(bytes, 0)?;
            let since_1970 = i64::try_from(count)
                .ok()
                .and_then(|count| count.checked_mul(unit)?.checked_add(zero));
            let moment = since_1970.and_then(Timestamp::from_microseconds_since_1970);
            return moment.filter(|moment| moment.time().0 < 24).ok_or(Fault::InvalidDate);
        }
        match self.usual_parts::<INLINED>(bytes) {
            Some(parts) => self.moment(parts),
            None => self.read_unusual(bytes),
        }
    }

    #[inline(always)]
    fn moment(&self, stored: Parts) -> Result<Timestamp, Fault> {
        // Zeros alone are no date, with the pattern's separators or without.
        let is_blank = || stored.iter().fold(0, |any, part| any | part) == 0;
        self.real_moment(self.complemented(stored))
            .ok_or_else(|| if is_blank() { Fault::Blank } else { Fault::InvalidDate })
    }

    #[inline(always)]
    fn real_moment(&self, parts: Parts) -> Option<Timestamp> {
        let (century, year) = (parts[CENTURY], parts[YEAR]);
        let first = u32::from(self.first_year);
        let year = if self.has_every_year() || self.width(CENTURY) > 0 {
            first + 100 * century + year
        } else {
            first + (year + 100 - first % 100) % 100
        } as u16;
        let date = if self.width(DAY_OF_YEAR) > 0 {
            Date::from_day_of_year(year, parts[DAY_OF_YEAR] as u16)?
        } else {
            Date::new(year, parts[MONTH] as u8, parts[DAY] as u8)?
        };
        if self.width(HOUR) == 0 {
            return Some(date.into());
        }
        let microsecond = parts[FRACTION] * self.fraction_unit();
        Timestamp::new(
            date,
            parts[HOUR] as u8,
            parts[MINUTE] as u8,
            parts[SECOND] as u8,
            microsecond,
        )
    }

    /// Stores exactly this, or nothing. A year is never cut, since that would give another date.
    pub fn try_set(&self, bytes: &mut [u8], value: Timestamp) -> Result<(), Fault> {
        self.try_set_inline::<USUAL>(bytes, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_set_inline<const INLINED: Codecs>(
        &self,
        bytes: &mut [u8],
        value: Timestamp,
    ) -> Result<(), Fault> {
        let (date, (hour, minute, second, microsecond)) = (value.date(), value.time());
        if let Some(Epoch { zero, unit }) = self.epoch {
            let passed = value.microseconds_since_1970() - zero;
            if passed % unit != 0 || hour == 24 {
                return Err(Fault::Inexact);
            }
            let count = Number::new((passed / unit).into(), 0);
            return self
                .carrier
                .try_set_number_inline::<INLINED>(bytes, count)
                .map_err(|_| Fault::DateOutOfRange);
        }
        let years =
            u32::from(date.year().checked_sub(self.first_year).ok_or(Fault::DateOutOfRange)?);
        let (century, year) = match (self.has_every_year(), self.width(CENTURY), years) {
            (true, ..) => (0, years),
            (_, 0, ..100) => (0, u32::from(date.year() % 100)),
            (_, 1.., ..1000) => (years / 100, years % 100),
            _ => return Err(Fault::DateOutOfRange),
        };
        let fraction = microsecond / self.fraction_unit();
        let has_no_place = |part: usize, value: u8| self.width(part) == 0 && value != 0;
        if fraction * self.fraction_unit() != microsecond
            || has_no_place(HOUR, hour)
            || has_no_place(MINUTE, minute)
            || has_no_place(SECOND, second)
        {
            return Err(Fault::Inexact);
        }
        let parts = self.complemented([
            century,
            year,
            date.month().into(),
            date.day().into(),
            date.day_of_year().into(),
            hour.into(),
            minute.into(),
            second.into(),
            fraction,
        ]);
        match self.carrier {
            Format::Text(format) if const { has(INLINED, inlined::TEXT) } => match format.charset {
                Charset::Page(page) if format.is_plain() && self.spell(parts, bytes, page) => {
                    Ok(())
                }
                _ => self.try_set_unusual_text(format, bytes, parts),
            },
            Format::Text(format) => self.try_set_unusual_text(format, bytes, parts),
            number => number.try_set_number_inline::<INLINED>(bytes, self.number(parts)),
        }
    }

    /// For text that is padded, or not of one byte a character.
    #[inline(never)]
    fn try_set_unusual_text(
        &self,
        format: &TextFormat,
        bytes: &mut [u8],
        parts: Parts,
    ) -> Result<(), Fault> {
        let text = &mut [0; Self::LONGEST_PATTERN][..self.pattern.len()];
        self.spell(parts, text, Encoding::Ascii);
        format.try_set_ascii(bytes, text)
    }

    /// For text that is blank, padded, or not of one byte a character.
    #[inline(never)]
    fn copy_characters(&self, bytes: &[u8], text: &mut [u8]) -> Result<(), Fault> {
        let Value::Text(characters) = self.carrier.read(bytes)? else {
            return Err(Fault::InvalidDate);
        };
        if characters.chars().all(|character| character == '0')
            || bytes.iter().all(|&byte| byte == 0xFF)
        {
            return Err(Fault::Blank);
        }
        let mut characters = characters.chars();
        for ascii in text {
            *ascii = characters
                .next()
                .and_then(|character| character.try_into().ok())
                .ok_or(Fault::InvalidDate)?;
        }
        // Db2 allows twelve digits for the fraction of a second, of which a `Timestamp` holds six.
        let may_go_on = self.pattern.ends_with(b"ffffff");
        match characters.find(|&character| character != '0' || !may_go_on) {
            None => Ok(()),
            Some('1'..='9') if may_go_on => Err(Fault::FinerThanMicroseconds),
            Some(_) => Err(Fault::InvalidDate),
        }
    }

    /// Whether every date can be stored.
    #[inline(always)]
    pub fn has_every_year(&self) -> bool {
        self.width(YEAR) == 4
    }

    /// Without the time, or the part of a second, that the pattern has no place for.
    pub fn cut(&self, value: Timestamp) -> Timestamp {
        if !self.has_time() {
            return value.date().into();
        }
        if let Some(Epoch { zero, unit }) = self.epoch {
            let moment = value.microseconds_since_1970();
            return Timestamp::from_microseconds_since_1970(
                moment - (moment - zero).rem_euclid(unit),
            )
            .unwrap_or(value);
        }
        let (hour, minute, second, microsecond) = value.time();
        let [minute, second] = [(minute, MINUTE), (second, SECOND)]
            .map(|(own, part)| if self.width(part) == 0 { 0 } else { own });
        let kept = microsecond - microsecond % self.fraction_unit();
        Timestamp::new(value.date(), hour, minute, second, kept).unwrap_or(value)
    }
}
