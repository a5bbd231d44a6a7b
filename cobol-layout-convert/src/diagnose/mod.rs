//! Why a file does not fit its copybook. Hints name the command's flags.
//!
//! Wrong advice is worse than none, so no guess is judged alone. `candidates` lists other ways to
//! read the file, `evidence` weighs each on the same bytes, `search` keeps those that do better
//! than the present one, and `advice` words the best with its rivals and doubts. What remains is
//! put down to REDEFINES `alternatives`, to a field's `usage`, or to what `amendments` mend.
//! `detect` follows the hints to their end.

mod advice;
mod alternatives;
mod amendments;
mod candidates;
pub(crate) mod detect;
mod evidence;
mod fields;
mod foreign;
mod formats;
mod hint;
mod objection;
mod record_lengths;
mod saved;
mod search;
mod signs;
mod transfer;
mod trial;
mod usage;
mod widths;
mod zero_fill;

pub use hint::Hint;
pub(crate) use objection::{first_fault, objection};

use crate::error::is_invalid_value;
use crate::job::parts::Choice;
use crate::{Controls, Converter, FileFormat, Framing, Layout, SavedAs};
use cobol_layout_runtime::internal::{Node, Schema};
use cobol_layout_runtime::{Error, ErrorKind};
use evidence::Scales;
use std::cell::Cell;
use trial::Trial;

/// Every file gets a look at so many fields, so it must cost next to nothing.
const GLANCE_FIELDS: usize = 600;
const THOROUGH_FIELDS: usize = 10_000;
/// Enough to judge by.
const MOST_RECORDS: usize = 500;
const MOST_ITEMS_PARSED: usize = 200_000;

/// The start of a file.
pub struct Sample<'a> {
    /// As many of its first bytes as could be kept.
    pub bytes: &'a [u8],
    /// Some of its last bytes, if those are not among the first and can be had.
    pub end: &'a [u8],
    /// Its whole length, if that is known.
    pub file_len: Option<u64>,
}

impl Sample<'_> {
    /// How many bytes to keep, of a file whose records have this length.
    pub fn len_for(record_len: usize) -> usize {
        record_len.saturating_mul(3).clamp(256 << 10, 4 << 20)
    }

    /// Only a whole file ends with its trailer.
    fn format(&self, format: FileFormat) -> FileFormat {
        if self.is_whole() { format } else { format.skip_end_bytes(0) }
    }

    /// The same file, once its characters have been made bytes.
    fn with_bytes<'a>(&self, bytes: &'a [u8]) -> Sample<'a> {
        Sample { bytes, end: &[], file_len: self.is_whole().then_some(bytes.len() as u64) }
    }

    fn is_whole(&self) -> bool {
        self.file_len == Some(self.bytes.len() as u64)
    }
}

#[derive(Clone)]
struct Inquiry<'a> {
    converter: &'a Converter,
    sample: &'a Sample<'a>,
    /// The sample has been turned back from UTF-8.
    is_turned_back: bool,
    /// Each other dialect or option parses the copybook again, so a huge one gets few.
    most_items_parsed: usize,
    /// Some were left untried for that reason.
    is_cut_short: Cell<bool>,
}

impl Inquiry<'_> {
    fn parsing_at_most(&self, items: usize) -> Self {
        Self { most_items_parsed: items, ..self.clone() }
    }

    /// Parses the copybook again, with more options.
    fn reload(&self, more: &[(&str, &str)]) -> Option<Layout> {
        self.converter.layout.with_more_options(more)
    }

    fn attempt(&self, converter: &Converter) -> Trial {
        Trial::new(converter, self.sample, THOROUGH_FIELDS)
    }

    fn with_options(&self, converter: &Converter, options: &[(&str, &str)]) -> Option<Converter> {
        self.reload(options).map(|layout| Converter { layout, ..converter.clone() })
    }
}

/// How the job went that is to be explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It met no fault, so only what is still suspect is worth a word.
    Passed,
    /// It met a fault.
    Failed,
}

