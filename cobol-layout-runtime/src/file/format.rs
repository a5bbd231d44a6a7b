//! The description of how a file holds its records.

use super::framing::{Framer, Framing, LARGEST_PLAIN_BLOCK, Setup};
use crate::Error;
use crate::error::Fault;
use crate::schema::{Catalog, LONGEST_RECORD};
use std::boxed::Box;

impl Framing {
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

    #[doc(hidden)]
    pub fn is_lines(self) -> bool {
        matches!(self, Self::Lines | Self::LinesCrlf)
    }
}

/// A [`Framing`] and its details: `Framing::Fixed.lrecl(80).skip_bytes(6)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileFormat {
    pub(super) framing: Framing,
    pub(super) lrecl: Option<usize>,
    pub(super) skip_bytes: u64,
    pub(super) block_size: usize,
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

    /// The longest block to write under [`Framing::Bdw`]: 32,760 unless set. A record that no
    /// block can hold is spanned.
    #[must_use]
    pub fn block_size(self, size: usize) -> Self {
        Self { block_size: size, ..self }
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

    /// The length of a fixed record.
    #[doc(hidden)]
    pub fn stride(self, catalog: &Catalog) -> usize {
        self.lrecl.unwrap_or_else(|| catalog.longest())
    }

    /// The framer for one file.
    pub(super) fn framer(self, catalog: &'static Catalog) -> Result<Box<dyn Framer>, Error> {
        // A block needs room for its BDW, a segment's header and one byte.
        for (length, least) in [(self.lrecl.unwrap_or(1), 1), (self.block_size, 9)] {
            if !(least..=LONGEST_RECORD).contains(&length) {
                return Err(Error::new(Fault::BadLength).with_figures(least, LONGEST_RECORD));
            }
        }
        Ok(self.framing.framer(Setup::new(catalog, self.lrecl, self.block_size)))
    }
}

impl From<Framing> for FileFormat {
    fn from(framing: Framing) -> Self {
        Self { framing, lrecl: None, skip_bytes: 0, block_size: LARGEST_PLAIN_BLOCK }
    }
}

impl Default for FileFormat {
    fn default() -> Self {
        Framing::Fixed.into()
    }
}
