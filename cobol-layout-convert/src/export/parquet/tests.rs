//! Our pages against the parquet crate's reader, and our bounds against its writer's, on random nested arrays.

use super::Compression;
use super::file::{ParquetFile, Rows};
use arrow_array::{
    ArrayRef, BinaryArray, Date32Array, Decimal128Array, Float64Array, Int32Array, Int64Array,
    ListArray, RecordBatch, StringArray, StructArray, TimestampMicrosecondArray,
};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::Field;
use bytes::Bytes;
use fastrand::Rng;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::{
    ArrowReaderOptions, ParquetRecordBatchReaderBuilder, RowSelection, RowSelector,
};
use parquet::basic::Encoding;
use parquet::file::metadata::PageIndexPolicy;
use parquet::file::properties::WriterProperties;
use std::sync::Arc;

/// The same `shape` gives the same type, whatever the `values`.
fn array(shape: &mut Rng, values: &mut Rng, rows: usize, depth: usize) -> ArrayRef {
    let nulls_in_eight = [0, 0, 1, 7, 8][shape.usize(..5)];
    let is_valid: Vec<bool> = (0..rows).map(|_| values.u8(..8) >= nulls_in_eight).collect();
    let nulls = Some(NullBuffer::from(is_valid.clone()));
    let field =
        |name: &str, of: &ArrayRef| Arc::new(Field::new(name, of.data_type().clone(), true));
    let (kind, bits) =
        (shape.usize(..if depth < 3 { 12 } else { 8 }), [1, 4, 13, 62][shape.usize(..4)]);
    if kind >= 10 {
        let lengths: Vec<usize> =
            is_valid.iter().map(|&is_valid| usize::from(is_valid) * values.usize(..4)).collect();
        let elements = array(shape, values, lengths.iter().sum(), depth + 1);
        let offsets = OffsetBuffer::from_lengths(lengths);
        return Arc::new(ListArray::new(field("element", &elements), offsets, elements, nulls));
    }
    if kind >= 8 {
        let members = ["A", "B"].map(|name| (name, array(shape, values, rows, depth + 1)));
        let fields = members.iter().map(|(name, member)| field(name, member)).collect();
        return Arc::new(StructArray::new(fields, members.map(|(_, member)| member).into(), nulls));
    }
    let numbers = is_valid
        .iter()
        .map(|is_valid| is_valid.then(|| values.i64(-1 << bits..1 << bits) >> values.u32(..bits)));
    // From nothing to far beyond the 64 bytes of a bound, with characters of one to three bytes.
    let text = |number: i64| format!("{number}é€").repeat(number.rem_euclid(13) as usize % 10);
    let (precision, scale) = ([1, 9, 18, 19, 31, 38][shape.usize(..6)], 0);
    match kind {
        0 => Arc::new(numbers.map(|number| Some(number? as i32)).collect::<Int32Array>()),
        1 => Arc::new(numbers.collect::<Int64Array>()),
        2 => Arc::new(numbers.map(|number| Some(number? as i32)).collect::<Date32Array>()),
        3 => Arc::new(numbers.collect::<TimestampMicrosecondArray>()),
        4 => Arc::new(numbers.map(|number| Some(number? as f64 / 8.0)).collect::<Float64Array>()),
        5 => Arc::new(numbers.map(|number| number.map(text)).collect::<StringArray>()),
        6 => {
            let bytes =
                |number: i64| number.to_le_bytes()[..number.rem_euclid(9) as usize].to_vec();
            Arc::new(numbers.map(|number| number.map(bytes)).collect::<BinaryArray>())
        }
        _ => {
            let units = |number: i64| i128::from(number).pow(2) * i128::from(number.signum());
            let within = |number| units(number) % 10i128.pow(precision.into());
            let decimals: Decimal128Array = numbers.map(|number| number.map(within)).collect();
            Arc::new(decimals.with_precision_and_scale(precision, scale).unwrap())
        }
    }
}

fn our_file(batches: &[RecordBatch], compression: Compression) -> Bytes {
    let mut file =
        ParquetFile::new(Vec::new(), batches[0].schema(), compression, usize::MAX).unwrap();
    for batch in batches {
        file.write(Rows::Few(batch.clone())).unwrap();
    }
    file.finish().unwrap().into()
}

fn reader(file: &Bytes) -> ParquetRecordBatchReaderBuilder<Bytes> {
    let options = ArrowReaderOptions::new().with_page_index_policy(PageIndexPolicy::Required);
    let reader = ParquetRecordBatchReaderBuilder::try_new_with_options(file.clone(), options);
    reader.unwrap().with_batch_size(usize::MAX)
}

/// All the rows come back, and so do the last few if the reader passes over the pages before them.
fn assert_reads_back(file: &Bytes, batches: &[RecordBatch]) {
    let all = arrow_select::concat::concat_batches(&batches[0].schema(), batches).unwrap();
    assert!(reader(file).build().unwrap().next().unwrap().unwrap() == all);
    let kept = all.num_rows().div_ceil(10);
    let skipped = all.num_rows() - kept;
    let selection = RowSelection::from(vec![RowSelector::skip(skipped), RowSelector::select(kept)]);
    let last = reader(file).with_row_selection(selection).build().unwrap().next().unwrap().unwrap();
    assert!(last == all.slice(skipped, kept));
}

