//! Runs of fields that keep their shapes, and so can be checked and moved a vector at a time.
//!
//! Each byte has a class of values for which it can be moved by itself. A field with a byte outside its class
//! goes to its own [`Mover`](super::field::Mover), so a span decides nothing about what is valid.

use super::field::{Way, own_spelling, packed_sign, sign_position, zoned_sign};
use super::steps::{Both, Field, Span, Step};
use super::text::Translation;
use crate::decode::plan::Classes;
use crate::vector::{Kernels, treatment};
use cobol_layout_columns::internal::SLACK;
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{Format, Number};
use std::collections::HashMap;

/// Fields that are further apart start a new span.
const WIDEST_GAP: usize = 32;

type ByteMap = [u8; 256];

#[derive(Clone, Copy)]
struct Byte {
    class: u8,
    treatment: u8,
    map: Option<usize>,
}

/// What the spans of one plan share.
pub(super) struct Spans {
    pub classes: Classes,
    translation: Translation,
    pub text: ByteMap,
    pub maps: Vec<ByteMap>,
    numbers: HashMap<(Format, Format), Option<Vec<Byte>>>,
}

impl Span {
    /// Moves every field. Returns false if [some](Self::is_sound) must be moved again, with a closer look.
    #[inline(always)]
    pub fn run(
        &self,
        kernels: impl Kernels,
        spans: &Spans,
        old: &[u8],
        new: &mut [u8],
        shift: Both,
    ) -> bool {
        let (at, len) = (self.at.plus(shift, 1), self.treatments.len());
        let (old, new) = (&old[at.old..at.old + len], &mut new[at.new..at.new + len]);
        kernels.translate(&spans.text, &self.treatments, old, new);
        for &(at, map) in &self.signs {
            new[at] = spans.maps[map][usize::from(old[at])];
        }
        kernels.has_classes(&spans.classes.table, old, &self.classes)
    }

    pub fn is_sound(&self, spans: &Spans, field: &Field, bytes: &[u8]) -> bool {
        let wanted = &self.classes[field.at.old - self.at.old..];
        bytes
            .iter()
            .zip(wanted)
            .all(|(&byte, wanted)| wanted & !spans.classes.table[usize::from(byte)] == 0)
    }

    fn takes(&self, field: &Field) -> bool {
        let end = self.at.old + self.treatments.len();
        field.at.old + self.at.new == field.at.new + self.at.old
            && (end..end + WIDEST_GAP).contains(&field.at.old)
    }

    fn add(&mut self, field: Field, bytes: &[Byte]) {
        let start = field.at.old - self.at.old;
        self.classes.resize(start, 0);
        self.treatments.resize(start, treatment::LEAVE);
        self.classes.extend(bytes.iter().map(|byte| byte.class));
        self.treatments.extend(bytes.iter().map(|byte| byte.treatment));
        self.signs.extend((start..).zip(bytes).filter_map(|(at, byte)| Some((at, byte.map?))));
        self.fields.push(field);
    }
}

