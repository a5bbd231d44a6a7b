//! A date or a timestamp, spelt in the digits or characters of another item.

use super::{Format, Value};
use crate::calendar::{Date, Timestamp};
use crate::error::Fault;
use crate::number::{Number, Rounding};
use crate::text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DateFormat {
    /// Text, or a whole number.
    pub carrier: &'static Format,
    /// One of [`PARTS`](Self::PARTS) for each digit, and any other character for itself.
    pub pattern: &'static [u8],
    /// What is added to the digits of century and year; with a year of two digits alone, the first of its hundred.
    pub first_year: u16,
    /// For a count of days, which has no pattern: the date that 0 stands for, in days since 1970.
    pub day_zero: Option<i32>,
}

impl DateFormat {
    /// Century, year, month, day, day of the year, hour, minute, second and its fraction.
    pub const PARTS: [u8; 9] = *b"CYMDJhmsf";
    pub const LONGEST_PATTERN: usize = 32;

    pub fn has_time(&self) -> bool {
        self.pattern.contains(&b'h')
    }

    /// Whether the same digits or characters mean the same date in both.
    pub fn is_spelt_like(&self, other: &Self) -> bool {
        (self.pattern, self.first_year, self.day_zero)
            == (other.pattern, other.first_year, other.day_zero)
    }

    fn width(&self, part: u8) -> u32 {
        self.pattern.iter().filter(|&&symbol| symbol == part).count() as u32
    }

    /// Whether every date can be stored.
    pub fn has_every_year(&self) -> bool {
        self.width(b'Y') == 4
    }

    /// The value of each of the parts.
    fn parts(&self, bytes: &[u8]) -> Result<[u32; 9], Fault> {
        let mut text = [b'0'; Self::LONGEST_PATTERN];
        let text = &mut text[..self.pattern.len()];
        match self.carrier.read(bytes)? {
            Value::Text(characters) => self.copy_characters(characters, bytes, text)?,
            Value::Number(Number { mut magnitude, negative: false, .. }) => {
                for digit in text.iter_mut().rev() {
                    (*digit, magnitude) = (b'0' + (magnitude % 10) as u8, magnitude / 10);
                }
                if magnitude != 0 {
                    return Err(Fault::InvalidDate);
                }
            }
            _ => return Err(Fault::InvalidDate),
        }
        let mut parts = [0; 9];
        for (&symbol, &character) in self.pattern.iter().zip(&*text) {
            match Self::PARTS.iter().position(|&part| part == symbol) {
                Some(part) if character.is_ascii_digit() => {
                    parts[part] = parts[part] * 10 + u32::from(character - b'0')
                }
                None if character == symbol => {}
                _ => return Err(Fault::InvalidDate),
            }
        }
        if parts == [0; 9] { Err(Fault::Blank) } else { Ok(parts) }
    }

    pub fn read(&self, bytes: &[u8]) -> Result<Timestamp, Fault> {
        if let Some(day_zero) = self.day_zero {
            let count = self.carrier.read_number(bytes)?.scaled_at(0, Rounding::Prohibited)?;
            let days = i32::try_from(count).ok().and_then(|count| count.checked_add(day_zero));
            let date = days.and_then(Date::from_days_since_1970);
            return date.map(Timestamp::from).ok_or(Fault::InvalidDate);
        }
        let [century, year, month, day, day_of_year, hour, minute, second, fraction] =
            self.parts(bytes)?;
        let first = u32::from(self.first_year);
        let year = if self.has_every_year() || self.width(b'C') > 0 {
            first + 100 * century + year
        } else {
            first + (year + 100 - first % 100) % 100
        } as u16;
        let date = if self.width(b'J') > 0 {
            Date::from_day_of_year(year, day_of_year as u16)
        } else {
            Date::new(year, month as u8, day as u8)
        };
        let microsecond = fraction * 10u32.pow(6 - self.width(b'f'));
        date.and_then(|date| {
            Timestamp::new(date, hour as u8, minute as u8, second as u8, microsecond)
        })
        .ok_or(Fault::InvalidDate)
    }

    /// Without the time, or the part of a second, that the pattern has no place for.
    pub fn cut(&self, value: Timestamp) -> Timestamp {
        if !self.has_time() {
            return value.date().into();
        }
        let (hour, minute, second, microsecond) = value.time();
        let kept = microsecond - microsecond % 10u32.pow(6 - self.width(b'f'));
        Timestamp::new(value.date(), hour, minute, second, kept).unwrap_or(value)
    }

    /// Stores exactly this, or nothing. A year is never cut, since that would give another date.
    pub fn try_set(&self, bytes: &mut [u8], value: Timestamp) -> Result<(), Fault> {
        let (date, (hour, minute, second, microsecond)) = (value.date(), value.time());
        if let Some(day_zero) = self.day_zero {
            if value != date.into() {
                return Err(Fault::Inexact);
            }
            let count = Number::new((date.days_since_1970() - day_zero).into(), 0);
            return self.carrier.try_set_number(bytes, count).map_err(|_| Fault::DateOutOfRange);
        }
        let years =
            u32::from(date.year().checked_sub(self.first_year).ok_or(Fault::DateOutOfRange)?);
        let (century, year) = match (self.has_every_year(), self.width(b'C'), years) {
            (true, ..) => (0, years),
            (_, 0, ..100) => (0, u32::from(date.year() % 100)),
            (_, 1.., ..1000) => (years / 100, years % 100),
            _ => return Err(Fault::DateOutOfRange),
        };
        let unit = 10u32.pow(6 - self.width(b'f'));
        if !microsecond.is_multiple_of(unit) || (!self.has_time() && value != date.into()) {
            return Err(Fault::Inexact);
        }
        let [month, day, hour, minute, second] =
            [date.month(), date.day(), hour, minute, second].map(u32::from);
        let mut parts = [
            century,
            year,
            month,
            day,
            date.day_of_year().into(),
            hour,
            minute,
            second,
            microsecond / unit,
        ];
        let mut text = [0; Self::LONGEST_PATTERN];
        let text = &mut text[..self.pattern.len()];
        for (character, &symbol) in text.iter_mut().zip(self.pattern).rev() {
            *character = symbol;
            if let Some(part) = Self::PARTS.iter().position(|&part| part == symbol) {
                (*character, parts[part]) = (b'0' + (parts[part] % 10) as u8, parts[part] / 10);
            }
        }
        match self.carrier {
            Format::Text(format) => format.try_set(bytes, str::from_utf8(text).unwrap_or_default()),
            number => number.try_set_number(bytes, Number::parse(text)?),
        }
    }

    /// Zeros alone are no date, with the pattern's separators or without.
    fn copy_characters(
        &self,
        characters: Text<'_>,
        bytes: &[u8],
        text: &mut [u8],
    ) -> Result<(), Fault> {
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
}
