//! What has changed between two copybooks, and whether old files still read the same.

mod conditions;
pub(crate) mod items;
mod positions;
mod storage;

use super::renames::Renames;
use crate::compare::pairing::{Pairing, pair_records};
use crate::{FileFormat, Framing, Layout};
use conditions::Pairings;
use items::Comparison;
use std::fmt;

/// How an item, or the file as a whole, differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new copybook has it.
    Added,
    /// Only the old one has it.
    Dropped,
    /// It starts at another byte.
    Moved,
    /// It has another type, count or length.
    Changed,
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Added => "added",
            Self::Dropped => "dropped",
            Self::Moved => "moved",
            Self::Changed => "changed",
        })
    }
}

/// One difference. An item that has both moved and changed gives two.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What has happened to it.
    pub kind: ChangeKind,
    /// The name of its 01.
    pub record: String,
    /// Its name, qualified as in `ZIP OF HOME` where others have it too; or that of an option.
    pub item: String,
    /// What it was, in words.
    pub old: Option<String>,
    /// What it is.
    pub new: Option<String>,
    /// Whether files of the old layout give the same values in spite of this change.
    pub reads_same: bool,
    /// Why, or why not.
    pub reason: String,
}

/// Whether old files read the same, and why.
type Verdict = (bool, String);

impl Change {
    fn new(
        kind: ChangeKind,
        record: &str,
        item: &str,
        [old, new]: [Option<String>; 2],
        (reads_same, reason): Verdict,
    ) -> Self {
        Self {
            kind,
            record: record.to_owned(),
            item: item.to_owned(),
            old,
            new,
            reads_same,
            reason,
        }
    }
}

/// Lists the differences between two layouts. Items match as they do for a [`Rewriter`](crate::Rewriter).
///
/// ```
/// use cobol_layout_convert::{ChangeKind, Layout, Options, diff};
///
/// let old = Layout::from_text("01 R. 05 TAG PIC XX. 05 FILLER PIC X(4).", &Options::default())?;
/// let new = Layout::from_text("01 R. 05 TAG PIC XX. 05 NOTE PIC X(4).", &Options::default())?;
/// let changes = diff(&old, &new);
/// assert_eq!((changes[0].kind, &*changes[0].item, changes[0].reads_same), (ChangeKind::Added, "NOTE", true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn diff(old: &Layout, new: &Layout) -> Vec<Change> {
    let (from, to) = (old.catalog(), new.catalog());
    let (kinds, mut changes) = (pair_records(from, to, &Renames::default()), options(old, new));
    let pair = |(schema, kind): (_, &Option<usize>)| {
        kind.map(|kind| (kind, Pairing::new(schema, to.records[kind], &Renames::default())))
    };
    let pairings = Pairings(from.records.iter().copied().zip(&kinds).map(pair).collect());
    if changes.iter().all(|change| change.item != "when" || change.reads_same)
        && let Some(rule) = pairings.first_changed_rule(from, to)
    {
        let spelling = Some(old.rules()[rule as usize].spelling.clone());
        let verdict = (false, "an item or a level 88 that this rule reads has changed".to_owned());
        changes.push(Change::new(
            ChangeKind::Changed,
            from.records[0].root().name,
            "when",
            [spelling.clone(), spelling],
            verdict,
        ));
    }
    let length = |len: usize| Some(format!("{len} bytes"));
    for (kind, (schema, successor)) in from.records.iter().zip(&pairings.0).enumerate() {
        let name = schema.root().name;
        let Some((successor, ref pairing)) = *successor else {
            let verdict = (false, "its records are read as another type, or refused".to_owned());
            changes.push(Change::new(
                ChangeKind::Dropped,
                name,
                name,
                [length(schema.max_len()), None],
                verdict,
            ));
            continue;
        };
        if from.can_choose(kind) && !to.can_choose(successor) {
            let verdict = (false, "records are now read as another 01".to_owned());
            changes.push(Change::new(
                ChangeKind::Moved,
                name,
                name,
                [kind, successor].map(|kind| Some(format!("01 number {}", kind + 1))),
                verdict,
            ));
        }
        let comparison = Comparison::new(pairing, [old, new]);
        changes.extend(comparison.changes());
        let lens = [schema.max_len(), pairing.new.max_len()];
        if lens[0] != lens[1] {
            changes.push(Change::new(
                ChangeKind::Changed,
                name,
                name,
                lens.map(length),
                record_length(pairing, &comparison, old, new),
            ));
        }
    }
    for (_, schema) in
        to.records.iter().enumerate().filter(|(kind, _)| !kinds.contains(&Some(*kind)))
    {
        let verdict = cut_alike(old, new)
            .unwrap_or_else(|| (true, "old files have no such record".to_owned()));
        changes.push(Change::new(
            ChangeKind::Added,
            schema.root().name,
            schema.root().name,
            [None, length(schema.max_len())],
            verdict,
        ));
    }
    changes
}

