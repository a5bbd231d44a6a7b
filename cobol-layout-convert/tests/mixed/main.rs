//! Random layouts that mix rules, amendments, tables, framings and code pages. Every path is held to one model.
//!
//! A new feature goes into `item` or `sample` if it describes a file, and into a test here if it is a job setting.

mod defaults;
mod item;
mod proof;
mod sample;
mod tables;
mod value;

use cobol_layout_convert::arrow::ReaderBuilder;
use cobol_layout_convert::{
    Controls, Converter, Export, Import, OnInvalid, OutputFormat, RejectLimit, Rewriter, diff,
};
use item::pick;
use sample::{CODE_PAGES, FRAMINGS, Sample, for_samples, layout_of, sample_count};
use value::{Members, Value, json_lines, list_fields, selected};

fn to_json(converter: &Converter, data: &[u8]) -> String {
    let mut json = Vec::new();
    converter.to_json_lines(data, &mut json).unwrap();
    String::from_utf8(json).unwrap()
}

#[test]
fn every_output_format_comes_back_as_the_same_records() {
    for_samples(|sample, random| {
        let (converter, data) = (sample.converter().threads(random.usize(1..3)), &sample.data[..]);
        let json = to_json(&converter, data);
        assert_eq!(json, json_lines(&sample.records));

        let (mut csv, mut parquet) = (Vec::new(), tempfile::tempfile().unwrap());
        converter.to_csv(data, &mut csv).unwrap();
        converter.to_parquet(data, &mut parquet).unwrap();
        let array =
            format!("[{}]", json.trim_end().replace('\n', ",\n").replace("{\"T", "{\n  \"T"));
        let batches = ReaderBuilder::new(converter.clone()).with_batch_size(7).build(data).unwrap();
        let mut outputs = [const { Vec::new() }; 4];
        Import::new(&converter, &mut outputs[0]).csv(&csv[..]).unwrap();
        Import::new(&converter, &mut outputs[1]).json(array.as_bytes()).unwrap();
        Import::new(&converter, &mut outputs[2]).arrow(batches).unwrap();
        Import::new(&converter, &mut outputs[3]).parquet(parquet).unwrap();
        assert_eq!(outputs.map(|output| output == data), [true; 4]);
    });
}

#[test]
fn a_rehosted_file_has_the_same_values_and_comes_back_whole() {
    for_samples(|sample @ Sample { layout, records, data, .. }, random| {
        let changes = [
            ("dialect", pick(random, &["gnucobol", "micro-focus", "ibm-i", "ibm-windows"])),
            ("framing", pick(random, &FRAMINGS)),
            ("encoding", pick(random, &CODE_PAGES)),
        ];
        let target = sample.rehosted(&changes);
        let (mut there, mut back) = (Vec::new(), Vec::new());
        Rewriter::new(&Converter::new(layout), &target)
            .unwrap()
            .rewrite(&data[..], &mut there)
            .unwrap();
        assert_eq!(to_json(&Converter::new(&target), &there), json_lines(records));
        Rewriter::new(&Converter::new(&target), layout)
            .unwrap()
            .rewrite(&there[..], &mut back)
            .unwrap();
        assert_eq!(&back, data);
    });
}

#[test]
fn where_and_select_give_what_filtering_afterwards_does() {
    for_samples(|sample, random| {
        let least = random.i64(-900..900);
        let condition = format!("NOT FIRST AND NOT (T0-AMOUNT < {least})");
        let is_kept = |record: &&Members| match &record[1] {
            (name, Value::Number { scaled, .. }) if name == "T0-AMOUNT" => *scaled >= least * 100,
            // A field that a record lacks passes no relation.
            _ => true,
        };
        let kept: Vec<&Members> = sample.records.iter().skip(1).filter(is_kept).collect();
        let converter = sample.converter().filter(condition);
        assert_eq!(to_json(&converter, &sample.data), json_lines(kept.clone()));

        let mut rewritten = Vec::new();
        Rewriter::new(&converter, &sample.layout)
            .unwrap()
            .rewrite(&sample.data[..], &mut rewritten)
            .unwrap();
        assert_eq!(to_json(&sample.converter(), &rewritten), json_lines(kept.clone()));

        let mut names = Vec::new();
        list_fields(&sample.records[0], &mut names);
        random.shuffle(&mut names);
        names.truncate(3);
        let parts: Vec<Members> = kept.iter().map(|record| selected(record, &names)).collect();
        assert_eq!(
            to_json(&converter.select(&names), &sample.data),
            json_lines(&parts),
            "{names:?}"
        );
    });
}

