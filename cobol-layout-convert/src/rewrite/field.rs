//! One field's bytes to another's.
//!
//! Where both are stored in the same shape, the bytes are carried over one by one, so that a minus zero or a
//! leading space survives. Otherwise the value is read and stored.

use super::text::{Translation, Translations, is_all};
use crate::job::changes::Cause;
use cobol_layout_records::internal::{Nulls, Policy, Scalar, Stored, store, store_quickly};
use cobol_layout_runtime::internal::{
    Charset, Edited, ExternalFloat, Fault, Float, Format, Glyphs, Node, Number, Packed, Schema,
    SignPosition, Value, Zoned, inlined,
};

/// What may become of a value that cannot be carried over as it is.
#[derive(Clone, Copy)]
pub(super) struct Allowances {
    pub policy: Policy,
    /// Only the code page changes, so each sign must have a form of its own in the new one.
    pub keeps_signs: bool,
}

/// How the value was changed, if it was.
pub(super) type Moved = Result<Option<Cause>, Fault>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Text,
    /// FILLER and other bytes of no named item. What finds no room gets a note.
    Filler,
    Copy,
    Reverse,
    Zoned(Zoned, Zoned),
    Packed(Packed, Packed),
    /// An edited number or an external float, in the same picture.
    Characters,
    Value,
}

#[derive(Clone)]
pub(super) struct Mover {
    pub way: Way,
    pub translation: Translation,
    pub from: Format,
    pub to: Format,
    /// The same characters are the same value in both, so that it need not be read.
    is_spelt_alike: bool,
    /// `None` for bytes of no item.
    target: Option<&'static Node>,
}

/// The characters that a format is written in.
fn charset(format: &Format, schema: &Schema) -> Charset {
    match format {
        Format::Text(text) => text.charset,
        Format::Varchar(varchar) => varchar.charset,
        Format::Zoned(codec) => codec.glyphs.charset(schema.encoding),
        Format::Edited(codec) => codec.glyphs.charset(schema.encoding),
        Format::ExternalFloat(codec) => codec.glyphs.charset(schema.encoding),
        Format::Date(date) => charset(date.carrier, schema),
        _ => schema.encoding.charset(),
    }
}

/// A date needs reading only if its form changes.
fn without_dates(from: Format, to: Format) -> (Format, Format) {
    let carrier =
        |format: Format| if let Format::Date(date) = format { *date.carrier } else { format };
    match (from, to) {
        (Format::Date(old), Format::Date(new)) if !old.is_spelt_like(&new) => (from, to),
        _ => (carrier(from), carrier(to)),
    }
}

fn differ_only_in_glyphs(from: Format, to: Format) -> bool {
    match (from, to) {
        (Format::Edited(old), Format::Edited(new)) => {
            Edited { glyphs: new.glyphs, currency: new.currency, templates: new.templates, ..old }
                == new
        }
        (Format::ExternalFloat(old), Format::ExternalFloat(new)) => {
            ExternalFloat { glyphs: new.glyphs, ..old } == new
        }
        _ => false,
    }
}

impl Mover {
    pub fn filler(translation: Translation) -> Self {
        Self {
            way: Way::Filler,
            translation,
            from: Format::Bytes,
            to: Format::Bytes,
            is_spelt_alike: false,
            target: None,
        }
    }

