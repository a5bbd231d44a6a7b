//! Dates and timestamps, as `DATE` and `TIMESTAMP` amendments give them.
//!
//! They are our own because Db2's 24:00:00 must come back as it was, and no library's types hold it.

use crate::error::{Error, Fault};
use core::fmt;
use core::str::FromStr;

const MICROSECONDS_IN_A_DAY: u64 = 86_400_000_000;
/// From 1 January of the year 1 to that of 1970.
const DAYS_TO_1970: i32 = 719_162;

/// A day of the Gregorian calendar, from the year 1 to 9999. It prints and parses as `2024-02-29`.
///
/// With the feature `jiff`, `chrono` or `time`, it converts to and from that crate's date.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: u16,
    month: u8,
    day: u8,
}

const fn month_len(year: u16, month: u8) -> u8 {
    match month {
        2 if year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400)) => {
            29
        }
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl Date {
    /// `None` if there is no such day.
    pub const fn new(year: u16, month: u8, day: u8) -> Option<Self> {
        let is_real = matches!((year, month), (1..=9999, 1..=12))
            && day >= 1
            && day <= month_len(year, month);
        if is_real { Some(Self { year, month, day }) } else { None }
    }

    /// The day of a year, from 1. `None` if there is no such day.
    pub fn from_day_of_year(year: u16, mut day: u16) -> Option<Self> {
        let mut month = 1;
        while month < 12 && day > month_len(year, month).into() {
            day -= u16::from(month_len(year, month));
            month += 1;
        }
        Self::new(year, month, day.try_into().ok()?)
    }

    /// The reverse of [`days_since_1970`](Self::days_since_1970).
    pub fn from_days_since_1970(days: i32) -> Option<Self> {
        let since_year_1 = u32::try_from(days.checked_add(DAYS_TO_1970)?).ok()?;
        // At the mean length of a year, this is the right one or the one before.
        let guess = u16::try_from(u64::from(since_year_1) * 400 / 146_097 + 1).ok()?;
        let in_year = |year: u16| {
            let day = days - Self::new(year, 1, 1)?.days_since_1970() + 1;
            Self::from_day_of_year(year, day.try_into().ok()?)
        };
        in_year(guess).or_else(|| in_year(guess.checked_add(1)?))
    }

    /// From 1 to 9999.
    pub const fn year(self) -> u16 {
        self.year
    }

    /// From 1 to 12.
    pub const fn month(self) -> u8 {
        self.month
    }

    /// From 1 to 31.
    pub const fn day(self) -> u8 {
        self.day
    }

    /// From 1 to 366.
    pub fn day_of_year(self) -> u16 {
        (1..self.month).map(|month| u16::from(month_len(self.year, month))).sum::<u16>()
            + u16::from(self.day)
    }

    /// Negative before 1970. The difference for two dates is the number of days between them.
    pub fn days_since_1970(self) -> i32 {
        let years = i32::from(self.year) - 1;
        365 * years + years / 4 - years / 100 + years / 400 + i32::from(self.day_of_year())
            - 1
            - DAYS_TO_1970
    }
}

/// A date and a time of day, to the microsecond, in no time zone. It prints and parses as
/// `2024-02-29T13:05:00.000001`. As in Db2, a day can end at 24:00:00.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp {
    date: Date,
    microseconds: u64,
}

impl Timestamp {
    /// `None` if there is no such time.
    pub fn new(date: Date, hour: u8, minute: u8, second: u8, microsecond: u32) -> Option<Self> {
        let seconds = (u64::from(hour) * 60 + u64::from(minute)) * 60 + u64::from(second);
        let microseconds = seconds * 1_000_000 + u64::from(microsecond);
        let is_real = minute < 60
            && second < 60
            && microsecond < 1_000_000
            && microseconds <= MICROSECONDS_IN_A_DAY;
        is_real.then_some(Self { date, microseconds })
    }

