//! One JSON object, as the source of one record.

use super::values::{self, invalid};
use crate::import::builder::{Builder, Source};
use crate::import::refusal::{Refusal, RowResult, shown};
use cobol_layout_records::internal::{EXACT_CODECS, Scalar, ShortNumber, store_fitting_text};
use cobol_layout_runtime::internal::{Format, Node};
use jiter::{Jiter, JiterError, Peek};
use std::borrow::Cow;

pub(super) struct Object<'a>(Cow<'a, [u8]>);

impl<'a> Object<'a> {
    pub fn new(text: Cow<'a, [u8]>) -> Self {
        Self(text)
    }
}

impl Source for Object<'_> {
    fn fill(&mut self, record: &mut Builder<'_>) -> RowResult {
        let mut reader = Reader { text: &self.0, json: Jiter::new(&self.0) };
        reader.whole(record).map_err(|mut refusal| {
            let (passed, left) = self.0.split_at(reader.json.current_index().min(self.0.len()));
            (refusal.left, refusal.lines) =
                (left.len(), memchr::memchr_iter(b'\n', passed).count() as u64);
            refusal
        })
    }
}

struct Reader<'a> {
    text: &'a [u8],
    json: Jiter<'a>,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    fn syntax(&self) -> impl Fn(JiterError) -> Box<Refusal> + Copy + use<'a> {
        let text = self.text;
        move |error| invalid(text, &error)
    }

    fn whole(&mut self, record: &mut Builder<'_>) -> RowResult {
        if !matches!(self.json.peek(), Ok(Peek::Object)) {
            return Err(Refusal::about(
                record.schema.root(),
                "expected one JSON object on each line",
            ));
        }
        self.object(record, 0, 0)?;
        self.json.finish().map_err(self.syntax())
    }

    fn object(&mut self, record: &mut Builder<'_>, index: u32, displacement: usize) -> RowResult {
        let (schema, members, syntax) =
            (record.schema, &record.keys.members[index as usize], self.syntax());
        let (mut group, mut next) = (record.open_group(index, displacement), 0);
        let mut upcoming = self.json.known_object().map_err(syntax)?;
        while let Some(key) = upcoming {
            // Keys mostly come in the copybook's order, and then need no look-up.
            let is_expected =
                members.in_order.get(next).is_some_and(|&(_, expected)| expected == key);
            let position = if is_expected { Some(next) } else { look_up_key(record, index, key)? };
            let start = self.json.peek().map_err(syntax)?;
            if let Some(position) = position {
                let member = members.in_order[position].0;
                next = position + 1;
                record.enter(&mut group, member)?;
                if schema.node(member).occurs.is_some() {
                    self.array(record, member, displacement, start)?;
                } else {
                    self.occurrence(record, member, displacement, start)?;
                }
            } else {
                self.json.known_skip(start).map_err(syntax)?;
            }
            upcoming = self.json.next_key().map_err(syntax)?;
        }
        record.close_group(group)
    }

    fn array(
        &mut self,
        record: &mut Builder<'_>,
        index: u32,
        displacement: usize,
        start: Peek,
    ) -> RowResult {
        if start != Peek::Array {
            return Err(Refusal::about(record.schema.node(index), "expected an array"));
        }
        let (mut count, mut upcoming) = (0, self.json.known_array().map_err(self.syntax())?);
        while let Some(start) = upcoming {
            record.occurrence(index, displacement, count, |record, at| {
                self.occurrence(record, index, at, start)
            })?;
            (count, upcoming) = (count + 1, self.json.array_step().map_err(self.syntax())?);
        }
        record.close_table(index, displacement, count)
    }

    #[inline(always)]
    fn occurrence(
        &mut self,
        record: &mut Builder<'_>,
        index: u32,
        displacement: usize,
        start: Peek,
    ) -> RowResult {
        let (node, syntax) = (record.schema.node(index), self.syntax());
        if node.has(Node::GROUP) {
            if start != Peek::Object {
                return Err(Refusal::about(node, "expected an object"));
            }
            return self.object(record, index, displacement);
        }
        let value = if start.is_num() {
            let onwards = &self.text[self.json.current_index()..];
            let digits = self.json.known_number_bytes(start).map_err(syntax)?;
            if let Some(number) = ShortNumber::whole(onwards, digits.len(), b'.', &node.format)
                && let Some(field) = record.plain_field(node, displacement)
                && number.store::<EXACT_CODECS>(&node.format, field).is_some()
            {
                return Ok(());
            }
            values::number(digits)
        } else {
            values::scalar(&mut self.json, start).map_err(syntax)?
        };
        if let (Scalar::Text(text), Format::Text(format)) = (value, &node.format)
            && let Some(field) = record.plain_field(node, displacement)
            && store_fitting_text(format, field, text).is_some()
        {
            return Ok(());
        }
        record.store(index, displacement, value)
    }
}

/// The key's position among a group's members. `None` if it is ignored.
fn look_up_key(record: &mut Builder<'_>, group: u32, key: &str) -> RowResult<Option<usize>> {
    let keys = record.keys;
    if let Some(&position) = keys.members[group as usize].positions.get(key) {
        return Ok(Some(position));
    }
    let Some(ignored) = keys.ignored.position(key) else {
        let (key, name) = (shown(key), keys.schema.node(group).name);
        let mut refusal = Refusal::new(format!("unknown key `{key}` in {name}"));
        refusal.unknown_key = Some((key, keys.schema, group));
        return Err(refusal);
    };
    record.ignores_column(ignored);
    Ok(None)
}
