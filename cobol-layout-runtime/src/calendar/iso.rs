//! Dates and timestamps as ISO 8601 spells them.

use super::{Date, Timestamp};
use crate::error::{Error, Fault};
use core::fmt;
use core::str::FromStr;

/// Up to nine ASCII digits.
#[inline(always)]
fn value(digits: &[u8]) -> Option<u32> {
    digits
        .iter()
        .try_fold(0, |sum, digit| digit.is_ascii_digit().then(|| sum * 10 + u32::from(digit & 15)))
}

/// Fills `digits` with the last ones of `value`. `zero` is the digit 0. Most parts of a date have two digits, where
/// `write_digits` works out sixteen.
#[inline(always)]
pub(crate) fn spell_digits(digits: &mut [u8], mut value: u32, zero: u8) {
    const PAIRS: [u16; 100] = {
        let (mut all, mut pair) = ([0; 100], 0);
        while pair < 100 {
            all[pair as usize] = u16::from_ne_bytes([pair / 10, pair % 10]);
            pair += 1;
        }
        all
    };
    let (odd, pairs) = digits.as_rchunks_mut();
    for pair in pairs.iter_mut().rev() {
        *pair = (PAIRS[value as usize % 100] | u16::from_ne_bytes([zero; 2])).to_ne_bytes();
        value /= 100;
    }
    if let [first] = odd {
        *first = zero | (value % 10) as u8;
    }
}

#[inline(always)]
fn spell(digits: &mut [u8], value: u32) {
    spell_digits(digits, value, b'0');
}

#[inline(always)]
fn parse_date(text: &[u8]) -> Option<Date> {
    let text @ [_, _, _, _, b'-', _, _, b'-', _, _] = text else { return None };
    Date::new(value(&text[..4])? as u16, value(&text[5..7])? as u8, value(&text[8..])? as u8)
}

fn parse_timestamp(text: &[u8]) -> Option<Timestamp> {
    let (date, time) = text.split_at_checked(10)?;
    let [b'T' | b' ', _, _, b':', _, _, b':', _, _, rest @ ..] = time else { return None };
    let (kept, beyond) = match rest {
        [] => (rest, rest),
        [b'.', fraction @ ..] if !fraction.is_empty() => fraction.split_at(fraction.len().min(6)),
        _ => return None,
    };
    if beyond.iter().any(|&byte| byte != b'0') {
        return None;
    }
    let (hour, minute, second) = (value(&time[1..3])?, value(&time[4..6])?, value(&time[7..9])?);
    let microsecond = value(kept)? * 10u32.pow(6 - kept.len() as u32);
    Timestamp::new(parse_date(date)?, hour as u8, minute as u8, second as u8, microsecond)
}

impl Date {
    /// What it prints.
    #[doc(hidden)]
    #[inline]
    pub fn to_ascii(self) -> [u8; 10] {
        let mut text = *b"0000-00-00";
        spell(&mut text[..4], self.year.into());
        spell(&mut text[5..7], self.month.into());
        spell(&mut text[8..], self.day.into());
        text
    }

    #[doc(hidden)]
    #[inline]
    pub fn from_ascii(text: &[u8]) -> Option<Self> {
        parse_date(text)
    }
}

impl Timestamp {
    /// What it prints.
    #[doc(hidden)]
    #[inline]
    pub fn to_ascii(self) -> [u8; 26] {
        let ((hour, minute, second, microsecond), mut text) =
            (self.time(), *b"0000-00-00T00:00:00.000000");
        text[..10].copy_from_slice(&self.date.to_ascii());
        spell(&mut text[11..13], hour.into());
        spell(&mut text[14..16], minute.into());
        spell(&mut text[17..19], second.into());
        spell(&mut text[20..], microsecond);
        text
    }

    /// A date alone is its own midnight.
    #[doc(hidden)]
    #[inline]
    pub fn from_ascii(text: &[u8]) -> Option<Self> {
        parse_date(text).map(Self::from).or_else(|| parse_timestamp(text))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(str::from_utf8(&self.to_ascii()).unwrap_or_default())
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(str::from_utf8(&self.to_ascii()).unwrap_or_default())
    }
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_date(text.as_bytes()).ok_or_else(|| Error::new(Fault::NotADate))
    }
}

/// A space can stand for the `T`, and the fraction can be shorter or left out.
impl FromStr for Timestamp {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_timestamp(text.as_bytes()).ok_or_else(|| Error::new(Fault::NotATimestamp))
    }
}

impl fmt::Debug for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
