//! The framings. Each family has a file with a [`Framer`], which does no input or output of its own.
//!
//! To add a framing, write its `Framer`, and give it a line below and a name in the runtime's `Framing`.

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
mod rm_relative;

pub(super) use framer::{Cut, Framer, Setup, Unread};

use blocked::{Blocked, BlockedFixed, BlockedLengthField};
use cobol_layout_runtime::internal::Catalog;
use cobol_layout_runtime::{Error, FileFormat, Framing};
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
use rm_relative::RmRelative;
use std::boxed::Box;

/// The framer for one file.
pub(super) fn framer(
    format: FileFormat,
    catalog: &'static Catalog,
) -> Result<Box<dyn Framer>, Error> {
    format.check_lengths()?;
    let setup = Setup {
        catalog,
        lrecl: format.given_lrecl(),
        block_size: format.given_block_size(),
        stride: format.stride(catalog),
        prefix: format.prefix_len(),
        length_field: format.given_length_field(),
    };
    let has_field = !setup.length_field.is_empty();
    Ok(match format.framing() {
        Framing::Bdw if has_field => Box::new(BlockedLengthField::new(setup)?),
        Framing::Lines | Framing::MicroFocusLines if has_field => {
            Box::new(LineEnded::length_field(setup, Lines::lf(setup))?)
        }
        Framing::LinesCrlf | Framing::Crlf if has_field => {
            Box::new(LineEnded::length_field(setup, Lines::writing_crlf(setup))?)
        }
        Framing::Fixed => Box::new(Fixed::new(setup)),
        Framing::Rdw => Box::new(Prefixed::rdw(setup)),
        Framing::RdwLe => Box::new(Prefixed::rdw_le(setup)),
        Framing::RdwExclusive => Box::new(Prefixed::rdw_exclusive(setup)),
        Framing::RdwLeExclusive => Box::new(Prefixed::rdw_le_exclusive(setup)),
        Framing::Bdw => Box::new(Blocked::new(setup)),
        Framing::Lines => Box::new(Lines::lf(setup)),
        Framing::LinesCrlf => Box::new(Lines::writing_crlf(setup)),
        Framing::Odo => Box::new(Odo::new(setup)),
        Framing::GnuCobol => Box::new(Prefixed::rdw_exclusive(setup)),
        Framing::GnuCobol1 => Box::new(Prefixed::fullword(setup)),
        Framing::GnuCobol2 => Box::new(Prefixed::fullword_le(setup)),
        Framing::GnuCobol3 => Box::new(Prefixed::halfword(setup)),
        Framing::MicroFocus => Box::new(MicroFocus::new(setup)),
        Framing::BdwFixed => Box::new(BlockedFixed::new(setup)),
        Framing::Crlf => Box::new(Lines::only_crlf(setup)),
        Framing::MicroFocusLines => Box::new(MicroFocusLines::new(setup)),
        Framing::ByType => Box::new(Odo::by_type(setup)),
        Framing::Zosmf => Box::new(Prefixed::fullword(setup)),
        Framing::Fujitsu => Box::new(Fujitsu::new(setup)),
        Framing::MicroFocusRelative => Box::new(Relative::windows(setup)),
        Framing::MicroFocusRelativeUnix => Box::new(Relative::unix(setup)),
        Framing::RmRelative => Box::new(RmRelative::new(setup)),
        Framing::RdwLines => Box::new(LineEnded::rdw(setup)),
        _ => Box::new(LengthField::new(setup)?),
    })
}
