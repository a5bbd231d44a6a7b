//! One JSON object, as the source of one record.

use super::scanner::{Scanner, Syntax};
use crate::import::builder::{Builder, Source};
use crate::import::refusal::{Refusal, RowResult, shown};
use cobol_layout_runtime::internal::{Format, Node, store_fitting_text};
use std::borrow::Cow;

pub(super) struct Object<'a>(Cow<'a, [u8]>);

impl<'a> Object<'a> {
    pub fn new(text: Cow<'a, [u8]>) -> Self {
        Self(text)
    }
}

impl Source for Object<'_> {
    fn fill(&mut self, record: &mut Builder<'_>) -> RowResult {
        let mut reader =
            Reader { text: &self.0, json: Scanner { rest: &self.0 }, spare: String::new() };
        let read = reader.object(record, 0, 0).and_then(|()| match reader.json.peek() {
            Some(_) => Err(reader.syntax("expected the end of the line")),
            None => Ok(()),
        });
        read.map_err(|mut refusal| {
            refusal.left = reader.json.rest.len();
            refusal.lines = memchr::memchr_iter(b'\n', reader.passed()).count() as u64;
            refusal
        })
    }
}

struct Reader<'a> {
    text: &'a [u8],
    json: Scanner<'a>,
    /// Holds a string that has escapes.
    spare: String,
}

impl Reader<'_> {
    fn passed(&self) -> &[u8] {
        &self.text[..self.text.len() - self.json.rest.len()]
    }

    #[cold]
    fn syntax(&self, what: Syntax) -> Box<Refusal> {
        let column = 1 + self.passed().iter().rev().take_while(|&&byte| byte != b'\n').count();
        Refusal::new(format!("invalid JSON at column {column}: {what}"))
    }

    fn object(&mut self, record: &mut Builder<'_>, index: u32, displacement: usize) -> RowResult {
        let (schema, members) = (record.schema, &record.keys.members[index as usize]);
        if !self.json.eat(b'{') {
            let wanted = if index == 0 {
                "expected one JSON object on each line"
            } else {
                "expected an object"
            };
            return Err(Refusal::about(schema.node(index), wanted));
        }
        let mut group = record.open_group(index, displacement);
        let (mut next, mut has_more) = (0, !self.json.eat(b'}'));
        while has_more {
            let is_expected =
                members.in_order.get(next).is_some_and(|(_, key)| self.json.eat_exactly(key));
            let position = if is_expected { Some(next) } else { self.look_up_key(record, index)? };
            if let Some(position) = position {
                let member = members.in_order[position].0;
                next = position + 1;
                record.enter(&mut group, member)?;
                if schema.node(member).occurs.is_some() {
                    self.array(record, member, displacement)
                } else {
                    self.occurrence(record, member, displacement)
                }?;
            }
            has_more = self.json.continues(b'}').map_err(|what| self.syntax(what))?;
        }
        record.close_group(group)
    }

    /// The position of the next key among a group's members. `None` if it is ignored, and its value has been passed.
    fn look_up_key(&mut self, record: &mut Builder<'_>, group: u32) -> RowResult<Option<usize>> {
        let keys = record.keys;
        let key = match self.json.string(&mut self.spare) {
            Ok(key) => key,
            Err(what) => return Err(self.syntax(what)),
        };
        let position = keys.members[group as usize].positions.get(key).copied();
        if position.is_none() {
            let Some(ignored) = keys.ignored.position(key) else {
                let (key, name) = (shown(key), keys.schema.node(group).name);
                let mut refusal = Refusal::new(format!("unknown key `{key}` in {name}"));
                refusal.unknown_key = Some((key, keys.schema, group));
                return Err(refusal);
            };
            record.ignores_column(ignored);
        }
        if !self.json.eat(b':') {
            return Err(self.syntax("expected `:`"));
        }
        if position.is_none() {
            self.json.raw_value().map_err(|what| self.syntax(what))?;
        }
        Ok(position)
    }

    fn array(&mut self, record: &mut Builder<'_>, index: u32, displacement: usize) -> RowResult {
        if !self.json.eat(b'[') {
            return Err(Refusal::about(record.schema.node(index), "expected an array"));
        }
        let (mut count, mut has_more) = (0, !self.json.eat(b']'));
        while has_more {
            record.occurrence(index, displacement, count, |record, at| {
                self.occurrence(record, index, at)
            })?;
            (count, has_more) =
                (count + 1, self.json.continues(b']').map_err(|what| self.syntax(what))?);
        }
        record.close_table(index, displacement, count)
    }

    #[inline(always)]
    fn occurrence(
        &mut self,
        record: &mut Builder<'_>,
        index: u32,
        displacement: usize,
    ) -> RowResult {
        let (node, before) = (record.schema.node(index), self.json.rest);
        if node.has(Node::GROUP) {
            return self.object(record, index, displacement);
        }
        if record
            .plain_field(node, displacement)
            .and_then(|field| self.store_quickly(&node.format, field))
            .is_some()
        {
            return Ok(());
        }
        self.json.rest = before;
        match self.json.scalar(&mut self.spare) {
            Ok(value) => record.store(index, displacement, value),
            Err(what) => Err(self.syntax(what)),
        }
    }

    /// The usual value, in a field that it fits. Anything else is read again.
    #[inline(always)]
    fn store_quickly(&mut self, format: &Format, field: &mut [u8]) -> Option<()> {
        self.json.peek();
        match format {
            Format::Text(format) => {
                store_fitting_text(format, field, self.json.string(&mut self.spare).ok()?)
            }
            _ => self.json.short_number()?.store(format, field),
        }
    }
}
