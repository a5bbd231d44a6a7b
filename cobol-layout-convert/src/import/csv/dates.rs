//! Dates as spreadsheets write them: `2024-02-29`, `2024/2/29`, `29.02.2024`, `2/29/2024 13:05`.

use cobol_layout_parser::internal::printable;
use cobol_layout_runtime::{Date, Timestamp};

/// The date's three numbers as written, and the time.
fn parts(cell: &str) -> Option<([&str; 3], &str)> {
    let (date, time) = cell.split_once([' ', 'T']).unwrap_or((cell, ""));
    let numbers: Vec<&str> = date.split(['-', '/', '.']).collect();
    Some((numbers.try_into().ok()?, time))
}

fn date(year: &str, month: &str, day: &str) -> Option<Date> {
    Date::new(
        Some(year).filter(|year| year.len() == 4)?.parse().ok()?,
        month.parse().ok()?,
        day.parse().ok()?,
    )
}

/// If this cell can be read in only one order.
pub(super) fn shows_day_first(cell: &str) -> Option<bool> {
    let ([first, second, year], _) = parts(cell)?;
    let by_day = date(year, second, first).is_some();
    (by_day != date(year, first, second).is_some()).then_some(by_day)
}

pub(super) fn read(cell: &str, is_day_first: Option<bool>) -> Result<Timestamp, String> {
    if let Some(moment) = Timestamp::from_ascii(cell.as_bytes()) {
        return Ok(moment);
    }
    let shown = || printable(cell).chars().take(60).collect::<String>();
    let invalid = || format!("expected a real date, such as 2024-02-29, and found `{}`", shown());
    let ([first, second, third], time) = parts(cell).ok_or_else(invalid)?;
    // No country writes the month first with dots.
    let is_day_first = is_day_first.or(cell[first.len()..].starts_with('.').then_some(true));
    let day = match (date(third, second, first), date(third, first, second), is_day_first) {
        (None, None, _) => date(first, second, third),
        (day, _, Some(true)) | (_, day, Some(false)) => day,
        (Some(one), Some(other), None) if one != other => {
            return Err(format!(
                "`{}` is ambiguous: it could be {one} or {other}; write dates as those are",
                shown()
            ));
        }
        (one, other, None) => one.or(other),
    };
    let day = day.ok_or_else(invalid)?;
    if time.is_empty() {
        return Ok(day.into());
    }
    let seconds = if time.matches(':').count() == 1 { ":00" } else { "" };
    let zero = if time.find(':') == Some(1) { "0" } else { "" };
    format!("{day}T{zero}{time}{seconds}").parse().map_err(|_| invalid())
}
