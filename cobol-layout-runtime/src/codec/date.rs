//! A date or a timestamp, spelt in the digits or characters of another item.

use super::{Format, Value};
use crate::calendar::{Date, MICROSECONDS_IN_A_DAY, Timestamp};
use crate::error::Fault;
use crate::number::{Number, Rounding};
use crate::text::Charset;
use crate::vector::digits::to_digit_words;
use crate::vector::word;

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

/// A pattern's characters, in ASCII.
type Spelling = [u8; DateFormat::LONGEST_PATTERN];

/// Positions among the parts.
const CENTURY: usize = 0;
const YEAR: usize = 1;
const DAY_OF_YEAR: usize = 4;
const HOUR: usize = 5;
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
        Self { carrier, pattern, first_year, epoch: None, is_complement: false, spans }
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

    /// The digits or characters that are stored.
    #[inline(always)]
    fn spelling(&self, bytes: &[u8]) -> Result<Spelling, Fault> {
        let (mut text, len) = ([b'0'; Self::LONGEST_PATTERN], self.pattern.len());
        if let Format::Text(format) = self.carrier {
            match format.charset {
                Charset::Page(page)
                    if bytes.len() == len && bytes[len - 1] > page.space() && bytes[0] != 0xFF =>
                {
                    for (ascii, &byte) in text.iter_mut().zip(bytes) {
                        *ascii = page.page().ascii(byte);
                    }
                }
                _ => self.copy_characters(bytes, &mut text[..len])?,
            }
            return Ok(text);
        }
        let number = self.carrier.read_number_inline(bytes)?;
        if number.negative || number.magnitude >= crate::number::POWERS_OF_TEN[len] {
            return Err(Fault::InvalidDate);
        }
        let sixteen = |value: u64| {
            let (high, low) = to_digit_words(value);
            (u128::from(high) << 64 | u128::from(low) | u128::from_ne_bytes([b'0'; 16]))
                .to_be_bytes()
        };
        match len {
            ..=16 => text[..16].copy_from_slice(
                &(u128::from_be_bytes(sixteen(number.magnitude as u64)) << (8 * (16 - len)))
                    .to_be_bytes(),
            ),
            _ => {
                let limit = u128::from(word::E16);
                let all = [
                    sixteen((number.magnitude / limit) as u64),
                    sixteen((number.magnitude % limit) as u64),
                ];
                text[..len].copy_from_slice(&all.as_flattened()[32 - len..]);
            }
        }
        Ok(text)
    }

    /// The value of each of the parts. Zeros alone are no date, with the pattern's separators or without.
    #[inline(always)]
    fn parts(&self, bytes: &[u8]) -> Result<[u32; 9], Fault> {
        let mut text = self.spelling(bytes)?;
        let is_zeros = text.starts_with(&[b'0'; Self::LONGEST_PATTERN]);
        let (mut parts, mut are_digits) = ([0; 9], true);
        for (part, [start, len]) in self.spans.into_iter().enumerate() {
            for character in &mut text[usize::from(start)..usize::from(start + len)] {
                let digit = character.wrapping_sub(b'0');
                are_digits &= digit <= 9;
                parts[part] = parts[part] * 10 + u32::from(digit);
                *character = Self::PARTS[part];
            }
        }
        // With the symbols in the place of its digits, it is the pattern again.
        let follows_pattern =
            are_digits && text.iter().zip(self.pattern).all(|(ours, theirs)| ours == theirs);
        if is_zeros || (follows_pattern && parts == [0; 9]) {
            return Err(Fault::Blank);
        }
        if !follows_pattern {
            return Err(Fault::InvalidDate);
        }
        Ok(if self.is_complement { self.complement(parts) } else { parts })
    }

    fn complement(&self, parts: [u32; 9]) -> [u32; 9] {
        core::array::from_fn(|part| 10u32.pow(self.width(part)) - 1 - parts[part])
    }

    pub fn read(&self, bytes: &[u8]) -> Result<Timestamp, Fault> {
        self.read_inline(bytes)
    }

    /// For a format that is a constant.
    #[inline(always)]
    pub fn read_inline(&self, bytes: &[u8]) -> Result<Timestamp, Fault> {
        if let Some(Epoch { zero, unit }) = self.epoch {
            let count =
                self.carrier.read_number_inline(bytes)?.scaled_at(0, Rounding::Prohibited)?;
            let since_1970 = i64::try_from(count)
                .ok()
                .and_then(|count| count.checked_mul(unit)?.checked_add(zero));
            let moment = since_1970.and_then(Timestamp::from_microseconds_since_1970);
            return moment.filter(|moment| moment.time().0 < 24).ok_or(Fault::InvalidDate);
        }
        let [century, year, month, day, day_of_year, hour, minute, second, fraction] =
            self.parts(bytes)?;
        let first = u32::from(self.first_year);
        let year = if self.has_every_year() || self.width(CENTURY) > 0 {
            first + 100 * century + year
        } else {
            first + (year + 100 - first % 100) % 100
        } as u16;
        let date = if self.width(DAY_OF_YEAR) > 0 {
            Date::from_day_of_year(year, day_of_year as u16)
        } else {
            Date::new(year, month as u8, day as u8)
        };
        let microsecond = fraction * self.fraction_unit();
        date.and_then(|date| {
            Timestamp::new(date, hour as u8, minute as u8, second as u8, microsecond)
        })
        .ok_or(Fault::InvalidDate)
    }

    /// Stores exactly this, or nothing. A year is never cut, since that would give another date.
    pub fn try_set(&self, bytes: &mut [u8], value: Timestamp) -> Result<(), Fault> {
        self.try_set_inline(bytes, value)
    }

    #[inline(always)]
    pub fn try_set_inline(&self, bytes: &mut [u8], value: Timestamp) -> Result<(), Fault> {
        let (date, (hour, minute, second, microsecond)) = (value.date(), value.time());
        if let Some(Epoch { zero, unit }) = self.epoch {
            let passed = value.microseconds_since_1970() - zero;
            if passed % unit != 0 || hour == 24 {
                return Err(Fault::Inexact);
            }
            let count = Number::new((passed / unit).into(), 0);
            return self
                .carrier
                .try_set_number_inline(bytes, count)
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
        let [month, day, hour, minute, second] =
            [date.month(), date.day(), hour, minute, second].map(u32::from);
        let fraction = microsecond / self.fraction_unit();
        let mut parts =
            [century, year, month, day, date.day_of_year().into(), hour, minute, second, fraction];
        let has_no_place = |part: usize| self.width(part) == 0 && parts[part] != 0;
        if fraction * self.fraction_unit() != microsecond || (HOUR..FRACTION).any(has_no_place) {
            return Err(Fault::Inexact);
        }
        let mut text: Spelling = [0; Self::LONGEST_PATTERN];
        let text = &mut text[..self.pattern.len()];
        text.copy_from_slice(self.pattern);
        for (part, [start, len]) in parts.iter_mut().zip(self.spans) {
            for at in (usize::from(start)..usize::from(start + len)).rev() {
                let digit = (*part % 10) as u8;
                (text[at], *part) =
                    (b'0' + if self.is_complement { 9 - digit } else { digit }, *part / 10);
            }
        }
        match self.carrier {
            Format::Text(format) => format.try_set_ascii(bytes, text),
            number => {
                let (head, tail) = text.split_at(text.len().saturating_sub(16));
                let value = |digits: &[u8]| {
                    digits.iter().fold(0, |sum: u64, digit| sum * 10 + u64::from(digit & 15))
                };
                let units =
                    i128::from(value(head)) * i128::from(word::E16) + i128::from(value(tail));
                number.try_set_number_inline(bytes, Number::new(units, 0))
            }
        }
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
        let [minute, second] = [(minute, HOUR + 1), (second, HOUR + 2)]
            .map(|(own, part)| if self.width(part) == 0 { 0 } else { own });
        let kept = microsecond - microsecond % self.fraction_unit();
        Timestamp::new(value.date(), hour, minute, second, kept).unwrap_or(value)
    }
}
