//! The MOVE statement, for each pair of categories. Every check comes before the first byte is stored.

use super::item::{Item, Sending};
use cobol_layout_runtime::internal::{
    Charset, Encoding, Fault, Format, Number, TextFormat, copy_aligned, refusal, repeat,
};
use cobol_layout_runtime::{Error, Rounding, Text};

/// The right side of a MOVE.
pub struct Receiver<'a> {
    pub item: Item,
    pub field: &'a mut [u8],
    /// Without this, the MOVE is only checked.
    pub stores: bool,
}

impl Receiver<'_> {
    /// The commonest MOVEs come first.
    #[inline]
    pub fn receive(self, sending: Sending<'_>) -> Result<(), Error> {
        let Self { item, field, stores } = self;
        let (mut number, mut text) = (None, None);
        match sending {
            Sending::Number(value) => number = Some(value),
            Sending::Text(value) => text = Some(value),
            Sending::Item(sender, bytes) => match &sender.node().format {
                Format::Text(from) => text = Some(Text::new(bytes, from.charset)),
                from @ (Format::Zoned(_)
                | Format::Packed(_)
                | Format::Unpacked(_)
                | Format::Binary(_))
                    if !sender.is_group =>
                {
                    number = from.read_number(bytes).ok()
                }
                _ => {}
            },
            _ => {}
        }
        match (&item.node().format, number, text) {
            (to, Some(number), _)
                if stores && !item.is_group && !item.is_part && to.fixed_point().is_some() =>
            {
                to.set_number(field, number)
            }
            (Format::Text(to), _, Some(text))
                if stores && to.is_plain() && to.charset == text.charset() =>
            {
                copy_aligned(field, text.padded_bytes(), to.charset.space(), false);
            }
            _ => return Self { item, field, stores }.receive_any(sending),
        }
        Ok(())
    }

    #[inline(never)]
    fn receive_any(self, sending: Sending<'_>) -> Result<(), Error> {
        let node = self.item.node();
        let stored = match sending {
            Sending::Item(sender, bytes) => return self.item(sender, bytes),
            Sending::Null(sender) => return Err(sender.error(Fault::Null, &[])),
            Sending::Text(text) if self.item.is_raw() => self.group(text, None),
            Sending::Text(text) => self.text(text),
            Sending::Literal(literal) => self.literal(literal),
            Sending::Hexadecimal(bytes) => self.hexadecimal(bytes),
            Sending::Number(number) if self.item.is_raw() || self.item.is_text() => {
                self.digits(number, number.digits().max(1))
            }
            Sending::Numeral(number, count) if self.item.is_raw() || self.item.is_text() => {
                self.digits(number, count.into())
            }
            Sending::Number(number) | Sending::Numeral(number, _) => self.number(number),
            Sending::Float(float) => self.float(float),
            Sending::Repeated(pattern) => self.repeated(pattern),
        };
        stored.map_err(|fault| refusal(fault, node))
    }

    fn item(self, sender: Item, bytes: &[u8]) -> Result<(), Error> {
        let (node, invalid) = (self.item.node(), |fault| sender.node().error(fault, bytes));
        let as_text = Text::new(bytes, sender.text_format().charset);
        let stored = match (&sender.node().format, &self.item.own_format()) {
            _ if sender.is_raw() || self.item.is_raw() => self.group(as_text, Some(sender)),
            _ if !self.is_legal(sender) => Err(Fault::IllegalMove),
            (Format::Date(from), Format::Date(to)) => match from.read(bytes) {
                Err(Fault::Blank) => self.all_or_nothing(|field| node.format.set_blank(field)),
                moment => {
                    let moment = to.cut(moment.map_err(invalid)?);
                    self.all_or_nothing(|field| to.try_set(field, moment))
                }
            },
            (Format::Varchar(varchar), _) => self.text(varchar.read(bytes).map_err(invalid)?),
            _ if sender.is_text() => self.text(as_text),
            _ if self.item.is_text() => match sender.format() {
                Format::Edited(edited) => {
                    self.text(Text::new(bytes, edited.glyphs.charset(sender.schema.encoding)))
                }
                Format::Zoned(zoned) if !zoned.digits.signed && zoned.digits.scale == 0 => {
                    self.text(Text::new(bytes, zoned.glyphs.charset(sender.schema.encoding)))
                }
                format => {
                    let count = format.fixed_point().map_or(0, |codec| codec.digits().with_ps());
                    self.digits(format.read_number(bytes).map_err(invalid)?, count.into())
                }
            },
            (Format::Float(_), Format::Float(_))
                if sender.node().format == node.format && bytes.len() == self.field.len() =>
            {
                self.copy(bytes)
            }
            (Format::Float(from), Format::Float(_)) => self.float(from.get(bytes)),
            _ => match sender.format().read_number(bytes) {
                Ok(number) if sender.format().fixed_point().is_some() => self.number(number),
                Ok(number) => self.rounded_number(number),
                // Between like items a compiler copies the bytes, so one that was never set stays so.
                Err(Fault::Blank) if sender.format() == self.item.format() => self.copy(bytes),
                Err(fault) => return Err(invalid(fault)),
            },
        };
        stored.map_err(|fault| refusal(fault, node))
    }

    /// IBM's table of elementary moves.
    fn is_legal(&self, sender: Item) -> bool {
        let is_wide = |item: Item| item.format().space().is_some_and(|space| space.len() > 1);
        match (sender.format(), self.item.format()) {
            (Format::Text(_), Format::Text(to)) => {
                !is_wide(sender) || is_wide(self.item) || to.charset == Encoding::Utf8.charset()
            }
            (Format::Varchar(_), _) | (Format::Text(_), Format::Varchar(_)) => true,
            (Format::Text(from), _) => from.insertions.is_empty() && !sender.is_alphabetic(),
            (Format::Edited(_), _) => !self.item.is_alphabetic(),
            (from, _) if self.item.is_text() => {
                from.fixed_point().is_some_and(|codec| codec.digits().scale <= 0)
                    && !self.item.is_alphabetic()
            }
            _ => true,
        }
    }

    fn copy(self, bytes: &[u8]) -> Result<(), Fault> {
        let format = self.item.text_format();
        if self.stores {
            copy_aligned(self.field, bytes, format.charset.space(), format.justified);
        }
        Ok(())
    }

    /// A MOVE with a group on either side.
    fn group(self, text: Text<'_>, sender: Option<Item>) -> Result<(), Fault> {
        let format = TextFormat { insertions: &[], ..self.item.text_format() };
        let is_bytes = |item: Item| item.format() == Format::Bytes;
        let changes_page = match (text.charset(), format.charset) {
            (Charset::Page(from), Charset::Page(to)) => from != to,
            _ => sender.is_some_and(|sender| sender.schema.encoding != self.item.schema.encoding),
        };
        if !changes_page || is_bytes(self.item) || sender.is_some_and(is_bytes) {
            return self.copy(text.padded_bytes());
        }
        let keeps_offsets =
            format.fitting(text.padded_chars(), usize::MAX).1 == text.padded_bytes().len();
        if !self.item.is_translatable()
            || !sender.is_none_or(Item::is_translatable)
            || (self.item.is_group && !keeps_offsets)
        {
            return Err(Fault::UntranslatableGroup);
        }
        format.check_move(text, self.field.len())?;
        if self.stores {
            format.move_text(self.field, text);
        }
        Ok(())
    }

    fn text(self, text: Text<'_>) -> Result<(), Fault> {
        if !self.item.is_text() && !self.item.is_raw() {
            return self.number(unsigned_integer(text)?);
        }
        let format = self.item.text_format();
        if let (Format::Varchar(varchar), false) = (self.item.format(), self.item.is_group) {
            let text = Text::exact(text.as_bytes(), text.charset());
            format.check_move(text, self.field.len() - usize::from(varchar.length_len))?;
            return if self.stores { varchar.move_text(self.field, text) } else { Ok(()) };
        }
        format.check_move(text, self.field.len())?;
        if self.stores {
            format.move_text(self.field, text);
        }
        Ok(())
    }

    fn hexadecimal(self, bytes: &[u8]) -> Result<(), Fault> {
        let charset = self.item.charset();
        if self.item.is_raw() {
            self.copy(bytes)
        } else if bytes.len().is_multiple_of(charset.space().len()) {
            self.text(Text::exact(bytes, charset))
        } else {
            Err(Fault::IllegalMove)
        }
    }

    fn literal(self, literal: &str) -> Result<(), Fault> {
        let (format, text) =
            (self.item.text_format(), Text::exact(literal.as_bytes(), Encoding::Utf8.charset()));
        match self.item.format() {
            Format::Varchar(varchar) if !self.item.is_group && self.stores => {
                format.check_move(text, self.field.len() - usize::from(varchar.length_len))?;
                varchar.set(self.field, literal)
            }
            // Unlike an item's bytes, a `str` is never cut inside a character.
            _ if self.stores && (self.item.is_text() || self.item.is_raw()) => {
                format.check_move(text, self.field.len())?;
                format.set(self.field, literal);
                Ok(())
            }
            _ => self.text(text),
        }
    }

    fn repeated(self, pattern: &[u8]) -> Result<(), Fault> {
        if !self.item.is_raw() && self.item.format().space().is_none() {
            return Err(Fault::IllegalMove);
        }
        let format = self.item.text_format();
        if self.stores && format.insertions.is_empty() {
            repeat(self.field, pattern);
        } else if self.stores {
            let width = format.charset.space().len();
            format.set(self.field, "");
            let positions = self.field.chunks_exact_mut(width).zip(format.insertions);
            let open = positions.filter(|(_, symbol)| **symbol == b'X');
            for ((position, _), unit) in open.zip(pattern.chunks_exact(width).cycle()) {
                position.copy_from_slice(unit);
            }
        }
        Ok(())
    }

    /// An integer goes to text as its last `count` digits, with no sign.
    fn digits(self, number: Number, count: i32) -> Result<(), Fault> {
        if number.scale > 0 || (!self.item.is_group && self.item.is_alphabetic()) {
            return Err(Fault::IllegalMove);
        }
        let (mut buffer, mut rest) = ([0; 40], number.magnitude_at(0, Rounding::Truncation)?);
        let digits = &mut buffer[..count.clamp(1, 40) as usize];
        for digit in digits.iter_mut().rev() {
            (*digit, rest) = (b'0' + (rest % 10) as u8, rest / 10);
        }
        self.text(Text::exact(digits, Encoding::Ascii.charset()))
    }

    fn number(self, number: Number) -> Result<(), Fault> {
        if self.stores {
            self.item.format().set_number(self.field, number);
        }
        Ok(())
    }

    /// The value of a float.
    fn rounded_number(self, number: Number) -> Result<(), Fault> {
        let rounded = self
            .item
            .format()
            .rounded(number, self.item.schema.arithmetic.float_rounding(Rounding::Truncation))?;
        self.number(rounded)
    }

    fn float(self, float: f64) -> Result<(), Fault> {
        match self.item.format() {
            _ if self.item.is_raw() || self.item.is_text() => Err(Fault::IllegalMove),
            Format::Float(codec) => self.all_or_nothing(|field| codec.compute(field, float)),
            _ => self.rounded_number(Number::from_float(float).ok_or(Fault::NotFinite)?),
        }
    }

    /// For a short item, whose codec checks as it stores.
    fn all_or_nothing(
        self,
        store: impl FnOnce(&mut [u8]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut trial = [0; 256];
        match trial.get_mut(..self.field.len()) {
            _ if self.stores => store(self.field),
            Some(trial) => store(trial),
            None => Err(Fault::TooLarge),
        }
    }
}

/// Text moves to a number as if its picture were all 9s. Of its digits, no item keeps more than the last 38.
fn unsigned_integer(text: Text<'_>) -> Result<Number, Fault> {
    if text.is_empty() {
        return Err(Fault::NotAnInteger);
    }
    let mut magnitude = 0;
    for character in text.padded_chars().skip_while(|&character| character == ' ') {
        let digit = character.to_digit(10).ok_or(Fault::NotAnInteger)?;
        magnitude = magnitude % 10u128.pow(37) * 10 + u128::from(digit);
    }
    Ok(Number { magnitude, negative: false, scale: 0 })
}
