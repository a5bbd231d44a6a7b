//! The sets of bytes that are sound at each position of a field. Its codec is asked for them, so they restate no rule.

use super::{FastPath, PlannedItem};
use crate::vector::{ByteClasses, PlainText};
use cobol_layout_runtime::internal::{Charset, Format, Number};
use std::collections::HashMap;

/// A bit for each class stands in a byte.
const MOST_CLASSES: usize = 8;

/// The classes of one conversion.
pub(crate) struct Classes {
    pub table: ByteClasses,
    known: Vec<[bool; 256]>,
    /// By format and length, whether it is FILLER, and whether it has a VALUE.
    by_format: HashMap<(Format, usize, bool, bool), Option<Vec<u8>>>,
}

impl Classes {
    pub fn new() -> Self {
        Self { table: [0; 256], known: Vec::new(), by_format: HashMap::new() }
    }

    /// The class of each of a field's bytes, if it has them.
    pub fn of(&mut self, field: &PlannedItem, text: &PlainText) -> Option<&[u8]> {
        let key = (field.node.format, field.len, field.is_filler(), field.node.value.is_some());
        if !self.by_format.contains_key(&key) {
            let classes = self.of_field(field, text);
            self.by_format.insert(key, classes);
        }
        self.by_format[&key].as_deref()
    }

    fn of_field(&mut self, field: &PlannedItem, text: &PlainText) -> Option<Vec<u8>> {
        let format = &field.node.format;
        match (field.fast_path, format) {
            (_, Format::Text(codec)) if field.is_filler() && field.node.value.is_none() => {
                let &[space] = codec.charset.space() else { return None };
                Some(vec![self.bit(|byte| byte == space || byte == 0)?; field.len])
            }
            (FastPath::Text, Format::Text(codec)) => {
                let stands_alone =
                    matches!(codec.charset, Charset::Page(page) if page.is_single_byte());
                let is_sound = |byte: u8| {
                    text.table[usize::from(byte)] != 0
                        || (stands_alone && field.read(&[byte]).is_ok())
                };
                Some(vec![self.bit(is_sound)?; field.len])
            }
            (FastPath::Packed(_) | FastPath::Zoned(_), _) => {
                let mut zero = vec![0; field.len];
                format.fixed_point()?.set(&mut zero, Number::new(0, 0));
                let class = |at: usize| {
                    let mut probe = zero.clone();
                    self.bit(|byte| {
                        probe[at] = byte;
                        format.validate(&probe).is_ok()
                    })
                };
                (0..field.len).map(class).collect()
            }
            _ => None,
        }
    }

    /// `None` if there are too many classes already.
    pub fn bit(&mut self, mut is_sound: impl FnMut(u8) -> bool) -> Option<u8> {
        let class: [bool; 256] = std::array::from_fn(|byte| is_sound(byte as u8));
        if let Some(index) = self.known.iter().position(|known| *known == class) {
            return Some(1 << index);
        }
        let bit = (self.known.len() < MOST_CLASSES).then(|| 1 << self.known.len())?;
        for (classes, _) in self.table.iter_mut().zip(class).filter(|&(_, is_in)| is_in) {
            *classes |= bit;
        }
        self.known.push(class);
        Some(bit)
    }
}
