//! The schema of what a conversion writes, for the program that is to load it.
//!
//! It is read off the same plans that write the rows, so the two cannot disagree.

mod columns;
mod json_schema;
mod rust;
pub(super) mod sql;

use super::streams::{self, Division, Stream};
use super::{csv, json};
use crate::decode::check;
use crate::records::shape::Shape;
use crate::{Converter, Error};

/// What a schema is written for. See [`Converter::schema`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SchemaFor {
    /// `CREATE TABLE` for the CSV.
    Postgres,
    /// `CREATE TABLE` for the CSV.
    DuckDb,
    /// `CREATE TABLE` for the Parquet.
    Spark,
    /// What each line of the JSON Lines is valid against.
    JsonSchema,
    /// Owned structs and enums that derive `Copybook`. They follow the layout, and no job setting.
    Rust,
}

impl Converter {
    /// The schema of what this converter writes, with its columns in their order and the pictures in comments.
    ///
    /// ```
    /// use cobol_layout_convert::{Converter, Layout, Naming, Options, SchemaFor};
    ///
    /// let layout = Layout::from_text("01 ORDER. 05 NET-DUE PIC S9(5)V99 COMP-3.", &Options::default())?;
    /// let sql = Converter::new(&layout).names(Naming::Snake).schema(SchemaFor::Postgres)?;
    /// assert!(sql.contains("CREATE TABLE \"order\" (\n    \"net_due\" numeric(7, 2)\n);"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the settings are bad, or the target cannot have so many columns.
    pub fn schema(&self, target: SchemaFor) -> Result<String, Error> {
        self.describe(target, Division::None)
    }

    /// The same for what [`Export::by_table`](crate::Export::by_table) writes, with primary and foreign keys.
    ///
    /// # Errors
    /// As for [`schema`](Self::schema).
    pub fn schema_of_tables(&self, target: SchemaFor) -> Result<String, Error> {
        self.describe(target, Division::ByTable)
    }

    fn describe(&self, target: SchemaFor, division: Division) -> Result<String, Error> {
        let needs = match target {
            SchemaFor::Postgres | SchemaFor::DuckDb => csv::NEEDS_IN_FULL,
            SchemaFor::Spark => check::NEEDS,
            SchemaFor::JsonSchema => json::NEEDS,
            SchemaFor::Rust => return self.rust_types(),
        };
        let shape = Shape::new(self)?;
        let streams: Vec<Stream> = streams::of(self, &shape, division, needs)?;
        match target {
            SchemaFor::Postgres => sql::tables(sql::Dialect::Postgres, &streams, self, &shape),
            SchemaFor::DuckDb => sql::tables(sql::Dialect::DuckDb, &streams, self, &shape),
            SchemaFor::Spark => sql::tables(sql::Dialect::Spark, &streams, self, &shape),
            SchemaFor::JsonSchema => Ok(crate::json::document(&json_schema::of(&streams))),
            SchemaFor::Rust => self.rust_types(),
        }
    }

    fn rust_types(&self) -> Result<String, Error> {
        let layout = self
            .layout
            .clone()
            .without_file()
            .map_err(|refusal| Error::Setting(refusal.to_string()))?;
        Ok(rust::types(&layout))
    }
}
