//! One JSON object to one record.

use super::expanded::ExpandedRecord;
use super::keys::RecordKeys;
use super::scanner::{Scalar, Scanner, Syntax};
use super::store::{is_string, merge, store, store_text};
use super::switches;
use cobol_layout_parser::internal::{nearest, printable};
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::{Fault, FixedPoint, Format, InFile, Node, Number, Place};
use std::collections::HashMap;

/// Why a line was refused, and how many of its bytes were left.
pub(super) struct Refusal {
    pub message: String,
    pub left: usize,
}

pub(super) type Places<'a> = &'a dyn Fn(&[u8]) -> Vec<InFile>;

type Outcome<T = ()> = Result<T, Box<Refusal>>;

/// What a thread reuses from line to line, for one record type.
#[derive(Default)]
pub(super) struct Scratch {
    pub expanded: ExpandedRecord,
    /// A place in a file at which the rules choose the alternatives that were given.
    pub in_file: InFile,
    text: String,
    trial: Vec<u8>,
    /// By node, the number of the last object that had it as a key.
    seen: Vec<u64>,
    objects: u64,
    /// Each table occurrence being filled, with what its items' offsets are shifted by.
    tables: Vec<(u32, usize)>,
    /// By position, the counts that a key or an array has given.
    counts: HashMap<usize, i128>,
    /// By first item and position, the alternative of each REDEFINES set that has been written.
    alternatives: HashMap<(u32, usize), u32>,
    switched: switches::Given,
    /// Several alternatives of one set have been given.
    overlaps: bool,
}

pub(super) struct Encoder<'a> {
    keys: &'a RecordKeys,
    json: Scanner<'a>,
    line_len: usize,
    scratch: &'a mut Scratch,
    /// Nothing is stored, and each value must be there already.
    verifies: bool,
}

impl<'a> Encoder<'a> {
    /// Leaves the record in `scratch.expanded`. `places` lists where in a file it could have its type.
    pub fn encode(
        keys: &'a RecordKeys,
        line: &'a [u8],
        scratch: &'a mut Scratch,
        places: Option<Places<'_>>,
    ) -> Outcome {
        scratch.expanded.reset(&keys.expanded);
        scratch.seen.resize(keys.members.len(), 0);
        scratch.tables.clear();
        scratch.counts.clear();
        scratch.alternatives.clear();
        scratch.overlaps = false;
        if keys.schema.root().has(Node::HOLDS_SWITCHES) {
            scratch.switched.clear();
        }
        let mut encoder = Self {
            keys,
            json: Scanner { rest: line },
            line_len: line.len(),
            scratch,
            verifies: false,
        };
        encoder.object(0, 0)?;
        if encoder.json.peek().is_some() {
            return Err(encoder.syntax("expected the end of the line"));
        }
        if encoder.scratch.overlaps {
            (encoder.json.rest, encoder.verifies) = (line, true);
            encoder.object(0, 0)?;
        }
        if let Some(places) = places {
            let places = places(&encoder.scratch.expanded);
            let fitting =
                places.iter().find(|&&in_file| encoder.rejected_alternative(in_file).is_none());
            encoder.scratch.in_file = fitting.or(places.first()).copied().unwrap_or_default();
        }
        encoder.settle_alternatives()?;
        if keys.schema.root().has(Node::HOLDS_SWITCHES) {
            let Scratch { expanded, switched, .. } = &mut *encoder.scratch;
            switches::settle(Place::in_expanded(keys.schema), expanded, switched)
                .map_err(|error| encoder.refuse(error.without_position()))?;
        }
        if keys.schema.is_variable() {
            Place::in_expanded(keys.schema)
                .in_file(encoder.scratch.in_file)
                .live_len(&encoder.scratch.expanded)
                .map(drop)
                .map_err(|error| encoder.refuse(error.without_position()))
        } else {
            Ok(())
        }
    }

    #[cold]
    fn refuse(&self, message: impl ToString) -> Box<Refusal> {
        Box::new(Refusal { message: message.to_string(), left: self.json.rest.len() })
    }

