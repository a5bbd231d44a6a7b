//! The shape of Arrow batches. Their values are checked beside the vector code.

use arrow_cast::display::array_value_to_string;
use cobol_layout_convert::arrow::ReaderBuilder;
use cobol_layout_convert::{Converter, Framing, Layout, OnInvalid, Options};

const ORDER: &str = "01 R. 05 K PIC X. 05 N PIC 9. 05 T OCCURS 0 TO 2 DEPENDING ON N. 10 P PIC 9V9. 10 Q PIC X \
                     OCCURS 2. 05 E. 10 FILLER PIC X. 05 A PIC XX. 05 B REDEFINES A. 10 C PIC 9 OCCURS 2.";

fn converter(text: &str, rules: &[&str]) -> Converter {
    let mut options = Options::default();
    rules.iter().fold(options.set("encoding", "ascii").unwrap(), |options, rule| {
        options.set("when", rule).unwrap()
    });
    Converter::new(&Layout::from_text(text, &options).unwrap()).framing(Framing::Lines)
}

/// Each row as text, with an empty string for null; and then any error.
fn rows(builder: ReaderBuilder, data: &str) -> Vec<String> {
    let lines = |batch: arrow_array::RecordBatch| {
        let row = |row: usize| {
            batch
                .columns()
                .iter()
                .map(|column| array_value_to_string(column, row).unwrap())
                .collect::<Vec<_>>()
                .join("|")
        };
        (0..batch.num_rows()).map(row).collect()
    };
    builder
        .build(data.as_bytes())
        .unwrap()
        .flat_map(|batch| batch.map_or_else(|error| vec![error.to_string()], lines))
        .collect()
}

#[test]
fn groups_are_structs_and_tables_lists_and_unused_alternatives_null() {
    let (builder, data) =
        (ReaderBuilder::new(converter(ORDER, &["K=B:B"])), "A0 xy\nB212ab  cd 34\nB0 56\n");
    let expected = [
        "A|0|[]|xy|",
        "B|2|[{P: 1.2, Q: [a, b]}, {P: , Q: [c, d]}]||{C: [3, 4]}",
        "B|0|[]||{C: [5, 6]}",
    ];
    assert_eq!(rows(builder.clone(), data), expected);
    assert_eq!(rows(builder.clone().with_batch_size(1), data), expected);
    assert_eq!(rows(builder.clone().with_projection(vec![3, 0]), "A1!!ab xy\n"), ["xy|A"]);
    assert!(builder.with_projection(vec![5]).build(data.as_bytes()).is_err());
}

#[test]
fn types_hold_all_that_the_bytes_can() {
    let text = "01 R. 05 A PIC 9(9). 05 B PIC 9(9) COMP. 05 C PIC 9(18) COMP. 05 D PIC S9V9 COMP. 05 E PIC 99PP. \
                05 F PIC VPP9. 05 G COMP-1. 05 H PIC N.";
    let schema = ReaderBuilder::new(converter(text, &[])).build(&b""[..]).unwrap().schema();
    let types: Vec<String> =
        schema.fields().iter().map(|field| field.data_type().to_string()).collect();
    assert_eq!(
        types,
        [
            "Int32",
            "Int64",
            "Decimal128(20, 0)",
            "Decimal128(5, 1)",
            "Decimal128(4, 0)",
            "Decimal128(3, 3)",
            "Float64",
            "Utf8"
        ]
    );
}

#[test]
fn each_01_is_a_struct_column() {
    let converter =
        converter("01 H. 05 K PIC X. 05 Y PIC 99. 01 D. 05 K PIC X.", &["K=H:H", "K=D:D"]);
    assert_eq!(rows(ReaderBuilder::new(converter), "H98\nD\n"), ["{K: H, Y: 98}|", "|{K: D}"]);
}