    /// The reverse of [`microseconds_since_1970`](Self::microseconds_since_1970).
    pub fn from_microseconds_since_1970(microseconds: i64) -> Option<Self> {
        let day = MICROSECONDS_IN_A_DAY as i64;
        let (days, rest) = (
            i32::try_from(microseconds.div_euclid(day)).ok()?,
            microseconds.rem_euclid(day) as u64,
        );
        let end_of_time = || {
            Some(Self {
                date: Date::from_days_since_1970(days - 1)?,
                microseconds: MICROSECONDS_IN_A_DAY,
            })
        };
        match Date::from_days_since_1970(days) {
            Some(date) => Some(Self { date, microseconds: rest }),
            None if rest == 0 && days > 0 => end_of_time(),
            None => None,
        }
    }

    /// The day.
    pub const fn date(self) -> Date {
        self.date
    }

    /// The hour, minute, second and microsecond.
    pub const fn time(self) -> (u8, u8, u8, u32) {
        let seconds = self.microseconds / 1_000_000;
        (
            (seconds / 3600) as u8,
            (seconds / 60 % 60) as u8,
            (seconds % 60) as u8,
            (self.microseconds % 1_000_000) as u32,
        )
    }

    /// Negative before 1970.
    pub fn microseconds_since_1970(self) -> i64 {
        i64::from(self.date.days_since_1970()) * MICROSECONDS_IN_A_DAY as i64
            + self.microseconds as i64
    }
}

/// The start of the day.
impl From<Date> for Timestamp {
    fn from(date: Date) -> Self {
        Self { date, microseconds: 0 }
    }
}

fn digits<T: FromStr>(text: &str, len: usize) -> Option<T> {
    let is_digits = text.len() == len && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_digits { text.parse().ok() } else { None }
}

fn parse_date(text: &str) -> Option<Date> {
    let (year, rest) = text.split_once('-')?;
    let (month, day) = rest.split_once('-')?;
    Date::new(digits(year, 4)?, digits(month, 2)?, digits(day, 2)?)
}

fn parse_timestamp(text: &str) -> Option<Timestamp> {
    let (date, time) = text.split_once(['T', ' '])?;
    let (time, fraction) = time.split_once('.').unwrap_or((time, "0"));
    let (kept, beyond) = fraction.split_at_checked(fraction.len().min(6))?;
    let microsecond = digits::<u32>(kept, kept.len())? * 10u32.pow(6 - kept.len() as u32);
    if beyond.bytes().any(|byte| byte != b'0') {
        return None;
    }
    let (hour, rest) = time.split_once(':')?;
    let (minute, second) = rest.split_once(':')?;
    Timestamp::new(
        parse_date(date)?,
        digits(hour, 2)?,
        digits(minute, 2)?,
        digits(second, 2)?,
        microsecond,
    )
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_date(text).ok_or(Error::new(Fault::NotADate))
    }
}

/// A space can stand for the `T`, and the fraction can be shorter or left out.
impl FromStr for Timestamp {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_timestamp(text).ok_or(Error::new(Fault::NotATimestamp))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day } = *self;
        let mut text = *b"0000-00-00";
        for (digits, mut value) in
            text.split_mut(|&byte| byte == b'-').zip([year, month.into(), day.into()])
        {
            for digit in digits.iter_mut().rev() {
                (*digit, value) = (b'0' + (value % 10) as u8, value / 10);
            }
        }
        f.pad(str::from_utf8(&text).unwrap_or_default())
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (hour, minute, second, microsecond) = self.time();
        write!(f, "{}T{hour:02}:{minute:02}:{second:02}.{microsecond:06}", self.date)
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