impl Verdict {
    /// `Failed` if there are any faults.
    pub fn of<T>(faults: &[T]) -> Self {
        if faults.is_empty() { Self::Passed } else { Self::Failed }
    }
}

/// The likely causes of trouble, including trouble that makes nothing fail. Empty for a sound file.
pub fn diagnose(converter: &Converter, sample: &Sample<'_>, verdict: Verdict) -> Vec<Hint> {
    look(converter, sample, |inquiry| inquiry.hints(verdict))
}

/// Has `ask` look at a file's own records, whatever the job makes of them.
fn look<T>(converter: &Converter, sample: &Sample<'_>, ask: impl FnOnce(&Inquiry<'_>) -> T) -> T {
    let original = converter.saved_from().map(|page| saved::turned_back(sample, page));
    let turned_back = original.as_deref().map(|bytes| sample.with_bytes(bytes));
    let mut own = Converter { saved_as: SavedAs::Original, ..converter.without_rows() };
    own.choice = Choice {
        filter: own.choice.filter,
        conditions: own.choice.conditions,
        ..Choice::default()
    };
    own.form.controls = Controls::Keep;
    let converter = &own;
    ask(&Inquiry {
        converter,
        sample: turned_back.as_ref().unwrap_or(sample),
        is_turned_back: original.is_some(),
        most_items_parsed: MOST_ITEMS_PARSED,
        is_cut_short: Cell::new(false),
    })
}

impl Inquiry<'_> {
    fn hints(&self, verdict: Verdict) -> Vec<Hint> {
        let (converter, sample, has_failed) =
            (self.converter, self.sample, verdict == Verdict::Failed);
        let glance = Scales::new(converter, sample, GLANCE_FIELDS).weigh_present();
        if (has_failed || !glance.is_clean())
            && let Some(hint) =
                foreign::name(sample.bytes).map(Hint::from).or_else(|| signs::other_spelling(self))
        {
            return vec![hint];
        }
        if let Some(hint) = self.inner_line_ends().or_else(|| amendments::varchars(self)) {
            return vec![hint];
        }
        let is_suspect = has_failed
            || !glance.is_clean()
            || glance.oddities() + glance.past_alternative > 0
            || self.may_be_saved_as_utf8();
        let mut hints = if is_suspect { advice::on_settings(self) } else { Vec::new() };
        if hints.is_empty() {
            hints = self.on_fields(verdict);
            hints.extend(advice::on_zero_fill(self));
        }
        hints
    }

    fn may_be_saved_as_utf8(&self) -> bool {
        !self.is_turned_back && saved::as_utf8(self.sample).is_some()
    }

    fn inner_line_ends(&self) -> Option<Hint> {
        let (catalog, format) = (self.converter.layout.catalog(), self.converter.file_format);
        let is_cut = matches!(format.framing(), Framing::Lines | Framing::LinesCrlf)
            && formats::has_inner_line_ends(self.sample, catalog, format);
        let words = "records end in CR LF, and some seem to hold another line end, which cuts them in two. Try \
                     --framing crlf. But if the file only mixes its line ends, it is read rightly now";
        is_cut.then(|| Hint::with_remedy(words.to_owned(), vec![("framing", "crlf".to_owned())]))
    }

    /// What may be wrong where the records are found rightly.
    fn on_fields(&self, verdict: Verdict) -> Vec<Hint> {
        let mut present = Trial::new(self.converter, self.sample, GLANCE_FIELDS);
        if verdict == Verdict::Failed || present.doubt() > 0.0 {
            present = self.attempt(self.converter);
        }
        let mut hints = Vec::from_iter(transfer::standing_risk(self, self.converter));
        if let Some(hint) = alternatives::explain(self, &present) {
            hints.push(hint);
            return hints;
        }
        match amendments::typed_numbers(self, &present) {
            Some(hint) => hints.push(hint),
            None => hints.extend(usage::explain(self, &present).into_iter().map(Hint::from)),
        }
        hints.extend(amendments::garbled_text(&present).into_iter().map(Hint::from));
        hints
    }
}