#[test]
fn check_convert_and_the_rejects_agree_on_a_damaged_file() {
    let mut rejected_in_all = 0;
    for_samples(|sample, random| {
        let (converter, mut damaged) = (sample.converter(), sample.data.clone());
        let is_by_type = sample.settings.iter().any(|(_, value)| value == "by-type");
        for row in converter.rows(&sample.data[..]).unwrap().map(Result::unwrap) {
            // A damaged type or count would lose the place of the next record, where nothing else gives its length.
            let cell = &row.cells[random.usize(1..row.cells.len())];
            let gives_length =
                cell.path.ends_with("-N") || (is_by_type && cell.path.ends_with("-K"));
            if random.u8(..4) == 0 && !gives_length && !cell.bytes.is_empty() {
                damaged[row.offset as usize + cell.offset + random.usize(..cell.bytes.len())] =
                    random.u8(..);
            }
        }
        let rows =
            |data: &[u8]| converter.rows(data).unwrap().map(Result::unwrap).collect::<Vec<_>>();
        let (good, bad): (Vec<_>, Vec<_>) = rows(&damaged)
            .into_iter()
            .partition(|row| row.cells.iter().all(|cell| cell.value.is_ok()));
        assert_eq!(converter.check(&damaged[..]).unwrap().bad_records, bad.len() as u64);
        rejected_in_all += bad.len();

        let skipping = converter
            .clone()
            .on_invalid(OnInvalid::Skip)
            .max_rejects(RejectLimit::Count(20))
            .controls(Controls::Keep);
        for format in [OutputFormat::JsonLines, OutputFormat::Csv, OutputFormat::Parquet] {
            // A damaged text can have a NUL in it, which CSV refuses.
            let keeping = converter.clone().controls(Controls::Keep);
            let outcome = Export::new(&keeping, format, Vec::new()).add("", &damaged[..]).map(drop);
            assert_eq!(outcome.is_ok(), bad.is_empty(), "{outcome:?}");
            let mut rejects = Vec::new();
            let mut export = Export::new(&skipping, format, Vec::new()).rejects(&mut rejects);
            export.add("", &damaged[..]).unwrap();
            let (summary, _) = export.finish().unwrap();
            assert_eq!((summary.records, summary.bad_records), (20, bad.len() as u64));
            assert!(
                rows(&rejects).iter().map(|row| &row.bytes).eq(bad.iter().map(|row| &row.bytes))
            );
        }
        let all = to_json(&converter.clone().on_invalid(OnInvalid::Null), &damaged);
        let all: Vec<&str> = all.lines().collect();
        assert!(
            to_json(&skipping, &damaged)
                .lines()
                .eq(good.iter().map(|row| all[row.number as usize - 1]))
        );
    });
    assert!(rejected_in_all > sample_count() / 2, "{rejected_in_all}");
}

#[test]
fn what_diff_calls_the_same_reads_the_same() {
    const EDITS: [(&str, &str); 16] = [
        ("COMP-3", "PACKED-DECIMAL"),
        ("COMP-5", "COMP"),
        ("COMP.", "BINARY."),
        ("COMP-3", ""),
        ("PIC S9", "PIC 9"),
        ("PIC 9", "PIC S9"),
        (")V9", ")9V"),
        ("PIC X(", "PIC A("),
        ("OCCURS 0 TO", "OCCURS 1 TO"),
        ("= '0' THEN", "= '2' THEN"),
        ("= '1' THEN", ">= '0' THEN"),
        ("= '?'", "NOT = '?'"),
        ("DD.MM", "MM.DD"),
        ("cp875", "cp037"),
        ("cp037", "cp500"),
        ("cp273", "cp1141"),
    ];
    let (mut same, mut different) = (0_usize, 0);
    for_samples(|sample, _| {
        for (old, new) in EDITS {
            let (copybook, mut settings) =
                (sample.copybook.replacen(old, new, 1), sample.settings.clone());
            if let Some((_, value)) = settings.iter_mut().find(|(_, value)| value.contains(old)) {
                *value = value.replace(old, new);
            }
            let Ok(edited) = layout_of(&copybook, &settings) else { continue };
            if diff(&sample.layout, &edited).iter().all(|change| change.reads_same) {
                assert_eq!(
                    to_json(&Converter::new(&edited), &sample.data),
                    json_lines(&sample.records),
                    "{new}"
                );
                same += usize::from(
                    (copybook, settings) != (sample.copybook.clone(), sample.settings.clone()),
                );
            } else {
                different += 1;
            }
        }
    });
    assert!(same.min(different) > sample_count() / 2, "{same} and {different}");
}

#[test]
fn a_file_that_was_saved_as_utf8_reads_and_is_written_as_the_original() {
    for_samples(|sample, _| {
        let (converter, page) = (sample.converter(), sample.layout.catalog().encoding().page());
        let saved: String =
            sample.data.iter().map(|&byte| page.decode(byte).unwrap_or(byte.into())).collect();
        let saving = converter.clone().saved_as(cobol_layout_convert::SavedAs::Utf8).trust(["*"]);
        let json = to_json(&converter, &sample.data);
        assert_eq!(to_json(&saving, saved.as_bytes()), json);
        let mut written = Vec::new();
        saving.encode(json.as_bytes(), &mut written).unwrap();
        assert_eq!(written, saved.as_bytes());
    });
}

#[test]
fn records_in_a_column_give_the_rows_of_their_file_and_come_back() {
    use cobol_layout_convert::arrow::ColumnDecoder;
    use cobol_layout_convert::arrow::arrow_array::{BinaryArray, RecordBatchIterator};
    for_samples(|sample, random| {
        let converter = sample.converter();
        let records = converter.rows(&sample.data[..]).unwrap().map(|row| Some(row.unwrap().bytes));
        let mut values: Vec<_> = records.collect();
        let null = random.usize(..=values.len());
        values.insert(null, None);
        let column: BinaryArray = values.iter().map(Option::as_deref).collect();
        let rows = ColumnDecoder::new(&converter).unwrap().decode(&column).unwrap();

        let mut of_file = ReaderBuilder::new(converter.clone()).build(&sample.data[..]).unwrap();
        let (of_file, rest) = (of_file.next().unwrap().unwrap(), values.len() - 1 - null);
        assert_eq!(rows.slice(0, null).columns(), of_file.slice(0, null).columns());
        assert_eq!(rows.slice(null + 1, rest).columns(), of_file.slice(null, rest).columns());

        let schema = rows.schema();
        let (encoded, _) =
            converter.encode_column(RecordBatchIterator::new([Ok(rows)], schema)).unwrap();
        assert_eq!(encoded, column);
    });
}
