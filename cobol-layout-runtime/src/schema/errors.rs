//! Errors about one item.

use super::Node;
use crate::error::{Culprit, Error, Fault};

impl Culprit for Node {
    fn name(&self) -> &str {
        self.name
    }

    fn picture(&self) -> &str {
        self.picture
    }
}

impl Node {
    /// `bytes` are shown in the message. The offset is known only for an item that never moves.
    #[cold]
    #[inline(never)]
    pub fn error(&'static self, fault: Fault, bytes: &[u8]) -> Error {
        let error = Error::new(fault).about(self).showing(bytes);
        if self.has(Self::MOVES) { error } else { error.at(self.offset as usize) }
    }

    #[cold]
    pub fn wrong_length(&'static self, expected: usize, found: usize) -> Error {
        Error::new(Fault::WrongLength).about(self).with_figures(expected, found)
    }

    #[cold]
    pub fn no_such_index(&'static self, index: usize, len: usize) -> Error {
        Error::new(Fault::NoSuchIndex).about(self).with_figures(len, index)
    }
}
