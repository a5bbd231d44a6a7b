//! Fields whose values are all dates, though the copybook calls them text or numbers.

use crate::Value;
use crate::diagnose::Inquiry;
use crate::diagnose::trial::Trial;
use cobol_layout_runtime::internal::{Format, Node};
use std::collections::{BTreeMap, BTreeSet};

/// Each amendment with the shape of its values, in which a 9 is any digit.
const FORMS: [(&str, &str); 9] = [
    ("DATE YYYY-MM-DD", "9999-99-99"),
    ("DATE YYYY/MM/DD", "9999/99/99"),
    ("DATE YYYYMMDD", "99999999"),
    ("DATE DD.MM.YYYY", "99.99.9999"),
    ("DATE DD/MM/YYYY", "99/99/9999"),
    ("DATE MM/DD/YYYY", "99/99/9999"),
    ("DATE YYYYDDD", "9999999"),
    ("TIMESTAMP", "9999-99-99-99.99.99.999999"),
    ("TIMESTAMP YYYY-MM-DD HH:MM:SS.NNNNNN", "9999-99-99 99:99:99.999999"),
];
/// A key or an amount can be a date by chance, but seldom one of these years.
const LIKELY_YEARS: std::ops::RangeInclusive<i32> = 1880..=2100;
const MOST_FIELDS: usize = 40;

/// Each field's name, with an amendment under which all its values are dates.
pub(super) fn suggest(inquiry: &Inquiry<'_>) -> Vec<(&'static str, String)> {
    let trial = inquiry.attempt(inquiry.converter);
    let mut values: BTreeMap<(u32, &str), (&Node, BTreeSet<String>)> = BTreeMap::new();
    for cell in trial.cells().filter(|cell| !matches!(cell.node.format, Format::Date(_))) {
        let text = cell.value.as_ref().map_or_else(|_| "?".to_owned(), ToString::to_string);
        if cell.value != Ok(Value::Null) && !matches!(text.as_str(), "" | "0") {
            let key = (cell.node.offset, cell.node.name);
            values.entry(key).or_insert((cell.node, BTreeSet::new())).1.insert(text);
        }
    }
    let has_shape = |text: &str, shape: &str| {
        text.chars()
            .map(|character| if character.is_ascii_digit() { '9' } else { character })
            .eq(shape.chars())
    };
    let candidates = values.values().flat_map(|(node, texts)| {
        let fitting = FORMS.iter().filter(|(_, shape)| {
            // Digits alone say less than a date's own punctuation does.
            let is_enough = texts.len() >= 3 || shape.contains(|character| character != '9');
            is_enough && texts.iter().all(|text| has_shape(text, shape))
        });
        fitting.map(|(form, _)| (node.name, format!("{}: {form}", node.name)))
    });
    let reads_as_dates = |(name, amendment): &(&str, String)| {
        let amended = inquiry.with_options(inquiry.converter, &[("field", amendment)]);
        amended.is_some_and(|converter| are_likely_dates(&inquiry.attempt(&converter), name))
    };
    candidates.take(MOST_FIELDS).filter(reads_as_dates).collect()
}

fn are_likely_dates(trial: &Trial, name: &str) -> bool {
    trial.cells().filter(|cell| cell.node.name == name).all(|cell| match &cell.value {
        Ok(Value::Date(date)) => LIKELY_YEARS.contains(&date.year().into()),
        other => other.is_ok(),
    })
}
