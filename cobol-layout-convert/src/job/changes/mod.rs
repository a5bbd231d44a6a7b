//! The one count of what a job has dropped, invented or altered.
//!
//! Whatever changes a value notes a [`Cause`] and its [`Subject`] in the summary of its batch. Batches are added up
//! in file order, and that is also where a change is refused, before the batch is written.

mod advice;
mod cause;
mod warnings;

pub(crate) use advice::{Purpose, advice_on_misfit};
pub(crate) use cause::Cause;

use crate::items::qualified_names;
use crate::{Converter, Error};
use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::{Catalog, Node};
use std::collections::{BTreeMap, HashMap};
use std::fmt;

/// A way in which a job can change its data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum AlterationKind {
    /// The input had no value, and the field got its VALUE, spaces or zero.
    Defaulted,
    /// A null was stored as spaces in a number.
    Blanked,
    /// A value was cut, as MOVE does.
    Truncated,
    /// A value lost decimals.
    Rounded,
    /// An invalid value became null.
    Nulled,
    /// A field, a column, a row or a record was left out.
    Dropped,
    /// A sign or a control character was changed.
    Respelt,
    /// A CSV cell got a `'`.
    Guarded,
}

/// Its name in lower case.
impl fmt::Display for AlterationKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Defaulted => "defaulted",
            Self::Blanked => "blanked",
            Self::Truncated => "truncated",
            Self::Rounded => "rounded",
            Self::Nulled => "nulled",
            Self::Dropped => "dropped",
            Self::Respelt => "respelt",
            Self::Guarded => "guarded",
        })
    }
}

/// How often one field was changed in one way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alteration {
    /// How.
    pub kind: AlterationKind,
    /// The field or column, as in `ZIP OF HOME` if others have its name. `None` for whole rows or records.
    pub field: Option<String>,
    /// How many values, rows or records.
    pub count: u64,
    /// The number of the first record, from 1.
    pub first_record: u64,
}

/// What was changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    /// A whole row or record, or bytes around its fields.
    Record,
    /// By the address of its node, since comparing nodes is slow and two can be equal.
    Item { address: usize, name: &'static str },
    /// By its position among those that `ignore` names.
    Column(usize),
}

impl From<&'static Node> for Subject {
    fn from(node: &'static Node) -> Self {
        Self::Item { address: std::ptr::from_ref(node).addr(), name: node.name }
    }
}

pub(crate) type Noted = (Cause, Subject);

#[derive(Clone, Copy, Debug)]
struct Tally {
    count: u64,
    first_record: u64,
}

/// What a job's changes are named and judged by.
#[derive(Clone, Debug)]
struct Context {
    catalogs: Vec<&'static Catalog>,
    ignored: Vec<String>,
    spelling: Spelling,
    is_strict: bool,
    is_nulls_given: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Changes {
    /// `None` in a batch's own summary.
    context: Option<Context>,
    tallies: BTreeMap<Noted, Tally>,
    /// Not yet in the tallies, so that those of a record that fails can be taken back.
    recent: Vec<(Noted, Tally)>,
}

impl Changes {
    pub fn new(converter: &Converter) -> Self {
        let context = Context {
            catalogs: vec![converter.layout.catalog()],
            ignored: converter.matching.ignored.clone(),
            spelling: converter.spelling(),
            is_strict: converter.is_strict,
            is_nulls_given: converter.storing.nulls.is_some(),
        };
        Self { context: Some(context), ..Self::default() }
    }

    /// Lets it name the items of a second layout too.
    pub fn add_catalog(&mut self, catalog: &'static Catalog) {
        if let Some(context) = &mut self.context {
            context.catalogs.push(catalog);
        }
    }

    pub fn note(&mut self, cause: Cause, subject: impl Into<Subject>, record: u64) {
        self.note_many((cause, subject.into()), 1, record);
    }

    pub fn note_many(&mut self, noted: Noted, count: u64, first_record: u64) {
        self.recent.push((noted, Tally { count, first_record }));
    }

    /// For [`take_back`](Self::take_back).
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.recent.len()
    }

    pub fn take_back(&mut self, mark: usize) {
        self.recent.truncate(mark);
    }

    /// Adds what is in `later`, and empties that.
    pub fn absorb(&mut self, later: &mut Self) {
        if self.context.is_none() {
            self.context = later.context.take();
        }
        for (noted, tally) in
            std::mem::take(&mut later.tallies).into_iter().chain(later.recent.drain(..))
        {
            let known = self.tallies.entry(noted).or_insert(Tally { count: 0, ..tally });
            known.count += tally.count;
            known.first_record = known.first_record.min(tally.first_record);
        }
    }

    /// Fails with the first of a batch's changes that is refused: by default, or under `strict` for not being asked
    /// for.
    pub fn admit(&self, batch: &Self) -> Result<(), Error> {
        let Some(context) = &self.context else { return Ok(()) };
        let unasked = batch.recent.iter().filter(|((cause, _), _)| {
            cause.is_refused() || (context.is_strict && !cause.is_asked_for(context.is_nulls_given))
        });
        let Some(&((cause, subject), tally)) = unasked.min_by_key(|(_, tally)| tally.first_record)
        else {
            return Ok(());
        };
        let field = self.namer()(subject);
        let message = warnings::refusal(cause, field.as_deref(), context.spelling);
        Err(Error::Altered { record: tally.first_record, message, field })
    }

    /// Gives each subject's name.
    fn namer(&self) -> impl Fn(Subject) -> Option<String> {
        let mut by_address = HashMap::new();
        let catalogs = self.context.iter().flat_map(|context| &context.catalogs);
        for schema in catalogs.flat_map(|catalog| catalog.records) {
            let addresses = schema.nodes.iter().map(|node| std::ptr::from_ref(node).addr());
            by_address.extend(addresses.zip(qualified_names(schema)));
        }
        move |subject| match subject {
            Subject::Record => None,
            Subject::Item { address, name } => {
                Some(by_address.get(&address).map_or(name, String::as_str).to_owned())
            }
            Subject::Column(position) => self.context.as_ref()?.ignored.get(position).cloned(),
        }
    }

    /// By cause, and then in the copybook's order.
    fn named(&self) -> Vec<(Cause, Option<String>, Tally)> {
        if self.tallies.is_empty() {
            return Vec::new();
        }
        let name = self.namer();
        self.tallies
            .iter()
            .map(|(&(cause, subject), &tally)| (cause, name(subject), tally))
            .collect()
    }

    pub fn alterations(&self) -> Vec<Alteration> {
        let (mut all, mut positions) = (Vec::<Alteration>::new(), HashMap::new());
        for (cause, field, Tally { count, first_record }) in self.named() {
            let Some(kind) = cause.kind() else { continue };
            let position = *positions.entry((kind, field.clone())).or_insert(all.len());
            match all.get_mut(position) {
                Some(known) => {
                    known.count += count;
                    known.first_record = known.first_record.min(first_record);
                }
                None => all.push(Alteration { kind, field, count, first_record }),
            }
        }
        all
    }
}
