//! The fate of one record: it joins the batch, is left out by a filter, or is rejected.

use super::{Batch, BatchLimits, BatchRecord, Originals};
use crate::records::shape::{Shape, Shaper, Soundness};
use crate::records::totals::Totals;
use crate::{Converter, OnInvalid};
use cobol_layout_records::internal::Frame;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Catalog, Fault, Fitted, Node};
use std::sync::Arc;

/// A parent and all that follows it, up to the next, is held in memory.
const FAMILY_RECORDS: usize = 1_000_000;
const FAMILY_BYTES: usize = 128 << 20;

/// What decides the fate of each record.
pub(in crate::records) struct Intake {
    pub(super) catalog: &'static Catalog,
    skips_bad_records: bool,
    /// A record that no rule matches is then misread by none of its alternatives.
    gives_all_alternatives: bool,
    pub(super) keeps_originals: bool,
    pub(super) shaper: Option<Shaper>,
    /// Where the open family starts among the batch's entries.
    pub(super) family: usize,
    /// How many more records the limit allows. Only a shaper counts them.
    pub(super) left: Option<u64>,
    pub(super) totals: Option<Box<Totals>>,
}

impl Intake {
    pub fn new(converter: &Converter, shape: &Arc<Shape>, originals: Originals) -> Self {
        let needs_shaper =
            !shape.is_plain() || !shape.types.is_empty() || converter.choice.limit.is_some();
        Self {
            catalog: converter.layout.catalog(),
            skips_bad_records: converter.on_invalid == OnInvalid::Skip,
            gives_all_alternatives: converter.choice.all_redefines,
            keeps_originals: originals == Originals::Kept,
            shaper: needs_shaper.then(|| Shaper::new(Arc::clone(shape))),
            family: 0,
            left: converter.choice.limit,
            totals: None,
        }
    }

    #[inline]
    pub(super) fn has_open_family(&self) -> bool {
        self.shaper.as_ref().is_some_and(Shaper::has_open_family)
    }

    /// Returns false if the record starts a family that the batch has no room for.
    #[inline]
    pub(super) fn take(
        &mut self,
        frame: Frame<'_>,
        batch: &mut Batch,
        limits: BatchLimits,
        spare: &mut Vec<u8>,
    ) -> Result<bool, Error> {
        self.take_fitted(frame, frame.fit(self.catalog, spare), batch, limits)
    }

