//! An operand as a row of characters, in the encoding that its statement works in.
//!
//! A *unit* is one character position: a byte, or two in a national or DBCS item. An operand may lie in the area that
//! its statement is writing to, so it borrows nothing from there, and each method is given the area.

use crate::record::{Fill, Item, LetterCase, Located, Origin, Sending, Source};
use cobol_layout_runtime::internal::{
    Charset, Encoding, Fault, Format, Node, Number, SignPosition, TextFormat, Zoned,
};
use cobol_layout_runtime::{Error, Text};
use core::ops::Range;

/// There is no heap, so an operand that must be translated is kept in this many bytes.
pub const LONGEST_COPY: usize = 256;

#[derive(Clone, Copy)]
#[allow(clippy::large_enum_variant, reason = "there is no heap")]
enum Bytes<'a> {
    Inside(Located),
    Outside(&'a [u8]),
    Copied([u8; LONGEST_COPY], usize),
}

#[derive(Clone, Copy)]
pub struct Characters<'a> {
    bytes: Bytes<'a>,
    pub charset: Charset,
    case: Option<LetterCase>,
    is_reversed: bool,
}

pub fn width(charset: Charset) -> usize {
    charset.space().len()
}

pub fn read_unit(bytes: &[u8], charset: Charset) -> u16 {
    match (bytes, charset) {
        (&[low, high], Charset::Utf16Le) => u16::from_le_bytes([low, high]),
        (&[high, low], _) => u16::from_be_bytes([high, low]),
        _ => bytes[0].into(),
    }
}

pub fn write_unit(bytes: &mut [u8], unit: u16, charset: Charset) {
    let pair = if charset == Charset::Utf16Le { unit.to_le_bytes() } else { unit.to_be_bytes() };
    bytes.copy_from_slice(&pair[2 - bytes.len()..]);
}

pub fn space(charset: Charset) -> u16 {
    read_unit(charset.space(), charset)
}

/// In a code page only A to Z change, as in COBOL.
pub fn in_case(unit: u16, case: LetterCase, charset: Charset) -> u16 {
    match (charset, case) {
        (Charset::DoubleByte(_), _) => unit,
        (Charset::Page(encoding), _) => {
            let letter = encoding.page().decode(unit as u8).filter(char::is_ascii_alphabetic);
            let changed = letter.map(|letter| match case {
                LetterCase::Upper => letter.to_ascii_uppercase(),
                LetterCase::Lower => letter.to_ascii_lowercase(),
            });
            changed.and_then(|letter| encoding.page().encode(letter)).map_or(unit, u16::from)
        }
        (Charset::Utf16Be | Charset::Utf16Le, LetterCase::Upper) => {
            unicode_case(unit, char::to_uppercase)
        }
        (Charset::Utf16Be | Charset::Utf16Le, LetterCase::Lower) => {
            unicode_case(unit, char::to_lowercase)
        }
    }
}

/// A letter whose other case is longer, as SS is, stays as it is.
fn unicode_case<I: ExactSizeIterator<Item = char>>(unit: u16, change: fn(char) -> I) -> u16 {
    let letters = char::from_u32(unit.into()).map(change).filter(|letters| letters.len() == 1);
    letters
        .and_then(|mut letters| letters.next())
        .and_then(|letter| u16::try_from(letter).ok())
        .unwrap_or(unit)
}

/// The encoding that an operand has by itself. A literal or a figurative constant takes that of its statement.
pub fn own_charset(source: &Source<'_>) -> Option<Charset> {
    match source.origin {
        Origin::Inside(Located { item, .. }) | Origin::Outside(Sending::Item(item, _)) => {
            Some(item.charset())
        }
        Origin::Outside(Sending::Text(text)) => Some(text.charset()),
        _ => None,
    }
}

