//! Clearing a whole record at once, tables and all, so that its plan need not be run.
//!
//! It is for a record type whose every field is always in the same place. Each position has the classes of a
//! [`Sieve`](super::Sieve), and also a range of bytes, for what has no class: a FILLER's VALUE, and the high bytes of
//! a binary number. A record whose table is not full is held to as many positions as it has.

use super::{Classes, FastPath, Plan, PlannedItem, Step, first_bytes};
use cobol_layout_runtime::internal::{Binary, ByteClasses, Kernels, PlainText, SLACK, Task};
use std::ops::Range;

/// The sieve for a longer record would not stay in the cache.
const LONGEST: usize = 16 << 10;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Chunk {
    classes: [u8; SLACK],
    /// A byte may be up to its `spreads` above its `least`, counting on from `00` after `FF`.
    least: [u8; SLACK],
    spreads: [u8; SLACK],
}

pub(crate) struct RecordSieve(Vec<Chunk>);

impl RecordSieve {
    /// `None` if some field moves, or cannot be judged byte by byte; or if the sieve of its one run does as well.
    pub fn new(plan: &Plan, classes: &mut Classes, text: &PlainText) -> Option<Self> {
        if plan.is_dynamic || plan.schema.max_len() > LONGEST {
            return None;
        }
        let open = Chunk { classes: [0; SLACK], least: [0; SLACK], spreads: [u8::MAX; SLACK] };
        let mut sieve = Self(vec![open; plan.schema.max_len().div_ceil(SLACK)]);
        sieve.add_steps(plan, 0..plan.steps.len(), 0, classes, text)?;
        let has_ranges = sieve.0.iter().any(|chunk| chunk.spreads != open.spreads);
        let is_one_run = matches!(plan.steps[..], [Step::Open(..), Step::Run(_), Step::Close]);
        (has_ranges || !is_one_run).then_some(sieve)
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
                Step::Unrolled(_) | Step::Set(_) | Step::Nullable(_) | Step::Follow(_) => {
                    return None;
                }
            }
        }
        Some(())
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
                self.0.get_mut(at / SLACK)?.classes[at % SLACK] |= class;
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
        if ranges.len() != field.len {
            return None;
        }
        for (at, (least, spread)) in (start..).zip(ranges) {
            let chunk = self.0.get_mut(at / SLACK)?;
            // Another reading of these bytes has a range already.
            if chunk.spreads[at % SLACK] != u8::MAX {
                return None;
            }
            (chunk.least[at % SLACK], chunk.spreads[at % SLACK]) = (least, spread);
        }
        Some(())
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

/// Whether all of a record's fields are sound. False says only that they need a closer look.
pub(crate) struct Sift<'a> {
    pub sieve: &'a RecordSieve,
    pub table: &'a ByteClasses,
    /// The record, and at least `SLACK` bytes after it.
    pub bytes: &'a [u8],
    pub len: usize,
}

impl Task for Sift<'_> {
    type Output = bool;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> bool {
        let chunks = self.sieve.0.iter().zip(self.bytes.as_chunks::<SLACK>().0);
        let (mut left, mut has_classes, mut beyond) = (self.len, true, [0; SLACK]);
        for (chunk, bytes) in chunks.take(self.len.div_ceil(SLACK)) {
            let (live, mut wanted) = (first_bytes(left), [0; SLACK]);
            for at in 0..SLACK {
                wanted[at] = chunk.classes[at] & live[at];
                let above = bytes[at].wrapping_sub(chunk.least[at]);
                beyond[at] |= above.saturating_sub(chunk.spreads[at]) & live[at];
            }
            has_classes &= kernels.has_classes(self.table, bytes, &wanted);
            left = left.saturating_sub(SLACK);
        }
        has_classes && left == 0 && beyond == [0; SLACK]
    }
}
