//! The record that a row starts from, and what of it the row leaves as it is.

use super::without_leading_zeros;
use cobol_layout_records::internal::{Policy, Scalar, Stored, store};
use cobol_layout_runtime::internal::{Fitted, Format, InFile, Node, Place, Schema, Value};

pub(in crate::import) struct Original {
    schema: &'static Schema,
    pub expanded: Vec<u8>,
    in_file: InFile,
}

impl Original {
    /// `initial` is a new record, expanded.
    pub fn new(schema: &'static Schema, record: &Fitted<'_>, initial: &[u8]) -> Self {
        let mut expanded = initial.to_vec();
        schema.expand(record.bytes, &mut expanded);
        Self { schema, expanded, in_file: record.in_file }
    }

    pub fn place(&self, index: u32, displacement: usize) -> Place {
        Place::in_expanded(self.schema).in_file(self.in_file).displaced(
            &self.expanded,
            index,
            displacement,
        )
    }

    /// Whether this occurrence of an item is live, and is in no alternative that a rule has passed over.
    pub fn has(&self, index: u32, displacement: usize) -> bool {
        let can_lack = |&item: &u32| {
            item != 0 && (self.schema.node(item).counter().is_some() || self.schema.is_ruled(item))
        };
        self.schema.lineage(index).filter(can_lack).all(|item| {
            let first = self.place(item, displacement);
            let position =
                (displacement - first.displacement() as usize) / first.node().len as usize;
            position < first.count(&self.expanded)
                && (!self.schema.is_ruled(item) || first.is_chosen(&self.expanded))
        })
    }

    /// Whether it has all that the record in the making, `new`, has within this occurrence.
    pub fn has_all(&self, occurrence: Place, mut new: &[u8]) -> bool {
        let require = |place: &Place| {
            if self.has(place.index, place.displacement() as usize) { Ok(()) } else { Err(()) }
        };
        if !occurrence.node().has(Node::HOLDS_CASES | Node::HOLDS_COUNTED | Node::HOLDS_COUNTED_SET)
        {
            return require(&occurrence).is_ok();
        }
        let enter = |place: &Place, new: &[u8]| Ok(place.is_chosen(new));
        occurrence.walk(&mut new, &enter, &mut |place, _| require(place)).is_ok()
    }

    /// Whether a value is what a conversion gives for the field as it is. `blanks_controls` is that setting.
    pub fn holds(
        &self,
        index: u32,
        displacement: usize,
        value: Scalar<'_>,
        blanks_controls: bool,
        trial: &mut Vec<u8>,
    ) -> bool {
        let node = self.schema.node(index);
        let field = &self.expanded[node.offset as usize + displacement..][..node.len as usize];
        let is_null =
            node.null_when.is_some() && self.place(index, displacement).is_null(&self.expanded);
        let old = node.format.read(field);
        match (value, old, &node.format) {
            _ if !self.has(index, displacement) => false,
            (Scalar::Null | Scalar::Empty, _, _) if is_null || old.is_err() => true,
            (Scalar::Null | Scalar::Empty, Ok(Value::Text(text)), _) if !text.is_valid() => true,
            _ if is_null => false,
            (Scalar::Text(_) | Scalar::Empty, Ok(Value::Text(text)), _)
                if blanks_controls && text.chars().any(char::is_control) =>
            {
                let blanked: String = text
                    .chars()
                    .map(|character| if character.is_control() { ' ' } else { character })
                    .collect();
                blanked.trim_end_matches(' ')
                    == if let Scalar::Text(given) = value {
                        given.trim_end_matches(' ')
                    } else {
                        ""
                    }
            }
            // A column of doubles has fewer digits than a hexadecimal float.
            (
                Scalar::Approximate { value, .. },
                Ok(Value::Number(old)),
                Format::Float(_) | Format::ExternalFloat(_),
            ) => old.to_float() == value,
            _ => {
                field.clone_into(trial);
                store(&node.format, trial, value, Policy::EXACT) == Ok(Stored::Whole)
                    && node.format.read(trial) == old
            }
        }
    }

    /// Its text, if a spreadsheet would have made the given one of it.
    pub fn with_zeros(&self, node: &Node, displacement: usize, given: &str) -> Option<String> {
        let field = &self.expanded[node.offset as usize + displacement..][..node.len as usize];
        let Ok(Value::Text(text)) = node.format.read(field) else { return None };
        Some(text.to_string()).filter(|old| old != given && without_leading_zeros(old) == given)
    }
}
