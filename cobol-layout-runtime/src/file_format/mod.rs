//! The description of how a file holds its records.

mod framing;
mod length_field;

pub use framing::Framing;
pub use length_field::find_length_field;

use crate::Error;
use crate::error::Fault;
use crate::schema::{Catalog, LONGEST_RECORD};
use std::boxed::Box;
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// The largest block that a BDW describes without its extended form.
pub const LARGEST_PLAIN_BLOCK: usize = 32_760;

/// Room for a BDW, a segment's header and one byte.
const SMALLEST_BLOCK: usize = 9;

impl Framing {
    /// Records that are each as long, from the layout's first byte, as one of their fields says.
    ///
    /// `"REC-LEN+4"` adds 4 to the field's value, and `"REC-LEN-4"` takes 4 off. Writing stores the length.
    pub fn length_field(field: &str) -> FileFormat {
        FileFormat::default().with_length_field(field)
    }

    /// This framing, with [`FileFormat::skip_end_bytes`].
    pub fn skip_end_bytes(self, count: usize) -> FileFormat {
        FileFormat::from(self).skip_end_bytes(count)
    }

    /// This framing, with [`FileFormat::record_prefix`].
    pub fn record_prefix(self, count: usize) -> FileFormat {
        FileFormat::from(self).record_prefix(count)
    }
    /// This framing, with [`FileFormat::lrecl`].
    pub fn lrecl(self, length: usize) -> FileFormat {
        FileFormat::from(self).lrecl(length)
    }

    /// This framing, with [`FileFormat::skip_bytes`].
    pub fn skip_bytes(self, count: u64) -> FileFormat {
        FileFormat::from(self).skip_bytes(count)
    }

    /// This framing, with [`FileFormat::block_size`].
    pub fn block_size(self, size: usize) -> FileFormat {
        FileFormat::from(self).block_size(size)
    }

    /// A length field takes the place of any other framing, but its records can be in blocks or in lines.
    fn takes_length_field(self) -> bool {
        self == Self::Bdw || self.is_lines()
    }

    #[doc(hidden)]
    pub fn is_relative(self) -> bool {
        matches!(self, Self::MicroFocusRelative | Self::MicroFocusRelativeUnix | Self::RmRelative)
    }

    #[doc(hidden)]
    pub fn is_lines(self) -> bool {
        matches!(self, Self::Lines | Self::LinesCrlf | Self::Crlf | Self::MicroFocusLines)
    }
}

/// A [`Framing`] and its details: `Framing::Fixed.lrecl(80).skip_bytes(6)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileFormat {
    framing: Framing,
    lrecl: Option<usize>,
    skip_bytes: u64,
    skip_end_bytes: usize,
    record_prefix: usize,
    block_size: usize,
    length_field: &'static str,
}

impl FileFormat {
    /// The length of the file's records, where it is not the layout's.
    ///
    /// Reading ignores bytes beyond the layout. Writing pads fixed records and lines with spaces
    /// to this length, and refuses any record with more than spaces beyond it.
    #[must_use]
    pub fn lrecl(self, length: usize) -> Self {
        Self { lrecl: Some(length), ..self }
    }

    /// The length of a file header. Reading skips it, and writing fills it with spaces.
    #[must_use]
    pub fn skip_bytes(self, count: u64) -> Self {
        Self { skip_bytes: count, ..self }
    }

    /// The length of a file trailer. Reading skips it, and writing fills it with spaces.
    #[must_use]
    pub fn skip_end_bytes(self, count: usize) -> Self {
        Self { skip_end_bytes: count, ..self }
    }

    /// The bytes at the start of each record that the copybook leaves out. Reading skips them, and
    /// writing fills them with spaces. [`lrecl`](Self::lrecl) counts them.
    #[must_use]
    pub fn record_prefix(self, count: usize) -> Self {
        Self { record_prefix: count, ..self }
    }

    /// The longest block to write under [`Framing::Bdw`] and [`Framing::BdwFixed`]: 32,760 unless
    /// set. A record that no block can hold is spanned, or if fixed has a block to itself.
    #[must_use]
    pub fn block_size(self, size: usize) -> Self {
        Self { block_size: size, ..self }
    }

    /// For [`Framing::length_field`]: the records are in blocks, each behind a BDW.
    #[must_use]
    pub fn in_blocks(self) -> Self {
        Self { framing: Framing::Bdw, ..self }
    }

    /// The framing.
    pub fn framing(self) -> Framing {
        self.framing
    }

    #[doc(hidden)]
    pub fn header_len(self) -> u64 {
        self.skip_bytes
    }

