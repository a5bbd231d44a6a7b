//! Control totals, and comparing two files.

use crate::item::pick;
use crate::sample::{CODE_PAGES, FRAMINGS, for_samples};
use crate::value::{Members, Value, json_lines};
use cobol_layout_convert::{Comparer, Difference, DifferenceKind, Error, Rewriter};
use fastrand::Rng;

/// Each number, with its path and its field's name, but for those that choose a type or give a count.
fn numbers<'a>(
    members: &'a mut Members,
    path: &str,
    found: &mut Vec<(String, &'a str, &'a mut Value)>,
) {
    for (name, value) in members {
        match value {
            Value::Group(members) => numbers(members, &format!("{path}{name}."), found),
            Value::Table(occurrences) => {
                for (position, members) in occurrences.iter_mut().enumerate() {
                    numbers(members, &format!("{path}{name}[{position}]."), found);
                }
            }
            Value::Number { .. } if !name.ends_with("-KIND") && !name.ends_with("-N") => {
                found.push((format!("{path}{name}"), name, value))
            }
            _ => {}
        }
    }
}

#[test]
fn every_job_agrees_with_totals_that_are_right_and_fails_on_others() {
    for_samples(|sample, random| {
        let (mut records, mut found) = (sample.records.clone(), Vec::new());
        for record in &mut records {
            numbers(record, "", &mut found);
        }
        let (_, field, &mut Value::Number { places, .. }) = found[random.usize(..found.len())]
        else {
            unreachable!()
        };
        let units = |(_, name, value): &(String, &str, &mut Value)| match **value {
            Value::Number { scaled, .. } if *name == field => i128::from(scaled),
            _ => 0,
        };
        let (sum, json) = (found.iter().map(units).sum::<i128>(), json_lines(&sample.records));
        let of_first_type = sample.records.iter().filter(|record| record[0].0 == "T0-KIND").count();
        for error in [0, 1] {
            let (sign, digits) =
                (if sum + error < 0 { "-" } else { "" }, format!("{:020}", (sum + error).abs()));
            let (whole, decimals) = digits.split_at(digits.len() - places);
            let expectations = [
                format!("SUM({field}) = {sign}{whole}.{decimals}0"),
                format!("COUNT(*) - COUNT(NOT T0) = {of_first_type}"),
            ];
            let converter = sample.converter().expect(expectations).threads(random.usize(1..3));
            let outcomes = [
                converter.clone().filter("NOT FIRST").to_csv(&sample.data[..], Vec::new()),
                converter.encode(json.as_bytes(), Vec::new()),
                Rewriter::new(&converter, &sample.layout)
                    .unwrap()
                    .rewrite(&sample.data[..], Vec::new()),
            ];
            for outcome in outcomes {
                assert!(
                    matches!((error, &outcome), (0, Ok(_)) | (1, Err(Error::Totals(_)))),
                    "{outcome:?}"
                );
            }
            let checked = converter.check(&sample.data[..]).unwrap();
            assert!(checked.expectations().iter().map(|one| one.holds).eq([error == 0, true]));
        }
    });
}

/// A difference without its key: the numbers of its records, its field and its two values.
type Planted = (Option<u64>, Option<u64>, Option<String>, Option<String>, Option<String>);

/// Changes one number that is not the key, and gives its path and its two values.
fn change(record: &mut Members, random: &mut Rng) -> Option<[Option<String>; 3]> {
    let mut found = Vec::new();
    numbers(record, "", &mut found);
    found.retain(|(_, name, _)| *name != "T0-AMOUNT");
    let (path, _, value) = random.choice(found)?;
    let old = value.to_string();
    if let Value::Number { scaled, .. } = value {
        *scaled = if *scaled == 0 { 1 } else { *scaled - scaled.signum() };
    }
    Some([Some(path), Some(old), Some(value.to_string())])
}