/// The item of an operand that is one.
pub fn item_of(source: &Source<'_>) -> Option<Item> {
    match source.origin {
        Origin::Inside(Located { item, .. }) | Origin::Outside(Sending::Item(item, _)) => {
            Some(item)
        }
        _ => None,
    }
}

/// An error about an operand, which names it if it is an item.
pub fn complaint(fault: Fault, source: &Source<'_>) -> Error {
    item_of(source).map_or_else(|| Error::new(fault), |item| item.node().error(fault, &[]))
}

/// The codec of an elementary zoned item that has a sign.
pub fn signed_zoned(item: Item) -> Option<Zoned> {
    match item.format() {
        Format::Zoned(zoned) if zoned.digits.signed && !item.is_group => Some(zoned),
        _ => None,
    }
}

/// Where its digits are among its `len` bytes, and which byte carries the sign on a digit, if one does.
pub fn digits_and_overpunch(zoned: &Zoned, len: usize) -> (Range<usize>, Option<usize>) {
    let width = zoned.glyphs.width();
    match zoned.sign {
        SignPosition::LeadingSeparate => (width..len, None),
        SignPosition::TrailingSeparate => (0..len - width, None),
        SignPosition::Leading => (0..len, Some(0)),
        SignPosition::Trailing => (0..len, Some(len - 1)),
    }
}

/// Which of an item's bytes are its characters: all, but in a VARCHAR.
fn character_range(item: Item, bytes: &[u8]) -> Result<Range<usize>, Error> {
    let node = item.node();
    match item.format() {
        _ if item.is_group => Ok(0..bytes.len()),
        Format::Varchar(varchar) => {
            let text = varchar.read(bytes).map_err(|fault| node.error(fault, bytes))?;
            let start = usize::from(varchar.length_len);
            Ok(start..start + text.padded_bytes().len())
        }
        Format::Packed(_) | Format::Unpacked(_) | Format::Binary(_) | Format::Float(_) => {
            Err(node.error(Fault::NotCharacters, &[]))
        }
        // COBOL counts the characters of PIC U, and not its bytes.
        _ if node.has(Node::UTF8) && !bytes.is_ascii() => {
            Err(node.error(Fault::NotSingleBytes, &[]))
        }
        _ => Ok(0..bytes.len()),
    }
}

/// Some of an item's bytes, as the plain text that reference modification makes of them.
pub fn part_of(item: &Located, bytes: Range<usize>) -> Located {
    let part = Item { is_part: true, is_group: false, ..item.item };
    Located { item: part, start: item.start + bytes.start, len: bytes.len(), home: item.home }
}

/// All of an item's characters, as a part.
pub fn as_text(item: &Located, area: &[u8]) -> Result<Located, Error> {
    if item.is_null(area) {
        return Err(item.item.node().error(Fault::Null, &[]));
    }
    Ok(part_of(item, character_range(item.item, &area[item.range()])?))
}

