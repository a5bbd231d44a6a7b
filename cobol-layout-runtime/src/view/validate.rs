//! The IS NUMERIC test for a whole record.

use super::Overlay;
use crate::Error;
use crate::codec::inlined::Codecs;
use crate::schema::{Node, Place};
use core::convert::Infallible;
use core::fmt;

#[cfg(feature = "std")]
type Errors = std::vec::Vec<Error>;
#[cfg(not(feature = "std"))]
type Errors = Option<Error>;

/// The fields that failed `validate`.
#[derive(Clone, PartialEq, Eq)]
pub struct ValidationError {
    errors: Errors,
    count: u32,
}

impl ValidationError {
    /// An error for each bad field, in record order. Without the `std` feature, only the first is kept.
    pub fn errors(&self) -> &[Error] {
        self.errors.as_slice()
    }

    /// How many fields are bad.
    pub fn count(&self) -> usize {
        self.count as usize
    }

    fn add(&mut self, error: Error) {
        self.count += 1;
        #[cfg(feature = "std")]
        self.errors.push(error);
        #[cfg(not(feature = "std"))]
        self.errors.get_or_insert(error);
    }
}

/// For a record's own `validate`, which first tries a call for each item. That says only whether all is well. The item
/// lies `displacement` bytes past its offset, modulo the size of a `usize`.
#[inline]
pub fn check_item<G: Overlay + ?Sized, const INDEX: u32, const INLINED: Codecs>(
    bytes: &[u8],
    displacement: usize,
    is_valid: &mut bool,
) {
    // See `field.rs` for why this is called through a pointer.
    let own_copy: fn(&[u8], usize) -> bool = |bytes, displacement| {
        let node = G::SCHEMA.node(INDEX);
        let start = (node.offset as usize).wrapping_add(displacement);
        bytes
            .get(start..start + node.len as usize)
            .is_some_and(|field| node.format.validate_inline::<INLINED>(field).is_ok())
    };
    *is_valid &= own_copy(bytes, displacement);
}

/// Of these records or groups, each with its bytes.
pub fn validate_records<'a>(
    records: impl IntoIterator<Item = (Place, &'a [u8])>,
) -> Result<(), ValidationError> {
    let mut found = ValidationError { errors: Errors::default(), count: 0 };
    for (group, bytes) in records {
        check(group, bytes, &mut found);
    }
    if found.count == 0 { Ok(()) } else { Err(found) }
}

fn check(group: Place, mut bytes: &[u8], found: &mut ValidationError) {
    match group.live_len(bytes) {
        Err(error) => found.add(error),
        Ok(len) if group.start() + len > bytes.len() => {
            found.add(group.node().wrong_length(group.start() + len, bytes.len()))
        }
        Ok(_) => {
            if let Err(error) = group.check_alternatives(bytes) {
                found.add(if group.index == 0 { error } else { error.without_position() });
            }
            let enter = |place: &Place, bytes: &[u8]| {
                Ok::<bool, Infallible>(place.chosen_alternative(bytes) == Ok(place.index))
            };
            let Ok(()) = group.walk(&mut bytes, &enter, &mut |place, bytes| {
                let (node, field) = (place.node(), &bytes[place.range(bytes)]);
                match node.format.validate(field) {
                    Err(_) if node.has(Node::FILLER) || place.is_null(bytes) => {}
                    Err(fault) if group.index == 0 => {
                        found.add(node.error(fault, field).at(place.start()))
                    }
                    Err(fault) => found.add(node.error(fault, field)),
                    Ok(()) => {}
                }
                Ok(())
            });
        }
    }
}

impl fmt::Display for ValidationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separators = core::iter::once("").chain(core::iter::repeat("\n"));
        for (separator, error) in separators.zip(self.errors()) {
            write!(f, "{separator}{error}")?;
        }
        Ok(())
    }
}

impl fmt::Debug for ValidationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.errors()).finish()
    }
}

impl core::error::Error for ValidationError {}

/// Keeps the first bad field.
impl From<ValidationError> for Error {
    fn from(invalid: ValidationError) -> Self {
        invalid.errors()[0].clone()
    }
}