#[test]
fn invalid_values_are_treated_as_in_the_other_formats() {
    let (converter, data) = (converter("01 R. 05 A PIC 9. 05 B PIC 9.", &[]), "12\n3!\n#!\n56\n");
    let stopped = rows(ReaderBuilder::new(converter.clone()), data);
    assert!(
        matches!(&stopped[..], [first, error] if first == "1|2" && error.contains("record 2, byte 4: B")),
        "{stopped:?}"
    );
    for (on_invalid, expected, nulled, skipped) in [
        (OnInvalid::Null, &["1|2", "3|", "|", "5|6"][..], 3, 0),
        (OnInvalid::Skip, &["1|2", "5|6"], 0, 2),
    ] {
        let builder = ReaderBuilder::new(converter.clone().on_invalid(on_invalid));
        assert_eq!(rows(builder.clone(), data), expected);
        let mut reader = builder.build(data.as_bytes()).unwrap();
        reader.by_ref().for_each(drop);
        assert_eq!(
            (reader.summary().nulled_values, reader.summary().bad_records),
            (nulled, skipped)
        );
    }
}

#[test]
fn a_batch_that_is_kept_is_not_overwritten() {
    let reader = ReaderBuilder::new(converter("01 R. 05 A PIC 9. 05 B PIC X.", &[]))
        .with_batch_size(1)
        .build(&b"1a\n2b\n3c\n"[..])
        .unwrap();
    let batches: Vec<_> = reader.map(Result::unwrap).collect();
    let cells: String = batches
        .iter()
        .flat_map(|batch| batch.columns())
        .map(|column| array_value_to_string(column, 0).unwrap())
        .collect();
    assert_eq!(cells, "1a2b3c");
}

#[test]
fn any_type_that_converts_exactly_is_encoded() {
    use arrow_array::{
        Array, ArrayRef, Float64Array, RecordBatch, RecordBatchIterator, StringArray,
    };
    use arrow_schema::DataType::{self, *};
    use std::sync::Arc;

    let converter = converter("01 R. 05 N PIC 9(17)V9.", &[]);
    let encode = |column: ArrayRef| {
        let (batch, mut data) = (RecordBatch::try_from_iter([("n", column)]).unwrap(), Vec::new());
        let batches = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
        let outcome = cobol_layout_convert::Import::new(&converter, &mut data).arrow(batches);
        outcome.map(|_| String::from_utf8(data).unwrap()).map_err(|error| error.to_string())
    };
    let numbers = StringArray::from(vec![Some("7"), Some("120"), None]);
    let dictionary = DataType::Dictionary(Box::new(Int8), Box::new(Utf8));
    for kind in [
        Int8,
        UInt16,
        Int32,
        UInt64,
        Float32,
        Float64,
        Decimal128(9, 4),
        Decimal256(50, 2),
        Utf8,
        LargeUtf8,
        Utf8View,
        dictionary,
    ] {
        let column = arrow_cast::cast(&numbers, &kind).unwrap().slice(1, 2);
        assert_eq!(encode(column), Ok(format!("{:018}\n{:18}\n", 1200, "")), "{kind}");
    }
    for (value, reason) in
        [(0.25, "dropped"), (-1.0, "negative"), (9007199254740992.0, "15 digits")]
    {
        let refusal = encode(Arc::new(Float64Array::from(vec![1.5, value]))).unwrap_err();
        assert!(refusal.starts_with("row 2: N") && refusal.contains(reason), "{refusal}");
    }
}

/// 1582-10-04 was followed by 1582-10-15, and the Julian 1000-01-01 is the Gregorian 1000-01-06.
#[test]
fn sparks_legacy_dates_are_read_as_spark_shows_them() {
    use cobol_layout_convert::arrow::{arrow_array as arrays, arrow_schema::Schema};
    let mut options = cobol_layout_convert::Options::default();
    options.set("encoding", "ascii").unwrap().set("field", "D: DATE YYYYMMDD").unwrap();
    let layout = cobol_layout_convert::Layout::from_text("01 R. 05 D PIC X(8).", &options).unwrap();
    let days: arrays::ArrayRef =
        std::sync::Arc::new(arrays::Date32Array::from(vec![-141_427, -141_428, -354_280]));
    let batch = arrays::RecordBatch::try_from_iter([("D", days)]).unwrap();
    let mark = std::collections::HashMap::from([(
        "org.apache.spark.legacyDateTime".to_owned(),
        String::new(),
    )]);
    let schema = Schema::new_with_metadata(batch.schema().fields().clone(), mark);
    let mut file = Vec::new();
    let import = cobol_layout_convert::Import::new(
        &cobol_layout_convert::Converter::new(&layout),
        &mut file,
    );
    import.arrow(arrays::RecordBatchIterator::new([Ok(batch)], schema.into())).unwrap();
    assert_eq!(file, b"158210151582100410000101");
}