/// The text of an operand from outside the area.
pub fn outside_text(sending: Sending<'_>) -> Result<Text<'_>, Error> {
    match sending {
        Sending::Item(item, bytes) => {
            Ok(Text::new(&bytes[character_range(item, bytes)?], item.charset()))
        }
        Sending::Text(text) => Ok(text),
        Sending::Literal(literal) => Ok(Text::exact(literal.as_bytes(), Encoding::Utf8.charset())),
        Sending::Null(node) => Err(node.error(Fault::Null, &[])),
        Sending::Number(number) | Sending::Numeral(number, _) => {
            Err(Error::new(Fault::NotCharacters).refusing(number))
        }
        Sending::Float(_) | Sending::Repeated(_) | Sending::Hexadecimal(_) => {
            Err(Error::new(Fault::NotCharacters))
        }
    }
}

impl<'a> Characters<'a> {
    /// A figurative constant is one character.
    pub fn of(source: &Source<'a>, area: &[u8], charset: Charset) -> Result<Self, Error> {
        let translate = |text: Text<'_>| translated(text, charset);
        let bytes = match source.origin {
            Origin::Inside(item) => {
                let text = as_text(&item, area)?;
                match item.item.charset() {
                    own if own == charset => Ok(Bytes::Inside(text)),
                    own => translate(Text::new(&area[text.range()], own)),
                }
            }
            Origin::Outside(Sending::Number(number @ Number { scale: 0, negative: false, .. })) => {
                translate(Text::new(
                    digits(number.magnitude, 1, &mut [0; 39]),
                    Encoding::Ascii.charset(),
                ))
            }
            Origin::Outside(Sending::Numeral(number @ Number { negative: false, .. }, count)) => {
                translate(Text::new(
                    digits(number.magnitude, count, &mut [0; 39]),
                    Encoding::Ascii.charset(),
                ))
            }
            Origin::Outside(Sending::Hexadecimal(bytes))
                if bytes.len().is_multiple_of(width(charset)) =>
            {
                Ok(Bytes::Outside(bytes))
            }
            Origin::Outside(sending) => match outside_text(sending)? {
                text if text.charset() == charset => Ok(Bytes::Outside(text.padded_bytes())),
                text => translate(text),
            },
            Origin::Filling(Fill::LowValues) => Ok(Bytes::Outside(&[0x00; 2][..width(charset)])),
            Origin::Filling(Fill::HighValues) => Ok(Bytes::Outside(&[0xFF; 2][..width(charset)])),
            Origin::Filling(_) => Ok(Bytes::Outside(charset.space())),
            Origin::Quotes => translate(Text::new(b"\"", Encoding::Ascii.charset())),
            Origin::Zeros => translate(Text::new(b"0", Encoding::Ascii.charset())),
        };
        let bytes =
            bytes.map_err(|fault| complaint(fault, source).with_figures(LONGEST_COPY, 0))?;
        let characters =
            Self { bytes, charset, case: source.case, is_reversed: source.is_reversed };
        let stored = characters.bytes(area);
        let has_long_characters =
            || Text::new(stored, charset).padded_chars().count() < characters.len();
        if (source.case.is_some() && !has_single_units(stored, charset))
            || (source.is_reversed && has_long_characters())
        {
            return Err(complaint(Fault::NotSingleBytes, source));
        }
        Ok(characters)
    }

    /// The same, but a signed number gives its digits alone, as it does in a comparison and in INSPECT.
    pub fn unsigned(source: &Source<'a>, area: &[u8], charset: Charset) -> Result<Self, Error> {
        let Some((item, zoned)) =
            item_of(source).and_then(|item| Some((item, signed_zoned(item)?)))
        else {
            return Self::of(source, area, charset);
        };
        let (signed, mut copy) = (Self::of(source, area, item.charset())?, [0; LONGEST_COPY]);
        let bytes = signed.bytes(area);
        let (digits, overpunch) = digits_and_overpunch(&zoned, bytes.len());
        copy[..bytes.len()].copy_from_slice(bytes);
        if let Some(position) = overpunch
            && let Some((digit, _)) = zoned.any_signed_digit(bytes[position])
        {
            copy[position] = zoned.zero() | digit;
        }
        let bytes = translated(Text::new(&copy[digits], item.charset()), charset);
        Ok(Self {
            bytes: bytes.map_err(|fault| complaint(fault, source))?,
            charset,
            case: None,
            is_reversed: false,
        })
    }

    /// A copy of them as they are read, if there is room for it.
    pub fn copy_to<'b>(&self, area: &[u8], room: &'b mut [u8]) -> Option<&'b [u8]> {
        let copy = room.get_mut(..self.bytes(area).len())?;
        for (position, unit) in copy.chunks_exact_mut(width(self.charset)).enumerate() {
            write_unit(unit, self.unit(area, position), self.charset);
        }
        Some(copy)
    }

    /// As they are stored, in whatever case and order.
    pub fn bytes<'b>(&'b self, area: &'b [u8]) -> &'b [u8] {
        match &self.bytes {
            Bytes::Inside(item) => &area[item.range()],
            Bytes::Outside(bytes) => bytes,
            Bytes::Copied(bytes, len) => &bytes[..*len],
        }
    }

    /// In units.
    pub fn len(&self) -> usize {
        let len = match &self.bytes {
            Bytes::Inside(item) => item.len,
            Bytes::Outside(bytes) => bytes.len(),
            Bytes::Copied(_, len) => *len,
        };
        len / width(self.charset)
    }

    pub fn unit(&self, area: &[u8], position: usize) -> u16 {
        let width = width(self.charset);
        let position = if self.is_reversed { self.len() - 1 - position } else { position };
        let unit = read_unit(&self.bytes(area)[position * width..][..width], self.charset);
        self.case.map_or(unit, |case| in_case(unit, case, self.charset))
    }

    /// Bytes that are no character, or only a piece of one, give U+FFFD.
    pub fn character(&self, area: &[u8], position: usize) -> char {
        let bytes = &mut [0; 2][..width(self.charset)];
        write_unit(bytes, self.unit(area, position), self.charset);
        Text::new(bytes, self.charset).padded_chars().next().unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    pub fn has_at(&self, area: &[u8], position: usize, pattern: &Self) -> bool {
        position + pattern.len() <= self.len()
            && (0..pattern.len())
                .all(|offset| self.unit(area, position + offset) == pattern.unit(area, offset))
    }

    pub fn find(&self, area: &[u8], pattern: &Self) -> Option<usize> {
        (0..self.len()).find(|&position| self.has_at(area, position, pattern))
    }

    /// Some of its units, as an operand.
    pub fn piece(&self, units: Range<usize>) -> Source<'_> {
        let units =
            if self.is_reversed { self.len() - units.end..self.len() - units.start } else { units };
        let range = units.start * width(self.charset)..units.end * width(self.charset);
        let outside = |bytes| Origin::Outside(Sending::Text(Text::new(bytes, self.charset)));
        let origin = match &self.bytes {
            Bytes::Inside(item) => Origin::Inside(part_of(item, range)),
            Bytes::Outside(bytes) => outside(&bytes[range]),
            Bytes::Copied(bytes, _) => outside(&bytes[range]),
        };
        Source { origin, case: self.case, is_reversed: self.is_reversed, is_all: false }
    }

    /// For a delimiter or a pattern, which would match everywhere if it were empty.
    pub fn not_empty(self) -> Result<Self, Error> {
        if self.len() == 0 { Err(Error::new(Fault::EmptyOperand)) } else { Ok(self) }
    }
}

/// In a mixed page, half of a double-byte character can look like a letter.
fn has_single_units(bytes: &[u8], charset: Charset) -> bool {
    let is_mixed =
        matches!(charset, Charset::Page(page) if page != Encoding::Utf8 && page.page().is_mixed());
    !is_mixed || Text::new(bytes, charset).padded_chars().count() == bytes.len()
}

fn digits(mut number: u128, least: u8, buffer: &mut [u8; 39]) -> &[u8] {
    let count = number.checked_ilog10().map_or(1, |log| log as usize + 1).max(least.into());
    for digit in buffer[..count].iter_mut().rev() {
        (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
    }
    &buffer[..count]
}

fn translated(text: Text<'_>, charset: Charset) -> Result<Bytes<'static>, Fault> {
    let (format, mut copy) = (TextFormat::plain(charset), [0; LONGEST_COPY]);
    // With room for more than one character beyond the copy, a text that is too long shows as such.
    let room = 2 * LONGEST_COPY;
    format.check_move(text, room)?;
    let len = format.moved_len(text, room);
    format.move_text(copy.get_mut(..len).ok_or(Fault::LongTranslation)?, text);
    Ok(Bytes::Copied(copy, len))
}
