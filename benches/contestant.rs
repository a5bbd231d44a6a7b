//! Our side of the races in `reproduce.py` that the command does not run.

use cobol_layout::{Reader, Record, RecordOf, Writer};
use cobol_layout_benches::{
    CHUNK, Workload, mixed::TxnRecord, packed::LedgerRecord, sum_by_columns, sum_in_memory,
};
use cobol_layout_convert::arrow::ReaderBuilder;
use cobol_layout_convert::arrow::arrow_array::ArrayRef;
use cobol_layout_convert::arrow::arrow_array::cast::AsArray;
use cobol_layout_convert::arrow::arrow_array::types::{Decimal128Type, Int32Type, Int64Type};
use cobol_layout_convert::arrow::arrow_schema::DataType;
use cobol_layout_convert::{Converter, Layout, Options};
use std::fs::File;
use std::hint::black_box;
use std::io::Read;
use std::time::Instant;

type RunResult = Result<(), Box<dyn std::error::Error>>;

/// The generator repeats this many records.
const POOL: usize = 50_000;

fn main() -> RunResult {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match *arguments.iter().map(String::as_str).collect::<Vec<_>>() {
        [race @ ("arrow" | "arrow-sum" | "json"), copybook, data] => convert(race, copybook, data),
        [race, "mixed", ref files @ ..] => accessors::<TxnRecord>(race, files),
        [race, "packed", ref files @ ..] => accessors::<LedgerRecord>(race, files),
        _ => Err("see reproduce.py for the arguments".into()),
    }
}

fn accessors<W>(race: &str, files: &[&str]) -> RunResult
where
    W: Workload + RecordOf<W> + for<'a> Record<View<'a> = &'a W, Owned = W> + 'static,
{
    match (race, files) {
        ("sum", [data]) => {
            let (mut reader, mut totals) =
                (Reader::<_, W>::new(File::open(data)?), W::Totals::default());
            while let Some(record) = reader.next_record()? {
                record.add_to(&mut totals)?;
            }
            println!("{}", W::grand_total(&totals).ok_or("overflow")?);
        }
        ("columns", [data]) => {
            let (mut file, mut totals, mut bytes) =
                (File::open(data)?, W::Totals::default(), Vec::new());
            while (&mut file).take((4 * CHUNK * W::LEN) as u64).read_to_end(&mut bytes)? > 0 {
                W::add_columns(W::slice_from_bytes(&bytes)?, &mut totals)?;
                bytes.clear();
            }
            println!("{}", W::grand_total(&totals).ok_or("overflow")?);
        }
        ("write", [data, count, output]) => {
            let pool = Reader::<_, W>::new(File::open(data)?)
                .take(POOL)
                .map(|record| record?.values())
                .collect::<Result<Vec<_>, _>>()?;
            let (mut writer, mut record) = (Writer::<_, W>::new(File::create(output)?), W::new());
            for values in pool.iter().cycle().take(count.parse()?) {
                record.store(values);
                writer.write(&record)?;
            }
            writer.finish()?;
        }
        ("memory" | "columns-in-memory", [data]) => {
            let sum = if race == "memory" { sum_in_memory::<W> } else { sum_by_columns::<W> };
            let file = std::fs::read(data)?;
            let mut copy = file.clone();
            let start = Instant::now();
            let total = sum(black_box(&file))?.ok_or("overflow")?;
            let summed = start.elapsed();
            black_box(&mut copy).copy_from_slice(&file);
            println!(
                "{total} {} {}",
                summed.as_secs_f64(),
                (start.elapsed() - summed).as_secs_f64()
            );
        }
        _ => return Err("no such race".into()),
    }
    Ok(())
}

/// `arrow-sum` is not timed: it shows that the batches hold the right numbers.
fn convert(race: &str, copybook: &str, data: &str) -> RunResult {
    let (converter, file) =
        (Converter::new(&Layout::from_file(copybook, &Options::default())?), File::open(data)?);
    let mut result = 0;
    if race == "json" {
        result = converter.to_json_lines(file, std::io::sink())?.records.into();
    } else {
        for batch in ReaderBuilder::new(converter).build(file)? {
            let batch = black_box(batch?);
            result += if race == "arrow" {
                batch.num_rows() as i128
            } else {
                batch.columns().iter().map(millionths).sum()
            };
        }
    }
    println!("{result}");
    Ok(())
}

fn millionths(column: &ArrayRef) -> i128 {
    match *column.data_type() {
        DataType::Int32 => {
            column.as_primitive::<Int32Type>().iter().flatten().map(i128::from).sum::<i128>()
                * 1_000_000
        }
        DataType::Int64 => {
            column.as_primitive::<Int64Type>().iter().flatten().map(i128::from).sum::<i128>()
                * 1_000_000
        }
        DataType::Decimal128(_, scale) => {
            column.as_primitive::<Decimal128Type>().iter().flatten().sum::<i128>()
                * 10i128.pow(6 - scale as u32)
        }
        _ => 0,
    }
}
