//! Why a file does not fit its copybook. Hints name the command's flags.
//!
//! Wrong advice is worse than none, so no guess is judged alone. `candidates` lists other ways to
//! read the file, `evidence` weighs each on the same bytes, `search` keeps those that do better
//! than the present one, and `advice` words the best with its rivals and doubts. What remains is
//! put down to REDEFINES `alternatives`, to a field's `usage`, or to what `amendments` mend.

mod advice;
mod alternatives;
mod amendments;
mod candidates;
mod evidence;
mod fields;
mod formats;
mod search;
mod transfer;
mod trial;
mod usage;

use crate::error::is_invalid_value;
use crate::{Controls, Converter, FileFormat, Framing, Layout};
use cobol_layout_runtime::internal::Node;
use cobol_layout_runtime::{Error, ErrorKind};
use evidence::Scales;
use trial::Trial;

/// Every file gets a look at so many fields, so it must cost next to nothing.
const GLANCE_FIELDS: usize = 600;
const THOROUGH_FIELDS: usize = 10_000;
/// Enough to judge by.
const MOST_RECORDS: usize = 500;

/// The start of a file.
pub struct Sample<'a> {
    /// As many of its first bytes as could be kept.
    pub bytes: &'a [u8],
    /// Its whole length, if that is known.
    pub file_len: Option<u64>,
}

impl Sample<'_> {
    /// Only a whole file ends with its trailer.
    fn format(&self, format: FileFormat) -> FileFormat {
        if self.is_whole() { format } else { format.skip_end_bytes(0) }
    }
    fn is_whole(&self) -> bool {
        self.file_len == Some(self.bytes.len() as u64)
    }
}

struct Inquiry<'a> {
    converter: &'a Converter,
    sample: &'a Sample<'a>,
}

impl Inquiry<'_> {
    /// Parses the copybook again, with more options.
    fn reload(&self, more: &[(&str, &str)]) -> Option<Layout> {
        let mut options = self.converter.layout.options().clone();
        for (name, value) in more {
            options.set(name, value).ok()?;
        }
        self.converter.layout.with_options(&options).ok()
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
pub fn diagnose(converter: &Converter, sample: &Sample<'_>, verdict: Verdict) -> Vec<String> {
    let has_failed = verdict == Verdict::Failed;
    let converter = &Converter {
        selection: Vec::new(),
        all_redefines: false,
        controls: Controls::Keep,
        limit: None,
        ..converter.without_rows()
    };
    let inquiry = Inquiry { converter, sample };
    if matches!(converter.file_format.framing(), Framing::Lines | Framing::LinesCrlf)
        && formats::has_inner_line_ends(sample, converter.layout.catalog(), converter.file_format)
    {
        let cause =
            "records end in CR LF, and some seem to hold another line end, which cuts them in two";
        return vec![format!(
            "{cause}. Try --framing crlf. But if the file only mixes its line ends, it is read rightly now"
        )];
    }
    if let Some(hint) = amendments::varchars(&inquiry) {
        return vec![hint];
    }
    let glance = Scales::new(converter, sample, GLANCE_FIELDS).weigh_present();
    let mut hints = Vec::new();
    if has_failed || !glance.is_clean() || glance.oddities() > 0 {
        hints = advice::on_settings(&inquiry);
    }
    if !hints.is_empty() {
        return hints;
    }
    let mut present = Trial::new(converter, sample, GLANCE_FIELDS);
    if has_failed || present.doubt() > 0.0 {
        present = inquiry.attempt(converter);
    }
    hints.extend(transfer::standing_risk(converter));
    match alternatives::explain(&inquiry, &present) {
        Some(hint) => hints.push(hint),
        None => {
            match amendments::typed_numbers(&inquiry, &present) {
                Some(hint) => hints.push(hint),
                None => hints.extend(usage::explain(&inquiry, &present)),
            }
            hints.extend(amendments::garbled_text(&present));
        }
    }
    hints
}

/// What the options leave out of every record, whatever the file holds.
pub fn notices(converter: &Converter) -> Vec<String> {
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
        && !converter.all_redefines;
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
    }
    notices
}

/// How to get past a fault for which no cause has been found.
pub fn how_to_go_on(error: &Error) -> Option<String> {
    let actions = if is_invalid_value(error.kind()) { "null or skip" } else { "skip" };
    (error.field().is_some() && error.kind() != ErrorKind::Framing).then(|| {
        format!("`cobol-layout check` counts every fault; --on-invalid {actions} goes on past them")
    })
}