impl Spans {
    pub fn new(translation: Translation) -> Self {
        let text = std::array::from_fn(|byte| translation.lone_byte(byte as u8).unwrap_or(0));
        Self {
            classes: Classes::new(),
            translation,
            text,
            maps: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    /// The same steps, with neighbouring fields joined.
    pub fn join(&mut self, steps: Vec<Step>) -> Vec<Step> {
        let mut joined: Vec<Step> = Vec::new();
        // The open span, which fields of other kinds may follow if they lie apart from what comes next.
        let (mut open, mut end): (Option<usize>, usize) = (None, 0);
        for mut step in steps {
            match &mut step {
                Step::Field(field) => {
                    let follows =
                        field.at.old >= std::mem::replace(&mut end, field.at.old + field.len.old);
                    if !follows {
                        open = None;
                    }
                    if let Some(bytes) = self.bytes(field) {
                        if !matches!(open.map(|open| &joined[open]), Some(Step::Span(span)) if span.takes(field))
                        {
                            open = Some(joined.len());
                            let (classes, treatments, signs, fields) = Default::default();
                            joined.push(Step::Span(Span {
                                at: field.at,
                                classes,
                                treatments,
                                signs,
                                fields,
                            }));
                        }
                        if let Some(Step::Span(span)) = open.map(|open| &mut joined[open]) {
                            span.add(field.clone(), &bytes);
                        }
                        continue;
                    }
                }
                Step::Table { steps, .. } => {
                    (*steps, open) = (self.join(std::mem::take(steps)), None)
                }
                Step::Set { alternatives, .. } => {
                    for (_, steps) in alternatives {
                        *steps = self.join(std::mem::take(steps));
                    }
                    open = None;
                }
                _ => open = None,
            }
            joined.push(step);
        }
        for step in &mut joined {
            if let Step::Span(span) = step {
                let len = span.treatments.len().next_multiple_of(SLACK);
                span.treatments.resize(len, treatment::LEAVE);
                span.classes.resize(len, 0);
            }
        }
        joined
    }

    fn bytes(&mut self, field: &Field) -> Option<Vec<Byte>> {
        let (translation, len) = (&field.mover.translation, field.len.old);
        let is_in_usual_pages =
            (translation.from, translation.to) == (self.translation.from, self.translation.to);
        let copied = Byte { class: 0, treatment: treatment::COPY, map: None };
        match field.mover.way {
            _ if len != field.len.new || len == 0 || field.is_distrusted => None,
            Way::Copy => Some(vec![copied; len]),
            Way::Text | Way::Filler if translation.is_copy() => Some(vec![copied; len]),
            Way::Text | Way::Filler
                if is_in_usual_pages
                    && !field.new.has(cobol_layout_runtime::internal::Node::UTF8) =>
            {
                let is_control =
                    |byte: u8| Text::exact(&[byte], translation.from).chars().any(char::is_control);
                let class = self.classes.bit(|byte| {
                    translation.lone_byte(byte).is_some()
                        && !(field.must_be_text && is_control(byte))
                })?;
                Some(vec![Byte { class, treatment: treatment::TRANSLATE, map: None }; len])
            }
            Way::Zoned(..) | Way::Packed(..) => {
                let key = (field.mover.from, field.mover.to);
                if !self.numbers.contains_key(&key) {
                    let bytes = (0..len).map(|at| self.number_byte(field, at)).collect();
                    self.numbers.insert(key, bytes);
                }
                self.numbers[&key].clone()
            }
            _ => None,
        }
    }

    /// The codec says which bytes are NUMERIC at this position.
    fn number_byte(&mut self, field: &Field, at: usize) -> Option<Byte> {
        let (mover, mut probe) = (&field.mover, vec![0; field.len.old]);
        mover.from.set_number(&mut probe, Number::ZERO);
        let is_last = at + 1 == probe.len();
        let map: [Option<u8>; 256] = std::array::from_fn(|byte| {
            let byte = byte as u8;
            probe[at] = byte;
            mover.from.validate(&probe).ok()?;
            match mover.way {
                Way::Zoned(old, new) if sign_position(&old, probe.len()) == Some(at) => {
                    zoned_sign(&old, &new, byte).and_then(|(sign, comes_back)| {
                        (comes_back && own_spelling(&new, sign).is_none()).then_some(sign)
                    })
                }
                Way::Packed(old, new) => {
                    Some(if is_last { packed_sign(&old, &new, byte) } else { byte })
                }
                _ => mover.translation.lone_byte(byte),
            }
        });
        let class = self.classes.bit(|byte| map[usize::from(byte)].is_some())?;
        let is_by = |table: &dyn Fn(usize) -> u8| {
            (0..256).all(|byte| map[byte].is_none_or(|new| new == table(byte)))
        };
        if is_by(&|byte| byte as u8) {
            return Some(Byte { class, treatment: treatment::COPY, map: None });
        }
        if is_by(&|byte| self.text[byte]) {
            return Some(Byte { class, treatment: treatment::TRANSLATE, map: None });
        }
        let map = map.map(|new| new.unwrap_or(0));
        let index = self.maps.iter().position(|known| *known == map).unwrap_or_else(|| {
            self.maps.push(map);
            self.maps.len() - 1
        });
        Some(Byte { class, treatment: treatment::LEAVE, map: Some(index) })
    }
}
