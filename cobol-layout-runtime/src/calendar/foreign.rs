//! Conversions to and from the dates of other crates.

use super::{Date, Timestamp};
use crate::error::{Error, Fault};

/// The conversions for another crate's date and date-time. Each side is given as numbers, from the year on.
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
