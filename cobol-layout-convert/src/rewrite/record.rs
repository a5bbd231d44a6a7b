//! Carrying out the steps for one record.

use super::claims::{self, ItemClaim};
use super::plan::{Plan, RecordPlan};
use super::steps::{Both, Field, Pair, Span, Step};
use crate::error::is_invalid_value;
use crate::job::changes::{Cause, Noted};
use crate::records::saved_as::Distrust;
use crate::vector::Kernels;
use cobol_layout_records::internal::{Nulls, Scalar, Stored, store};
use cobol_layout_runtime::internal::{Claim, Fault, InFile, Node, Place};
use cobol_layout_runtime::{Error, ErrorKind};

/// What a thread reuses from record to record.
#[derive(Default)]
pub(super) struct Scratch {
    claims: Vec<ItemClaim>,
    /// What has been passed over, and the values that have become null. Offsets are in the expanded record.
    pub notes: Vec<Error>,
    pub nulled: Vec<Error>,
    pub changes: Vec<Noted>,
}

/// Both records are expanded, and are followed by slack.
pub(super) struct Rewriting<'a> {
    pub plan: &'a Plan,
    pub record: &'a RecordPlan,
    pub old: &'a [u8],
    pub new: &'a mut [u8],
    pub in_old_file: InFile,
    pub in_new_file: InFile,
    pub scratch: &'a mut Scratch,
}

type RewriteResult = Result<(), Box<Error>>;

