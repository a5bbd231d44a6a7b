//! Telling which columns gain from a dictionary. One that fills up is work thrown away.

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;
use std::collections::HashMap;

/// The most values of a column that are looked at, and the fewest that tell anything.
const SAMPLE: std::ops::Range<usize> = 256..1024;

/// With more distinct values than this, a dictionary leaves the cache, and takes longer than compressing them.
const MOST_DISTINCT: usize = 12_000;

/// For each of Parquet's columns, whether it seems to have few distinct values.
pub(super) fn repeats_by_column(batches: &[RecordBatch]) -> Vec<bool> {
    let mut columns: Vec<Vec<&dyn Array>> = Vec::new();
    for batch in batches {
        let mut leaves = Vec::new();
        for array in batch.columns() {
            add_leaves(array, &mut leaves);
        }
        columns.resize_with(leaves.len(), Vec::new);
        for (column, leaf) in columns.iter_mut().zip(leaves) {
            column.push(leaf);
        }
    }
    columns.iter().map(|arrays| repeats(arrays)).collect()
}

fn add_leaves<'a>(array: &'a dyn Array, leaves: &mut Vec<&'a dyn Array>) {
    match array.data_type() {
        DataType::Struct(_) => {
            for member in array.as_struct().columns() {
                add_leaves(member, leaves);
            }
        }
        DataType::List(_) => add_leaves(array.as_list::<i32>().values(), leaves),
        _ => leaves.push(array),
    }
}

fn repeats(arrays: &[&dyn Array]) -> bool {
    let all_data: Vec<_> = arrays.iter().map(|array| array.to_data()).collect();
    let (mut times_seen, mut count) = (HashMap::<&[u8], usize>::new(), 0);
    for (array, data) in arrays.iter().zip(&all_data) {
        for row in (0..array.len()).filter(|&row| array.is_valid(row)).take(SAMPLE.end - count) {
            let value = match (array.data_type(), array.data_type().primitive_width()) {
                (DataType::Utf8, _) => array.as_string::<i32>().value(row).as_bytes(),
                (DataType::Binary, _) => array.as_binary::<i32>().value(row),
                (_, Some(width)) => &data.buffers()[0][(data.offset() + row) * width..][..width],
                _ => return true,
            };
            *times_seen.entry(value).or_default() += 1;
            count += 1;
        }
    }
    // Chao's estimate of how many the sample has missed. Unlike a count of repeats, it is not misled by one common
    // value, such as zero among amounts.
    let [once, twice] =
        [1, 2].map(|times| times_seen.values().filter(|&&seen| seen == times).count());
    let unseen = once * once.saturating_sub(1) / (2 * (twice + 1));
    count < SAMPLE.start || times_seen.len() + unseen <= MOST_DISTINCT
}
