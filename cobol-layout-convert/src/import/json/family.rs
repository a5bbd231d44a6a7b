//! Taking what `nest`, `carry` and `with` have added out of a JSON object, to leave a record's own keys.

use super::values;
use crate::decode::rows::ERRORS_COLUMN;
use crate::import::order::RowNumber;
use crate::import::refusal::RowResult;
use crate::json::quoted;
use crate::records::shape::Shape;
use cobol_layout_runtime::internal::Number;

pub(super) struct Family<'a> {
    /// Each key with its value, but for the lists.
    members: Vec<(String, &'a [u8])>,
    /// Each child with its role.
    pub children: Vec<(usize, &'a [u8])>,
    /// The roles of its lists, empty ones too.
    pub lists: Vec<usize>,
}

impl<'a> Family<'a> {
    pub fn split(object: &'a [u8], shape: &Shape) -> RowResult<Self> {
        let mut family = Self { members: Vec::new(), children: Vec::new(), lists: Vec::new() };
        for (key, value) in values::members(object)? {
            // A REDEFINES alternative has the same key as a list of its records, and holds an object.
            match shape.roles.iter().position(|role| role.parent.is_some() && role.key == key) {
                Some(role) if value.starts_with(b"[") => {
                    family.lists.push(role);
                    family
                        .children
                        .extend(values::elements(value)?.into_iter().map(|child| (role, child)));
                }
                _ => family.members.push((key, value)),
            }
        }
        Ok(family)
    }

    pub fn row_number(&self) -> Option<RowNumber> {
        let value = |name: &str| {
            self.members.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim_ascii())
        };
        Some(RowNumber::new(
            value("_file").unwrap_or_default(),
            Number::parse(value("_number")?).ok()?,
        ))
    }

    /// The object without its lists, and without the added columns that are not keys of the record.
    pub fn own_object(&self, shape: &Shape, is_own: impl Fn(&str) -> bool) -> Vec<u8> {
        let is_added = |key: &str| {
            shape.added.iter().any(|added| added.node.key == key)
                || (shape.has_errors_column && key == ERRORS_COLUMN)
        };
        let kept = self.members.iter().filter(|(key, _)| is_own(key) || !is_added(key));
        let members: Vec<Vec<u8>> =
            kept.map(|(key, value)| [quoted(key).as_bytes(), b":", value].concat()).collect();
        [&b"{"[..], &members.join(&b','), b"}"].concat()
    }
}
