//! Clearing many fields at once, by the bytes that each position can have.
//!
//! In a packed or zoned number, and in text of one byte a character, no byte's soundness depends on its neighbours. So
//! each position has a *class* of sound bytes, which the field's codec is asked for. It also has a range, for what has
//! no class: a FILLER's VALUE, and the high bytes of a binary number. A sieve can only decline.

use super::{Classes, FastPath, Plan, PlannedItem, Run, Step};
use crate::vector::{ByteClasses, Kernels, PlainText, Task};
use cobol_layout_columns::internal::SLACK;
use cobol_layout_runtime::internal::Binary;
use std::ops::Range;

/// The sieve for a longer record would not stay in the cache.
const LONGEST_RECORD: usize = 16 << 10;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Chunk {
    classes: [u8; SLACK],
    /// A byte may be up to its `spreads` above its `least`, counting on from `00` after `FF`.
    least: [u8; SLACK],
    spreads: [u8; SLACK],
}

const OPEN: Chunk = Chunk { classes: [0; SLACK], least: [0; SLACK], spreads: [u8::MAX; SLACK] };

#[derive(Default)]
pub(crate) struct Sieve {
    /// The offset of its first byte.
    start: u32,
    chunks: Vec<Chunk>,
    /// The positions in its run of the fields that it says nothing about.
    pub others: Vec<usize>,
}

impl Sieve {
    pub fn of_run(run: &Run, classes: &mut Classes, text: &PlainText) -> Self {
        let start = run.fields.iter().map(|field| field.offset).min().unwrap_or(0);
        let mut sieve = Self { start, ..Self::default() };
        for (position, field) in run.fields.iter().enumerate() {
            if sieve.add_field(field, (field.offset - start) as usize, classes, text).is_none() {
                sieve.others.push(position);
            }
        }
        sieve
    }

    /// For a whole record, tables and all, so that its plan need not be run. `None` if some field moves, or cannot be
    /// judged byte by byte.
    pub fn of_record(plan: &Plan, classes: &mut Classes, text: &PlainText) -> Option<Self> {
        if plan.is_dynamic || plan.schema.max_len() > LONGEST_RECORD {
            return None;
        }
        let mut sieve = Self::default();
        sieve.add_steps(plan, 0..plan.steps.len(), 0, classes, text).map(|()| sieve)
    }

    fn add_steps(
        &mut self,
        plan: &Plan,
        mut steps: Range<usize>,
        displacement: usize,
        classes: &mut Classes,
        text: &PlainText,
    ) -> Option<()> {
        while let Some(step) = steps.next() {
            match &plan.steps[step] {
                Step::Run(run) => {
                    for field in &run.fields {
                        self.add_field(field, field.offset as usize + displacement, classes, text)?;
                    }
                }
                Step::Table(table) => {
                    for before in 0..table.node.max_count() {
                        let displacement = displacement + (before * table.node.len) as usize;
                        self.add_steps(plan, step + 1..table.end, displacement, classes, text)?;
                    }
                    steps.start = table.end;
                }
                Step::Open(..) | Step::Close => {}
                Step::Unrolled(_) | Step::Set(_) | Step::Alone(_) | Step::Follow(_) => {
                    return None;
                }
            }
        }
        Some(())
    }

    fn chunk(&mut self, at: usize) -> &mut Chunk {
        self.chunks.resize(self.chunks.len().max(at / SLACK + 1), OPEN);
        &mut self.chunks[at / SLACK]
    }

