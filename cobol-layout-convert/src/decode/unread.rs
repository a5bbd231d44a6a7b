//! Looking at the bytes that a conversion leaves out. Data in FILLER counts as dropped. Data at the end of a REDEFINES
//! alternative that no rule chooses ends the job.

use super::check;
use super::plan::{CurrentRecord, DecodeResult, OutputNeeds, Plans, Run, Scope, Sink, Step};
use crate::items::{holds_data, is_data, items};
use crate::job::changes::Cause;
use crate::records::batch::Batch;
use crate::records::shape::Shape;
use crate::{Converter, Error};
use cobol_layout_runtime::internal::{Encoding, Node, Schema};

const NEEDS: OutputNeeds = OutputNeeds { wants_hidden_ends: true, ..check::NEEDS_WITH_FILLER };

pub(crate) struct Unread {
    plans: Plans,
    /// By record type, whether it has any such bytes.
    is_worth_a_look: Vec<bool>,
}

impl Unread {
    /// `None` if there are no such bytes, or the settings ask for them to be left out.
    pub fn new(converter: &Converter, shape: &Shape) -> Result<Option<Self>, Error> {
        let (minds_filler, minds_ends) =
            (!converter.is_given("filler"), !converter.is_given("redefines"));
        let mut wanted = shape.selected(converter)?.to_vec();
        for (&schema, wanted) in shape.catalog.records.iter().zip(&mut wanted) {
            let ends: Vec<u32> = items(schema)
                .filter(|&first| minds_ends && wanted[first as usize])
                .filter_map(|first| longer_alternative(schema, first))
                .collect();
            for item in items(schema) {
                let node = schema.node(item);
                let is_filler = minds_filler
                    && node.has(Node::FILLER)
                    && !(converter.choice.all_redefines && node.has(Node::IN_SET));
                wanted[item as usize] &=
                    schema.can_be_chosen(item) && (node.has(Node::GROUP) || is_filler);
            }
            for item in ends {
                wanted[item as usize] = true;
            }
        }

        let plans = Plans::new(converter, shape, Scope::Items(&wanted), NEEDS)?;
        let has_runs = |steps: &[Step]| steps.iter().any(|step| matches!(step, Step::Run(_)));
        let is_worth_a_look: Vec<bool> =
            plans.by_kind.iter().map(|plan| has_runs(&plan.steps)).collect();
        Ok(is_worth_a_look.contains(&true).then_some(Self { plans, is_worth_a_look }))
    }

    /// Comes after the batch has been decoded, so that the records which were rejected there do not count.
    pub fn note(&self, batch: &mut Batch) {
        batch.rejected.sort_unstable();
        let Batch { bytes, entries, summary, rejected, error, .. } = batch;
        let end = error.as_ref().and_then(|error| error.record()).unwrap_or(u64::MAX);
        for (position, entry) in entries.iter().enumerate() {
            if self.is_worth_a_look[entry.kind]
                && entry.number < end
                && rejected.binary_search(&entry.number).is_err()
            {
                let (plans, family) = (&self.plans, (&bytes[..], &entries[..], position));
                let mut record = CurrentRecord {
                    bytes: &bytes[entry.start..],
                    entry,
                    plans,
                    summary,
                    family,
                    has_nulled: false,
                };
                let plan = &plans.by_kind[entry.kind];
                // Only a bad count can fail, and decoding has dealt with that.
                _ = plan.run(&mut record, &mut Looker(plan.schema.encoding));
            }
        }
    }
}

/// If this is the first item of a set with no rules, the longest of the others that has a field beyond its end.
pub(crate) fn longer_alternative(schema: &Schema, first: u32) -> Option<u32> {
    let own = schema.node(first);
    if own.first_alternative != Some(first) || schema.is_ruled(first) {
        return None;
    }
    let has_field = |&item: &u32| {
        let nodes = &schema.nodes[item as usize..schema.node(item).end.max(item + 1) as usize];
        nodes.iter().any(|node| !node.has(Node::GROUP | Node::FILLER))
    };
    let longer =
        schema.alternatives(first).filter(|&item| schema.node(item).total_len() > own.total_len());
    longer.filter(has_field).max_by_key(|&item| schema.node(item).total_len())
}

struct Looker(Encoding);

impl Sink for Looker {
    #[inline]
    fn run(
        &mut self,
        _: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        let space = self.0.space();
        for field in &run.fields {
            let bytes = field.bytes(record.bytes, field.offset.wrapping_add(displacement) as usize);
            // With no early exit, this is done a vector at a time.
            if bytes.iter().fold(0, |any, byte| any | (byte ^ space)) == 0 {
                continue;
            }
            if field.is_hidden_end {
                if is_data(bytes, self.0) {
                    record.note(Cause::HiddenEnd, field);
                }
            } else if holds_data(field.node, bytes) {
                record.note(Cause::DroppedFiller, field);
            }
        }
        Ok(())
    }
}
