//! VALUE clauses and level 88s, as bytes and ranges.

use super::{Context, Draft};
use crate::diagnostic::{Problem, did_you_mean};
use crate::filter::OwnedLiteral;
use crate::grammar::{self, Entry, Figurative, Value};
use crate::intern::Intern;
use cobol_layout_runtime::Rounding;
use cobol_layout_runtime::internal::{
    Charset, Condition, Edited, Fault, Format, Literal, Node, Number, Test, TextFormat, symbol,
};
use std::collections::HashMap;

pub(super) fn assign(draft: &mut Draft, context: &mut Context<'_>) {
    let mut unknown = Vec::new();
    for (index, (item, node)) in draft.items.iter().zip(&mut draft.nodes).enumerate() {
        if item.entry.is_broken {
            continue;
        }
        let (field, mut warnings) = (
            Receiver { node: Node { format: *node.declared_format(), ..*node }, context },
            Vec::new(),
        );
        let conditions: Vec<Condition> = item
            .conditions
            .iter()
            .filter_map(|entry| field.condition(entry, &mut warnings))
            .collect();
        let (mut value, mut problem) = (None, None);
        match field.value_clause(&item.entry) {
            Ok(None) => {}
            Ok(Some(literal)) => match field.located(literal, field.stored(&literal.value)) {
                Ok(stored) => value = Some(stored),
                Err(warning) => {
                    let message = format!("{}, so a new record must be given one", warning.message);
                    warnings.push(Problem { message, ..warning });
                    unknown.push(index);
                }
            },
            Err(error) => problem = Some(error),
        }
        (node.conditions, node.value) = (conditions.intern(), value);
        context.problems.extend(problem);
        context.warnings.extend(warnings);
    }
    for index in unknown {
        flag_unknown_value(draft, index);
    }
    start_counts(draft, context);
}

/// Flags all that the VALUE would fill, and the groups that a new record would store it with.
fn flag_unknown_value(draft: &mut Draft, index: usize) {
    if draft.nodes[index].has(Node::COUNTER) {
        return;
    }
    let mut flagged: Vec<usize> = (index..draft.nodes[index].end as usize).collect();
    for outer in draft.lineage(index) {
        flagged.push(outer);
        if draft.nodes[outer].first_alternative.is_some_and(|first| first as usize != outer) {
            break;
        }
    }
    for item in flagged {
        draft.nodes[item].flags |= Node::UNKNOWN_VALUE;
    }
}

/// A new record's counts must suit its tables, whatever their VALUE clauses say.
fn start_counts(draft: &mut Draft, context: &Context<'_>) {
    let mut ranges: HashMap<u32, (u32, u32)> = HashMap::new();
    let counted = draft.nodes.iter().filter_map(|node| node.occurs.zip(node.counter()));
    for (occurs, counter) in counted.filter(|&(_, counter)| counter != 0) {
        let (least, most) = ranges.entry(counter).or_insert((0, u32::MAX));
        (*least, *most) = (occurs.min.max(*least), occurs.max.min(*most));
    }
    for (counter, (least, most)) in ranges {
        let node = &mut draft.nodes[counter as usize];
        let mut bytes = vec![context.rules.encoding.space(); node.len as usize];
        node.value.inspect(|value| value.store(&mut bytes));
        if node.value.is_none()
            || !Test::any(&[Test::Number(least.into(), most.into())], &node.format, &bytes)
        {
            node.format.set_number(&mut bytes, Number::new(least.min(most).into(), 0));
            node.value = Some(Literal { bytes: bytes.intern(), pad: &[] });
        }
    }
}

/// A level 88's values as the copybook has them.
pub(super) fn describe(condition: &Entry) -> String {
    let range = |(low, high): &(grammar::Literal, Option<grammar::Literal>)| {
        high.as_ref()
            .map_or(low.value.to_string(), |high| format!("{} THRU {}", low.value, high.value))
    };
    condition
        .value()
        .iter()
        .flat_map(|(clause, _)| &clause.ranges)
        .map(range)
        .collect::<Vec<_>>()
        .join(", ")
}

/// An item that literals are stored in or compared with.
pub(super) struct Receiver<'a> {
    pub node: Node,
    pub context: &'a Context<'a>,
}

