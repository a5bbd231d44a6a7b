//! Rewriting a batch of records, with what their file had around each.

use super::plan::{Plan, RecordPlan};
use super::record::{Rewriting, Scratch};
use super::unpaired::Unpaired;
use crate::compare::pairing::Pairing;
use crate::job::changes::{Cause, Subject};
use crate::records::batch::{Batch, BatchRecord};
use crate::records::known_types::KnownTypes;
use crate::vector::{Kernels, Task};
use crate::{FileFormat, Framing, OnInvalid};
use cobol_layout_columns::internal::SLACK;
use cobol_layout_records::internal::{Margins, Stored};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Catalog, Fault, Fitted, InFile, Node, Place, Schema};
use std::ops::Range;

/// How the two files hold their records.
#[derive(Clone, Copy)]
pub(super) struct Files {
    pub catalog: &'static Catalog,
    pub old: FileFormat,
    pub new: FileFormat,
    /// Each record keeps its own length, be that short of its layout or beyond it.
    pub keeps_lengths: bool,
}

impl Files {
    /// Whether a record that is just as long as its layout needs no margins, to come out so too.
    #[inline]
    fn writes_whole(&self, new: &Schema) -> bool {
        self.old.prefix_len() == 0
            && matches!(self.new.framing(), Framing::Rdw | Framing::Bdw)
            && self.new.given_length_field().is_empty()
            && self.new.given_lrecl().is_none()
            && !new.root().has(Node::HOLDS_CASES)
    }
}

pub(super) struct Rewritten {
    /// An index into the batch's entries.
    pub entry: usize,
    kind: usize,
    in_file: InFile,
    /// In [`Product::bytes`].
    record: Range<usize>,
    prefix: Range<usize>,
    body: Option<Range<usize>>,
}

#[derive(Default)]
pub(super) struct Product {
    pub bytes: Vec<u8>,
    pub records: Vec<Rewritten>,
    /// Some record has a prefix or a body of its own.
    pub has_margins: bool,
    scratch: Scratch,
    /// Those of the new records.
    known_types: Option<KnownTypes>,
    old: Vec<u8>,
    new: Vec<u8>,
}

impl Rewritten {
    #[inline]
    pub fn fitted<'a>(&self, bytes: &'a [u8]) -> Fitted<'a> {
        Fitted { kind: self.kind, bytes: &bytes[self.record.clone()], in_file: self.in_file }
    }

    pub fn margins<'a>(&self, bytes: &'a [u8]) -> Margins<'a> {
        Margins {
            prefix: &bytes[self.prefix.clone()],
            body: self.body.clone().map(|body| &bytes[body]),
        }
    }
}

pub(super) struct Work<'a> {
    pub plan: &'a Plan,
    pub files: Files,
    pub batch: &'a mut Batch,
    pub product: &'a mut Product,
}

impl Task for Work<'_> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, kernels: impl Kernels) {
        self.product.bytes.clear();
        self.product.records.clear();
        self.product.has_margins = false;
        let mut originals = 0;
        for index in 0..self.batch.entries.len() {
            let (entry, start) = (self.batch.entries[index], self.product.bytes.len());
            let Some(plan) = &self.plan.records[entry.kind] else { continue };
            let outcome = self.record(kernels, plan, &entry).and_then(|in_file| {
                let record = start..self.product.bytes.len();
                let mut rewritten = Rewritten {
                    entry: index,
                    kind: plan.kind,
                    in_file,
                    record,
                    prefix: 0..0,
                    body: None,
                };
                if !self.plan.catalog.cases.is_empty() || plan.kind != 0 {
                    self.check_type(&rewritten)?;
                }
                if !self.batch.originals.is_empty() {
                    originals += self.batch.originals[originals..]
                        .iter()
                        .take_while(|(number, _)| *number != entry.number)
                        .count();
                    let original = self.batch.originals[originals].1.clone();
                    if original.len() != entry.len || !self.files.writes_whole(plan.pairing.new) {
                        self.add_margins(plan, &entry, original, &mut rewritten)?;
                    }
                }
                self.product.records.push(rewritten);
                Ok(())
            });
            let Scratch { notes, changes, .. } = &self.product.scratch;
            if (outcome.is_err() || !notes.is_empty() || !changes.is_empty())
                && !self.report(plan, &entry, start, outcome)
            {
                break;
            }
        }
        if self.plan.records.iter().flatten().any(|record| !record.unpaired.is_empty()) {
            self.count_unpaired();
        }
    }
}

