//! The framings. Each family has a file with a [`Framer`], which does no input or output of its own.
//!
//! To add a framing, write its `Framer`, and give it a line in the table below.

mod blocked;
mod fixed;
mod framer;
mod fujitsu;
mod length_field;
mod line_ended;
mod lines;
mod micro_focus;
mod micro_focus_lines;
mod micro_focus_relative;
mod odo;
mod prefixed;

pub(super) use framer::{Cut, Framer, LARGEST_PLAIN_BLOCK, Setup, Unread};

use crate::Error;
use blocked::{Blocked, BlockedFixed, BlockedLengthField};
use core::fmt;
use fixed::Fixed;
use fujitsu::Fujitsu;
use length_field::LengthField;
use line_ended::LineEnded;
use lines::Lines;
use micro_focus::MicroFocus;
use micro_focus_lines::MicroFocusLines;
use micro_focus_relative::Relative;
use odo::Odo;
use prefixed::Prefixed;
use std::boxed::Box;

macro_rules! framings {
    ($($(#[$doc:meta])* $variant:ident $name:literal => $framer:path,)*) => {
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

            pub(super) fn framer(self, setup: Setup) -> Result<Box<dyn Framer>, Error> {
                Ok(match self {
                    Self::Bdw if !setup.length_field.is_empty() => Box::new(BlockedLengthField::new(setup)?),
                    Self::Lines | Self::MicroFocusLines if !setup.length_field.is_empty() => {
                        Box::new(LineEnded::length_field(setup, Lines::lf(setup))?)
                    }
                    Self::LinesCrlf | Self::Crlf if !setup.length_field.is_empty() => {
                        Box::new(LineEnded::length_field(setup, Lines::writing_crlf(setup))?)
                    }
                    $(Self::$variant => Box::new($framer(setup)),)*
                    Self::LengthField => Box::new(LengthField::new(setup)?),
                })
            }
        }
    };
}

framings! {
    /// Records of one length, back to back: RECFM=F or FB.
    #[default]
    Fixed "fixed" => Fixed::new,
    /// Each record follows a big-endian length that counts its own 4 bytes: RECFM=V or VB with RDWs kept.
    Rdw "rdw" => Prefixed::rdw,
    /// As `Rdw`, with a little-endian length in either half of the header.
    RdwLe "rdw-le" => Prefixed::rdw_le,
    /// As `Rdw`, but the length leaves out the header.
    RdwExclusive "rdw-exclusive" => Prefixed::rdw_exclusive,
    /// As `RdwLe`, but the length leaves out the header.
    RdwLeExclusive "rdw-le-exclusive" => Prefixed::rdw_le_exclusive,
    /// Blocks of RDW records, which may span blocks: RECFM=VB or VBS with BDWs kept.
    Bdw "bdw" => Blocked::new,
    /// Lines. Any line end is read; LF is written, or NL in EBCDIC.
    Lines "lines" => Lines::lf,
    /// As `Lines`, but CR LF is written.
    LinesCrlf "lines-crlf" => Lines::writing_crlf,
    /// Records back to back, each as long as its own counts and type make it.
    Odo "odo" => Odo::new,
    /// GnuCOBOL's variable records, with `COB_VARSEQ_FORMAT` at its default of 0.
    GnuCobol "gnucobol" => Prefixed::rdw_exclusive,
    /// `COB_VARSEQ_FORMAT=1`: a big-endian length of 4 bytes.
    GnuCobol1 "gnucobol-1" => Prefixed::fullword,
    /// `COB_VARSEQ_FORMAT=2`: a little-endian length of 4 bytes.
    GnuCobol2 "gnucobol-2" => Prefixed::fullword_le,
    /// `COB_VARSEQ_FORMAT=3`: a big-endian length of 2 bytes.
    GnuCobol3 "gnucobol-3" => Prefixed::halfword,
    /// A Micro Focus variable sequential file, with its 128-byte header. An indexed file's data is read too.
    MicroFocus "micro-focus" => MicroFocus::new,
    /// Blocks of fixed-length records, with a BDW each and no RDWs.
    BdwFixed "bdw-fixed" => BlockedFixed::new,
    /// Lines that only CR LF ends, so that a field can hold an LF.
    Crlf "crlf" => Lines::only_crlf,
    /// Micro Focus's lines: a zero byte stands before each control byte, and a tab is read as spaces.
    MicroFocusLines "micro-focus-lines" => MicroFocusLines::new,
    /// As `Odo`, but a record ends with the REDEFINES alternative that `when` chooses.
    ByType "by-type" => Odo::by_type,
    /// The record mode of z/OSMF and Zowe, which is the same as `GnuCobol1`.
    Zosmf "zosmf" => Prefixed::fullword,
    /// A little-endian length of 4 bytes before each record, and again after it.
    Fujitsu "fujitsu" => Fujitsu::new,
    /// Fixed slots, each with a mark after it. Empty and deleted ones are passed over. Windows' marks are written.
    MicroFocusRelative "micro-focus-relative" => Relative::windows,
    /// As `MicroFocusRelative`, but UNIX's marks are written.
    MicroFocusRelativeUnix "micro-focus-relative-unix" => Relative::unix,
    /// As `Rdw`, with a line end after each record that its RDW does not count.
    RdwLines "rdw-lines" => LineEnded::rdw,
}

impl fmt::Display for Framing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
