//! What a comparison finds.

use super::cursor::Keyed;
use super::fields::{Fields, Found};
use super::keys::Keys;
use super::values::{FieldPair, Padding, increase, other_data, texts};
use super::{NEW, OLD};
use crate::job::proof::add_exactly;

use crate::{Error, names};
use cobol_layout_runtime::internal::Number;
use std::fmt;

const FIRST_DIFFERENCES: usize = 10;
/// The field of a difference between two records of different 01s.
const TYPE: &str = "_type";
/// The same for a difference in what the files have beyond their copybooks.
const SURPLUS: &str = "the bytes beyond the copybook";

/// How the files differ in one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DifferenceKind {
    /// A field has another value.
    Changed,
    /// Only the old file has this record, or this field.
    OnlyOld,
    /// Only the new one has.
    OnlyNew,
}

/// `changed`, `only-old` or `only-new`.
impl fmt::Display for DifferenceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Changed => "changed",
            Self::OnlyOld => "only-old",
            Self::OnlyNew => "only-new",
        })
    }
}

/// A value that has changed, a record that has no partner, or a field that has none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// Which of those.
    pub kind: DifferenceKind,
    /// The name and the value of each key field.
    pub key: Vec<(String, Option<String>)>,
    /// The record's number in the old file.
    pub old_number: Option<u64>,
    /// The same in the new.
    pub new_number: Option<u64>,
    /// As in `LINE[0].PRICE`, or `_type` if the records are of different 01s. `None` for a whole record.
    pub field: Option<String>,
    /// The value as text, or as `X'..'` if it is invalid. `None` if it is null or not there.
    pub old: Option<String>,
    /// The same in the new file.
    pub new: Option<String>,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, value) in &self.key {
            if let Some(value) = value {
                write!(f, "{name} {value}, ")?;
            }
        }
        let shown = |value: &Option<String>| match value.as_deref() {
            None => "null".to_owned(),
            Some("") => "empty".to_owned(),
            Some(value) => value.to_owned(),
        };
        let (field, side) = (
            self.field.as_deref().unwrap_or_default(),
            if self.kind == DifferenceKind::OnlyOld { "old" } else { "new" },
        );
        match (self.old_number, self.new_number) {
            (Some(old), Some(new)) => write!(
                f,
                "records {old} and {new}: {field} was {}, and is {}",
                shown(&self.old),
                shown(&self.new)
            ),
            (Some(number), None) | (None, Some(number)) => {
                write!(f, "record {number}: only in the {side} file")
            }
            (None, None) => write!(f, "{field}: only the {side} file has this field"),
        }
    }
}

/// How often one field differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldDifferences {
    /// As in `ZIP OF HOME`, if others have its name.
    pub field: String,
    /// How many of its values differ.
    pub count: u64,
    /// If all of those are numbers on both sides: the least and the greatest of the new less the old, and their total.
    pub increases: Option<[String; 3]>,
}

/// What a [`Comparer`](crate::Comparer) has found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// Pairs of records in which no field differs.
    pub same: u64,
    /// The other pairs.
    pub changed: u64,
    /// Records that have no partner.
    pub only_old: u64,
    /// The same in the new file.
    pub only_new: u64,
    /// Values that differ, but by no more than their [tolerance](crate::Converter::tolerance).
    pub tolerated: u64,
    /// Those that differ, in the copybook's order.
    pub fields: Vec<FieldDifferences>,
    /// The fields that only the old file has, and that are not ignored.
    pub unpaired_old: Vec<String>,
    /// The same in the new.
    pub unpaired_new: Vec<String>,
    /// The first few differences of records.
    pub first: Vec<Difference>,
    /// What is no difference, but worth a warning.
    pub remarks: Vec<String>,
}

impl Comparison {
    /// Whether there is no difference at all.
    pub fn is_same(&self) -> bool {
        self.changed + self.only_old + self.only_new == 0
            && self.unpaired_old.is_empty()
            && self.unpaired_new.is_empty()
    }
}

