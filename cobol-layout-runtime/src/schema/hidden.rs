//! Values that are lost if a record is given by only the first item of each REDEFINES that has no rules.

use super::{Node, Place};
use crate::codec::{Format, Value};
use crate::error::{Error, Fault};
use core::ops::Range;

impl Place {
    /// Fails if an item that is not given has a value in bytes that would not come back: those of a FILLER, those
    /// beyond the first item's end, or those of a number that is not stored in its usual form.
    pub fn check_hidden_values(&self, mut bytes: &[u8]) -> Result<(), Error> {
        let schema = self.schema;
        let is_hidden = |item: u32| schema.is_redefinition(item) && !schema.is_ruled(item);
        if !(self.index + 1..self.node().end).any(is_hidden) {
            return Ok(());
        }

        let enter = |place: &Self, bytes: &[u8]| Ok(place.is_chosen(bytes));
        self.walk(&mut bytes, &enter, &mut |group, bytes| {
            for hidden in group.children(bytes).filter(|child| is_hidden(child.index)) {
                let first =
                    group.child(bytes, hidden.node().first_alternative.unwrap_or(hidden.index));
                for occurrence in hidden.occurrences(bytes) {
                    occurrence.check_fields_under(&first, bytes)?;
                }
            }
            Ok(())
        })
    }

    fn check_fields_under(&self, first: &Self, mut bytes: &[u8]) -> Result<(), Error> {
        self.walk(&mut bytes, &|_, _| Ok(true), &mut |place, bytes| {
            let (node, range) = (place.node(), place.range(bytes));
            if node.has(Node::GROUP | Node::FILLER) {
                return Ok(());
            }
            let field = bytes.get(range.clone()).unwrap_or_default();
            let has_value = field.len() == range.len()
                && match node.format.read(field) {
                    Ok(Value::Text(text)) => !text.is_empty(),
                    Ok(Value::Number(number)) => number.magnitude != 0,
                    other => other.is_ok(),
                };
            if has_value && !first.gives_back(bytes, range) {
                return Err(node.error(Fault::HiddenByRedefines, field));
            }
            Ok(())
        })
    }

    /// Whether this item's named fields give back all these bytes, but for spaces.
    fn gives_back(&self, mut bytes: &[u8], wanted: Range<usize>) -> bool {
        let space = self.schema.encoding.space();
        let count_data = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte != space).count();
        let mut lost = count_data(&bytes[wanted.clone()]);

        let enter = |place: &Self, bytes: &[u8]| Ok::<bool, ()>(place.is_chosen(bytes));
        for occurrence in self.occurrences(bytes) {
            let _ = occurrence.walk(&mut bytes, &enter, &mut |place, bytes| {
                let own = place.range(bytes);
                let shared = own.start.max(wanted.start)..own.end.min(wanted.end);
                let is_given =
                    !place.node().has(Node::GROUP | Node::FILLER) || place.node().value.is_some();
                if is_given
                    && !shared.is_empty()
                    && bytes.get(own).is_some_and(|field| place.is_usual(field))
                {
                    lost = lost.saturating_sub(count_data(&bytes[shared]));
                }
                Ok(())
            });
        }
        lost == 0
    }

    /// Whether storing this field's value gives the same bytes again. For text, only its padding could differ.
    fn is_usual(&self, field: &[u8]) -> bool {
        let (node, mut room) = (self.node(), [0; 256]);
        let Some(again) = room.get_mut(..field.len()) else {
            return !node.has(Node::GROUP | Node::FILLER);
        };
        match (node.value, node.format.read(field)) {
            _ if node.has(Node::GROUP) => return false,
            (Some(value), _) if node.has(Node::FILLER) => value.store(again),
            (_, Ok(Value::Number(number))) if !matches!(node.format, Format::Float(_)) => {
                node.format.set_number(again, number);
            }
            (_, Err(_)) => _ = node.format.set_blank(again),
            _ => return true,
        }
        again == field
    }
}