#[test]
fn compare_finds_just_the_changes_that_were_planted() {
    for_samples(|sample, random| {
        let changes = [
            ("dialect", pick(random, &["ibm", "gnucobol", "micro-focus"])),
            ("framing", pick(random, &FRAMINGS)),
            ("encoding", pick(random, &CODE_PAGES)),
        ];
        let changes = if random.bool() { &changes[..] } else { &[] };
        let target = sample.rehosted(changes);
        // Each record with its old number. A first-type one has the key, and the others pair in their own order.
        let (mut old, mut expected) = (Vec::new(), Vec::<Planted>::new());
        for (number, mut record) in (1..).zip(sample.records.iter().cycle().take(120).cloned()) {
            if record[0].0 == "T0-KIND" {
                record[1].1 = Value::Number { scaled: number as i64 * 37 % 211 - 100, places: 2 };
            }
            old.push((Some(number), record));
        }
        let (mut keyed, mut new): (Vec<_>, Vec<_>) =
            old.iter().cloned().partition(|(_, record)| record[0].0 == "T0-KIND");
        if let Some((number, mut record)) = keyed.pop() {
            expected.push((number, None, None, None, None));
            record[1].1 = Value::Number { scaled: 99_999, places: 2 };
            keyed.push((None, record));
        }
        for own in keyed {
            new.insert(random.usize(..=new.len()), own);
        }
        for (new_number, (old_number, record)) in (1..).zip(&mut new) {
            if old_number.is_none() {
                expected.push((None, Some(new_number), None, None, None));
            } else if random.u8(..5) == 0
                && let Some([path, was, is]) = change(record, random)
            {
                expected.push((*old_number, Some(new_number), path, was, is));
            }
        }
        let [old, new] = [(&sample.layout, old), (&target, new)].map(|(layout, records)| {
            let (json, mut file) =
                (json_lines(records.iter().map(|(_, record)| record)), Vec::new());
            crate::sample::blanking(layout)
                .encode(json.as_bytes(), &mut file)
                .map(|_| file)
                .unwrap()
        });
        let converter = sample.converter().key(["T0-AMOUNT"]).threads(random.usize(1..3));
        let comparer = Comparer::new(&converter, &target)
            .unwrap()
            .sort_memory(pick(random, &[1, 2000, 1 << 20]));
        let mut found = Vec::<Planted>::new();
        let comparison = comparer.compare(&old[..], &new[..], |difference| {
            let Difference { kind, old_number, new_number, field, old, new, .. } =
                difference.clone();
            assert_eq!(kind == DifferenceKind::Changed, field.is_some());
            found.push((old_number, new_number, field, old, new));
            Ok(())
        });
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
        assert_eq!(comparison.unwrap().is_same(), expected.is_empty());
    });
}

#[test]
fn a_file_is_the_same_as_its_rewrite_with_high_values_too() {
    for_samples(|sample, random| {
        let (converter, mut data) = (sample.converter(), sample.data.clone());
        for row in converter.rows(&sample.data[..]).unwrap().map(Result::unwrap) {
            let is_plain_text = |path: &str| {
                let name = path.rsplit('.').next().unwrap();
                !name.ends_with(['K', 'I'])
                    && sample.copybook.contains(&format!(" {name} PIC X("))
                    && !sample
                        .settings
                        .iter()
                        .any(|(_, value)| value.starts_with(&format!("{name}:")))
            };
            for cell in row.cells.iter().filter(|cell| is_plain_text(&cell.path)) {
                if random.u8(..3) == 0 {
                    data[row.offset as usize + cell.offset..][..cell.bytes.len()].fill(0xFF);
                }
            }
        }
        let changes =
            [("encoding", pick(random, &CODE_PAGES)), ("framing", pick(random, &FRAMINGS))];
        let target =
            sample.layout.with_options(&sample.layout.options().changed(changes).unwrap()).unwrap();
        let mut rewritten = Vec::new();
        Rewriter::new(&converter, &target).unwrap().rewrite(&data[..], &mut rewritten).unwrap();
        let comparer = Comparer::new(&converter, &target).unwrap();
        let comparison =
            comparer.compare(&data[..], &rewritten[..], |difference| panic!("{difference:?}"));
        assert!(comparison.unwrap().is_same());
    });
}