/// What holds of every job with these options, whatever the file holds.
pub fn notices(converter: &Converter) -> Vec<String> {
    let slots = "empty and deleted slots are passed over, so a record's number may not be its relative key; \
                 --with offset keeps its place";
    let slots = converter.file_format.framing().is_relative().then(|| slots.to_owned());
    slots.into_iter().chain(fields_in_redefines(converter)).collect()
}

/// For a record that is one text, with all its fields in a REDEFINES.
fn fields_in_redefines(converter: &Converter) -> Option<String> {
    let schema = converter.layout.catalog().records[0];
    let whole = schema
        .nodes
        .get(1)
        .filter(|node| !node.has(Node::GROUP) && node.len as usize == schema.max_len())?;
    let has_fields = schema
        .alternatives(whole.first_alternative?)
        .any(|item| schema.node(item).has(Node::GROUP));
    (has_fields && !schema.is_ruled(1) && !converter.choice.all_redefines).then(|| {
        format!(
            "the whole record is read as {}; --redefines all gives the fields that redefine it",
            whole.name
        )
    })
}

/// What the options leave out of every record.
fn left_out(converter: &Converter) -> Vec<String> {
    let catalog = converter.layout.catalog();
    let (schema, mut notices) = (catalog.records[0], Vec::new());
    if catalog.cases.is_empty() && catalog.records.len() > 1 {
        notices.push(format!(
            "the copybook has {} records, and all data is read as {}; choose with --record or --when",
            catalog.records.len(),
            schema.root().name
        ));
    }
    let is_unruled = catalog.cases.is_empty()
        && !schema.root().has(Node::HOLDS_CASES)
        && !converter.choice.all_redefines;
    let groups = |first: u32| {
        schema
            .alternatives(first)
            .skip(1)
            .map(|item| schema.node(item))
            .filter(|node| node.has(Node::GROUP))
            .map(|node| node.name)
    };
    let sets = (0..schema.root().end)
        .filter(|&index| is_unruled && schema.node(index).first_alternative == Some(index));
    if let Some(first) = sets.max_by_key(|&first| groups(first).count()).filter(|&first| {
        groups(first).count() >= 2 - usize::from(schema.node(first).has(Node::GROUP))
    }) {
        let others = groups(first).take(6).collect::<Vec<_>>().join(", ");
        notices.push(format!(
            "{} is redefined by {others}; only the first is read unless --when chooses, or --redefines all",
            schema.node(first).name
        ));
    } else if !converter.choice.all_redefines {
        let mut kinds = (0..catalog.records.len()).filter(|&kind| catalog.can_choose(kind));
        notices.extend(kinds.find_map(|kind| unread_end(catalog.records[kind])));
    }
    notices
}

/// For a REDEFINES alternative that no rule chooses, and that has bytes beyond all those that are read.
fn unread_end(schema: &Schema) -> Option<String> {
    let is_read = |item: u32| schema.lineage(item).all(|outer| schema.can_be_chosen(outer));
    let len = |item: u32| schema.node(item).total_len();
    let is_set = |&item: &u32| schema.node(item).first_alternative == Some(item) && is_read(item);
    (0..schema.root().end).filter(is_set).find_map(|first| {
        let read = schema.alternatives(first).filter(|&item| is_read(item)).map(len).max()?;
        let is_named = |&item: &u32| !schema.node(item).has(Node::FILLER);
        let longer = schema.alternatives(first).filter(is_named).find(|&item| len(item) > read)?;
        Some(format!(
            "{} is longer than {}, which it redefines; the rest is not read unless --when chooses it, or \
             --redefines all",
            schema.node(longer).name,
            schema.node(first).name
        ))
    })
}

/// How to get past a fault for which no cause has been found.
pub fn how_to_go_on(error: &Error) -> Option<String> {
    let actions = if is_invalid_value(error.kind()) { "null or skip" } else { "skip" };
    (error.field().is_some() && error.kind() != ErrorKind::Framing).then(|| {
        format!("`cobol-layout check` counts every fault; --on-invalid {actions} goes on past them")
    })
}
