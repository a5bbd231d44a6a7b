//! Taking what `nest`, `carry` and `with` have added out of a JSON object, to leave a record's own keys.

use super::scanner::{Scanner, Syntax};
use crate::decode::rows::ERRORS_COLUMN;
use crate::import::order::RowNumber;
use crate::json_string::quoted;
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
    pub fn split(object: &'a [u8], shape: &Shape) -> Result<Self, Syntax> {
        let (mut json, mut spare) = (Scanner { rest: object }, String::new());
        let mut family = Self { members: Vec::new(), children: Vec::new(), lists: Vec::new() };
        if !json.eat(b'{') {
            return Err("expected an object");
        }
        let mut has_more = !json.eat(b'}');
        while has_more {
            let key = json.string(&mut spare)?.to_owned();
            if !json.eat(b':') {
                return Err("expected `:`");
            }
            // A REDEFINES alternative has the same key as a list of its records, and holds an object.
            match shape.roles.iter().position(|role| role.parent.is_some() && role.key == key) {
                Some(role) if json.eat(b'[') => family.list(role, &mut json)?,
                _ => family.members.push((key, json.raw_value()?)),
            }
            has_more = json.continues(b'}')?;
        }
        if json.peek().is_some() { Err("expected the end of the line") } else { Ok(family) }
    }

    fn list(&mut self, role: usize, json: &mut Scanner<'a>) -> Result<(), Syntax> {
        self.lists.push(role);
        self.children.extend(json.elements()?.into_iter().map(|child| (role, child)));
        Ok(())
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
