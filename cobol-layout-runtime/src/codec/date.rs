//! A date or a timestamp, spelt in the digits or characters of another item.

use super::inlined::{self, Codecs, USUAL, has};
use super::{Format, Value};
use crate::calendar::{Date, MICROSECONDS_IN_A_DAY, Timestamp};
use crate::error::Fault;
use crate::number::{Number, POWERS_OF_TEN};
use crate::text::{Charset, Encoding, TextFormat};
use crate::vector::digits::to_bcd;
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

/// A half-byte for each character of a pattern, with 0 for a separator: `2024-02-29` is `0x2024_0_02_0_29`.
type Bcd = u128;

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

    /// How many characters of the pattern follow a part.
    #[inline(always)]
    fn after(&self, part: usize) -> usize {
        self.pattern.len() - usize::from(self.spans[part][0] + self.spans[part][1])
    }

    #[inline(always)]
    fn part(&self, digits: Bcd, part: usize) -> u32 {
        match self.width(part) {
            0 => 0,
            width => {
                let own = (digits >> (4 * self.after(part))) as u32 & ((1 << (4 * width)) - 1);
                // Each digit counts 16 times the next, and should count 10 times. No part has more than six.
                let excess = 6 * (own >> 4) + 60 * (own >> 8);
                if width <= 3 {
                    return own - excess;
                }
                own - excess - 600 * (own >> 12) - 6000 * (own >> 16) - 60_000 * (own >> 20)
            }
        }
    }

    #[inline(always)]
    fn digits<const INLINED: Codecs>(&self, bytes: &[u8]) -> Result<Bcd, Fault> {
        let usual = match self.carrier {
            Format::Text(TextFormat { charset: Charset::Page(page), .. })
                if const { has(INLINED, inlined::TEXT) } =>
            {
                self.digits_of_text(bytes, *page)
            }
            number => number
                .read_bcd::<INLINED>(bytes)
                .and_then(|(bcd, negative)| (!negative).then_some(bcd.into())),
        };
        let fits = |digits: &Bcd| digits.unbounded_shr(4 * self.pattern.len() as u32) == 0;
        usual.filter(fits).map_or_else(|| self.unusual_digits(bytes), Ok)
    }

    /// `None` unless the text is just the pattern, with a digit for each letter of a part.
    #[inline(always)]
    fn digits_of_text(&self, text: &[u8], encoding: Encoding) -> Option<Bcd> {
        let len = Some(text.len()).filter(|&len| len == self.pattern.len())?;
        let zeros = word::splat(if encoding.is_ebcdic() { 0xF0 } else { b'0' }, 8);
        let places = !self.separators & u32::MAX.unbounded_shr(32 - len as u32);
        let (mut bcd, mut faults) = (0, 0);
        for index in 0..len.div_ceil(8) {
            let digits = (word::load_from_end(text, index) ^ zeros)
                & word::byte_mask((places >> (8 * index)) as u8);
            faults |= word::bad_digits(digits);
            bcd |= Bcd::from(word::digits_to_bcd(digits)) << (32 * index);
        }
        let mut separators = self.separators;
        while separators != 0 {
            let at = len - 1 - separators.trailing_zeros() as usize;
            faults |= u64::from(encoding.page().ascii(text[at]) ^ self.pattern[at]);
            separators &= separators - 1;
        }
        (faults == 0).then_some(bcd)
    }

    #[cold]
    #[inline(never)]
    fn unusual_digits(&self, bytes: &[u8]) -> Result<Bcd, Fault> {
        if let Format::Text(_) = self.carrier {
            let text = &mut [0; Self::LONGEST_PATTERN][..self.pattern.len()];
            self.copy_characters(bytes, text)?;
            return self.digits_of_text(text, Encoding::Ascii).ok_or(Fault::InvalidDate);
        }
        let number = self.carrier.read_number(bytes)?;
        if number.negative || number.magnitude >= POWERS_OF_TEN[self.pattern.len()] {
            return Err(Fault::InvalidDate);
        }
        let (first, last) = word::last_16_digits(number.magnitude);
        Ok(Bcd::from(to_bcd(first as u64)) << 64 | Bcd::from(to_bcd(last)))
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
        let digits = match self.digits::<INLINED>(bytes)? {
            // Zeros alone are no date, with the pattern's separators or without.
            0 => return Err(Fault::Blank),
            digits if self.is_complement => Bcd::from_ne_bytes([0x99; 16]) - digits,
            digits => digits,
        };
        let (century, year) = (self.part(digits, CENTURY), self.part(digits, YEAR));
        let first = u32::from(self.first_year);
        let year = if self.has_every_year() || self.width(CENTURY) > 0 {
            first + 100 * century + year
        } else {
            first + (year + 100 - first % 100) % 100
        } as u16;
        let date = if self.width(DAY_OF_YEAR) > 0 {
            Date::from_day_of_year(year, self.part(digits, DAY_OF_YEAR) as u16)
        } else {
            Date::new(year, self.part(digits, MONTH) as u8, self.part(digits, DAY) as u8)
        }
        .ok_or(Fault::InvalidDate)?;
        if self.width(HOUR) == 0 {
            return Ok(date.into());
        }
        let (hour, minute, second) =
            (self.part(digits, HOUR), self.part(digits, MINUTE), self.part(digits, SECOND));
        let microsecond = self.part(digits, FRACTION) * self.fraction_unit();
        Timestamp::new(date, hour as u8, minute as u8, second as u8, microsecond)
            .ok_or(Fault::InvalidDate)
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
        let parts = [
            century,
            year,
            date.month().into(),
            date.day().into(),
            date.day_of_year().into(),
            hour.into(),
            minute.into(),
            second.into(),
            fraction,
        ];
        match self.carrier {
            Format::Text(format) => {
                format.try_set_ascii(bytes, &self.spelling(parts)[..self.pattern.len()])
            }
            number => number.try_set_number_inline::<INLINED>(bytes, self.number(parts)),
        }
    }

    /// The parts in the pattern, in ASCII.
    #[inline(always)]
    fn spelling(&self, mut parts: [u32; 9]) -> [u8; Self::LONGEST_PATTERN] {
        let mut text = [0; Self::LONGEST_PATTERN];
        text[..self.pattern.len()].copy_from_slice(self.pattern);
        for (part, [start, len]) in parts.iter_mut().zip(self.spans) {
            for at in (usize::from(start)..usize::from(start + len)).rev() {
                let digit = (*part % 10) as u8;
                (text[at], *part) =
                    (b'0' + if self.is_complement { 9 - digit } else { digit }, *part / 10);
            }
        }
        text
    }

    /// The same as a number, where the pattern has no separators.
    #[inline(always)]
    fn number(&self, parts: [u32; 9]) -> Number {
        let mut sum = 0;
        for (part, &value) in parts.iter().enumerate() {
            if self.width(part) > 0 {
                sum += u128::from(value) * POWERS_OF_TEN[self.after(part)];
            }
        }
        let nines = POWERS_OF_TEN[self.pattern.len()] - 1;
        Number { magnitude: if self.is_complement { nines - sum } else { sum }, ..Number::ZERO }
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
