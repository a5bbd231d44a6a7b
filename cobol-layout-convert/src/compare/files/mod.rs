//! Two files side by side.
//!
//! Each side is a [`Cursor`] over its records, in the order of their `keys`. By position every
//! key is empty. The two are merged, `fields` compares the records that meet, and `outcome` keeps count.

mod cursor;
mod fields;
mod keys;
mod outcome;

mod values;
mod writer;

pub use outcome::{Comparison, Difference, DifferenceKind, FieldDifferences};
#[cfg(feature = "arrow")]
pub use writer::DifferenceColumns;
pub use writer::DifferenceWriter;

use crate::items::{qualified_names, tables_around};
use crate::job::changes::Purpose;
use crate::job::parts::{Counting, Storing};
use crate::job::summary::counted;
use crate::records::shape::Shape;
use crate::{
    Alteration, AlterationKind, Converter, Error, FileFormat, Import, Layout, Naming, OnInvalid,
    Summary, Trim,
};
use cursor::{Cursor, InFileOrder};
use fields::Fields;
use keys::Keys;
use outcome::Tally;
use std::cmp::Ordering;
use std::fs::File;
use std::io::{Read, Seek};
use values::Padding;

/// The two files, as indexes.
const OLD: usize = 0;
const NEW: usize = 1;
const SIDES: [&str; 2] = ["old", "new"];

/// What each side may hold of its records while they are sorted.
const SORT_MEMORY: usize = 72 << 20;

/// Finds how two files differ, by the values of their fields. Each has its own layout and framing.
///
/// ```
/// use cobol_layout_convert::{Comparer, Converter, Layout, Options};
///
/// let ibm = Layout::from_text("01 R. 05 TAG PIC X. 05 FEE PIC S9V99 COMP-3.", &Options::default())?;
/// let gnucobol = ibm.with_options(&ibm.options().changed([("dialect", "gnucobol")])?)?;
/// let comparer = Comparer::new(&Converter::new(&ibm).key(["TAG"]), &gnucobol)?;
/// let found = comparer.compare(&b"\xC1\x12\x5D\xF1\x00\x1C"[..], &b"1\x00\x1CA\x12\x6D"[..], |_| Ok(()))?;
/// assert_eq!((found.same, found.changed), (1, 1));
/// assert_eq!(found.first[0].to_string(), "TAG A, records 1 and 2: FEE was -1.25, and is -1.26");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Comparer {
    readers: [Converter; 2],
    /// For a new file of rows.
    importer: Converter,
    fields: Fields,
    keys: Keys,
    padding: Padding,
    sort_memory: usize,
}

impl Converter {
    /// In a [`Comparer`], pairs records by these fields, in any order. Those with one key pair in their own order. They
    /// also find a row's record in an import's [base](Import::base), and are a unique key in a database.
    #[must_use]
    pub fn key(mut self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.matching.keys = fields.into_iter().map(Into::into).collect();
        self
    }

    /// In a [`Comparer`], for each `"FIELD=0.01"`, counts values as the same if they differ by no more.
    #[must_use]
    pub fn tolerance(mut self, tolerances: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.matching.tolerances = tolerances.into_iter().map(Into::into).collect();
        self
    }
}

impl Comparer {
    /// The converter describes the old file, and has the keys, the tolerances, and what to select or
    /// [ignore](Converter::ignore). Its filter is for both files.
    ///
    /// # Errors
    /// If a setting names what is not there.
    pub fn new(converter: &Converter, new: &Layout) -> Result<Self, Error> {
        let mut old = Converter {
            counting: Counting::default(),
            storing: Storing::default(),
            report: None,
            on_invalid: OnInvalid::Error,
            is_strict: false,
            ..converter.clone()
        };
        old.choice.limit = None;
        // What `[job]` selects is for a conversion.
        if !converter.is_given("select") {
            old.choice.selection.clear();
        }
        old.require_record_rule()?;
        let padding = if old.is_given("trim") && old.form.trim == Trim::End {
            Padding::DoesNotCount
        } else {
            Padding::Counts
        };
        let file_format = FileFormat::of(new.catalog());
        let importer = Converter {
            layout: new.clone(),
            given_layout: None,
            file_format,
            split: None,
            purpose: Purpose::Comparing,
            // A file in another code page has not come the same way.
            saved_as: if new.catalog().encoding() == old.layout.catalog().encoding() {
                old.saved_as
            } else {
                crate::SavedAs::Original
            },
            ..old.clone()
        }
        .names(old.form.naming);
        let reader = |own: &Converter| {
            let mut reader = own.without_rows().without_carrying();
            reader.form.filler = own.form.filler;
            reader.names(Naming::Cobol)
        };
        let readers = [reader(&old), reader(&importer)];
        for reader in &readers {
            Shape::new(reader)?;
        }
        let fields = Fields::new(&readers)?;
        let keys = Keys::new(&readers, &fields, converter.form.naming)?;
        Ok(Self { readers, importer, fields, keys, padding, sort_memory: SORT_MEMORY })
    }

    /// Sets how many bytes of each file are sorted in memory, before more go to temporary files.
    /// It is not public: it lets a test make a small file spill.
    #[doc(hidden)]
    #[must_use]
    pub fn sort_memory(self, bytes: usize) -> Self {
        Self { sort_memory: bytes.min(1 << 31), ..self }
    }

