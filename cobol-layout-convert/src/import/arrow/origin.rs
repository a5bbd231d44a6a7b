//! What a table's writer means by values that Arrow's types do not explain.

use arrow_schema::Schema;
use cobol_layout_runtime::{Date, Timestamp};

/// In a schema's metadata: the `created_by` of the Parquet file that it is from.
pub(super) const WRITER_KEY: &str = "cobol_layout.created_by";

/// 1582-10-15, from which the two calendars agree on how days are counted.
const FIRST_GREGORIAN_DAY: i32 = -141_427;

#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// Spark 2 wrote it, or a later one in its legacy mode. Its early dates are Julian.
    is_julian: bool,
    /// polars wrote it, so 16 plain bytes that go to a number are an Int128.
    pub is_polars: bool,
}

impl Origin {
    pub fn of(schema: &Schema) -> Self {
        let value = |key: &str| schema.metadata().get(key).map(|value| &**value);
        let spark = value("org.apache.spark.version");
        Self {
            is_julian: value("org.apache.spark.legacyDateTime").is_some()
                || spark
                    .is_some_and(|version| version.starts_with("1.") || version.starts_with("2.")),
            is_polars: value(WRITER_KEY).is_some_and(|writer| writer.starts_with("Polars")),
        }
    }

    /// The date that the writer showed for so many days after 1970-01-01.
    pub fn date(self, days: i32) -> Option<Date> {
        if !self.is_julian || days >= FIRST_GREGORIAN_DAY {
            return Date::from_days_since_1970(days);
        }
        // Counted from 1 March of the Julian year 0, a leap day ends each cycle of 1,461 days.
        let since_march = u32::try_from(days.checked_add(719_470)?).ok()?;
        let year = (4 * since_march + 3) / 1461;
        let day_of_year = since_march - 1461 * year / 4;
        let month = (5 * day_of_year + 2) / 153;
        let day = day_of_year - (153 * month + 2) / 5 + 1;
        let (year, month) = if month < 10 { (year, month + 3) } else { (year + 1, month - 9) };
        Date::new(year as _, month as u8, day as u8)
    }

    /// Before 1900, a legacy time also depends on the writer's time zone.
    pub fn can_read(self, moment: Timestamp) -> bool {
        !self.is_julian || moment.date().year() >= 1900
    }
}