    #[inline(always)]
    pub fn take_fitted(
        &mut self,
        frame: Frame<'_>,
        fitted: Result<Fitted<'_>, Error>,
        batch: &mut Batch,
        limits: BatchLimits,
    ) -> Result<bool, Error> {
        let record = match fitted {
            Ok(record) => record,
            Err(error) => return self.take_misfit(frame, error, batch).map(|()| true),
        };
        if self.catalog.records[record.kind].root().has(Node::HOLDS_CASES)
            && !self.gives_all_alternatives
            && let Err(error) = self.catalog.root(&record).check_alternatives(record.bytes)
        {
            batch.summary.types.add_unmatched();
            return self.take_misfit(frame, frame.locate(error), batch).map(|()| true);
        }
        let Fitted { kind, bytes, in_file } = record;
        let (start, number, offset) = (batch.bytes.len(), frame.number, frame.offset);
        let mut entry = BatchRecord {
            start,
            len: bytes.len(),
            kind,
            number,
            offset,
            in_file,
            ..BatchRecord::default()
        };
        let Some(shaper) = &mut self.shaper else {
            batch.summary.records += 1;
            if let Some(totals) = &mut self.totals {
                totals.add(&record, number);
            }
            batch.bytes.extend_from_slice(bytes);
            batch.entries.push(entry);
            self.keep_original(frame, batch);
            return Ok(true);
        };
        let role = shaper.role(&record);
        if shaper.is_root(role) {
            shaper.close_family();
            if limits.are_reached(batch) || self.left == Some(0) {
                return Ok(false);
            }
            self.family = batch.entries.len();
        }
        batch.summary.records += 1;
        if let Some(totals) = &mut self.totals {
            totals.add(&record, number);
        }
        let record_type = batch
            .summary
            .types
            .add(self.catalog, &shaper.shape.type_of_rule, &record)
            .unwrap_or_else(|_| {
                batch.summary.types.add_unmatched();
                None
            });
        if !shaper.shape.added.is_empty() {
            shaper.note_carried(&record, Soundness::Sound);
        }
        let family_bytes = || batch.entries.get(self.family).map_or(0, |root| start - root.start);
        if shaper.has_open_family()
            && (batch.entries.len() - self.family >= FAMILY_RECORDS
                || family_bytes() > FAMILY_BYTES)
        {
            if role.is_some() {
                return Err(frame.locate(
                    Error::new(Fault::HugeFamily).with_figures(FAMILY_RECORDS, FAMILY_BYTES),
                ));
            }
            shaper.close_family();
        }
        match shaper.adopt(role, number, shaper.keeps(&record, role)) {
            Ok(Some(parent)) => {
                (entry.parent, entry.role, entry.record_type) =
                    (parent, role.map(|role| role as u16), record_type.map(|known| known as u16));
                batch.entries.push(entry);
                batch.bytes.extend_from_slice(bytes);
                shaper.add_columns(frame, &record, record_type, &mut batch.bytes);
                self.keep_original(frame, batch);
                if parent == 0 {
                    self.count_towards_limit(batch);
                }
            }
            Ok(None) => batch.summary.filtered_records += 1,
            Err(error) => self.reject(frame, frame.locate(error), batch)?,
        }
        Ok(true)
    }

    /// A record with a bad type, count or length is no fault if the filter leaves it out.
    #[cold]
    fn take_misfit(
        &mut self,
        frame: Frame<'_>,
        error: Error,
        batch: &mut Batch,
    ) -> Result<(), Error> {
        batch.summary.records += 1;
        if let Some(totals) = &mut self.totals {
            totals.add_misfit();
        }
        let Some(shaper) = &mut self.shaper else { return self.reject(frame, error, batch) };
        let is_kept;
        if error.fault() != Fault::NoRuleMatches
            && let Ok(kind) = self.catalog.choose(frame.bytes, frame.in_file())
        {
            let record = Fitted { kind, bytes: frame.bytes, in_file: frame.in_file() };
            shaper.note_carried(&record, Soundness::Misfit);
            is_kept = shaper.may_keep(&record);
            match shaper.role(&record) {
                role if shaper.is_root(role) => shaper.close_family(),
                Some(role) => shaper.close(role),
                None => {}
            }
        } else {
            is_kept = shaper.may_keep_unknown(frame);
            if is_kept && self.skips_bad_records {
                shaper.lose_track();
            }
        }
        if is_kept {
            return self.reject(frame, error, batch);
        }
        batch.summary.filtered_records += 1;
        Ok(())
    }

    #[inline]
    fn count_towards_limit(&mut self, batch: &mut Batch) {
        if let Some(left @ 1..) = &mut self.left {
            *left -= 1;
            batch.summary.taken += 1;
        }
    }

    fn reject(&mut self, frame: Frame<'_>, error: Error, batch: &mut Batch) -> Result<(), Error> {
        if !self.skips_bad_records {
            return Err(error);
        }
        self.count_towards_limit(batch);
        batch.summary.skip(&error);
        batch.rejected.extend(self.keeps_originals.then_some(frame.number));
        self.keep_original(frame, batch);
        Ok(())
    }

    #[inline]
    fn keep_original(&self, frame: Frame<'_>, batch: &mut Batch) {
        if self.keeps_originals {
            let start = batch.original_bytes.len();
            batch.original_bytes.extend_from_slice(frame.whole);
            batch.originals.push((frame.number, start..batch.original_bytes.len()));
        }
    }
}