    /// Calls `visit` with each difference, in the order of the keys. Its memory does not grow with the files.
    ///
    /// # Errors
    /// If a file cannot be read or has a record that does not fit its layout, or `visit` fails.
    pub fn compare(
        &self,
        old: impl Read + Send,
        new: impl Read + Send,
        mut visit: impl FnMut(&Difference) -> Result<(), Error>,
    ) -> Result<Comparison, Error> {
        let new = self.readers[NEW].vet_bytes(new).map_err(|error| in_file(NEW, error))?;
        self.run(old, new, Tally::new(&self.fields, &self.keys, self.padding, &mut visit))
    }

    /// The same for a new file of JSON, CSV, Parquet or Arrow, which `read` hands to the
    /// [`Import`]. A field that it has
    /// no column for is not paired.
    ///
    /// # Errors
    /// Also if a row does not fit the new layout.
    pub fn compare_with_rows(
        &self,
        old: impl Read + Send,
        read: impl FnOnce(Import<'_, &mut File>) -> Result<Summary, Error>,
        mut visit: impl FnMut(&Difference) -> Result<(), Error>,
    ) -> Result<Comparison, Error> {
        let mut records = crate::sort::temporary_file()?;
        let summary =
            read(Import::new(&self.importer, &mut records)).map_err(|error| in_file(NEW, error))?;
        records.rewind().map_err(Error::Read)?;
        // Rows have no padding.
        let mut tally = Tally::new(&self.fields, &self.keys, Padding::DoesNotCount, &mut visit);
        let catalog = self.readers[NEW].layout.catalog();
        let names: Vec<Vec<String>> =
            catalog.records.iter().map(|schema| qualified_names(schema)).collect();
        // A key that only some rows lack is null in those.
        let is_in_no_row = |change: &Alteration| {
            change.kind == AlterationKind::Defaulted && change.count == summary.records
        };
        for change in summary.changes().into_iter().filter(is_in_no_row) {
            tally.lack(|pair| {
                let (kind, item) = pair.items[NEW];
                change.field.as_ref() == Some(&names[kind][item as usize])
                    && tables_around(catalog.records[kind], item).is_empty()
            });
        }
        let dropped_rows = summary
            .changes()
            .into_iter()
            .filter(|change| change.kind == AlterationKind::Dropped && change.field.is_none());
        tally.comparison.remarks.extend(dropped_rows.map(|change| {
            format!(
                "passed over {} of the new file, for being empty or a copy of its header",
                counted(change.count, "row")
            )
        }));
        tally.comparison.remarks.extend(summary.remarks);
        self.run(old, records, tally)
    }

    fn run(
        &self,
        old: impl Read + Send,
        new: impl Read + Send,
        mut tally: Tally<'_>,
    ) -> Result<Comparison, Error> {
        let old = self.readers[OLD].vet_bytes(old).map_err(|error| in_file(OLD, error))?;
        tally.report_unpaired()?;
        let (old, new) = (
            InFileOrder::new(old, &self.readers[OLD], OLD)?,
            InFileOrder::new(new, &self.readers[NEW], NEW)?,
        );
        if self.keys.is_empty() {
            return merge(old, new, tally);
        }
        let (sort_old, sort_new) = (
            || cursor::sorted(old, &self.keys, OLD, self.sort_memory),
            || cursor::sorted(new, &self.keys, NEW, self.sort_memory),
        );
        let (old, new) = if self.readers[OLD].threads == 1 {
            (sort_old(), sort_new())
        } else {
            std::thread::scope(|scope| {
                let helper =
                    std::thread::Builder::new().spawn_scoped(scope, sort_old).map_err(Error::Read);
                let new = sort_new();
                (
                    helper.and_then(|helper| {
                        helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                    }),
                    new,
                )
            })
        };
        merge(old?, new?, tally)
    }
}

fn merge(
    mut old: impl Cursor,
    mut new: impl Cursor,
    mut tally: Tally<'_>,
) -> Result<Comparison, Error> {
    let mut order = Ordering::Equal;
    loop {
        if order.is_le() {
            old.advance()?;
        }
        if order.is_ge() {
            new.advance()?;
        }
        order = match (old.current(), new.current()) {
            (None, None) => return Ok(tally.finish()),
            (Some(old), Some(new)) if is_same(old.key, new.key) => {
                tally.pair([old, new]).map(|()| Ordering::Equal)
            }
            (Some(old), Some(new)) if old.key > new.key => {
                tally.alone(NEW, new).map(|()| Ordering::Greater)
            }
            (Some(old), _) => tally.alone(OLD, old).map(|()| Ordering::Less),
            (None, Some(new)) => tally.alone(NEW, new).map(|()| Ordering::Greater),
        }?;
    }
}

/// Mostly both are empty, and then point nowhere. glibc's `memcmp` for AVX-512 still loads from there, under a mask,
/// which would take most of the job's time.
#[inline(always)]
fn is_same(old: &[u8], new: &[u8]) -> bool {
    old.len() == new.len() && (old.is_empty() || old == new)
}

fn in_file(side: usize, error: Error) -> Error {
    Error::Mismatch(format!("in the {} file: {error}", SIDES[side]))
}