    #[doc(hidden)]
    pub fn given_lrecl(self) -> Option<usize> {
        self.lrecl
    }

    #[doc(hidden)]
    pub fn trailer_len(self) -> usize {
        self.skip_end_bytes
    }

    #[doc(hidden)]
    pub fn prefix_len(self) -> usize {
        self.record_prefix
    }

    #[doc(hidden)]
    pub fn given_length_field(self) -> &'static str {
        self.length_field
    }

    /// Whether a record's length follows from its own data, so that nothing can be put after it.
    #[doc(hidden)]
    pub fn has_own_lengths(self) -> bool {
        matches!(self.framing, Framing::Odo | Framing::ByType) || !self.length_field.is_empty()
    }

    /// The same details under another framing, with no `lrecl`.
    #[doc(hidden)]
    pub fn reframed(self, framing: Framing) -> Self {
        Self { framing, lrecl: None, length_field: "", ..self }
    }

    /// Each distinct name is kept until the process ends, so that a format stays `Copy`.
    #[doc(hidden)]
    pub fn with_length_field(self, field: &str) -> Self {
        static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let length_field = names.get(field).copied().unwrap_or_else(|| Box::leak(field.into()));
        names.insert(length_field);
        Self { framing: Framing::LengthField, length_field, ..self }
    }

    /// With one of the file options, as the macro spells it. `None` if it takes no such value.
    #[doc(hidden)]
    pub fn with_option(self, name: &str, value: &str) -> Option<Self> {
        let length =
            |least: usize| value.parse().ok().filter(|len| (least..=LONGEST_RECORD).contains(len));
        Some(match name {
            "framing" => {
                let framing = *Framing::ALL.iter().find(|framing| framing.name() == value)?;
                let length_field =
                    if framing.takes_length_field() { self.length_field } else { "" };
                Self { framing, length_field, ..self }
            }
            "length_field" if self.framing.takes_length_field() => {
                Self { framing: self.framing, ..self.with_length_field(value) }
            }
            "length_field" => self.with_length_field(value),
            "lrecl" => self.lrecl(length(1)?),
            "skip_bytes" => self.skip_bytes(value.parse().ok()?),
            "skip_end_bytes" => self.skip_end_bytes(length(0)?),
            "record_prefix" => self.record_prefix(length(0)?),
            "block_size" => self.block_size(length(SMALLEST_BLOCK)?),
            _ => return None,
        })
    }

    /// What the options of these records say.
    #[doc(hidden)]
    pub fn of(catalog: &Catalog) -> Self {
        Self::from_options(catalog.records.first().map_or(&[], |schema| schema.file_options))
    }

    #[doc(hidden)]
    pub fn from_options(options: &[(&str, &str)]) -> Self {
        options.iter().fold(Self::default(), |format, (name, value)| {
            format.with_option(name, value).unwrap_or(format)
        })
    }

    /// Refuses details that do not suit one another, or these records.
    #[doc(hidden)]
    pub fn check(self, catalog: &'static Catalog) -> Result<(), Error> {
        self.check_lengths()?;
        if !self.length_field.is_empty() || self.framing == Framing::LengthField {
            find_length_field(catalog, self.length_field)?;
        }
        Ok(())
    }

    /// The length of a fixed record.
    #[doc(hidden)]
    pub fn stride(self, catalog: &Catalog) -> usize {
        self.lrecl.unwrap_or_else(|| catalog.longest().saturating_add(self.record_prefix))
    }

    #[doc(hidden)]
    pub fn given_block_size(self) -> usize {
        self.block_size
    }

    #[doc(hidden)]
    pub fn check_lengths(self) -> Result<(), Error> {
        let shortest = self.record_prefix.saturating_add(1);
        let lengths = [
            (self.lrecl.unwrap_or(shortest), shortest),
            (self.block_size, SMALLEST_BLOCK),
            (self.skip_end_bytes, 0),
        ];
        for (length, least) in lengths {
            if !(least..=LONGEST_RECORD).contains(&length) {
                return Err(Error::new(Fault::BadLength).with_figures(least, LONGEST_RECORD));
            }
        }
        Ok(())
    }
}

impl From<Framing> for FileFormat {
    fn from(framing: Framing) -> Self {
        Self {
            framing,
            lrecl: None,
            skip_bytes: 0,
            skip_end_bytes: 0,
            record_prefix: 0,
            block_size: LARGEST_PLAIN_BLOCK,
            length_field: "",
        }
    }
}

impl Default for FileFormat {
    fn default() -> Self {
        Framing::Fixed.into()
    }
}