    #[cold]
    fn syntax(&self, what: Syntax) -> Box<Refusal> {
        self.refuse(format!(
            "invalid JSON at column {}: {what}",
            self.line_len - self.json.rest.len() + 1
        ))
    }

    #[cold]
    fn mistyped(&self, node: &Node, wanted: &str) -> Box<Refusal> {
        self.refuse(format!("{}: expected {wanted}", node.name))
    }

    #[cold]
    fn misfit(&self, node: &'static Node, fault: Fault) -> Box<Refusal> {
        let can_truncate = fault.kind() == ErrorKind::DoesNotFit
            && fault != Fault::NoBlankForm
            && !matches!(node.format, Format::Date(_));
        let advice = match node.format {
            Format::Binary(binary) if fault == Fault::TooLarge && !binary.wraps => {
                "; `trunc` = bin allows all that its bytes hold, and `truncate` stores as MOVE would"
            }
            _ if can_truncate => "; `truncate` stores it as MOVE would",
            _ => "",
        };
        self.refuse(format!("{}{advice}", node.error(fault, &[]).without_position()))
    }

    fn object(&mut self, group: u32, displacement: usize) -> Outcome {
        let (schema, members) = (self.keys.schema, &self.keys.members[group as usize]);
        if !self.json.eat(b'{') {
            return Err(self.mistyped(
                schema.node(group),
                if group == 0 { "one JSON object on each line" } else { "an object" },
            ));
        }
        self.scratch.objects += 1;
        let (object, mut next, mut has_more) = (self.scratch.objects, 0, !self.json.eat(b'}'));
        while has_more {
            let is_expected =
                members.in_order.get(next).is_some_and(|(_, key)| self.json.eat_exactly(key));
            next = 1 + if is_expected { next } else { self.look_up_key(group)? };
            let index = members.in_order[next - 1].0;
            let node = schema.node(index);
            if std::mem::replace(&mut self.scratch.seen[index as usize], object) == object {
                return Err(self.refuse(format!("the key {} is there twice", node.key)));
            }
            if node.has(Node::IN_SET) && !self.verifies {
                self.enter_alternatives(group, index, displacement);
            }
            if node.occurs.is_some() {
                self.array(index, displacement)
            } else {
                self.occurrence(index, displacement)
            }?;
            has_more = self.json.continues(b'}').map_err(|what| self.syntax(what))?;
        }
        if schema.node(group).has(Node::UNKNOWN_VALUE)
            && let Some(node) =
                schema.missing_value(group, &|item| self.scratch.seen[item as usize] == object)
        {
            return Err(self.misfit(node, Fault::UnknownValue));
        }
        Ok(())
    }

    fn look_up_key(&mut self, group: u32) -> Outcome<usize> {
        let positions = &self.keys.members[group as usize].positions;
        let found = self.json.string(&mut self.scratch.text).map(|key| {
            positions
                .get(key)
                .copied()
                .ok_or_else(|| printable(key).chars().take(80).collect::<String>())
        });
        match found.map_err(|what| self.syntax(what))? {
            Ok(position) if self.json.eat(b':') => Ok(position),
            Ok(_) => Err(self.syntax("expected `:`")),
            Err(key) => {
                let known = self.keys.members[group as usize]
                    .in_order
                    .iter()
                    .map(|&(item, _)| self.keys.schema.node(item).key);
                let hint = nearest(&key, known)
                    .map(|known| format!("; did you mean {known}?"))
                    .unwrap_or_default();
                Err(self.refuse(format!(
                    "unknown key `{key}` in {}{hint}",
                    self.keys.schema.node(group).name
                )))
            }
        }
    }

    /// The first key for a redefining item starts that item afresh.
    fn enter_alternatives(&mut self, group: u32, index: u32, displacement: usize) {
        let (schema, node) = (self.keys.schema, self.keys.schema.node(index));
        if node.parent != group {
            self.enter_alternatives(group, node.parent, displacement);
        }
        let Some(first) = node.first_alternative else { return };
        let start = node.offset as usize + displacement;
        match self.scratch.alternatives.insert((first, start), index) {
            None if index != first => self.scratch.expanded.write_alternative(schema, index, start),
            Some(other) if other != index => self.scratch.overlaps = true,
            _ => {}
        }
    }

