//! With no flag that permits otherwise, a job either fails or gives the model's values.

use crate::item::Settings;
use crate::sample::{for_samples, layout_of, sample_count};
use crate::to_json;
use crate::value::{Value, json_lines};
use cobol_layout_convert::Converter;

/// Whether this is what a user would have to say, and what the bytes or the copybook can tell that they have not.
fn is_forgotten(settings: &Settings, (name, _): &(&str, String), option: &str) -> bool {
    let is_ascii = settings.iter().any(|(_, value)| value == "cp1252");
    *name == option && (option != "encoding" || is_ascii)
}

#[test]
fn a_job_that_lacks_an_option_fails_or_is_right() {
    let mut refused = 0;
    for_samples(|sample, _| {
        let has_several_types = sample.copybook.contains("01 T1.");
        for option in ["framing", "encoding"].into_iter().chain(has_several_types.then_some("when"))
        {
            let mut settings = sample.settings.clone();
            settings.retain(|setting| !is_forgotten(&sample.settings, setting, option));
            let Ok(layout) = layout_of(&sample.copybook, &settings) else { continue };
            let mut json = Vec::new();
            match Converter::new(&layout).to_json_lines(&sample.data[..], &mut json) {
                Ok(_) => assert_eq!(
                    str::from_utf8(&json).unwrap(),
                    json_lines(&sample.records),
                    "{option}"
                ),
                Err(_) => refused += 1,
            }
        }
    });
    assert!(refused > sample_count(), "{refused}");
}

#[test]
fn rows_that_lack_a_value_are_refused_or_give_the_same_values() {
    let mut refused = 0;
    for_samples(|sample, random| {
        let mut records = sample.records.clone();
        let record = &mut records[random.usize(..sample.records.len())];
        let position = random.usize(1..record.len());
        // A field that can be null is null where it is left out.
        let amendment = format!("{}: NULL WHEN", record[position].0);
        if sample.settings.iter().any(|(_, value)| value.starts_with(&amendment))
            || matches!(record[position].1, Value::Group(_) | Value::Table(_))
        {
            return;
        }
        record.remove(position);
        let mut data = Vec::new();
        match sample.converter().encode(json_lines(&records).as_bytes(), &mut data) {
            Ok(_) => assert_eq!(to_json(&sample.converter(), &data), json_lines(&sample.records)),
            Err(_) => refused += 1,
        }
    });
    assert!(refused > sample_count() / 2, "{refused}");
}