/// The conversions for another crate's date and date-time. Each side is given as numbers, from the year on.
#[cfg(any(feature = "jiff", feature = "chrono", feature = "time"))]
macro_rules! conversions {
    ($date:ty, $make_date:expr, $split_date:expr; $moment:ty, $make_moment:expr, $split_moment:expr) => {
        impl From<Date> for $date {
            fn from(date: Date) -> Self {
                $make_date(date.year, date.month, date.day)
                    .expect("it has every day from the year 1 to 9999")
            }
        }

        impl TryFrom<$date> for Date {
            type Error = Error;

            fn try_from(date: $date) -> Result<Self, Error> {
                let (year, month, day): (i32, u8, u8) = $split_date(date);
                u16::try_from(year)
                    .ok()
                    .and_then(|year| Self::new(year, month, day))
                    .ok_or(Error::new(Fault::DateOutOfRange))
            }
        }

        /// 24:00:00 becomes the start of the next day, so it fails on the last day of 9999.
        impl TryFrom<Timestamp> for $moment {
            type Error = Error;

            fn try_from(timestamp: Timestamp) -> Result<Self, Error> {
                let same =
                    Timestamp::from_microseconds_since_1970(timestamp.microseconds_since_1970());
                same.and_then(|same| $make_moment(<$date>::from(same.date), same.time()))
                    .ok_or(Error::new(Fault::DateOutOfRange))
            }
        }

        /// It fails on a fraction of a microsecond.
        impl TryFrom<$moment> for Timestamp {
            type Error = Error;

            fn try_from(moment: $moment) -> Result<Self, Error> {
                let (date, hour, minute, second, nanosecond): ($date, u8, u8, u8, u32) =
                    $split_moment(moment);
                let timestamp =
                    Self::new(date.try_into()?, hour, minute, second, nanosecond / 1000);
                match timestamp {
                    Some(timestamp) if nanosecond.is_multiple_of(1000) => Ok(timestamp),
                    _ => Err(Error::new(Fault::Inexact)),
                }
            }
        }
    };
}

#[cfg(any(feature = "jiff", feature = "chrono", feature = "time"))]
type Time = (u8, u8, u8, u32);

#[cfg(feature = "jiff")]
conversions! {
    jiff::civil::Date,
    |year: u16, month: u8, day: u8| jiff::civil::Date::new(year as i16, month as i8, day as i8).ok(),
    |date: jiff::civil::Date| (date.year().into(), date.month() as u8, date.day() as u8);
    jiff::civil::DateTime,
    |date: jiff::civil::Date, (hour, minute, second, micro): Time| {
        jiff::civil::Time::new(
            hour as i8, minute as i8, second as i8, 1000 * micro as i32
        ).ok().map(|time| date.to_datetime(time))
    },
    |at: jiff::civil::DateTime| (
        at.date(), at.hour() as u8, at.minute() as u8, at.second() as u8, at.subsec_nanosecond() as u32
    )
}

#[cfg(feature = "chrono")]
use chrono::{Datelike, Timelike};

#[cfg(feature = "chrono")]
conversions! {
    chrono::NaiveDate,
    |year: u16, month: u8, day: u8| chrono::NaiveDate::from_ymd_opt(year.into(), month.into(), day.into()),
    |date: chrono::NaiveDate| (date.year(), date.month() as u8, date.day() as u8);
    chrono::NaiveDateTime,
    |date: chrono::NaiveDate, (hour, minute, second, micro): Time| date.and_hms_micro_opt(
        hour.into(), minute.into(), second.into(), micro
    ),
    |at: chrono::NaiveDateTime| (at.date(), at.hour() as u8, at.minute() as u8, at.second() as u8, at.nanosecond())
}

#[cfg(feature = "time")]
conversions! {
    time::Date,
    |year: u16, month: u8, day: u8| time::Date::from_calendar_date(year.into(), month.try_into().ok()?, day).ok(),
    |date: time::Date| (date.year(), date.month().into(), date.day());
    time::PrimitiveDateTime,
    |date: time::Date, (hour, minute, second, micro): Time| date.with_hms_micro(hour, minute, second, micro).ok(),
    |at: time::PrimitiveDateTime| (at.date(), at.hour(), at.minute(), at.second(), at.nanosecond())
}