impl Rewriting<'_> {
    #[inline(always)]
    pub fn run(&mut self, kernels: impl Kernels) -> RewriteResult {
        self.scratch.claims.clear();
        // Tables and sets are few, and a call for each would leave the vector instructions behind.
        let mut outer: Vec<(&[Step], Both, Both, usize)> = Vec::new();
        let (mut steps, mut shift) = (&self.record.steps[..], Both::default());
        loop {
            let Some((step, rest)) = steps.split_first() else {
                let Some((body, next, stride, left)) = outer.last_mut() else { break };
                (steps, shift) = (*body, *next);
                (*next, *left) = (next.plus(*stride, 1), *left - 1);
                if *left == 0 {
                    outer.pop();
                }
                continue;
            };
            steps = rest;
            let (body, stride, count) = match step {
                Step::Span(span) => {
                    if !span.run(kernels, &self.plan.spans, self.old, self.new, shift) {
                        self.mend(span, shift)?;
                    }
                    continue;
                }
                Step::Field(field) => {
                    self.field(field, shift)?;
                    continue;
                }
                other => self.enter(other, shift)?,
            };
            if count > 0 {
                outer.push((steps, shift, Both::default(), 1));
                outer.push((body, shift, stride, count));
                steps = &[];
            }
        }
        let pairing = &self.record.pairing;
        if self.scratch.claims.is_empty() && pairing.is_one_copybook {
            return Ok(());
        }
        let root = Place::in_expanded(pairing.new).in_file(self.in_new_file);
        claims::settle(&self.scratch.claims, pairing, root, self.new)
            .map_err(|error| error.without_position().into())
    }

    #[inline(never)]
    fn mend(&mut self, span: &Span, shift: Both) -> RewriteResult {
        for field in &span.fields {
            if !span.is_sound(
                &self.plan.spans,
                field,
                &self.old[field.at.old + shift.old..][..field.len.old],
            ) {
                self.field(field, shift)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn field(&mut self, field: &Field, shift: Both) -> RewriteResult {
        let (at, mut allowances) = (field.at.plus(shift, 1), self.plan.allowances);
        let (from, to) =
            (&self.old[at.old..][..field.len.old], &mut self.new[at.new..][..field.len.new]);
        if field.is_lenient {
            // Its spaces may be another alternative's text.
            (allowances.policy.nulls, allowances.policy.blanks_packed) = (Nulls::Blank, true);
        }
        let is_invalid = |fault: Fault| is_invalid_value(fault.kind());
        let error = |fault: Fault| {
            let is_misfit = fault.kind() == ErrorKind::DoesNotFit && fault != Fault::FillerCut;
            let error = if is_misfit {
                field.mover.refusal(field.new, fault, from)
            } else {
                field.old.error(fault, from)
            };
            error.at(at.old)
        };
        if field.must_be_text && !field.mover.translation.can_take_for_text(from) {
            return Err(error(Fault::BinaryFiller).into());
        }
        let trust = if field.is_distrusted { Distrust::check(from) } else { Ok(()) };
        let moved = match trust.and_then(|()| field.mover.run(from, to, allowances)) {
            Ok(None) => return Ok(()),
            Err(fault)
                if trust.is_ok()
                    && (field.is_lenient || self.plan.has_same_storage)
                    && (is_invalid(fault) || fault == Fault::ForeignSign) =>
            {
                field.mover.carry(from, to, allowances.policy).unwrap_or(Err(fault))
            }
            moved => moved,
        };
        match moved {
            Ok(None) => {}
            Ok(Some(cause)) => {
                match cause {
                    Cause::CutFiller => self.scratch.notes.push(error(Fault::FillerCut)),
                    Cause::RespeltSign => self.scratch.notes.push(error(Fault::SignRespelt)),
                    _ => {}
                }
                self.scratch.changes.push((cause, field.old.into()));
            }
            Err(fault) if is_invalid(fault) && self.plan.on_invalid == crate::OnInvalid::Null => {
                // Where only the code page changes, the bytes can stay, as long as they do not turn into a value.
                let stays = allowances.keeps_signs
                    && self.record.pairing.is_one_copybook
                    && allowances.policy.nulls == Nulls::Blank
                    && field.mover.carry(from, to, allowances.policy) == Some(Ok(None))
                    && field.new.format.read(to).is_err_and(is_invalid);
                if stays {
                    self.scratch.notes.push(error(fault));
                    return Ok(());
                }
                let stored = store(&field.new.format, to, Scalar::Null, allowances.policy)
                    .map_err(|refusal| {
                        if refusal == Fault::NullInPacked {
                            field.new.error(refusal, from).at(at.old)
                        } else {
                            error(fault)
                        }
                    })?;
                self.scratch.nulled.push(error(fault));
                self.scratch.changes.push((Cause::InvalidValue, field.old.into()));
                if stored == Stored::Zeroed {
                    self.scratch.changes.push((Cause::NullAsZero, field.old.into()));
                }
            }
            Err(fault) => return Err(error(fault).into()),
        }
        Ok(())
    }

    fn old_place(&self, item: u32, shift: usize) -> Place {
        Place::in_expanded(self.record.pairing.old)
            .in_file(self.in_old_file)
            .displaced(self.old, item, shift)
    }

    /// Gives the steps within a step, how far each round of them moves on, and how many rounds there are.
    #[inline(never)]
    fn enter<'s>(
        &mut self,
        step: &'s Step,
        shift: Both,
    ) -> Result<(&'s [Step], Both, usize), Box<Error>> {
        let shifted = |pair: &Pair| Pair { shift: pair.shift.plus(shift, 1), ..*pair };
        match step {
            Step::Table { pair, steps, unused } => {
                let (stride, count) = self.table(shifted(pair))?;
                if let Some(unused) = unused {
                    for occurrence in count..unused.old.max_count() as usize {
                        self.field(unused, shift.plus(stride, occurrence))?;
                    }
                }
                return Ok((steps, stride, count));
            }
            Step::Set { pair, alternatives, needs_match } => {
                let place = self.old_place(pair.old, shifted(pair).shift.old);
                let chosen =
                    place.matched_alternative(self.old).or((!needs_match).then_some(pair.old));
                let steps = alternatives.iter().find(|(item, _)| Some(*item) == chosen);
                let unmatched = || place.node().error(Fault::NoAlternative, &[]).at(place.start());
                return Ok((&steps.ok_or_else(unmatched)?.1, Both::default(), 1));
            }
            Step::Nullable(pair, field) => self.nullable(shifted(pair), field, shift)?,
            Step::Begin(pair) => {
                let (schema, pair) = (self.record.pairing.new, shifted(pair));
                // In place, each of its bytes is about to be written.
                if schema.is_redefinition(pair.new) && !self.record.is_in_place {
                    schema.write_alternative(
                        pair.new,
                        &mut self.new[schema.node(pair.new).offset as usize + pair.shift.new..],
                    );
                }
                if schema.is_ruled(pair.new) {
                    self.scratch.claims.push(ItemClaim::new(Claim::Chosen, pair));
                }
            }
            Step::Field(_) | Step::Span(_) => {}
        }
        Ok((&[], Both::default(), 0))
    }

    fn table(&mut self, pair: Pair) -> Result<(Both, usize), Box<Error>> {
        let (place, new) =
            (self.old_place(pair.old, pair.shift.old), self.record.pairing.new.node(pair.new));
        let (old, room) = (place.node(), new.max_count() as usize);
        // A count that only another reading of the bytes makes sense of is no guide.
        let is_doubtful = old.has(Node::IN_SET)
            && self.record.pairing.old.lineage(pair.old).any(|item| self.is_unruled(item));
        let count =
            if is_doubtful { old.max_count() as usize } else { place.try_count(self.old)? };
        let (start, len) = (place.start(), old.len as usize);
        let is_in_use = |&occurrence: &usize| {
            let (bytes, fresh) = (
                &self.old[start + occurrence * len..][..len],
                &self.record.old_initial[old.offset as usize..][..len],
            );
            old.counter().is_some() || !(bytes == fresh || self.plan.translation.is_blank(bytes))
        };
        if let Some(lost) = (room..count).find(is_in_use) {
            if !self.plan.allowances.policy.truncates {
                let error = new.error(Fault::LostOccurrence, &[]).with_figures(room, lost + 1);
                return Err(error.at(start + lost * len).into());
            }
            self.scratch.changes.push((Cause::Truncated, old.into()));
        }
        if new.counter().is_some() && !is_doubtful {
            let claim = ItemClaim::new(Claim::Count(count.min(room)), pair);
            self.scratch.claims.push(ItemClaim { is_cut: count > room, ..claim });
        }
        Ok((Both { old: len, new: new.len as usize }, count.min(room)))
    }

    fn is_unruled(&self, item: u32) -> bool {
        let schema = self.record.pairing.old;
        schema.node(item).first_alternative.is_some() && !schema.is_ruled(item)
    }

    fn nullable(&mut self, pair: Pair, field: &Field, shift: Both) -> RewriteResult {
        let is_null =
            (self.record.pairing.old.is_null_at_offset(pair.old, self.old, self.in_old_file))
                .unwrap_or_else(|| self.old_place(pair.old, pair.shift.old).is_null(self.old));
        if field.new.null_when.is_some() {
            let claim = if is_null { Claim::Null } else { Claim::Present };
            self.scratch.claims.push(ItemClaim::new(claim, pair));
        }
        if !is_null {
            return self.field(field, shift);
        }
        let (at, mut allowances) = (field.at.plus(shift, 1), self.plan.allowances);
        let (from, to) =
            (&self.old[at.old..][..field.len.old], &mut self.new[at.new..][..field.len.new]);
        if field.new.null_when.is_none() {
            let stored = store(&field.new.format, to, Scalar::Null, allowances.policy)
                .map_err(|fault| field.new.error(fault, &[]).at(at.old))?;
            self.scratch.changes.extend(Cause::of(stored).map(|cause| (cause, field.old.into())));
            return Ok(());
        }
        // The bytes under a null are no value, and are kept only where they can be.
        allowances.policy.nulls = Nulls::Blank;
        if field.mover.run(from, to, allowances).is_err()
            && !matches!(field.mover.carry(from, to, allowances.policy), Some(Ok(_)))
        {
            field.new.format.clear(to);
        }
        Ok(())
    }
}
