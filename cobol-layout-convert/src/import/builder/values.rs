//! Storing one value of a row, beside those that share its bytes and over that of the base.

use super::{Builder, Reading, Scratch};
use crate::import::refusal::{Refusal, RowResult};
use crate::import::switches::Wanted;
use crate::job::changes::Cause;
use cobol_layout_records::internal::{Policy, Scalar, Stored, store};
use cobol_layout_runtime::internal::{Fault, Format, Node, Number};

impl Builder<'_> {
    /// The bytes of a field on which nothing else hangs, for a source's own quick way to store the usual value.
    #[inline(always)]
    pub fn plain_field(&mut self, node: &Node, displacement: usize) -> Option<&mut [u8]> {
        (self.is_fresh
            && !self.scratch.overlaps
            && !node.has(Node::COUNTER)
            && node.null_when.is_none())
        .then(|| self.scratch.expanded.field_mut(node.offset as usize + displacement, node.len))
    }

    /// CSV's `""`, for a text that can be null.
    pub fn store_blank(&mut self, index: u32, displacement: usize) -> RowResult {
        self.store(index, displacement, Scalar::Text(""))?;
        let start = self.schema.node(index).offset as usize + displacement;
        self.scratch.switched.insert((index, start), Wanted::BlankOrNull);
        Ok(())
    }

    /// Whether the field is to keep the bytes that it has in the original.
    fn is_unchanged(
        &mut self,
        index: u32,
        displacement: usize,
        value: Scalar<'_>,
    ) -> RowResult<bool> {
        let (node, Scratch { original: Some(original), trial, .. }) =
            (self.schema.node(index), &mut *self.scratch)
        else {
            return Ok(false);
        };
        if let (Reading::Whole(Some(trusted)), Scalar::Text(text)) = (self.reading, value)
            && !trusted.has(node)
            && let Some(old) = original.with_zeros(node, displacement, text)
        {
            let permit = self.keys.spelling.with_value("trust", node.name);
            return Err(Refusal::about(
                node,
                &format!(
                    "`{text}` is what a spreadsheet makes of the base's `{old}`. Keep the column as text; or, if \
                     that is an edit, give {permit}"
                ),
            ));
        }
        Ok(original.holds(index, displacement, value, self.keys.blanks_controls, trial))
    }

    #[inline(never)]
    pub fn store(&mut self, index: u32, displacement: usize, mut value: Scalar<'_>) -> RowResult {
        let (node, policy) = (self.schema.node(index), self.keys.policy);
        if let Reading::Key(fields) = self.reading {
            if !fields.contains(&index) {
                return Ok(());
            }
            self.given_keys.push(index);
        }
        if matches!(value, Scalar::Null | Scalar::Empty) && self.keys.totalled.contains(&index) {
            value = Scalar::Number(Number::ZERO);
        }
        if node.is_counted_bytes() && node.null_when.is_none() && matches!(value, Scalar::Empty) {
            value = Scalar::Bytes(&[]);
        }
        let len = if node.is_counted_bytes() {
            self.count_bytes(index, displacement, value)?
        } else {
            node.len
        };
        let is_unchanged = !self.is_fresh && self.is_unchanged(index, displacement, value)?;
        let (start, is_shared) = (node.offset as usize + displacement, self.is_shared(node));
        let Scratch { expanded, trial, switched, .. } = &mut *self.scratch;
        let field = expanded.field_mut(start, len);
        let wanted = match value {
            Scalar::Null => Wanted::Null,
            Scalar::Empty => Wanted::NullOrBlank,
            _ => Wanted::Value,
        };
        if node.null_when.is_some() && (!is_shared || wanted == Wanted::Value) {
            switched.insert((index, start), wanted);
        }
        let stored = if is_shared && self.verifies {
            agrees(&node.format, field, value, policy, trial)
        } else if is_unchanged {
            Ok(Stored::Whole)
        } else if is_shared {
            merge(&node.format, field, value, policy, trial)
        } else if wanted != Wanted::Value && node.null_when.is_some() {
            node.format.clear(field);
            Ok(Stored::Whole)
        } else {
            store(&node.format, field, value, policy)
        };
        let stored = stored.map_err(|fault| {
            Refusal::of_value(node, value, fault, self.keys.purpose, self.keys.spelling)
        })?;
        self.scratch.changes.extend(Cause::of(stored).map(|cause| (cause, node.into())));
        if node.has(Node::COUNTER) && !is_shared { self.note_count(node, start) } else { Ok(()) }
    }
}

/// Stores a value that shares its bytes with others, unless they hold it already. Null stands for
/// bytes that mean something only in another alternative.
fn merge(
    format: &Format,
    field: &mut [u8],
    value: Scalar<'_>,
    policy: Policy,
    trial: &mut Vec<u8>,
) -> Result<Stored, Fault> {
    let stored = store_in_copy(format, field, value, policy, trial)?;
    if format.read(trial) != format.read(field) {
        field.copy_from_slice(trial);
    }
    Ok(stored)
}

/// Sees that bytes which others share still hold this value.
fn agrees(
    format: &Format,
    field: &[u8],
    value: Scalar<'_>,
    policy: Policy,
    trial: &mut Vec<u8>,
) -> Result<Stored, Fault> {
    let stored = store_in_copy(format, field, value, policy, trial)?;
    if format.read(trial) == format.read(field) { Ok(stored) } else { Err(Fault::Conflict) }
}

fn store_in_copy(
    format: &Format,
    field: &[u8],
    value: Scalar<'_>,
    policy: Policy,
    copy: &mut Vec<u8>,
) -> Result<Stored, Fault> {
    field.clone_into(copy);
    match value {
        Scalar::Null | Scalar::Empty => Ok(Stored::Whole),
        _ => store(format, copy, value, policy),
    }
}
