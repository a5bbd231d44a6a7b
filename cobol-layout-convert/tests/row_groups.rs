//! Files that are too long for one row group of Parquet, or for one slice of it.

use cobol_layout_convert::{Converter, Import, Layout, OnInvalid, Options};
use parquet::file::reader::{FileReader, SerializedFileReader};
use std::io::Write;

const FAMILIES: usize = 45_000;

fn converter() -> Converter {
    let mut options = Options::default();
    options.set("encoding", "ascii").unwrap();
    for rule in ["KIND = 'H' THEN HEAD", "KIND = 'D' THEN PART"] {
        options.set("when", rule).unwrap();
    }
    let copybook =
        "01 HEAD. 05 KIND PIC X. 05 N PIC 9(5). 01 PART. 05 SORT-OF PIC X. 05 M PIC 9(5).";
    Converter::new(&Layout::from_text(copybook, &options).unwrap())
}

/// Three records each, so that neither a slice nor a row group ends with a family by chance.
fn families() -> Vec<u8> {
    (0..FAMILIES)
        .flat_map(|number| format!("H{number:05}D00001D{number:05}").into_bytes())
        .collect()
}

fn to_parquet(converter: &Converter, data: &[u8]) -> Vec<u8> {
    let mut parquet = Vec::new();
    converter.to_parquet(data, &mut parquet).unwrap();
    parquet
}

fn records_of(converter: &Converter, parquet: &[u8]) -> Vec<u8> {
    let (mut file, mut records) = (tempfile::tempfile().unwrap(), Vec::new());
    file.write_all(parquet).unwrap();
    assert_eq!(SerializedFileReader::new(file.try_clone().unwrap()).unwrap().num_row_groups(), 2);
    Import::new(converter, &mut records).parquet(file).unwrap();
    records
}

#[test]
fn families_stay_whole_and_the_file_is_the_same_on_any_threads() {
    let (converter, data) = (converter().nest(["PART OF HEAD"]), families());
    let parquet = to_parquet(&converter, &data);
    assert!(parquet == to_parquet(&converter.clone().threads(3), &data));
    assert!(records_of(&converter, &parquet) == data);
}

#[test]
fn a_bad_record_in_a_later_slice_is_skipped_or_ends_the_job() {
    let mut data = families();
    for record in [20_000, 30_000] {
        data[6 * record + 3] = b'?';
    }
    let error = converter().to_parquet(&data[..], Vec::new()).unwrap_err().to_string();
    assert!(error.contains("record 20001"), "{error}");

    let parquet = to_parquet(&converter().on_invalid(OnInvalid::Skip), &data);
    let sound: Vec<u8> =
        data.chunks(6).filter(|record| record[3] != b'?').flatten().copied().collect();
    assert!(records_of(&converter(), &parquet) == sound);
}

#[test]
fn long_records_get_a_dictionary_only_for_what_repeats() {
    let mut options = Options::default();
    options.set("encoding", "ascii").unwrap();
    let layout = Layout::from_text("01 R. 05 N PIC 9(5). 05 NOTE PIC X(1995).", &options).unwrap();
    let data: String = (0..2000).map(|number| format!("{number:05}{:1995}", "PAID")).collect();
    let parquet = bytes::Bytes::from(to_parquet(&Converter::new(&layout), data.as_bytes()));
    let reader = SerializedFileReader::new(parquet).unwrap();
    let columns = reader.metadata().row_group(0).columns().iter();
    assert!(columns.map(|column| column.dictionary_page_offset().is_some()).eq([false, true]));
}
