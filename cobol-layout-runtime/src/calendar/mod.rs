//! Dates and timestamps, as `DATE` and `TIMESTAMP` amendments give them.
//!
//! They are our own because Db2's 24:00:00 must come back as it was, and no library's types hold it.

#[cfg(any(feature = "jiff", feature = "chrono", feature = "time"))]
mod foreign;
mod iso;

pub(crate) use iso::spell_digits;

pub const MICROSECONDS_IN_A_DAY: u64 = 86_400_000_000;
/// From 1 January of the year 1 to that of 1970.
const DAYS_TO_1970: i32 = 719_162;
/// Of the years 1 to 9999.
const ALL_DAYS: u32 = 3_652_059;
/// From 1 March to the next 1 January.
const MARCH_TO_JANUARY: u32 = 306;

/// A day of the Gregorian calendar, from the year 1 to 9999. It prints and parses as `2024-02-29`.
///
/// With the feature `jiff`, `chrono` or `time`, it converts to and from that crate's date.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: u16,
    month: u8,
    day: u8,
}

#[inline]
const fn is_leap(year: u16) -> bool {
    year.is_multiple_of(4) & (!year.is_multiple_of(100) | year.is_multiple_of(400))
}

#[inline]
fn days_before(year: u16, month: u8) -> u16 {
    const IN_A_COMMON_YEAR: [u16; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    IN_A_COMMON_YEAR[usize::from(month - 1)] + u16::from((month > 2) & is_leap(year))
}

impl Date {
    /// `None` if there is no such day.
    #[inline]
    pub const fn new(year: u16, month: u8, day: u8) -> Option<Self> {
        // A table, since a branch on the month cannot be predicted.
        const IN_A_COMMON_YEAR: [u8; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        let is_real = matches!((year, month, day), (1..=9999, 1..=12, 1..))
            && (day <= IN_A_COMMON_YEAR[month as usize - 1]
                || (month == 2 && day == 29 && is_leap(year)));
        if is_real { Some(Self { year, month, day }) } else { None }
    }

    /// The day of a year, from 1. `None` if there is no such day.
    #[inline]
    pub fn from_day_of_year(year: u16, day: u16) -> Option<Self> {
        // No month has more than 31 days, and none starts a whole month early.
        let guess = day.checked_sub(1).filter(|&before| before < 366)? as usize / 31 + 1;
        let month =
            if guess < 12 && day > days_before(year, guess as u8 + 1) { guess + 1 } else { guess }
                as u8;
        Self::new(year, month, (day - days_before(year, month)) as u8)
    }

    /// The reverse of [`days_since_1970`](Self::days_since_1970).
    #[inline]
    pub fn from_days_since_1970(days: i32) -> Option<Self> {
        let since_year_1 =
            u32::try_from(days.checked_add(DAYS_TO_1970)?).ok().filter(|&days| days < ALL_DAYS)?;
        // Years are counted from 1 March of the year 0, so that a leap day ends its year, and its century. Days are
        // counted in quarters, since a century and a year are whole numbers of those on average.
        let quarters = 4 * (since_year_1 + MARCH_TO_JANUARY) + 3;
        let (century, in_century) = (quarters / 146_097, (quarters % 146_097) | 3);
        let (year, in_year) = (100 * century + in_century / 1461, in_century % 1461 / 4);
        // From March on, every five months have 153 days.
        let months = (5 * in_year + 2) / 153;
        let (day, is_next_year) =
            (in_year - (153 * months + 2) / 5 + 1, u32::from(in_year >= MARCH_TO_JANUARY));
        Some(Self {
            year: (year + is_next_year) as u16,
            month: (months + 3 - 12 * is_next_year) as u8,
            day: day as u8,
        })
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
    #[inline]
    pub fn day_of_year(self) -> u16 {
        days_before(self.year, self.month) + u16::from(self.day)
    }

    /// Negative before 1970. The difference for two dates is the number of days between them.
    #[inline]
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
    #[inline]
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
    #[inline]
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
    #[inline]
    pub const fn time(self) -> (u8, u8, u8, u32) {
        let seconds = (self.microseconds / 1_000_000) as u32;
        (
            (seconds / 3600) as u8,
            (seconds / 60 % 60) as u8,
            (seconds % 60) as u8,
            (self.microseconds % 1_000_000) as u32,
        )
    }

    /// Negative before 1970.
    #[inline]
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
