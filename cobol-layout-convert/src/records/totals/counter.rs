//! One count, one sum, or one field's value.

use crate::items::{chosen_place, tables_around};
use crate::job::proof::within_38_digits;
use crate::records::shape::filter::is_true_of;
use cobol_layout_parser::internal::{Filter, NamedNumber, Summand};
use cobol_layout_runtime::internal::{Catalog, Fault, Fitted, Node, Number, Place, UNKNOWN_UNITS};

#[derive(Clone)]
pub(super) struct Counter {
    summand: Summand,
    /// By record type.
    fields: Vec<Option<Field>>,
    /// The greatest of its fields'.
    scale: i32,
    state: State,
}

#[derive(Clone)]
struct Field {
    index: u32,
    node: &'static Node,
    tables: Vec<u32>,
    /// It is always there, at its offset, and has the counter's scale.
    is_plain: bool,
}

#[derive(Clone, Default)]
struct State {
    units: i128,
    has_overflowed: bool,
    /// How many records it has counted, or found its field in; and the number of the last of them.
    records: u64,
    last_record: u64,
    /// The first value that could not be read.
    invalid: Option<String>,
    /// That of a field by itself.
    node: Option<&'static Node>,
}

impl Counter {
    pub fn new(summand: Summand, catalog: &Catalog) -> Self {
        let items = match &summand {
            Summand::Field(field) | Summand::Sum(field, _) => &field.by_kind[..],
            Summand::Number(_) | Summand::Count(_) => &[],
        };
        let scale_of =
            |node: &Node| node.format.digits().map_or(0, |digits| i32::from(digits.scale));
        let found = || catalog.records.iter().zip(items);
        let scale = found()
            .filter_map(|(schema, item)| Some(scale_of(schema.node((*item)?))))
            .max()
            .unwrap_or(0)
            .max(0);
        let fields = found().map(|(schema, item)| {
            let (index, node) = item.map(|index| (index, schema.node(index)))?;
            let is_plain = !node.has(Node::MOVES | Node::IN_SET)
                && node.null_when.is_none()
                && scale_of(node) == scale;
            let tables = tables_around(schema, index);
            Some(Field { index, node, is_plain: is_plain && tables.is_empty(), tables })
        });
        Self { fields: fields.collect(), scale, summand, state: State::default() }
    }

    pub fn condition(&self) -> Option<&Vec<Filter>> {
        match &self.summand {
            Summand::Count(condition) | Summand::Sum(_, condition) => condition.as_ref(),
            Summand::Number(_) | Summand::Field(_) => None,
        }
    }

    /// If it is a field by itself.
    pub fn field(&self) -> Option<&NamedNumber> {
        if let Summand::Field(field) = &self.summand { Some(field) } else { None }
    }

