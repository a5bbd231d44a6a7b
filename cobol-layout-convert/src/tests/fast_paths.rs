//! Every instruction set against the nodes' own codecs, on valid and invalid bytes.

use crate::{Converter, Layout, OnInvalid, Options, Value, json};
use cobol_layout_columns::internal::{BLOCK, Isa};
use fastrand::Rng;

const ROWS: usize = 2 * BLOCK + 8;

/// A field of each length that a quick path takes, and some beyond.
fn layout(settings: &[(&str, &str)]) -> Layout {
    let mut clauses: Vec<String> = [1, 2, 15, 16, 17, 31, 32, 33, 63, 64, 65, 130]
        .iter()
        .map(|len| format!("X({len})"))
        .collect();
    for (digits, sign) in (1..=18usize).flat_map(|digits| [(digits, "S"), (digits, "")]) {
        let places = if sign.is_empty() { digits % 3 } else { digits - digits % 4 }.min(digits);
        let picture = format!("{sign}{}V{}", "9".repeat(digits - places), "9".repeat(places));
        clauses
            .extend(["", "COMP-3", "COMP-5", "COMP-6"].map(|usage| format!("{picture} {usage}")));
    }
    clauses.extend(
        ["S9(20)V99 COMP-3", "9(31)", "S999 SIGN LEADING SEPARATE", "-ZZ9.99", "SV9(20)", "99PP"]
            .map(String::from),
    );
    let items: String = clauses
        .iter()
        .enumerate()
        .map(|(number, clauses)| {
            format!("05 F{}-{number} PIC {clauses}.\n", "F".repeat(number % 40))
        })
        .collect();
    let mut options = Options::default();
    for (name, value) in settings.iter() {
        _ = options.set(name, value).unwrap();
    }
    Layout::from_text(&format!("01 R.\n{items}"), &options).unwrap()
}

/// The first block of records is valid, so that whole blocks take the quick paths. Later ones have stray bytes.
fn records(layout: &Layout, random: &mut Rng) -> Vec<u8> {
    let schema = layout.catalog().records[0];
    let mut data = vec![0; ROWS * schema.max_len()];
    for (row, record) in data.chunks_mut(schema.max_len()).enumerate() {
        for node in &schema.nodes[1..] {
            let field = &mut record[node.offset as usize..][..node.len as usize];
            match node.format {
                cobol_layout_runtime::internal::Format::Text(text) => {
                    text.set(
                        field,
                        &(0..random.usize(..=field.len()))
                            .map(|_| random.char(' '..='~'))
                            .collect::<String>(),
                    );
                }
                format => {
                    let scale = format.fixed_point().unwrap().digits().scale.into();
                    format.set_number(
                        field,
                        cobol_layout_runtime::internal::Number::new(
                            random.i128(..) >> random.u32(60..128),
                            scale,
                        ),
                    );
                }
            }
            if row >= BLOCK && random.u8(..8) == 0 {
                let at = [0, field.len() - 1, random.usize(..field.len())][random.usize(..3)];
                field[at] = [0, random.u8(..), field[at] ^ 1 << random.u8(..8)][random.usize(..3)];
            }
        }
    }
    data
}

fn for_each_path(check: impl Fn(&Converter, &[u8], &[Vec<(String, Value)>])) {
    for encoding in ["cp037", "cp1047", "ascii", "latin1", "utf-8"] {
        let layout = layout(&[("dialect", "gnucobol"), ("encoding", encoding)]);
        let (converter, data) = (
            Converter::new(&layout).on_invalid(OnInvalid::Null),
            records(&layout, &mut Rng::with_seed(7)),
        );
        let values = |row: crate::Row| {
            row.cells
                .into_iter()
                .map(|cell| (cell.path, cell.value.unwrap_or(Value::Null)))
                .collect()
        };
        let expected: Vec<_> =
            converter.rows(&data[..]).unwrap().map(|row| values(row.unwrap())).collect();
        for isa in Isa::available() {
            check(&Converter { isa, ..converter.clone() }, &data, &expected);
        }
    }
}

#[test]
fn json_and_check_agree_with_the_codecs() {
    for_each_path(|converter, data, expected| {
        let mut printed = Vec::new();
        let summary = converter.to_json_lines(data, &mut printed).unwrap();
        let member = |(key, value): &(String, Value)| match value {
            Value::Text(text) => format!("\"{key}\":{}", json::quoted(text)),
            other => format!("\"{key}\":{other}"),
        };
        let lines: Vec<String> = expected
            .iter()
            .map(|row| format!("{{{}}}", row.iter().map(member).collect::<Vec<_>>().join(",")))
            .collect();
        assert!(String::from_utf8(printed).unwrap().lines().eq(&lines), "{:?}", converter.isa);
        assert!(summary.nulled_values > 100);
        assert_eq!(
            converter.check(data).unwrap().faults().iter().map(|count| count.times).sum::<u64>(),
            summary.nulled_values
        );
    });
}

