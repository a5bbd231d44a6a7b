//! The totals of several columns of the same records, in one pass over them.
//!
//! A single column needs a load for each record to fill a vector. Packed items that lie side by side, such as twelve
//! monthly amounts, fill one with a single load, so they are added up with a lane for each item.

use super::column::{Column, Sink, Total};
use crate::Error;
use crate::codec::{BLOCK, Format, Packed};
use crate::vector::{Isa, Kernels, Lanes, SLACK, Task};
use core::ops::Range;

/// Records are read once for each vector of columns. So many bytes, and the next as many, stay in the nearest cache.
const CACHED_BYTES: usize = 12 << 10;

#[allow(missing_docs, reason = "internal")]
impl Column<'_> {
    /// The columns are all of the same records.
    pub fn sum_each<const N: usize>(columns: &[Self; N], isa: Isa) -> Result<[i128; N], Error> {
        let (mut totals, mut units) = ([Total::default(); N], [0; N]);
        add_all(columns, &mut totals, isa)?;
        for ((units, total), column) in units.iter_mut().zip(totals).zip(columns) {
            *units = total.units(column.node)?;
        }
        Ok(units)
    }

    /// Whether `next` is stored in the same way, and starts where this ends.
    fn is_followed_by(&self, next: &Self) -> bool {
        next.offset == self.offset + self.node.len as usize
            && next.node.len == self.node.len
            && next.node.format == self.node.format
    }
}

/// Not generic, so that the vector code is compiled once, and here.
fn add_all(columns: &[Column<'_>], totals: &mut [Total], isa: Isa) -> Result<(), Error> {
    let count = columns.first().map_or(0, |column| column.count);
    // A block stays in the cache for all the columns.
    for first in (0..count).step_by(BLOCK) {
        let block = first..count.min(first + BLOCK);
        let mut totals = &mut *totals;
        for neighbours in columns.chunk_by(Column::is_followed_by) {
            let theirs;
            (theirs, totals) = totals.split_at_mut(neighbours.len());
            add_block(neighbours, theirs, block.clone(), isa)
                .map_err(|error| first_error(columns, block.clone(), isa).unwrap_or(error))?;
        }
    }
    Ok(())
}

fn add_block(
    neighbours: &[Column<'_>],
    totals: &mut [Total],
    block: Range<usize>,
    isa: Isa,
) -> Result<(), Error> {
    match (neighbours, &neighbours[0].node.format) {
        ([first, _, ..], Format::Packed(codec)) if codec.has_blocks(first.node.len as usize) => {
            isa.run(PackedNeighbours { codec: *codec, columns: neighbours, totals, block, isa })
        }
        _ => add_apart(neighbours, totals, block, isa),
    }
}

#[inline(never)]
fn add_apart(
    columns: &[Column<'_>],
    totals: &mut [Total],
    indexes: Range<usize>,
    isa: Isa,
) -> Result<(), Error> {
    let mut pairs = columns.iter().zip(totals);
    pairs.try_for_each(|(column, total)| column.add_to(total, indexes.clone(), isa))
}

/// The column that failed first may have done so in a later record than another would.
#[cold]
fn first_error(columns: &[Column<'_>], block: Range<usize>, isa: Isa) -> Option<Error> {
    columns
        .iter()
        .filter_map(|column| column.add_to(&mut Total::default(), block.clone(), isa).err())
        .min_by_key(Error::record)
}

/// A block of the records of packed columns, each of which starts where the one before ends.
struct PackedNeighbours<'a> {
    codec: Packed,
    columns: &'a [Column<'a>],
    totals: &'a mut [Total],
    block: Range<usize>,
    isa: Isa,
}

impl Task for PackedNeighbours<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run(mut self, kernels: impl Kernels) -> Result<(), Error> {
        let (block, stride) = (self.block.clone(), self.columns[0].stride);
        let at_once = (CACHED_BYTES / stride).clamp(16, BLOCK);
        for first in block.clone().step_by(at_once) {
            self.add(kernels, first..block.end.min(first + at_once), at_once * stride)?;
        }
        Ok(())
    }
}

impl PackedNeighbours<'_> {
    /// It also asks for the bytes that lie `ahead` of those that it reads.
    #[inline(always)]
    fn add<K: Kernels>(
        &mut self,
        kernels: K,
        indexes: Range<usize>,
        ahead: usize,
    ) -> Result<(), Error> {
        let width = K::Lanes::COUNT;
        for (columns, totals) in self.columns.chunks(width).zip(self.totals.chunks_mut(width)) {
            let Column { node, offset, stride, records, .. } = columns[0];
            // The slice's last records may end before a whole window does.
            let mut with_window = indexes.clone();
            while !with_window.is_empty()
                && (with_window.end - 1) * stride + offset + SLACK > records.len()
            {
                with_window.end -= 1;
            }
            let windows = with_window.clone().filter_map(
                #[inline(always)]
                |index| {
                    let start = index * stride + offset;
                    kernels.prefetch(records.as_ptr().wrapping_add(start + ahead));
                    records.get(start..start + SLACK)?.first_chunk()
                },
            );
            let (sums, faults) = self.codec.sum_neighbours(kernels, node.len as usize, windows);
            // Lanes beyond the columns hold whatever follows them in the record.
            let is_valid = faults.words().as_ref()[..columns.len()].iter().all(|&word| word == 0);
            let mut rest = indexes.clone();
            if is_valid {
                for (total, &sum) in totals.iter_mut().zip(sums.words().as_ref()) {
                    total.one(indexes.start, (sum as i64).into());
                }
                rest.start = with_window.end;
            }
            if !rest.is_empty() {
                add_apart(columns, totals, rest, self.isa)?;
            }
        }
        Ok(())
    }
}
