//! Flat columns, rows for occurrences, and tables that join.

use crate::item::pick;
use crate::sample::for_samples;
use crate::to_json;
use crate::value::{Members, Value, json_lines};
use arrow_array::RecordBatch;
use cobol_layout_convert::arrow::ReaderBuilder;
use cobol_layout_convert::{
    Converter, Export, Extra, Filler, Import, Naming, OnInvalid, OutputFormat, TableInput, Trim,
};
use std::collections::BTreeMap;

fn batches(converter: &Converter, data: &[u8]) -> Vec<RecordBatch> {
    ReaderBuilder::new(converter.clone())
        .with_batch_size(7)
        .build(data)
        .unwrap()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn any_shape_of_whole_records_comes_back_from_any_format() {
    for_samples(|sample, random| {
        let converter = sample
            .converter()
            .flatten(random.bool())
            .names(pick(random, &[Naming::Cobol, Naming::Snake]))
            .trim(pick(random, &[Trim::End, Trim::None]))
            .filler(pick(random, &[Filler::Drop, Filler::Keep]))
            .on_invalid(OnInvalid::Null)
            .with(pick(random, &[&[][..], &[Extra::Errors, Extra::Number]]).to_vec());
        let (data, mut csv, mut parquet) =
            (&sample.data[..], Vec::new(), tempfile::tempfile().unwrap());
        converter.to_csv(data, &mut csv).unwrap();
        converter.to_parquet(data, &mut parquet).unwrap();
        let mut outputs = [const { Vec::new() }; 3];
        Import::new(&converter, &mut outputs[0]).csv(&csv[..]).unwrap();
        Import::new(&converter, &mut outputs[1])
            .json(to_json(&converter, data).as_bytes())
            .unwrap();
        Import::new(&converter, &mut outputs[2]).parquet(parquet).unwrap();
        assert_eq!(outputs.map(|output| output == data), [true; 3]);

        let limit = random.usize(..25);
        assert_eq!(
            to_json(&sample.converter().limit(limit as u64), data),
            json_lines(sample.records.iter().take(limit))
        );
    });
}

/// The members of a row, with one occurrence or null in place of the table of this name and of those around it.
fn exploded(members: &Members, table: &str) -> Vec<Members> {
    let holds_it = |(name, value): &(String, Value)| {
        matches!(value, Value::Group(_) | Value::Table(_))
            && format!("{table}-").starts_with(&format!("{name}-"))
    };
    let Some(position) = members.iter().position(holds_it) else { return vec![members.clone()] };
    let values: Vec<Value> = match &members[position].1 {
        Value::Table(occurrences) if occurrences.is_empty() => vec![Value::NULL],
        Value::Table(occurrences) => {
            occurrences.iter().flat_map(|own| exploded(own, table)).map(Value::Group).collect()
        }
        Value::Group(own) => exploded(own, table).into_iter().map(Value::Group).collect(),
        _ => unreachable!("only these hold a table"),
    };
    let with = |value: Value| {
        let mut row = members.clone();
        row[position].1 = value;
        row
    };
    values.into_iter().map(with).collect()
}

#[test]
fn explode_gives_a_row_for_each_occurrence() {
    let mut tried = 0;
    for_samples(|sample, _| {
        for entry in sample
            .copybook
            .lines()
            .filter(|entry| entry.contains("OCCURS") && !entry.contains("PIC"))
        {
            let table = entry.split(' ').nth(1).unwrap();
            let rows: Vec<Members> =
                sample.records.iter().flat_map(|record| exploded(record, table)).collect();
            let converter = sample.converter().explode(table);
            assert_eq!(to_json(&converter, &sample.data), json_lines(&rows), "{table}");
            for converter in [converter.clone(), converter.flatten(true)] {
                assert_eq!(
                    batches(&converter, &sample.data)
                        .iter()
                        .map(RecordBatch::num_rows)
                        .sum::<usize>(),
                    rows.len()
                );
            }
            tried += 1;
        }
    });
    assert!(tried > crate::sample::sample_count() / 2, "{tried}");
}

/// Each value that is not null, as JSON, under its keys and its field's name.
type Facts = BTreeMap<(Vec<u64>, String), String>;

fn add_facts(members: &Members, keys: &[u64], facts: &mut Facts) {
    for (name, value) in members {
        match value {
            Value::Text(None) => {}
            Value::Group(members) => add_facts(members, keys, facts),
            Value::Table(occurrences) => {
                for (index, members) in (1..).zip(occurrences) {
                    add_facts(members, &[keys, &[index]].concat(), facts);
                }
            }
            _ => {
                drop(facts.insert(
                    (keys.to_vec(), name.to_lowercase().replace('-', "_")),
                    value.to_string(),
                ))
            }
        }
    }
}

/// The keys and values of a flat object. No text in a sample has a backslash of its own.
fn members_of(line: &str) -> Vec<(String, String)> {
    let line = line[2..line.len() - 1].replace("\\\"", "\u{1}").replace(",\",\"", "\u{2}\",\"");
    let line = line.strip_suffix(",\"").map_or(line.clone(), |head| format!("{head}\u{2}\""));
    let member = |text: &str| {
        let (key, value) = text.split_once("\":").unwrap();
        (key.to_owned(), value.replace('\u{1}', "\\\"").replace('\u{2}', ","))
    };
    line.split(",\"").map(member).collect()
}

#[test]
fn the_tables_hold_each_value_once_under_its_keys() {
    for_samples(|sample, random| {
        let mut expected = Facts::new();
        for (number, record) in (1..).zip(&sample.records) {
            add_facts(record, &[number], &mut expected);
        }
        let converter = sample.converter().names(Naming::Snake).threads(random.usize(1..3));
        let mut export = Export::by_table(&converter, OutputFormat::JsonLines, |_| Ok(Vec::new()));
        export.add("", &sample.data[..]).unwrap();
        let (mut found, files) = (Facts::new(), export.finish().unwrap().1);
        for (file, name) in files.iter().zip(converter.table_names().unwrap()) {
            let (text, alone) = (str::from_utf8(file).unwrap(), converter.clone().table(name));
            for line in text.lines() {
                let (keys, fields): (Vec<_>, Vec<_>) =
                    members_of(line).into_iter().partition(|(key, _)| key.starts_with('_'));
                let keys: Vec<u64> = keys.iter().map(|(_, value)| value.parse().unwrap()).collect();
                for (name, value) in fields.into_iter().filter(|(_, value)| value != "null") {
                    assert_eq!(found.insert((keys.clone(), name), value), None);
                }
            }
            assert_eq!(to_json(&alone, &sample.data), text);
            assert_eq!(
                batches(&alone, &sample.data).iter().map(RecordBatch::num_rows).sum::<usize>(),
                text.lines().count()
            );
        }
        assert_eq!(found, expected);
    });
}

#[test]
fn shuffled_tables_come_back_as_the_file() {
    for_samples(|sample, random| {
        let converter = sample.converter().names(pick(random, &[Naming::Cobol, Naming::Snake]));
        let mut export = Export::by_table(&converter, OutputFormat::JsonLines, |_| Ok(Vec::new()));
        export.add("", &sample.data[..]).unwrap();
        let mut tables = BTreeMap::new();
        for (name, file) in
            converter.table_names().unwrap().into_iter().zip(export.finish().unwrap().1)
        {
            let mut lines: Vec<&[u8]> = file.split_inclusive(|&byte| byte == b'\n').collect();
            random.shuffle(&mut lines);
            tables.insert(name.to_string(), lines.concat());
        }
        for has_base in [false, true] {
            let mut written = Vec::new();
            let import = Import::new(&converter, &mut written);
            let import = if has_base { import.base(&sample.data[..]) } else { import };
            import.tables(|name| Ok(TableInput::Json(Box::new(&tables[name][..])))).unwrap();
            assert!(written == sample.data, "with a base: {has_base}");
        }
    });
}

#[test]
fn one_column_over_a_base_changes_only_that_field() {
    for_samples(|sample, random| {
        let (mut expected, mut rows) = (sample.records.clone(), String::new());
        for (record, number) in expected.iter_mut().zip(1..) {
            if random.bool() {
                record[1].1 = Value::Number { scaled: random.i64(-99_999..=99_999), places: 2 };
            }
            rows += &format!("{{\"_number\":{number},\"{}\":{}}}\n", record[1].0, record[1].1);
        }
        let (converter, mut written) = (sample.converter(), Vec::new());
        Import::new(&converter, &mut written).base(&sample.data[..]).json(rows.as_bytes()).unwrap();
        assert_eq!(to_json(&converter, &written), json_lines(&expected));
    });
}
