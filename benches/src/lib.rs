//! The workloads, read and written through generated accessors as a user would.

pub mod mixed;
pub mod packed;

use cobol_layout::{Decimal, Error, FixedGroup};

/// What the benchmarks do with one record type.
pub trait Workload: FixedGroup + Copy {
    /// A running total for each scale.
    type Totals: Default;
    /// One record's values, as a program would hold them.
    type Values;

    /// Adds every numeric field.
    ///
    /// # Errors
    /// If one is invalid.
    fn add_to(&self, totals: &mut Self::Totals) -> Result<(), Error>;

    /// Adds every numeric field of some records by columns, in the way that the manual advises for its items.
    ///
    /// # Errors
    /// If one is invalid.
    fn add_columns(records: &[Self], totals: &mut Self::Totals) -> Result<(), Error>;

    /// The sum of the totals.
    fn grand_total(totals: &Self::Totals) -> Option<Decimal<6>>;

    /// Reads every field.
    ///
    /// # Errors
    /// If one is invalid.
    fn values(&self) -> Result<Self::Values, Error>;

    /// Sets every field.
    fn store(&mut self, values: &Self::Values);
}

/// The sum of every numeric field of a file in memory.
///
/// # Errors
/// If the file is invalid.
pub fn sum_in_memory<W: Workload>(file: &[u8]) -> Result<Option<Decimal<6>>, Error> {
    let mut totals = W::Totals::default();
    for record in W::slice_from_bytes(file)? {
        record.add_to(&mut totals)?;
    }
    Ok(W::grand_total(&totals))
}

/// So many records stay in the cache while each of their columns is read.
pub const CHUNK: usize = 100;

/// The same sum, by columns.
///
/// # Errors
/// If the file is invalid.
pub fn sum_by_columns<W: Workload>(file: &[u8]) -> Result<Option<Decimal<6>>, Error> {
    let mut totals = W::Totals::default();
    W::add_columns(W::slice_from_bytes(file)?, &mut totals)?;
    Ok(W::grand_total(&totals))
}