#[derive(Clone, Copy, Default)]
struct FieldCount {
    count: u64,
    increases: Option<[Number; 3]>,
    /// The new file has no column for it.
    is_lacking: bool,
}

impl FieldCount {
    fn add(&mut self, by: Option<Number>) {
        self.increases = match (self.count, self.increases, by) {
            (0, _, Some(by)) => Some([by; 3]),
            (_, Some([least, greatest, total]), Some(by)) => add_exactly(total, by).map(|total| {
                let order = |one: &Number, other: &Number| one.compare(*other);
                [std::cmp::min_by(least, by, order), std::cmp::max_by(greatest, by, order), total]
            }),
            _ => None,
        };
        self.count += 1;
    }
}

type Visit<'a> = &'a mut dyn FnMut(&Difference) -> Result<(), Error>;

pub(super) struct Tally<'a> {
    pub comparison: Comparison,
    fields: &'a Fields,
    keys: &'a Keys,
    visit: Visit<'a>,
    /// By pair of fields.
    counts: Vec<FieldCount>,
    other_types: u64,
    other_surpluses: u64,
    padding: Padding,
    /// Equal bytes are then equal values.
    is_one_layout: bool,
}

impl<'a> Tally<'a> {
    pub fn new(fields: &'a Fields, keys: &'a Keys, padding: Padding, visit: Visit<'a>) -> Self {
        let [unpaired_old, unpaired_new] = fields.unpaired.clone();
        let [old, new] =
            fields.catalogs.map(|catalog| catalog.records.iter().map(|schema| schema.nodes));
        Self {
            comparison: Comparison { unpaired_old, unpaired_new, ..Comparison::default() },
            fields,
            keys,
            visit,
            counts: vec![FieldCount::default(); fields.pairs.len()],
            other_types: 0,
            other_surpluses: 0,
            padding,
            is_one_layout: old.eq(new),
        }
    }

    /// Takes these fields for ones that only the old file has.
    pub fn lack(&mut self, is_lacking: impl Fn(&FieldPair) -> bool) {
        for ((name, pair), count) in self.fields.pairs.iter().zip(&mut self.counts) {
            if is_lacking(pair) && !std::mem::replace(&mut count.is_lacking, true) {
                self.comparison.unpaired_old.push(name.clone());
            }
        }
    }

    pub fn report_unpaired(&mut self) -> Result<(), Error> {
        let Comparison { unpaired_old, unpaired_new, .. } = &self.comparison;
        for (kind, names) in
            [(DifferenceKind::OnlyOld, unpaired_old), (DifferenceKind::OnlyNew, unpaired_new)]
        {
            for name in names {
                let (key, field) = (
                    self.keys.all.iter().map(|key| (key.name.clone(), None)).collect(),
                    Some(name.clone()),
                );
                (self.visit)(&Difference {
                    kind,
                    key,
                    old_number: None,
                    new_number: None,
                    field,
                    old: None,
                    new: None,
                })?;
            }
        }
        Ok(())
    }

    fn report(&mut self, difference: Difference) -> Result<(), Error> {
        (self.visit)(&difference)?;
        if self.comparison.first.len() < FIRST_DIFFERENCES {
            self.comparison.first.push(difference);
        }
        Ok(())
    }

    fn about(&self, kind: DifferenceKind, side: usize, own: Keyed<'_>) -> Difference {
        let key = self
            .keys
            .all
            .iter()
            .map(|key| (key.name.clone(), self.keys.read(key, side, &own.record).text()))
            .collect();
        let [old_number, new_number] = [OLD, NEW].map(|each| (each == side).then_some(own.number));
        Difference { kind, key, old_number, new_number, field: None, old: None, new: None }
    }

