//! An operand that is only read.

use super::group::Fill;
use super::item::Sending;
use super::located::Located;
use super::names::Names;
use super::sender::Sends;
use crate::number::Quick;
use cobol_layout_runtime::internal::Overlay;
use cobol_layout_runtime::{Error, Field};

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// In the statement's own area.
    Inside(Located),
    Outside(Sending<'a>),
    Filling(Fill),
    Zeros,
    Quotes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetterCase {
    Upper,
    Lower,
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub origin: Origin<'a>,
    /// Its letters are read in this case.
    pub case: Option<LetterCase>,
    /// It is read from its end.
    pub is_reversed: bool,
    /// The word ALL stands before it.
    pub is_all: bool,
}

impl<'a> From<Origin<'a>> for Source<'a> {
    fn from(origin: Origin<'a>) -> Self {
        Self { origin, case: None, is_reversed: false, is_all: false }
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an operand in `{G}`",
    note = "use an item of the same record with all its subscripts, `other.source(Other::ITEM)`, a `Text`, a `&str`, \
            a number, a figurative constant or a function"
)]
pub trait IsOperand<G: ?Sized> {
    fn source(&self, owner: &G) -> Result<Source<'_>, Error>;

    /// For the fast path of a comparison: its value, if it is a plain number.
    #[inline]
    fn quick_number(&self, _owner: &G) -> Quick {
        Quick::UNKNOWN
    }
}

impl<G: ?Sized, V: Sends> IsOperand<G> for V {
    fn source(&self, _: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Outside(self.sending()).into())
    }

    #[inline]
    fn quick_number(&self, _: &G) -> Quick {
        if let Sending::Number(number) | Sending::Numeral(number, _) = self.sending() {
            Quick::new(number, 0)
        } else {
            Quick::UNKNOWN
        }
    }
}

impl<G: Overlay + ?Sized, K> IsOperand<G> for Field<G, K> {
    fn source(&self, owner: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Inside(self.find(owner)).into())
    }
}