#[test]
fn check_finds_one_stray_byte_anywhere() {
    let copybook = "01 R. 05 A PIC X(60). 05 B PIC S9(4) COMP-3. 05 PIC X. 05 C PIC 9(3) COMP-3. 05 D PIC S999. \
                    05 E PIC 99 COMP.";
    for encoding in ["cp037", "ascii", "utf-8"] {
        let mut options = Options::default();
        options.set("encoding", encoding).unwrap().set("source_format", "free").unwrap();
        let layout = Layout::from_text(copybook, &options).unwrap();
        let (schema, mut data, mut expected) = (layout.catalog().records[0], Vec::new(), 0);
        for (at, byte) in (0..schema.max_len()).flat_map(|at| (0..=255).map(move |byte| (at, byte)))
        {
            let mut record = schema.initial_record.to_vec();
            record[at] = byte;
            let is_unsound = |node: &&cobol_layout_runtime::internal::Node| {
                let field = &record[node.offset as usize..][..node.len as usize];
                node.format.validate(field).is_err()
                    || matches!(
                        node.format.read(field),
                        Ok(cobol_layout_runtime::internal::Value::Text(text)) if !text.is_valid()
                    )
            };
            expected += schema.nodes[1..]
                .iter()
                .filter(|node| !node.key.is_empty())
                .filter(is_unsound)
                .count() as u64;
            data.extend(record);
        }
        for isa in Isa::available() {
            let summary = Converter { isa, ..Converter::new(&layout) }.check(&data[..]).unwrap();
            let found =
                summary.faults().into_iter().chain(summary.notes()).map(|count| count.times);
            assert_eq!(found.sum::<u64>(), expected, "{encoding} under {isa:?}");
        }
    }
}

#[test]
fn encoding_gives_back_valid_records() {
    let layout = layout(&[("dialect", "gnucobol"), ("encoding", "cp037")]);
    let (converter, mut json, mut encoded) = (Converter::new(&layout), Vec::new(), Vec::new());
    let data = &records(&layout, &mut Rng::with_seed(9))[..64 * layout.record_len()];
    converter
        .to_json_lines(data, &mut json)
        .and_then(|_| converter.encode(&json[..], &mut encoded))
        .unwrap();
    assert!(encoded == data);
}

#[cfg(feature = "arrow")]
#[test]
fn arrow_agrees_with_the_codecs() {
    use arrow_array::cast::AsArray;
    use arrow_array::types::{Decimal128Type, Int32Type, Int64Type};
    use arrow_schema::DataType;

    for_each_path(|converter, data, expected| {
        let batch = crate::arrow::ReaderBuilder::new(converter.clone())
            .build(data)
            .unwrap()
            .next()
            .unwrap()
            .unwrap();
        for (index, column) in batch.columns().iter().enumerate() {
            let value = |row: usize| match *column.data_type() {
                _ if column.is_null(row) => Value::Null,
                DataType::Int32 => Value::Decimal {
                    scaled: column.as_primitive::<Int32Type>().value(row).into(),
                    scale: 0,
                },
                DataType::Int64 => Value::Decimal {
                    scaled: column.as_primitive::<Int64Type>().value(row).into(),
                    scale: 0,
                },
                DataType::Decimal128(_, scale) => Value::Decimal {
                    scaled: column.as_primitive::<Decimal128Type>().value(row),
                    scale: scale as u32,
                },
                _ => Value::Text(column.as_string::<i32>().value(row).to_owned()),
            };
            assert!(
                (0..ROWS).all(|row| value(row) == expected[row][index].1),
                "{} under {:?}",
                expected[0][index].0,
                converter.isa
            );
        }
    });
}

#[test]
fn rewriting_keeps_each_value_and_blanks_each_fault() {
    let source = layout(&[("dialect", "gnucobol"), ("encoding", "cp037"), ("trunc", "bin")]);
    let target = layout(&[
        ("dialect", "gnucobol"),
        ("encoding", "latin1"),
        ("trunc", "bin"),
        ("sign", "ascii"),
    ]);
    let (data, reader) = (records(&source, &mut Rng::with_seed(7)), |layout| {
        Converter::new(layout).on_invalid(OnInvalid::Null).nulls(crate::Nulls::Blank)
    });
    let mut expected = Vec::new();
    reader(&source).to_json_lines(&data[..], &mut expected).unwrap();
    for isa in Isa::available() {
        let (converter, mut rewritten, mut found) =
            (Converter { isa, ..reader(&source) }, Vec::new(), Vec::new());
        let summary = crate::Rewriter::new(&converter, &target)
            .unwrap()
            .rewrite(&data[..], &mut rewritten)
            .unwrap();
        assert!(summary.nulled_values > 100);
        Converter::new(&target).to_json_lines(&rewritten[..], &mut found).unwrap();
        assert!(found == expected, "{isa:?}");
    }
}