    pub fn alone(&mut self, side: usize, own: Keyed<'_>) -> Result<(), Error> {
        let (kind, count) = match side {
            OLD => (DifferenceKind::OnlyOld, &mut self.comparison.only_old),
            _ => (DifferenceKind::OnlyNew, &mut self.comparison.only_new),
        };
        *count += 1;
        self.report(self.about(kind, side, own))
    }

    #[inline]
    pub fn pair(&mut self, [old, new]: [Keyed<'_>; 2]) -> Result<(), Error> {
        // A rule that asks for FIRST or LAST can make something else of the same bytes.
        let is_same_place =
            self.fields.catalogs[OLD].asks == 0 || old.record.in_file == new.record.in_file;
        if self.is_one_layout
            && old.record.kind == new.record.kind
            && is_same_place
            && old.record.bytes == new.record.bytes
            && super::is_same(old.surplus, new.surplus)
        {
            self.comparison.same += 1;
            return Ok(());
        }
        self.compare_fields(old, new)
    }

    fn compare_fields(&mut self, old: Keyed<'_>, new: Keyed<'_>) -> Result<(), Error> {
        let (fields, both, mut changes) = (self.fields, [&old.record, &new.record], Vec::new());
        match &fields.records[old.record.kind] {
            Some(record) if record.new_kind == new.record.kind => {
                self.comparison.tolerated += fields.differences(
                    record,
                    both,
                    self.padding,
                    &mut |Found { position, is_named, subscripts, held }| {
                        let ((name, pair), count) =
                            (&fields.pairs[position], &mut self.counts[position]);
                        if !count.is_lacking {
                            count.add(increase(held));
                            let path = || {
                                names::path(record.pairing.old, pair.items[OLD].1, 0, subscripts)
                            };
                            changes
                                .push((if is_named { path() } else { name.clone() }, texts(held)));
                        }
                    },
                );
                let encodings = fields.catalogs.map(|catalog| catalog.encoding());
                if fields.minds_surplus
                    && let Some(held) = other_data([old.surplus, new.surplus], encodings)
                {
                    self.other_surpluses += 1;
                    changes.push((SURPLUS.to_owned(), texts(held)));
                }
            }
            _ => {
                self.other_types += 1;
                let name = |side: usize| {
                    Some(fields.catalogs[side].records[both[side].kind].root().name.to_owned())
                };
                changes.push((TYPE.to_owned(), [name(OLD), name(NEW)]));
            }
        }
        *(if changes.is_empty() {
            &mut self.comparison.same
        } else {
            &mut self.comparison.changed
        }) += 1;
        for (field, [was, is]) in changes {
            let about = self.about(DifferenceKind::Changed, OLD, old);
            self.report(Difference {
                new_number: Some(new.number),
                field: Some(field),
                old: was,
                new: is,
                ..about
            })?;
        }
        Ok(())
    }

    pub fn finish(self) -> Comparison {
        let mut comparison = self.comparison;
        if comparison.same + comparison.changed + comparison.only_old + comparison.only_new == 0 {
            comparison
                .remarks
                .push("neither file has a record to compare, so this is no proof".to_owned());
        }
        if self.other_types > 0 {
            comparison.fields.push(FieldDifferences {
                field: TYPE.to_owned(),
                count: self.other_types,
                increases: None,
            });
        }
        for ((name, _), FieldCount { count, increases, .. }) in
            self.fields.pairs.iter().zip(self.counts)
        {
            if count > 0 {
                let increases = increases.map(|three| three.map(|number| number.to_string()));
                comparison.fields.push(FieldDifferences { field: name.clone(), count, increases });
            }
        }
        if self.other_surpluses > 0 {
            comparison.fields.push(FieldDifferences {
                field: SURPLUS.to_owned(),
                count: self.other_surpluses,
                increases: None,
            });
        }
        comparison.remarks.extend(
            self.fields
                .unknown_names
                .iter()
                .map(|name| format!("neither copybook has `{name}` to ignore")),
        );
        comparison
    }
}