    fn add_field(
        &mut self,
        field: &PlannedItem,
        start: usize,
        classes: &mut Classes,
        text: &PlainText,
    ) -> Option<()> {
        if let Some(wanted) = classes.of(field, text) {
            for (at, class) in (start..).zip(wanted) {
                self.chunk(at).classes[at % SLACK] |= class;
            }
            return Some(());
        }
        let ranges = match (field.fast_path, field.node.value) {
            (_, Some(value)) if field.is_filler() => {
                let bytes = value.bytes.iter().chain(value.pad.iter().cycle());
                bytes.take(field.len).map(|&byte| (byte, 0)).collect()
            }
            (FastPath::Binary(codec), _) => sound_ranges(&codec),
            _ => return None,
        };
        // Another reading of these bytes may have a range already.
        let is_open =
            (start..start + ranges.len()).all(|at| self.chunk(at).spreads[at % SLACK] == u8::MAX);
        if ranges.len() != field.len || !is_open {
            return None;
        }
        for (at, (least, spread)) in (start..).zip(ranges) {
            let chunk = self.chunk(at);
            (chunk.least[at % SLACK], chunk.spreads[at % SLACK]) = (least, spread);
        }
        Some(())
    }

    /// `bytes` are the record, which has `len` of them, and slack. One whose table is not full is held to as many
    /// positions as it has.
    #[inline(always)]
    pub fn passes(
        &self,
        kernels: impl Kernels,
        table: &ByteClasses,
        (bytes, len): (&[u8], usize),
        displacement: u32,
    ) -> bool {
        let start = self.start.wrapping_add(displacement) as usize;
        let (mut left, mut has_classes, mut beyond) = (len.saturating_sub(start), true, [0; SLACK]);
        let count = self.chunks.len().min(left.div_ceil(SLACK));
        let Some(bytes) = bytes.get(start..start + count * SLACK) else { return false };
        for (chunk, bytes) in self.chunks.iter().zip(bytes.as_chunks::<SLACK>().0) {
            let (live, mut wanted) = (first_bytes(left), [0; SLACK]);
            for at in 0..SLACK {
                wanted[at] = chunk.classes[at] & live[at];
                let above = bytes[at].wrapping_sub(chunk.least[at]);
                beyond[at] |= above.saturating_sub(chunk.spreads[at]) & live[at];
            }
            has_classes &= kernels.has_classes(table, bytes, &wanted);
            left = left.saturating_sub(SLACK);
        }
        has_classes && beyond == [0; SLACK]
    }
}

/// A mask for the first `count` bytes of a vector, or for all of them.
#[inline(always)]
pub(crate) fn first_bytes(count: usize) -> &'static [u8] {
    static ONES_THEN_ZEROS: [[u8; SLACK]; 2] = [[u8::MAX; SLACK], [0; SLACK]];
    &ONES_THEN_ZEROS.as_flattened()[SLACK - count.min(SLACK)..][..SLACK]
}

/// [`Sieve::passes`], for a whole record.
pub(crate) struct Sift<'a> {
    pub sieve: &'a Sieve,
    pub table: &'a ByteClasses,
    pub bytes: &'a [u8],
    pub len: usize,
}

impl Task for Sift<'_> {
    type Output = bool;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> bool {
        self.sieve.passes(kernels, self.table, (self.bytes, self.len), 0)
    }
}

/// For each byte, the least and the spread that keep the number within its picture, whatever the lower bytes are.
///
/// `PIC S9(4)` ends at 9999, which is `27 0F`. So a first byte from `D9` round to `26` is sound. The few values that
/// start with `27` or `D8` are left to the codec.
fn sound_ranges(codec: &Binary) -> Vec<(u8, u8)> {
    let mut ranges = vec![(0, u8::MAX); codec.size.into()];
    let (_, greatest) = codec.digits.range();
    if codec.uses_all_bits || greatest > codec.storage_range().1 {
        return ranges;
    }
    // From the lowest byte up.
    let top = greatest.max(1).ilog2() as usize / 8;
    let partly_sound = (greatest >> (8 * top)) as u8;
    ranges[top..].fill((0, 0));
    ranges[top] = if codec.digits.signed && top + 1 == ranges.len() {
        (partly_sound.wrapping_neg(), (2 * partly_sound).saturating_sub(1))
    } else {
        (0, partly_sound.saturating_sub(1))
    };
    if !codec.little_endian {
        ranges.reverse();
    }
    ranges
}