impl Work<'_> {
    /// Refuses a new record that would read back as another type, or as none.
    #[inline(always)]
    fn check_type(&mut self, rewritten: &Rewritten) -> Result<(), Error> {
        let Product { bytes, known_types, .. } = &mut *self.product;
        let (catalog, record) = (self.plan.catalog, rewritten.fitted(bytes));
        let known_types = known_types.get_or_insert_with(|| KnownTypes::new(catalog));
        match known_types.of(record.bytes, record.in_file) {
            Some(exact) if exact.kind as usize == record.kind => Ok(()),
            _ => catalog.check_type(&record).map_err(Error::without_position),
        }
    }

    /// Appends the new record, and gives a place in its file at which the rules should choose as they did.
    #[inline(always)]
    fn record(
        &mut self,
        kernels: impl Kernels,
        plan: &RecordPlan,
        entry: &BatchRecord,
    ) -> Result<InFile, Box<Error>> {
        let (Product { bytes, scratch, old, new, .. }, pairing) =
            (&mut *self.product, &plan.pairing);
        let growth = (pairing.new.max_len() + self.files.new.prefix_len()) as i64
            - (pairing.old.max_len() + self.files.old.prefix_len()) as i64;
        let in_new_file =
            InFile { len: entry.in_file.len.saturating_add_signed(growth as i32), ..entry.in_file };
        let (mut source, start) = (&self.batch.bytes[entry.start..], bytes.len());
        if self.plan.copies {
            bytes.extend_from_slice(&source[..entry.len]);
            return Ok(in_new_file);
        }
        if let Some(whole) = &plan.whole
            && whole.run(kernels, &self.plan.spans, (source, entry.len), bytes)
        {
            return Ok(in_new_file);
        }
        if pairing.old.is_variable() {
            old.resize(old.len().max(plan.old_initial.len() + SLACK), 0);
            pairing.old.expand(&source[..entry.len], old);
            source = old;
        }
        let target = if pairing.new.is_variable() {
            new.clear();
            &mut *new
        } else {
            &mut *bytes
        };
        let at = target.len();
        target.extend_from_slice(&plan.new_initial);
        target.extend_from_slice(&[0; SLACK]);
        Rewriting {
            plan: self.plan,
            record: plan,
            old: source,
            new: &mut target[at..],
            in_old_file: entry.in_file,
            in_new_file,
            scratch,
        }
        .run(kernels)?;
        if pairing.new.is_variable() {
            pairing.new.compact(&new[..plan.new_initial.len()], bytes);
        } else {
            bytes.truncate(start + pairing.new.max_len());
        }
        Ok(in_new_file)
    }

    /// Carries over, as text, the record's prefix and what lies beyond its last item.
    #[inline(never)]
    fn add_margins(
        &mut self,
        plan: &RecordPlan,
        entry: &BatchRecord,
        original: Range<usize>,
        rewritten: &mut Rewritten,
    ) -> Result<(), Box<Error>> {
        let Files { catalog, old, new, keeps_lengths } = self.files;
        let Product { bytes, scratch, .. } = &mut *self.product;
        let (whole, translation) = (&self.batch.original_bytes[original], &self.plan.margins);
        let (policy, mut is_cut) = (self.plan.allowances.policy, false);
        let (prefix, body) = whole.split_at(old.prefix_len().min(whole.len()));
        // Up to the longest layout, bytes beyond the last item are only unused occurrences or another type's room.
        let known =
            if catalog.cases.is_empty() { plan.pairing.old.max_len() } else { catalog.longest() };
        let require_text = |bytes: &[u8], at: usize| {
            let refusal =
                || Error::new(Fault::BinaryFiller).showing(bytes).at(plan.old_initial.len() + at);
            if translation.can_take_for_text(bytes) { Ok(()) } else { Err(refusal()) }
        };
        require_text(prefix, 0)?;
        let mut is_altered = false;
        let mut append = |bytes: &mut Vec<u8>, text: &[u8], at: usize| {
            let start = bytes.len();
            bytes.resize(start + text.len(), 0);
            let stored = translation
                .carry(text, &mut bytes[start..], policy)
                .map_err(|fault| Error::new(fault).showing(text).at(plan.old_initial.len() + at))?;
            is_altered |= stored != Stored::Whole;
            Ok::<_, Error>(start..bytes.len())
        };
        let (mut tail, record) =
            (body.get(entry.len..).unwrap_or_default(), rewritten.record.clone());
        if keeps_lengths {
            require_text(body.get(known..).unwrap_or_default(), known)?;
            let end = append(bytes, tail, entry.len)?.end;
            let padded = &self.batch.bytes[entry.start..][..entry.len];
            let len = grown_len(body.len(), padded, &bytes[record.clone()], &plan.pairing);
            rewritten.body = Some(record.start..end.min(record.start + len));
        } else {
            if !translation.is_blank(body.get(known..).unwrap_or_default()) {
                let lrecl = new
                    .given_lrecl()
                    .or((new.framing() == Framing::Fixed).then(|| new.stride(self.plan.catalog)));
                let room = match lrecl {
                    Some(lrecl) if !new.has_own_lengths() => {
                        lrecl.saturating_sub(new.prefix_len() + record.len())
                    }
                    _ => 0,
                };
                is_cut = !translation.is_blank(tail.get(room..).unwrap_or_default());
                if is_cut && !policy.truncates {
                    return Err(Error::new(Fault::LostSurplus)
                        .with_figures(room, tail.len())
                        .at(plan.old_initial.len() + entry.len)
                        .into());
                }
                tail = &tail[..room.min(tail.len())];
                require_text(
                    tail.get(known.saturating_sub(entry.len)..).unwrap_or_default(),
                    known,
                )?;
                rewritten.body =
                    (room > 0).then_some(record.start..append(bytes, tail, entry.len)?.end);
            }
        }
        rewritten.prefix = append(bytes, prefix, 0)?;
        if is_cut || is_altered {
            scratch.changes.push((Cause::Truncated, Subject::Record));
        }
        self.product.has_margins |= rewritten.body.is_some() || !prefix.is_empty();
        Ok(())
    }

    /// Counts what has gone wrong in a record. Returns whether to go on.
    #[cold]
    fn report(
        &mut self,
        plan: &RecordPlan,
        entry: &BatchRecord,
        start: usize,
        outcome: Result<(), Box<Error>>,
    ) -> bool {
        let (Product { scratch, old, bytes, .. }, summary) =
            (&mut *self.product, &mut self.batch.summary);
        let locate = |error: Error| {
            let at =
                error.offset().map(|at| match (at as usize).checked_sub(plan.old_initial.len()) {
                    Some(in_record) => in_record,
                    None => position_in_record(plan.pairing.old, old, at as usize),
                });
            error.at(at.unwrap_or(0)).in_record(entry.number, entry.offset)
        };
        let (notes, nulled) = (scratch.notes.drain(..), scratch.nulled.drain(..));
        let changes = scratch.changes.drain(..);
        let Err(error) = outcome else {
            for noted in changes {
                summary.changes.note_many(noted, 1, entry.number);
            }
            summary.nulled_values += nulled.len() as u64;
            for note in notes {
                summary.notes.add_error(&locate(note));
            }
            for fault in nulled {
                summary.faults.add_error(&locate(fault));
            }
            return true;
        };
        bytes.truncate(start);
        let error = locate(*error);
        if self.plan.on_invalid != OnInvalid::Skip {
            self.batch.error = Some(error);
            return false;
        }
        summary.skip(&error);
        self.batch.rejected.push(entry.number);
        true
    }

    /// Counts the records that have lost or gained fields with their copybook.
    #[inline(never)]
    fn count_unpaired(&mut self) {
        let (Batch { entries, bytes, summary, .. }, product) = (&mut *self.batch, &*self.product);
        let plans = self
            .plan
            .records
            .iter()
            .enumerate()
            .filter_map(|(kind, plan)| Some((kind, plan.as_ref()?)));
        for (kind, plan) in plans {
            let own = product
                .records
                .iter()
                .map(|record| &entries[record.entry])
                .filter(|entry| entry.kind == kind);
            let mut renamed = own.filter_map(|entry| {
                let root = Place::root(plan.pairing.old).in_file(entry.in_file);
                Some((
                    plan.unpaired.renamed_with_data(&root, &bytes[entry.start..][..entry.len])?,
                    entry.number,
                ))
            });
            if let Some((node, number)) = renamed.next() {
                summary.changes.note(Cause::MaybeRenamed, node, number);
            }

            let mut count =
                |group: &Unpaired, has_it: &dyn Fn(&BatchRecord, &Rewritten) -> bool| {
                    let records =
                        product.records.iter().map(|record| (&entries[record.entry], record));
                    let mut affected = records.filter(|(entry, record)| {
                        entry.kind == kind && (group.within == 0 || has_it(entry, record))
                    });
                    let Some((first, _)) = affected.next() else { return };
                    let count = 1 + affected.count() as u64;
                    for &noted in &group.changes {
                        summary.changes.note_many(noted, count, first.number);
                    }
                };
            for group in &plan.unpaired.dropped {
                count(group, &|entry, _| {
                    let root = Place::root(plan.pairing.old).in_file(entry.in_file);
                    root.has(&bytes[entry.start..][..entry.len], group.within)
                });
            }
            for group in &plan.unpaired.added {
                count(group, &|_, record| {
                    let record = record.fitted(&product.bytes);
                    self.plan.catalog.root(&record).has(record.bytes, group.within)
                });
            }
        }
    }
}

/// The length for a record that its file had short of its layout. Its last text may have grown into the spaces that
/// it was `padded` with, as `Müller` does in UTF-8.
fn grown_len(len: usize, padded: &[u8], new: &[u8], pairing: &Pairing) -> usize {
    let (old_space, new_space) = (pairing.old.encoding.space(), pairing.new.encoding.space());
    let has_grown = |&at: &usize| padded[at] == old_space && new[at] != new_space;
    (len..padded.len().min(new.len())).rfind(has_grown).map_or(len, |last| last + 1)
}

/// Where a byte of an expanded record is in the record itself: the first to differ if that one does.
fn position_in_record(schema: &'static Schema, expanded: &[u8], at: usize) -> usize {
    if !schema.is_variable() || at >= expanded.len() {
        return at;
    }
    let (mut marked, mut records) = (expanded.to_vec(), [Vec::new(), Vec::new()]);
    marked[at] ^= 1;
    schema.compact(expanded, &mut records[0]);
    schema.compact(&marked, &mut records[1]);
    records[0].iter().zip(&records[1]).position(|(plain, marked)| plain != marked).unwrap_or(at)
}