    /// An alternative that has been given, and that the rules would not choose.
    fn rejected_alternative(&self, in_file: InFile) -> Option<&'static Node> {
        let enter = |place: &Place, expanded: &[u8]| {
            enter_chosen(place, expanded, &self.scratch.alternatives)
        };
        let root = Place::in_expanded(self.keys.schema).in_file(in_file);
        root.walk(&mut &*self.scratch.expanded, &enter, &mut |_, _| Ok(())).err()
    }

    /// The `when` rules must choose what was given, or the record would read back as something else.
    fn settle_alternatives(&mut self) -> Outcome {
        let (schema, Scratch { expanded, alternatives, overlaps, in_file, .. }) =
            (self.keys.schema, &mut *self.scratch);
        if !schema.root().has(Node::HOLDS_CASES) || *overlaps {
            return Ok(());
        }
        let enter = |place: &Place, expanded: &[u8]| enter_chosen(place, expanded, alternatives);
        let settled = Place::in_expanded(schema).in_file(*in_file).walk(
            expanded,
            &enter,
            &mut |place, expanded| {
                let is_missing = |first: u32| {
                    first != place.index
                        && place.node().occurs.is_none()
                        && !alternatives.contains_key(&(first, place.start()))
                };
                if place.node().first_alternative.is_some_and(is_missing) {
                    expanded.write_alternative(schema, place.index, place.start());
                }
                Ok(())
            },
        );
        settled.map_err(|node| self.misfit(node, Fault::OtherAlternative))
    }

    fn array(&mut self, index: u32, displacement: usize) -> Outcome {
        let node = self.keys.schema.node(index);
        let start = node.offset as usize + displacement;
        if !self.json.eat(b'[') {
            return Err(self.mistyped(node, "an array"));
        }
        let (most, mut count, mut has_more) = (node.max_count() as usize, 0, !self.json.eat(b']'));
        while has_more {
            if count == most {
                return Err(self.mistyped(node, &format!("no more than {most} elements")));
            }
            let displacement = displacement + count * node.len as usize;
            self.scratch.tables.push((index, displacement));
            self.occurrence(index, displacement)?;
            self.scratch.tables.pop();
            (count, has_more) =
                (count + 1, self.json.continues(b']').map_err(|what| self.syntax(what))?);
        }
        match node.counter() {
            Some(_) if !node.switches().is_empty() => {
                self.scratch.switched.insert((index, start), count);
                Ok(())
            }
            Some(0) => {
                let range = self.keys.schema.outside_count_range();
                self.scratch
                    .expanded
                    .bytes_mut(range)
                    .copy_from_slice(&(count as u32).to_be_bytes());
                Ok(())
            }
            Some(counter) if !(self.scratch.overlaps && node.has(Node::IN_SET)) => {
                self.store_count(counter, count)
            }
            None if count < most => {
                Err(self.mistyped(node, &format!("{most} elements, and found {count}")))
            }
            _ => Ok(()),
        }
    }

    fn store_count(&mut self, counter: u32, count: usize) -> Outcome {
        let (schema, node) = (self.keys.schema, self.keys.schema.node(counter));
        let around = self
            .scratch
            .tables
            .iter()
            .rfind(|&&(table, _)| (table..schema.node(table).end).contains(&counter));
        let start = node.offset as usize + around.map_or(0, |&(_, displacement)| displacement);
        let (field, count) =
            (self.scratch.expanded.field_mut(start, node.len), Number::new(count as i128, 0));
        // A REDEFINES may have given the same count with another sign.
        let stored = if node.format.read_number(field) == Ok(count) {
            Ok(())
        } else {
            node.format.try_set_number(field, count)
        };
        stored.map_err(|fault| self.refuse(node.error(fault, &[]).without_position()))?;
        self.note_count(node, start)
    }

    /// Every key and array that gives one count must agree.
    fn note_count(&mut self, node: &Node, start: usize) -> Outcome {
        let count = node
            .format
            .fixed_point()
            .and_then(|codec| codec.read(&self.scratch.expanded[start..][..node.len as usize]).ok())
            .unwrap_or(-1);
        match self.scratch.counts.insert(start, count) {
            Some(other) if other != count => Err(self.refuse(format!("{} would have to be both {other} and {count}; leave it out, and the array's length is used", node.name))),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn occurrence(&mut self, index: u32, displacement: usize) -> Outcome {
        let node = self.keys.schema.node(index);
        if node.has(Node::GROUP) {
            return self.object(index, displacement);
        }
        let (start, before) = (node.offset as usize + displacement, self.json.rest);
        if !self.scratch.overlaps
            && !node.has(Node::COUNTER)
            && node.null_when.is_none()
            && self.store_quickly(node, start).is_some()
        {
            return Ok(());
        }
        self.json.rest = before;
        self.store_any(index, start)
    }

    /// The usual value, in a field that it fits. Anything else is read again by `store_any`.
    #[inline(always)]
    fn store_quickly(&mut self, node: &Node, start: usize) -> Option<()> {
        let field = self.scratch.expanded.field_mut(start, node.len);
        self.json.peek();
        match &node.format {
            Format::Text(format) => {
                store_text(format, field, self.json.string(&mut self.scratch.text).ok()?, false)
                    .ok()
            }
            Format::Packed(codec) => match self.json.short_number()? {
                short if short.places == codec.digits.scale && field.len() <= 8 => {
                    codec.try_set_bcd(field, short.bcd, short.negative)
                }
                short => codec.try_set(field, short.into()).ok(),
            },
            Format::Zoned(codec) => codec.try_set(field, self.json.short_number()?.into()).ok(),
            Format::Binary(codec) => codec.try_set(field, self.json.short_number()?.into()).ok(),
            _ => None,
        }
    }

    #[inline(never)]
    fn store_any(&mut self, index: u32, start: usize) -> Outcome {
        let (node, Scratch { expanded, text, trial, overlaps, switched, .. }) =
            (self.keys.schema.node(index), &mut *self.scratch);
        let value = match self.json.scalar(text) {
            Ok(value) => value,
            Err(what) => return Err(self.syntax(what)),
        };
        let (field, truncates) = (expanded.field_mut(start, node.len), self.keys.truncates);
        let (is_null, is_shared) =
            (matches!(value, Scalar::Null), *overlaps && node.has(Node::IN_SET));
        if node.null_when.is_some() && !(is_shared && is_null) {
            switched.insert((index, start), is_null.into());
        }
        let stored = if is_null && node.null_when.is_some() && !is_shared {
            node.format.clear(field);
            Ok(())
        } else if !is_shared {
            store(&node.format, field, &value, truncates)
        } else {
            merge(&node.format, field, &value, truncates, trial, self.verifies)
        };
        match stored {
            Err(Some(fault)) => Err(self.misfit(node, fault)),
            Err(None) => {
                Err(self
                    .mistyped(node, if is_string(&node.format) { "a string" } else { "a number" }))
            }
            Ok(())
                if node.has(Node::COUNTER)
                    && !(self.scratch.overlaps && node.has(Node::IN_SET)) =>
            {
                self.note_count(node, start)
            }
            Ok(()) => Ok(()),
        }
    }
}

/// Whether a walk through the chosen alternatives goes into this item. An error if it was given and is not chosen.
fn enter_chosen(
    place: &Place,
    expanded: &[u8],
    given: &HashMap<(u32, usize), u32>,
) -> Result<bool, &'static Node> {
    let (node, is_chosen, is_ruled) =
        (place.node(), place.is_chosen(expanded), place.schema.is_ruled(place.index));
    let is_given = node
        .first_alternative
        .is_some_and(|first| given.get(&(first, place.start())) == Some(&place.index));
    if is_ruled && is_given && !is_chosen {
        Err(node)
    } else {
        Ok(is_chosen && (is_ruled || node.has(Node::HOLDS_CASES)))
    }
}
