//! Records that are one span from end to end, tables and all.
//!
//! That is the usual move to another machine: each byte stays where it is, and is translated or copied. Such a record
//! is not expanded, and its count needs no settling, since a byte within its class keeps its value. A record whose
//! table is not full takes as much of the span as it has. If a byte is outside its class, the record takes its steps.

use super::span::Spans;
use super::steps::{Both, Span, Step};
use crate::compare::pairing::Pairing;
use crate::decode::plan::first_bytes;
use crate::vector::Kernels;
use cobol_layout_columns::internal::SLACK;
use cobol_layout_runtime::internal::{Node, Schema};

/// The span of a longer record would not stay in the cache.
const LONGEST: usize = 16 << 10;

pub(super) struct WholeRecord(Span);

impl WholeRecord {
    /// The `steps` are for a record that is rewritten in place, and have not been joined yet.
    pub fn new(pairing: &Pairing, steps: &[Step], spans: &mut Spans) -> Option<Self> {
        let len = pairing.old.max_len();
        if len > LONGEST
            || !varies_only_at_its_end(pairing.old)
            || !varies_only_at_its_end(pairing.new)
        {
            return None;
        }
        let mut fields = Vec::new();
        unroll(pairing.old, steps, Both::default(), &mut fields)?;
        let [Step::Span(mut span)] = <[Step; 1]>::try_from(spans.join(fields)).ok()? else {
            return None;
        };
        let covered: usize =
            std::mem::take(&mut span.fields).iter().map(|field| field.len.old).sum();
        (span.at.old == 0 && span.at.new == 0 && covered == len).then_some(Self(span))
    }

    /// Rewrites the first `len` bytes of `old`, which has slack after them, to the end of `new`. If it adds nothing and
    /// returns false, the record needs a closer look.
    #[inline(always)]
    pub fn run(
        &self,
        kernels: impl Kernels,
        spans: &Spans,
        (old, len): (&[u8], usize),
        new: &mut Vec<u8>,
    ) -> bool {
        let Span { classes, treatments, signs, .. } = &self.0;
        let chunks = classes.as_chunks::<SLACK>().0.iter().zip(treatments.as_chunks::<SLACK>().0);
        let chunks = chunks.zip(old.as_chunks::<SLACK>().0).take(len.div_ceil(SLACK));
        let (start, mut left, mut is_sound) = (new.len(), len, true);
        for ((classes, treatments), source) in chunks {
            let live = first_bytes(left);
            let (mut wanted, mut target) = ([0; SLACK], [0; SLACK]);
            for at in 0..SLACK {
                wanted[at] = classes[at] & live[at];
            }
            is_sound &= kernels.has_classes(&spans.classes.table, source, &wanted);
            kernels.translate(&spans.text, treatments, source, &mut target);
            new.extend_from_slice(&target);
            left = left.saturating_sub(SLACK);
        }
        if !is_sound || left > 0 {
            new.truncate(start);
            return false;
        }
        new.truncate(start + len);
        for &(at, map) in signs.iter().take_while(|(at, _)| *at < len) {
            new[start + at] = spans.maps[map][usize::from(old[at])];
        }
        true
    }
}

fn varies_only_at_its_end(schema: &Schema) -> bool {
    let may_vary = Node::HOLDS_COUNTED | Node::HOLDS_CASES | Node::HOLDS_SWITCHES;
    !schema.root().has(may_vary) || schema.ends_with_its_only_counted_table()
}

/// Adds a step for each field of each occurrence that there is room for, unless some step does more than move one.
fn unroll(schema: &Schema, steps: &[Step], shift: Both, fields: &mut Vec<Step>) -> Option<()> {
    for step in steps {
        match step {
            Step::Field(field) => {
                let mut field = field.clone();
                field.at = field.at.plus(shift, 1);
                fields.push(Step::Field(field));
            }
            Step::Table { pair, steps, unused: None } => {
                let table = schema.node(pair.old);
                let stride = Both { old: table.len as usize, new: table.len as usize };
                for before in 0..table.max_count() as usize {
                    unroll(schema, steps, shift.plus(stride, before), fields)?;
                }
            }
            Step::Table { .. }
            | Step::Span(_)
            | Step::Nullable(..)
            | Step::Set { .. }
            | Step::Begin(_) => {
                return None;
            }
        }
    }
    Some(())
}
