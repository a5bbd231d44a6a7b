//! Differences as the rows of a file, or as Arrow batches.

use super::keys::{COLUMNS, Keys};
use super::{Comparer, Difference};
use crate::export::column_type::ColumnType;
use crate::export::listing::Listing;
#[cfg(feature = "arrow")]
use crate::export::listing_columns::ListingColumns;
use crate::{Error, OutputFormat};
use std::io::Write;

/// Each column's name and type.
fn columns(keys: &Keys) -> Vec<(String, ColumnType)> {
    let own = |name: &&str| {
        (
            (*name).to_owned(),
            if name.ends_with("_number") { ColumnType::Int64 } else { ColumnType::Text },
        )
    };
    let of_keys = keys.all.iter().map(|key| (key.name.clone(), key.column_type));
    COLUMNS[..1].iter().map(own).chain(of_keys).chain(COLUMNS[1..].iter().map(own)).collect()
}

/// In the order of the [`columns`].
fn cells(difference: &Difference) -> impl Iterator<Item = Option<String>> {
    let numbers =
        [difference.old_number, difference.new_number].map(|number| Some(number?.to_string()));
    let texts = [&difference.field, &difference.old, &difference.new].map(Clone::clone);
    let key = difference.key.iter().map(|(_, value)| value.clone());
    [Some(difference.kind.to_string())].into_iter().chain(key).chain(numbers).chain(texts)
}

/// Writes a row for each [`Difference`]: `change`, each key field, `old_number`, `new_number`, `field`, `old` and
/// `new`.
pub struct DifferenceWriter<W: Write + Send>(Listing<W>);

impl<W: Write + Send> DifferenceWriter<W> {
    /// Starts the file.
    ///
    /// # Errors
    /// If writing fails.
    pub fn new(comparer: &Comparer, format: OutputFormat, output: W) -> Result<Self, Error> {
        Listing::new(columns(&comparer.keys), !comparer.importer.form.raw_text, format, output)
            .map(Self)
    }

    /// Adds a row.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&mut self, difference: &Difference) -> Result<(), Error> {
        self.0.write(cells(difference))
    }

    /// Completes the file, and gives it back.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(self) -> Result<W, Error> {
        self.0.finish()
    }
}

/// Gathers differences into batches. An invalid number in a key is null there.
#[cfg(feature = "arrow")]
pub struct DifferenceColumns(ListingColumns);

#[cfg(feature = "arrow")]
impl DifferenceColumns {
    /// With no rows yet.
    pub fn new(comparer: &Comparer) -> Self {
        Self(ListingColumns::new(columns(&comparer.keys)))
    }

    /// Gives a batch each time that one is full.
    pub fn push(
        &mut self,
        difference: &Difference,
    ) -> Result<Option<arrow_array::RecordBatch>, Error> {
        self.0.push(cells(difference))
    }

    /// The rows so far.
    pub fn take(&mut self) -> Result<arrow_array::RecordBatch, Error> {
        self.0.take()
    }
}