fn assert_same_bounds(file: &Bytes, batches: &[RecordBatch]) {
    let whole_bounds = WriterProperties::builder().set_statistics_truncate_length(None).build();
    let mut writer =
        ArrowWriter::try_new(Vec::new(), batches[0].schema(), Some(whole_bounds)).unwrap();
    for batch in batches {
        writer.write(batch).unwrap();
    }
    let (ours, theirs) = (reader(file), writer.close().unwrap());
    for (ours, theirs) in
        ours.metadata().row_group(0).columns().iter().zip(theirs.row_group(0).columns())
    {
        assert_eq!(ours.num_values(), theirs.num_values());
        let (ours, theirs) = (ours.statistics().unwrap(), theirs.statistics().unwrap());
        assert_eq!(ours.null_count_opt(), theirs.null_count_opt());
        if let parquet::file::statistics::Statistics::Double(ours) = ours {
            let float = |bytes: &[u8]| f64::from_le_bytes(bytes.try_into().unwrap());
            assert_eq!(ours.min_opt().copied(), theirs.min_bytes_opt().map(float));
            assert_eq!(ours.max_opt().copied(), theirs.max_bytes_opt().map(float));
            continue;
        }
        let (least, greatest) = (ours.min_bytes_opt(), ours.max_bytes_opt());
        assert!(least <= theirs.min_bytes_opt() && greatest >= theirs.max_bytes_opt());
        if least.is_some() {
            assert_eq!(ours.min_is_exact(), least == theirs.min_bytes_opt());
            assert_eq!(ours.max_is_exact(), greatest == theirs.max_bytes_opt());
        }
        for cut in [least, greatest].into_iter().flatten().filter(|bound| bound.len() > 16) {
            assert!(cut.len() <= 64 && str::from_utf8(cut).is_ok());
        }
    }
}

#[test]
fn random_nested_arrays_come_back_with_their_bounds() {
    for seed in 0..120 {
        let mut values = Rng::with_seed(seed);
        // One in twenty is long enough for several pages.
        let most_rows = if seed % 20 == 0 { 12_000 } else { 1 << (seed % 10) };
        let batch = |_| {
            let (mut shape, rows) =
                (Rng::with_seed(!seed), values.usize(most_rows / 2..=most_rows).max(1));
            let columns =
                ["X", "Y", "Z"].map(|name| (name, array(&mut shape, &mut values, rows, 0), true));
            RecordBatch::try_from_iter_with_nullable(columns).unwrap()
        };
        let batches: Vec<RecordBatch> = (0..4).map(batch).collect();
        let compressions = [
            Compression::Snappy,
            Compression::None,
            #[cfg(feature = "zstd")]
            Compression::Zstd,
        ];
        let file = our_file(&batches, compressions[seed as usize % compressions.len()]);
        assert_reads_back(&file, &batches);
        assert_same_bounds(&file, &batches);
    }
}

#[test]
fn a_dictionary_that_overflows_or_fills_up_gives_way_to_other_pages() {
    let batch = |numbers: Vec<i32>| {
        let texts =
            StringArray::from_iter_values(numbers.iter().map(|number| format!("{number:70}")));
        let columns: [(&str, ArrayRef, bool); 2] =
            [("N", Arc::new(Int32Array::from(numbers)), true), ("T", Arc::new(texts), true)];
        RecordBatch::try_from_iter_with_nullable(columns).unwrap()
    };
    let batches =
        [vec![7; 2000], (0..17_000).collect(), (-60_000..0).collect(), vec![7; 10]].map(batch);
    let file = our_file(&batches, Compression::Snappy);
    assert_reads_back(&file, &batches);
    assert_same_bounds(&file, &batches);
    for column in reader(&file).metadata().row_group(0).columns() {
        let of_data_pages = column.page_encoding_stats_mask().unwrap();
        assert!(of_data_pages.is_set(Encoding::RLE_DICTIONARY));
    }
}

#[test]
fn each_page_has_the_bounds_of_its_own_values() {
    use parquet::file::page_index::column_index::ColumnIndexMetaData::{BYTE_ARRAY, INT64};
    let batch = |pair: [Option<i64>; 2]| {
        let numbers: Int64Array = pair.into_iter().cycle().take(20_000).collect();
        let texts: StringArray =
            numbers.iter().map(|number| Some(format!("K{}", number?))).collect();
        let columns: [(&str, ArrayRef, bool); 2] =
            [("N", Arc::new(numbers), true), ("T", Arc::new(texts), true)];
        RecordBatch::try_from_iter_with_nullable(columns).unwrap()
    };
    let pages = [[Some(5), Some(2)], [None, None], [Some(7), None]].map(batch);
    let reader = reader(&our_file(&pages, Compression::Snappy));
    let index = reader.metadata().page_index_for_row_group(0);
    let (Some(INT64(numbers)), Some(BYTE_ARRAY(texts))) =
        (index.column_index(0), index.column_index(1))
    else {
        panic!("there is no page index");
    };
    assert!(numbers.min_values_iter().eq([Some(&2), None, Some(&7)]));
    assert!(numbers.max_values_iter().eq([Some(&5), None, Some(&7)]));
    assert!(texts.min_values_iter().eq([Some(&b"K2"[..]), None, Some(b"K7")]));
    assert!(texts.max_values_iter().eq([Some(&b"K5"[..]), None, Some(b"K7")]));
    assert_eq!([0, 1, 2].map(|page| texts.null_count(page)), [0, 20_000, 10_000].map(Some));
    // The format lets plain pages follow those of a dictionary, and not stand between them.
    for column in reader.metadata().row_group(0).columns() {
        assert!(!column.page_encoding_stats_mask().unwrap().is_set(Encoding::PLAIN));
    }
}
