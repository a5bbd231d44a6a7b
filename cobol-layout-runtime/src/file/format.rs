//! The description of how a file holds its records.

use crate::Error;
use crate::error::Fault;
use crate::schema::{Catalog, LONGEST_RECORD};
use core::fmt;

macro_rules! framings {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// How one record is told from the next.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Framing {
            $($(#[$doc])* $variant,)*
        }

        impl Framing {
            /// Every framing.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name as a value of `--framing`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

framings! {
    /// Records of one length, back to back: RECFM=F or FB.
    #[default]
    Fixed "fixed",
    /// Each record follows a big-endian length that counts its own 4 bytes: RECFM=V or VB with RDWs kept.
    Rdw "rdw",
    /// As `Rdw`, with a little-endian length in either half of the header.
    RdwLe "rdw-le",
    /// As `Rdw`, but the length leaves out the header.
    RdwExclusive "rdw-exclusive",
    /// As `RdwLe`, but the length leaves out the header.
    RdwLeExclusive "rdw-le-exclusive",
    /// Blocks of RDW records, which may span blocks: RECFM=VB or VBS with BDWs kept.
    Bdw "bdw",
    /// Lines. Any line end is read; LF is written, or NL in EBCDIC.
    Lines "lines",
    /// As `Lines`, but CR LF is written.
    LinesCrlf "lines-crlf",
    /// Records back to back, each as long as its own counts and type make it.
    Odo "odo",
    /// GnuCOBOL's variable records, with `COB_VARSEQ_FORMAT` at its default of 0.
    GnuCobol "gnucobol",
    /// `COB_VARSEQ_FORMAT=1`: a big-endian length of 4 bytes.
    GnuCobol1 "gnucobol-1",
    /// `COB_VARSEQ_FORMAT=2`: a little-endian length of 4 bytes.
    GnuCobol2 "gnucobol-2",
    /// `COB_VARSEQ_FORMAT=3`: a big-endian length of 2 bytes.
    GnuCobol3 "gnucobol-3",
    /// A Micro Focus variable record sequential file, with its 128-byte header.
    MicroFocus "micro-focus",
}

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

impl fmt::Display for Framing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The largest block that a BDW describes without its extended form.
pub(super) const LARGEST_PLAIN_BLOCK: usize = 32_760;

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

    pub(super) fn check(self) -> Result<(), Error> {
        let within = |length: usize, least: usize| match (least..=LONGEST_RECORD).contains(&length)
        {
            true => Ok(()),
            false => Err(Error::new(Fault::BadLength).with_figures(least, LONGEST_RECORD)),
        };
        // A block needs room for its BDW, a segment's header and one byte.
        within(self.lrecl.unwrap_or(1), 1).and(within(self.block_size, 9))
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
