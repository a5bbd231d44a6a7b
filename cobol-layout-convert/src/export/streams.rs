//! Which outputs a job has, and which rows go to each.

use crate::decode::plan::{OutputNeeds, Plans, Scope};
use crate::records::batch::BatchRecord;
use crate::records::shape::{Holds, Shape, Tables, file_name};
use crate::{Converter, Error, Extra, OnInvalid};
use std::collections::HashSet;
use std::sync::Arc;

/// How rows are shared out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Division {
    None,
    ByType,
    ByTable,
}

/// The rows that go to one output.
pub(crate) struct Stream {
    pub name: String,
    pub plans: Plans,
    records: Membership,
    /// It is written even if it gets no row.
    pub is_certain: bool,
}

enum Membership {
    All,
    /// `None` stands for the records that match no rule.
    OfType(Option<u16>),
}

impl Stream {
    pub fn has(&self, entry: &BatchRecord) -> bool {
        let is_member = match self.records {
            Membership::All => true,
            Membership::OfType(record_type) => entry.record_type == record_type,
        };
        is_member && self.plans.is_row(entry)
    }
}

/// There is at least one.
pub(crate) fn of(
    converter: &Converter,
    shape: &Shape,
    division: Division,
    needs: OutputNeeds,
) -> Result<Vec<Stream>, Error> {
    converter.check_division(division)?;
    match division {
        Division::None => {
            let plans = Plans::of_job(converter, shape, needs)?;
            let first =
                (0..shape.catalog.records.len()).find(|&kind| shape.catalog.can_choose(kind));
            let name = converter
                .form
                .table
                .as_deref()
                .unwrap_or(shape.catalog.records[first.unwrap_or(0)].root().name);
            Ok(vec![Stream {
                name: converter.form.naming.spell(name),
                plans,
                records: Membership::All,
                is_certain: true,
            }])
        }
        Division::ByType => by_type(converter, shape, needs),
        Division::ByTable => by_table(converter, shape, needs),
    }
}

fn by_type(converter: &Converter, shape: &Shape, needs: OutputNeeds) -> Result<Vec<Stream>, Error> {
    let mut streams: Vec<Stream> = Vec::new();
    let mut taken = HashSet::new();
    let mut free_name = |name: &str| {
        let free = converter.form.naming.free(&file_name(name), |name| !taken.contains(name));
        taken.insert(free.clone());
        free
    };
    for (record_type, index) in shape.types.iter().zip(0..) {
        let is_nested = shape
            .roles
            .iter()
            .any(|role| role.parent.is_some() && shape.is_within(record_type.item, role.item));
        streams.push(Stream {
            name: free_name(record_type.name),
            plans: Plans::new(converter, shape, Scope::Rows(Some(record_type.item)), needs)?,
            records: Membership::OfType(Some(index)),
            is_certain: !is_nested,
        });
    }
    streams.push(Stream {
        name: free_name(shape.catalog.records[0].root().name),
        plans: Plans::new(converter, shape, Scope::Rows(None), needs)?,
        records: Membership::OfType(None),
        is_certain: streams.is_empty(),
    });
    Ok(streams)
}

/// Each is written, so that a loader finds every table of the schema, and none is left from an earlier run.
fn by_table(
    converter: &Converter,
    shape: &Shape,
    needs: OutputNeeds,
) -> Result<Vec<Stream>, Error> {
    let (tables, mut streams) = (Arc::new(Tables::new(converter, shape)), Vec::new());
    for (position, table) in tables.all.iter().enumerate() {
        let plans = Plans::new(converter, shape, Scope::Table(&tables, position), needs)?;
        // An OCCURS of which nothing is selected has no steps.
        if table.holds != Holds::Occurrences || !plans.of_kind(table.item.0).steps.is_empty() {
            streams.push(Stream {
                name: table.name.clone(),
                plans,
                records: Membership::All,
                is_certain: true,
            });
        }
    }
    Ok(streams)
}

impl Converter {
    /// Refuses settings that cannot go together in one output.
    #[cfg(feature = "arrow")]
    pub(crate) fn check_row_settings(&self) -> Result<(), Error> {
        self.check_division(Division::None)
    }

    fn check_division(&self, division: Division) -> Result<(), Error> {
        let spelling = self.spelling();
        let [explode, flatten, nest, table] =
            ["explode", "flatten", "nest", "table"].map(|name| spelling.name(name));
        let has_tables = division == Division::ByTable || self.form.table.is_some();
        let message = if self.form.extras.contains(&Extra::Errors)
            && self.on_invalid != OnInvalid::Null
        {
            format!(
                "{} needs {}",
                spelling.with_value("with", "errors"),
                spelling.with_value("on_invalid", "null")
            )
        } else if self.form.table.is_some() && division != Division::None {
            format!("{table} gives one table, so it goes to one output")
        } else if self.form.exploded.is_some() && has_tables {
            format!("{explode} cannot go with tables, where each OCCURS has its own rows already")
        } else if self.form.exploded.is_some() && !self.form.nests.is_empty() {
            format!("{explode} cannot go with {nest}; tables can hold both, and join by their keys")
        } else if self.form.is_flat && !self.form.nests.is_empty() && !has_tables {
            format!(
                "{flatten} cannot go with {nest}, which makes lists; tables are flat, and join by their keys"
            )
        } else {
            return Ok(());
        };
        Err(Error::Setting(message))
    }

    /// The names of the tables that [`Export::by_table`](crate::Export::by_table) writes. Each comes after those
    /// that its keys refer to, so they can be loaded in this order.
    ///
    /// # Errors
    /// If the settings are bad.
    pub fn table_names(&self) -> Result<Vec<String>, Error> {
        let streams = of(self, &Shape::new(self)?, Division::ByTable, crate::decode::check::NEEDS)?;
        Ok(streams.into_iter().map(|stream| stream.name).collect())
    }
}