/// `Some` if fixed records would be cut at other places.
fn cut_alike(old: &Layout, new: &Layout) -> Option<Verdict> {
    let [before, now] =
        [old, new].map(|layout| FileFormat::of(layout.catalog()).stride(layout.catalog()));
    (is_fixed(old) && before != now).then(|| {
        (false, format!("old files would be cut every {now} bytes, and not every {before}"))
    })
}

fn is_fixed(layout: &Layout) -> bool {
    let framing = FileFormat::of(layout.catalog()).framing();
    matches!(framing, Framing::Fixed | Framing::BdwFixed) || framing.is_relative()
}

fn record_length(
    pairing: &Pairing,
    comparison: &Comparison<'_>,
    old: &Layout,
    new: &Layout,
) -> Verdict {
    let format = FileFormat::of(new.catalog());
    let (reads_same, reason) = match format.framing() {
        _ if is_fixed(old) => {
            return cut_alike(old, new)
                .unwrap_or_else(|| (true, "the file's records keep their length".to_owned()));
        }
        Framing::Odo | Framing::ByType
            if comparison.old.least_len[0] != comparison.new.least_len[0] =>
        {
            (false, "each record would end at another byte")
        }
        _ if pairing.new.max_len() < pairing.old.max_len() && format.given_lrecl().is_none() => {
            (false, "the longest old records no longer fit")
        }
        _ => (true, "each record has its own length"),
    };
    (reads_same, reason.to_owned())
}

/// The options that no item shows.
fn options(old: &Layout, new: &Layout) -> Vec<Change> {
    let format = |layout: &Layout| {
        let format = FileFormat::of(layout.catalog());
        let cut = (
            format.framing(),
            format.given_length_field(),
            format.header_len(),
            format.trailer_len(),
            format.prefix_len(),
        );
        (
            cut,
            is_fixed(layout)
                .then_some(())
                .and(format.given_lrecl())
                .map(|_| format.stride(layout.catalog())),
        )
    };
    let spell_format = |layout: &Layout| {
        let options = layout.catalog().records[0]
            .file_options
            .iter()
            .map(|(name, value)| format!("{name} = {value}"));
        Some(options.collect::<Vec<_>>().join(", ")).filter(|options| !options.is_empty())
    };
    let rules = |layout: &Layout| {
        layout.rules().iter().map(|rule| rule.spelling.clone()).collect::<Vec<_>>()
    };
    let (name, mut changes) = (old.catalog().records[0].root().name, Vec::new());
    if format(old) != format(new) {
        let verdict = if format(old).0 == format(new).0 {
            cut_alike(old, new)
                .unwrap_or_else(|| (true, "the file's records keep their length".to_owned()))
        } else {
            (false, "records would be looked for at other places".to_owned())
        };
        changes.push(Change::new(
            ChangeKind::Changed,
            name,
            "framing",
            [old, new].map(spell_format),
            verdict,
        ));
    }
    let [before, now] = [old, new].map(|layout| FileFormat::of(layout.catalog()).given_lrecl());
    if !is_fixed(old) && format(old) == format(new) && before > now {
        let verdict = (false, "old records may be longer than is now allowed".to_owned());
        changes.push(Change::new(
            ChangeKind::Changed,
            name,
            "framing",
            [old, new].map(spell_format),
            verdict,
        ));
    }
    if rules(old) != rules(new) {
        let verdict = if rules(new).starts_with(&rules(old))
            && old.catalog().names_any()
            && old.catalog().records.len() > 1
            && !has_ruled_sets(new)
        {
            (true, "the new rules are asked only of records that were refused".to_owned())
        } else {
            (false, "a record may be read as another type or alternative".to_owned())
        };
        changes.push(Change::new(
            ChangeKind::Changed,
            name,
            "when",
            [old, new].map(|layout| Some(rules(layout).join("; "))),
            verdict,
        ));
    }
    changes
}

fn has_ruled_sets(layout: &Layout) -> bool {
    layout
        .catalog()
        .records
        .iter()
        .flat_map(|schema| schema.nodes)
        .any(|node| !node.cases.is_empty())
}