impl Receiver<'_> {
    /// An item's one VALUE.
    fn value_clause<'a>(&self, entry: &'a Entry) -> Result<Option<&'a grammar::Literal>, Problem> {
        let Some((clause, span)) = entry.value() else { return Ok(None) };
        match clause.ranges.as_slice() {
            _ if matches!(self.node.format, Format::ExternalFloat(_)) => Err(Problem::new(
                span,
                "an external floating-point item cannot have a VALUE",
                "remove the clause",
            )),
            [(literal, None)] if clause.when_false.is_none() => Ok(Some(literal)),
            _ => Err(Problem::new(
                span,
                format!("{} has more than one VALUE", self.node.name),
                "only a level 88 takes lists and ranges; is a period missing?",
            )),
        }
    }

    /// A value that the item can never have is no error: the condition is just never true of it.
    fn condition(&self, entry: &Entry, warnings: &mut Vec<Problem>) -> Option<Condition> {
        let (clause, _) = entry.value()?;
        let (mut tests, mut is_known) = (Vec::new(), true);
        for (low, high) in &clause.ranges {
            let upper = high.as_ref().unwrap_or(low);
            match self.condition_test(&low.value, &upper.value) {
                Ok(test) => tests.push(test),
                Err(fault @ (Fault::UnknownValue | Fault::Unmappable(_))) => {
                    is_known &= fault != Fault::UnknownValue && high.is_none();
                    let culprit = if self.characters(&low.value).is_err() { low } else { upper };
                    warnings.extend(self.located(culprit, Err::<(), _>(fault)).err());
                }
                Err(_) => {}
            }
        }
        let (first, high) = &clause.ranges[0];
        let low_end = high.as_ref().and_then(|high| self.range(&first.value, &high.value).ok());
        let when_true = match (self.stored(&first.value), low_end) {
            (Err(_), Some(Test::Number(low, _))) => Some(self.nearest(low)),
            (Err(_), Some(Test::Bytes(low, _))) => Some(low),
            (stored, _) => stored.ok(),
        };
        let when_false =
            clause.when_false.as_ref().and_then(|literal| self.stored(&literal.value).ok());
        let tests = is_known.then(|| tests.intern());
        Some(Condition { name: entry.name.text.clone().intern(), tests, when_true, when_false })
    }

    /// An edited item is alphanumeric, so it is compared as characters: `  5` is not 5.
    pub fn condition_test(&self, low: &Value, high: &Value) -> Result<Test, Fault> {
        if self.is_compared_as_characters(low) {
            return Ok(Test::Bytes(self.characters(low)?, self.characters(high)?));
        }
        self.range(low, high)
    }

    /// Whether this is an edited item, other than a plain number that is only BLANK WHEN ZERO.
    pub fn is_compared_as_characters(&self, value: &Value) -> bool {
        let Format::Edited(edited) = self.node.format else { return false };
        let is_plain = edited.symbols.iter().all(|&symbol| symbol == symbol::DIGIT);
        !is_plain
            || (self.context.rules.blank_when_zero_edits && !matches!(value, Value::Number(..)))
    }

    pub fn located<T>(
        &self,
        literal: &grammar::Literal,
        result: Result<T, Fault>,
    ) -> Result<T, Problem> {
        result.map_err(|fault| Problem {
            span: Some(literal.span),
            ..self.misfit(&literal.value, fault)
        })
    }

    pub fn misfit(&self, value: &Value, fault: Fault) -> Problem {
        let (node, options) = (self.node, self.context.options);
        if let Value::Unknown(spelling) = value {
            let advice = format!(
                "if the program defines it, give it with {}",
                options.spell(
                    if spelling.contains(' ') { "replace" } else { "define" },
                    &format!("{spelling}=VALUE")
                )
            );
            let figuratives =
                ["ZERO", "ZEROS", "SPACE", "SPACES", "LOW-VALUES", "HIGH-VALUES", "QUOTES"];
            let message = format!("the value {spelling:.60} of {} cannot be worked out", node.name);
            return Problem::new(None, message, did_you_mean(spelling, figuratives, &advice));
        }
        let fits_storage = |binary| {
            self.number(value).is_some_and(|number| {
                Format::Binary(binary).try_set_number(&mut [0; 8], number).is_ok()
            })
        };
        let hint = match (fault, node.format) {
            (Fault::TooLarge, Format::Binary(binary))
                if fits_storage(cobol_layout_runtime::internal::Binary {
                    wraps: true,
                    ..binary
                }) =>
            {
                format!("the storage has room for it under {}", options.spell("trunc", "bin"))
            }
            (Fault::TooLarge, _) => {
                "it has too many digits before the point; widen the picture".to_owned()
            }
            (Fault::Inexact, _) => "it has digits that the picture would drop".to_owned(),
            (Fault::Negative, _) => "the picture has no sign; start it with S".to_owned(),
            (Fault::Unmappable(missing), _) => format!(
                "{} lacks {missing:?}; check the `encoding` option, and save a copybook that is not Western \
                 European as UTF-8",
                self.context.rules.encoding.name()
            ),
            (Fault::TextTooLong, _) => {
                format!(
                    "the item has only {} {}",
                    node.len,
                    if node.len == 1 { "byte" } else { "bytes" }
                )
            }
            _ => "this item takes a number, without quotes".to_owned(),
        };
        let shown: String = value.to_string().chars().take(60).collect();
        let picture =
            if node.picture.is_empty() { String::new() } else { format!(" ({})", node.picture) };
        Problem::new(None, format!("the value {shown} does not fit {}{picture}", node.name), hint)
    }

    /// The value as a number, if this item compares it as one.
    pub fn number(&self, value: &Value) -> Option<Number> {
        match (value, self.node.format) {
            (_, Format::Text(_)) => None,
            (Value::Number(number, _), _) => Some(*number),
            (Value::Figurative(Figurative::Zero), _) => Some(Number::ZERO),
            (Value::All(inner), _) if matches!(**inner, Value::Figurative(_)) => self.number(inner),
            // Compilers let a quoted integer stand for a number.
            (
                Value::Text(text),
                Format::Zoned(_) | Format::Packed(_) | Format::Unpacked(_) | Format::Binary(_),
            ) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                let is_integer =
                    self.node.format.fixed_point().is_some_and(|codec| codec.digits().scale == 0);
                if is_integer { Number::parse(text.as_bytes()).ok() } else { None }
            }
            _ => None,
        }
    }

    fn stored(&self, value: &Value) -> Result<Literal, Fault> {
        let is_unedited =
            matches!(self.node.format, Format::Edited(_)) && !matches!(value, Value::Number(..));
        let number = if is_unedited { None } else { self.number(value) };
        let Some(number) = number else {
            let literal = self.characters(value)?;
            return if literal.bytes.len() <= self.node.len as usize {
                Ok(literal)
            } else {
                Err(Fault::TextTooLong)
            };
        };
        let mut bytes = vec![0; self.node.len as usize];
        match self.node.format {
            Format::Float(_) => self.node.format.set_number(&mut bytes, number),
            Format::Edited(edited) => Format::Edited(Edited { blank_when_zero: false, ..edited })
                .try_set_number(&mut bytes, number)?,
            format => format.try_set_number(&mut bytes, number)?,
        }
        Ok(Literal { bytes: bytes.intern(), pad: &[] })
    }

    /// The stored number that is nearest to so many of the picture's units.
    fn nearest(&self, units: i128) -> Literal {
        let mut bytes = vec![0; self.node.len as usize];
        if let Some(codec) = self.node.format.fixed_point() {
            codec.set(
                &mut bytes,
                Number::new(
                    units.clamp(codec.range().0, codec.range().1),
                    codec.digits().scale.into(),
                ),
            );
        }
        Literal { bytes: bytes.intern(), pad: &[] }
    }

    pub fn charset(&self) -> Charset {
        let encoding = self.context.rules.encoding;
        match self.node.format {
            Format::Text(text) => text.charset,
            Format::Zoned(zoned) => zoned.glyphs.charset(encoding),
            Format::Edited(edited) => edited.glyphs.charset(encoding),
            _ => encoding.charset(),
        }
    }

    fn encoded(&self, text: &str) -> Result<Vec<u8>, Fault> {
        let format = TextFormat::plain(self.charset());
        let mut bytes = vec![0; format.fitting(text.chars(), usize::MAX).1];
        format.try_set(&mut bytes, text).map(|()| bytes)
    }

    fn characters(&self, value: &Value) -> Result<Literal, Fault> {
        self.owned_characters(value).map(OwnedLiteral::keep)
    }

    pub fn owned_characters(&self, value: &Value) -> Result<OwnedLiteral, Fault> {
        let padded = |bytes: Vec<u8>| OwnedLiteral { bytes, pad: self.charset().space().to_vec() };
        let repeated = |pad: Vec<u8>| {
            if pad.is_empty() { padded(pad) } else { OwnedLiteral { bytes: Vec::new(), pad } }
        };
        Ok(match value {
            Value::Text(text) if !self.node.format.is_characters() && !text.trim().is_empty() => {
                return Err(Fault::InvalidDigit);
            }
            Value::Text(text) | Value::Number(_, text) => {
                padded(self.encoded(text.trim_end_matches(' '))?)
            }
            Value::Hex(_) | Value::NationalHex(_) | Value::Joined(_) => padded(self.once(value)?),
            Value::Unknown(_) => return Err(Fault::UnknownValue),
            Value::Figurative(Figurative::Space) => padded(Vec::new()),
            Value::Figurative(Figurative::Zero) => repeated(self.encoded("0")?),
            Value::Figurative(Figurative::Quote) => repeated(self.encoded("\"")?),
            Value::Figurative(Figurative::LowValue) => repeated(vec![0x00]),
            Value::Figurative(Figurative::HighValue) if self.node.has(Node::UTF8) => {
                let mut bytes = vec![0; self.node.len as usize];
                self.node.fill_high_values(&mut bytes);
                padded(bytes)
            }
            Value::Figurative(Figurative::HighValue) => repeated(vec![0xFF]),
            Value::All(inner) if matches!(**inner, Value::Figurative(_)) => {
                self.owned_characters(inner)?
            }
            Value::All(inner) => repeated(self.once(inner)?),
        })
    }

    /// The bytes of a value that is neither padded nor repeated.
    fn once(&self, value: &Value) -> Result<Vec<u8>, Fault> {
        let unit = self.charset().space().len();
        Ok(match value {
            Value::Text(text) | Value::Number(_, text) => self.encoded(text)?,
            Value::NationalHex(bytes) if self.charset() == Charset::Utf16Le => {
                bytes.chunks(2).flat_map(|unit| unit.iter().rev()).copied().collect()
            }
            Value::Hex(bytes) | Value::NationalHex(bytes) => bytes.clone(),
            Value::Joined(parts) => {
                parts.iter().map(|part| self.once(part)).collect::<Result<Vec<_>, _>>()?.concat()
            }
            Value::Figurative(Figurative::HighValue) if self.node.has(Node::UTF8) => {
                char::MAX.to_string().into_bytes()
            }
            _ => self.owned_characters(value)?.pad.iter().cycle().take(unit).copied().collect(),
        })
    }

    /// A test for one value, which must fit. Text that is not blank may be padded with low-values
    /// too, since it then prints the same.
    pub fn equals(&self, value: &Value) -> Result<Test, Fault> {
        let stored = self.stored(value)?;
        if matches!(self.node.format, Format::Text(_))
            && !stored.bytes.is_empty()
            && !stored.bytes.ends_with(stored.pad)
        {
            return Ok(Test::Text(stored.bytes));
        }
        self.range(value, value)
    }

    /// The ends of a range need not fit.
    fn range(&self, low: &Value, high: &Value) -> Result<Test, Fault> {
        let bytes = |value: &Value| self.stored(value).or_else(|_| self.characters(value));
        Ok(match (self.number(low).zip(self.number(high)), self.node.format.fixed_point()) {
            (Some((low, high)), Some(codec)) => {
                let beyond = |number: Number| if number.negative { i128::MIN } else { i128::MAX };
                let units = |number: Number, rounding| {
                    number
                        .scaled_at(codec.digits().scale.into(), rounding)
                        .unwrap_or(beyond(number))
                };
                Test::Number(
                    units(low, Rounding::TowardGreater),
                    units(high, Rounding::TowardLesser),
                )
            }
            (Some((low, high)), None) => {
                Test::Float(low.to_float().to_bits(), high.to_float().to_bits())
            }
            (None, _) => Test::Bytes(bytes(low)?, bytes(high)?),
        })
    }
}