    pub fn new([old, new]: [(&Schema, &'static Node); 2], translations: &mut Translations) -> Self {
        let ((old_schema, old), (new_schema, new)) = (old, new);
        let (mut from, mut to) = without_dates(old.format, new.format);
        let translation = translations.get(charset(&from, old_schema), charset(&to, new_schema));
        if old.has(Node::GROUP) || new.has(Node::GROUP) {
            (from, to) = (old_schema.root().format, new_schema.root().format);
            return Self {
                way: Way::Text,
                translation,
                from,
                to,
                is_spelt_alike: false,
                target: Some(new),
            };
        }
        if old.has(Node::FILLER) && (from == Format::Bytes || to == Format::Bytes) {
            return Self::filler(translations.get(translation.from, translation.from));
        }
        let way = match (from, to) {
            (Format::Text(_), Format::Text(_)) if old.has(Node::FILLER) => Way::Filler,
            (Format::Text(_), Format::Text(_)) => Way::Text,
            _ if old.len != new.len => Way::Value,
            (Format::Bytes, Format::Bytes) => Way::Copy,
            (Format::Zoned(from), Format::Zoned(to))
                if (from.digits, from.sign) == (to.digits, to.sign) && from.glyphs.width() == 1 =>
            {
                Way::Zoned(from, to)
            }
            (Format::Packed(from), Format::Packed(to))
                if (from.digits, from.has_sign, from.b_is_plus)
                    == (to.digits, to.has_sign, to.b_is_plus) =>
            {
                Way::Packed(from, to)
            }
            (Format::Binary(from), Format::Binary(to)) if from.digits == to.digits => {
                if from.little_endian == to.little_endian { Way::Copy } else { Way::Reverse }
            }
            (Format::Float(from), Format::Float(to)) if from == to => Way::Copy,
            (Format::Float(from), Format::Float(to)) if from != Float::Hex && to != Float::Hex => {
                Way::Reverse
            }
            (Format::Edited(_), Format::Edited(_))
            | (Format::ExternalFloat(_), Format::ExternalFloat(_))
            | (Format::Zoned(_), Format::Zoned(_))
                if old.picture == new.picture =>
            {
                Way::Characters
            }
            _ => Way::Value,
        };
        let is_spelt_alike = way == Way::Characters
            && old_schema.currency == new_schema.currency
            && differ_only_in_glyphs(from, to);
        Self { way, translation, from, to, is_spelt_alike, target: Some(new) }
    }

    pub fn run(&self, from: &[u8], to: &mut [u8], allowances: Allowances) -> Moved {
        let policy = allowances.policy;
        match self.way {
            Way::Text => {
                return self.translation.store(from, to, self.target, policy).map(Cause::of);
            }
            Way::Filler => {
                let (kept, cut) = from.split_at(from.len().min(to.len()));
                let stored = self.translation.carry(kept, &mut to[..kept.len()], policy)?;
                return Ok(if self.translation.is_blank(cut) {
                    Cause::of(stored)
                } else {
                    Some(Cause::CutFiller)
                });
            }
            Way::Copy => to.copy_from_slice(from),
            Way::Reverse => {
                to.copy_from_slice(from);
                to.reverse();
            }
            Way::Characters
                if self.is_spelt_alike
                    && self.from.validate(from).is_ok()
                    && self.translation.by_lone_bytes(from, to) => {}
            Way::Value if self.move_exactly(from, to).is_some() => {}
            Way::Zoned(..) | Way::Packed(..) | Way::Characters | Way::Value => {
                return self.move_value(from, to, allowances);
            }
        }
        Ok(None)
    }

    /// For bytes that are no value here, and may be one in another REDEFINES alternative.
    pub fn carry(&self, from: &[u8], to: &mut [u8], policy: Policy) -> Option<Moved> {
        if from.len() != to.len() || self.way == Way::Value {
            return None;
        }
        if matches!(self.way, Way::Packed(..)) {
            to.copy_from_slice(from);
            return Some(Ok(None));
        }
        Some(self.translation.carry(from, to, policy).map(Cause::of))
    }

    /// What was to be stored, for an error.
    pub fn refusal(
        &self,
        node: &'static Node,
        fault: Fault,
        from: &[u8],
    ) -> cobol_layout_runtime::Error {
        let error = node.error(fault, from);
        match self.from.read(from) {
            _ if self.way == Way::Filler => error,
            Ok(Value::Number(number)) => error.refusing(number),
            Ok(Value::Text(text)) if fault == Fault::TextTooLong => {
                error.refusing_text(&text.to_string())
            }
            Ok(Value::Date(date)) => error.refusing(date),
            Ok(Value::Timestamp(moment)) => error.refusing(moment),
            _ => error,
        }
    }

    /// For a number that the new item holds just as it is. `None` says only that it needs a closer look.
    #[inline(always)]
    fn move_exactly(&self, from: &[u8], to: &mut [u8]) -> Option<()> {
        match (&self.from, &self.to) {
            // Its shortest digits lead to the same `f64`.
            (Format::Float(old @ Float::Hex), Format::Float(new))
                if from.len() == 8 && to.len() == 8 =>
            {
                let value = match old.read_short_decimal(from) {
                    Some(short) => short.to_float(),
                    None => old.get_exactly(from)?,
                };
                new.try_set(to, value).ok()
            }
            (old, new) => {
                let scale = old.digits().filter(|_| new.digits().is_some())?.scale.into();
                store_quickly(
                    new,
                    to,
                    Number::new(
                        old.read_units_inline::<{ inlined::ALL }>(from, scale).ok()?,
                        scale,
                    ),
                )
            }
        }
    }

    #[inline]
    fn move_value(&self, from: &[u8], to: &mut [u8], allowances: Allowances) -> Moved {
        let Allowances { policy, keeps_signs } = allowances;
        let value = match self.from.read(from) {
            // A blank number may stay as it is. A date of zeros that becomes a blank count of days is a change.
            Err(Fault::Blank)
                if self.to.has_null_of_a_number()
                    && (policy.nulls != Nulls::Blank || !self.from.has_null_of_a_number()) =>
            {
                return store(&self.to, to, Scalar::Null, policy).map(Cause::of);
            }
            Err(Fault::Blank) => return self.move_blank(from, to).map(|()| None),
            value => value?,
        };
        let mut cause = None;
        match self.way {
            Way::Packed(old, new) => {
                to.copy_from_slice(from);
                if let Some(last) = to.last_mut() {
                    *last = packed_sign(&old, &new, *last);
                }
                return Ok(None);
            }
            Way::Zoned(old, new)
                if self.translation.table.is_some() || from.iter().all(|&byte| byte != 0) =>
            {
                for (target, &byte) in to.iter_mut().zip(from) {
                    *target = self.translation.lone_byte(byte).unwrap_or(0);
                }
                if let Some(at) = sign_position(&old, from.len())
                    && let Some((mut sign, mut comes_back)) = zoned_sign(&old, &new, from[at])
                {
                    if !comes_back && keeps_signs && !policy.truncates {
                        return Err(Fault::ForeignSign);
                    }
                    // We read both of ASCII's spellings, but the output's compiler reads only its own.
                    if let (Some(own), false) = (own_spelling(&new, sign), keeps_signs) {
                        (sign, comes_back) = (own, false);
                    }
                    (to[at], cause) = (sign, (!comes_back).then_some(Cause::RespeltSign));
                }
            }
            Way::Characters => _ = self.translation.carry(from, to, Policy::EXACT),
            _ => return self.store(value, from, to, policy).map(Cause::of),
        }
        if self.to.read(to) != Ok(value) {
            return Ok(Cause::of(self.store(value, from, to, policy)?).or(cause));
        }
        Ok(cause)
    }

    /// A blank stays as it is spelt, where the new form has that spelling.
    fn move_blank(&self, from: &[u8], to: &mut [u8]) -> Result<(), Fault> {
        if let Some(figurative) = [0, 0xFF].into_iter().find(|&byte| is_all(from, byte)) {
            to.fill(figurative);
            if matches!(self.to, Format::Text(_)) || self.to.read(to) == Err(Fault::Blank) {
                return Ok(());
            }
        }
        self.to.set_blank(to)
    }

    /// Says what the old value is to the new item, and leaves the rest to the one [`store`].
    fn store(
        &self,
        value: Value<'_>,
        from: &[u8],
        to: &mut [u8],
        policy: Policy,
    ) -> Result<Stored, Fault> {
        let mut put = |scalar: Scalar<'_>| store(&self.to, to, scalar, policy);
        match (value, self.to) {
            (Value::Date(date), Format::Date(_)) => put(Scalar::Moment(date.into())),
            (Value::Timestamp(moment), Format::Date(_)) => put(Scalar::Moment(moment)),
            (Value::Bytes(_), _) | (_, Format::Bytes) => {
                store(&Format::Bytes, to, Scalar::Bytes(from), policy)
            }
            (Value::Text(text), _) if !text.is_valid() => Err(Fault::InvalidText),
            (Value::Text(text), Format::Text(_) | Format::Varchar(_)) => {
                let stored = put(Scalar::Text(&text.to_string()))?;
                self.carry_unused(from, to);
                Ok(stored)
            }
            (Value::Text(text), _) if self.translation.is_blank(text.as_bytes()) => {
                match policy.nulls {
                    Nulls::Blank => self.move_blank(from, to).map(|()| Stored::Blanked),
                    _ => put(Scalar::Null),
                }
            }
            (Value::Text(text), _) => put(Scalar::Text(text.to_string().trim())),
            (Value::Number(number), Format::Text(_) | Format::Varchar(_)) => {
                put(Scalar::Text(&self.spell(number, from)?))
            }
            (Value::Number(number), _) => {
                put(self.as_float(number, from).unwrap_or(Scalar::Number(number)))
            }
            (Value::Date(_) | Value::Timestamp(_), _) => Err(Fault::IllegalMove),
        }
    }

    /// The shortest digits of one kind of float need not be those of the other, for the very same value.
    fn as_float(&self, digits: Number, from: &[u8]) -> Option<Scalar<'static>> {
        let (Format::Float(old), Format::Float(_)) = (self.from, self.to) else { return None };
        Some(Scalar::Approximate {
            value: old.get_exactly(from)?,
            digits: Some(digits),
            spacing: 0.0,
        })
    }

    /// What lies beyond a VARCHAR's length is like FILLER, but is too often rubbish to be worth an error.
    fn carry_unused(&self, from: &[u8], to: &mut [u8]) {
        let (Format::Varchar(old), Format::Varchar(new), Some(table)) =
            (self.from, self.to, &self.translation.table)
        else {
            return;
        };
        let used = old.text_bytes(from).map_or(0, <[u8]>::len);
        let unused = from.iter().skip(usize::from(old.length_len) + used);
        for (target, &byte) in to.iter_mut().skip(usize::from(new.length_len) + used).zip(unused) {
            *target = table[usize::from(byte)].unwrap_or(*target);
        }
    }

    /// What MOVE gives a text, where that drops no sign and no point.
    fn spell(&self, number: Number, from: &[u8]) -> Result<String, Fault> {
        match (self.from, self.from.fixed_point().map(|codec| codec.digits())) {
            (Format::Edited(_) | Format::ExternalFloat(_), _) => {
                Ok(cobol_layout_runtime::Text::new(from, self.translation.from).to_string())
            }
            (_, Some(digits)) if digits.scale == 0 && !number.negative => {
                Ok(format!("{:01$}", number.magnitude, digits.count.into()))
            }
            (_, Some(digits)) if digits.scale == 0 => Err(Fault::Negative),
            _ => Err(Fault::IllegalMove),
        }
    }
}

/// The position of the digit that can carry a sign.
pub(super) fn sign_position(codec: &Zoned, len: usize) -> Option<usize> {
    match codec.sign {
        SignPosition::Trailing => len.checked_sub(1),
        SignPosition::Leading => Some(0),
        _ => None,
    }
}

/// What a digit with a sign becomes, and whether the way back would give the same byte.
pub(super) fn zoned_sign(old: &Zoned, new: &Zoned, byte: u8) -> Option<(u8, bool)> {
    let (there, _) = respelt(old, new, byte)?;
    Some((
        there,
        respelt(new, old, there).is_some_and(|(back, _)| back == byte)
            || respelt(old, new, byte)?.1,
    ))
}

/// The codec's own byte for a digit and sign, if this byte spells them as another compiler does in ASCII.
pub(super) fn own_spelling(codec: &Zoned, byte: u8) -> Option<u8> {
    let (digit, negative) = codec.signed_digit(byte)?;
    let own = codec.overpunch.byte(digit, negative);
    let is_foreign = codec.glyphs != Glyphs::Ebcdic && byte != own && byte != codec.zero() | digit;
    (is_foreign && codec.digits.signed).then_some(own)
}

/// With whether the byte is the usual one for its digit and sign.
fn respelt(old: &Zoned, new: &Zoned, byte: u8) -> Option<(u8, bool)> {
    let mut signs = (0..10).flat_map(|digit| [(digit, false), (digit, true)]);
    let usual = |codec: &Zoned, (digit, negative): (u8, bool)| {
        if codec.digits.signed {
            codec.overpunch.byte(digit, negative)
        } else {
            codec.zero() | digit
        }
    };
    let sign = old.signed_digit(byte).or_else(|| signs.find(|&sign| usual(old, sign) == byte))?;
    let is_usual = usual(old, sign) == byte;
    let is_same_family = (old.glyphs == Glyphs::Ebcdic) == (new.glyphs == Glyphs::Ebcdic);
    Some(match sign {
        _ if is_same_family && old.overpunch == new.overpunch => (byte, is_usual),
        (digit, _) if !is_usual && byte == old.zero() | digit => (new.zero() | digit, false),
        _ => (usual(new, sign), is_usual),
    })
}

pub(super) fn packed_sign(old: &Packed, new: &Packed, last: u8) -> u8 {
    if old.has_sign && last & 15 == old.plus { last & 0xF0 | new.plus } else { last }
}