    pub fn node(&self) -> Option<&'static Node> {
        self.state.node
    }

    /// How many records have counted.
    pub fn records(&self) -> u64 {
        self.state.records
    }

    pub fn last_record(&self) -> u64 {
        self.state.last_record
    }

    pub fn counts_every_record(&self) -> bool {
        matches!(self.summand, Summand::Count(None))
    }

    pub fn reset(&mut self) {
        self.state = State::default();
    }

    pub fn add_misfit(&mut self) {
        self.state.records += u64::from(self.counts_every_record());
    }

    /// Whether it is a field by itself, and this record has it.
    pub fn is_field_of(&self, catalog: &Catalog, record: &Fitted<'_>) -> bool {
        let own = self.field().and_then(|field| field.by_kind[record.kind]);
        own.is_some_and(|item| chosen_place(&catalog.root(record), record.bytes, item).is_some())
    }

    #[inline(always)]
    pub fn add(&mut self, catalog: &Catalog, record: &Fitted<'_>, number: u64) {
        let is_met =
            || self.condition().is_none_or(|condition| is_true_of(condition, catalog, record));
        let is_counted = match (&self.summand, self.fields.get(record.kind)) {
            (Summand::Count(_), _) => is_met(),
            (Summand::Sum(..), Some(Some(field))) if is_met() => {
                self.state.add_field(field, self.scale, catalog, record, number)
            }
            (Summand::Field(_), Some(Some(field))) if self.is_field_of(catalog, record) => {
                self.state = State {
                    records: self.state.records,
                    node: Some(field.node),
                    ..State::default()
                };
                if !self.state.add_field(field, self.scale, catalog, record, number) {
                    self.state.invalid =
                        Some(format!("{} is blank in record {number}", field.node.name));
                }
                true
            }
            _ => false,
        };
        if is_counted {
            (self.state.records, self.state.last_record) = (self.state.records + 1, number);
        }
    }

    pub fn is_total(&self) -> bool {
        matches!(self.summand, Summand::Count(_) | Summand::Sum(..))
    }

    /// What `read` finds if this record is counted too. The counter stays as it was.
    pub fn after<T>(
        &mut self,
        catalog: &Catalog,
        record: &Fitted<'_>,
        number: u64,
        read: impl FnOnce(&Self) -> T,
    ) -> T {
        let before = self.state.clone();
        self.add(catalog, record, number);
        let found = read(self);
        self.state = before;
        found
    }

    /// That of the valid values. `None` if it has more than 38 digits.
    pub fn sum(&self) -> Option<Number> {
        (!self.state.has_overflowed).then(|| within_38_digits(self.state.units, self.scale))?
    }

    /// The error says why it is not known.
    pub fn value(&self) -> Result<Number, String> {
        match (&self.summand, &self.state.invalid) {
            (Summand::Number(number), _) => Ok(*number),
            (Summand::Count(_), _) => Ok(Number::new(self.state.records.into(), 0)),
            (_, Some(invalid)) => Err(invalid.clone()),
            (Summand::Field(field) | Summand::Sum(field, _), None) => self
                .sum()
                .ok_or_else(|| format!("the sum of {} has more than 38 digits", field.name)),
        }
    }
}

impl State {
    /// Returns whether the record has any value in it, good or bad.
    #[inline(always)]
    fn add_field(
        &mut self,
        field: &Field,
        scale: i32,
        catalog: &Catalog,
        record: &Fitted<'_>,
        number: u64,
    ) -> bool {
        if field.is_plain {
            let bytes = &record.bytes[field.node.offset as usize..][..field.node.len as usize];
            let units = field.node.format.read_quickly(bytes);
            if units != UNKNOWN_UNITS {
                self.add_units(Some(units.into()));
                return true;
            }
        }
        self.add_occurrences(
            field,
            &field.tables,
            &catalog.root(record),
            record.bytes,
            (scale, number),
        )
    }

    #[inline(always)]
    fn add_units(&mut self, units: Option<i128>) {
        match units.and_then(|units| self.units.checked_add(units)) {
            Some(sum) => self.units = sum,
            None => self.has_overflowed = true,
        }
    }

    /// `tables` are those that are still between the `scope` and the field.
    #[inline(never)]
    fn add_occurrences(
        &mut self,
        field: &Field,
        tables: &[u32],
        scope: &Place,
        bytes: &[u8],
        (scale, number): (i32, u64),
    ) -> bool {
        let Some(place) =
            chosen_place(scope, bytes, tables.first().copied().unwrap_or(field.index))
        else {
            return false;
        };
        if let [_, inner @ ..] = tables {
            if let Err(error) = place.try_count(bytes) {
                self.invalid.get_or_insert_with(|| {
                    format!("in record {number}, {}", error.without_position())
                });
            }
            let add = |has_any, occurrence| {
                self.add_occurrences(field, inner, &occurrence, bytes, (scale, number)) | has_any
            };
            return place.occurrences(bytes).fold(false, add);
        }
        let own = bytes.get(place.range(bytes)).unwrap_or_default();
        match if place.is_null(bytes) {
            Err(Fault::Blank)
        } else {
            field.node.format.read_number(own)
        } {
            Ok(value) => self.add_units(value.scaled_at(scale, crate::Rounding::Prohibited).ok()),
            Err(Fault::Blank) => return false,
            Err(fault) => {
                let error = || field.node.error(fault, own).without_position();
                self.invalid.get_or_insert_with(|| format!("in record {number}, {}", error()));
            }
        }
        true
    }
}
