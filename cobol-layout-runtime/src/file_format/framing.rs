//! The names of the framings. `cobol-layout-records` reads and writes them.

use core::fmt;

macro_rules! framings {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// How one record is told from the next.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Framing {
            $($(#[$doc])* $variant,)*
            /// A field of each record says how long it is. [`Framing::length_field`] names it.
            LengthField,
        }

        impl Framing {
            /// Every framing that needs no field to be named.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
            #[doc(hidden)]
            pub const NAMES: &[&str] = &[$($name,)*];

            /// Its name as a value of `--framing`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                    Self::LengthField => "length-field",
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
    /// A Micro Focus variable sequential file, with its 128-byte header. An indexed file's data is read too.
    MicroFocus "micro-focus",
    /// Blocks of fixed-length records, with a BDW each and no RDWs.
    BdwFixed "bdw-fixed",
    /// Lines that only CR LF ends, so that a field can hold an LF.
    Crlf "crlf",
    /// Micro Focus's lines: a zero byte stands before each control byte, and a tab is read as spaces.
    MicroFocusLines "micro-focus-lines",
    /// As `Odo`, but a record ends with the REDEFINES alternative that `when` chooses.
    ByType "by-type",
    /// The record mode of z/OSMF and Zowe, which is the same as `GnuCobol1`.
    Zosmf "zosmf",
    /// A little-endian length of 4 bytes before each record, and again after it.
    Fujitsu "fujitsu",
    /// Fixed slots, each with a mark after it. Empty and deleted ones are passed over. Windows' marks are written.
    MicroFocusRelative "micro-focus-relative",
    /// As `MicroFocusRelative`, but UNIX's marks are written.
    MicroFocusRelativeUnix "micro-focus-relative-unix",
    /// As `Rdw`, with a line end after each record that its RDW does not count.
        RdwLines "rdw-lines",
    /// RM/COBOL's slots, each behind a length and a mark. Deleted ones are passed over.
    RmRelative "rm-relative",
}

impl fmt::Display for Framing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
