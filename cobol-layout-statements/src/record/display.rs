//! What the DISPLAY statement prints.

use super::item::Item;
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{
    Charset, Digits, ExternalFloat, FixedPoint, Format, Glyphs, Hex, Node, Number, Overpunch,
    POWERS_OF_TEN, Schema, SignPosition,
};
use core::fmt::{self, Write};

/// An item as COBOL's DISPLAY statement prints it. Invalid packed bytes show in hex.
#[derive(Clone, Copy)]
pub struct Displayed<'a> {
    schema: &'static Schema,
    node: &'static Node,
    bytes: &'a [u8],
    /// That of a part, which is shown as it stands.
    part_charset: Option<Charset>,
}

impl<'a> Displayed<'a> {
    pub(super) fn new(item: Item, bytes: &'a [u8]) -> Self {
        Self {
            schema: item.schema,
            node: item.node(),
            bytes,
            part_charset: item.is_part.then(|| item.charset()),
        }
    }

    fn stored(&self, charset: Charset, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for character in Text::new(self.bytes, charset).padded_chars() {
            f.write_char(character)?;
        }
        Ok(())
    }

    fn fixed_point(&self, codec: &dyn FixedPoint, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok(value) = codec.read(self.bytes) else { return write!(f, "<{}>", Hex(self.bytes)) };
        let mut digits = codec.digits();
        let mut sign_trails = false;
        match self.node.format {
            Format::Binary(binary) if binary.shown_digits != 0 => {
                digits = Digits { count: binary.shown_digits, scale: 0, ..digits }
            }
            Format::Zoned(zoned) => sign_trails = zoned.sign == SignPosition::TrailingSeparate,
            _ => {}
        }
        let (magnitude, count) = (value.unsigned_abs() % digits.limit(), usize::from(digits.count));
        if !self.schema.displays_signs {
            let overpunch = if self.schema.encoding.is_ebcdic() {
                Overpunch::Letters
            } else {
                Overpunch::Ascii
            };
            let last = if value < 0 { overpunch } else { Overpunch::Ascii }
                .byte((magnitude % 10) as u8, value < 0);
            zero_padded(magnitude / 10, count - 1, f)?;
            return f.write_char(last.into());
        }
        let sign = if !digits.signed {
            ""
        } else if value < 0 {
            "-"
        } else {
            "+"
        };
        let places = usize::from(digits.scale.max(0).unsigned_abs());
        f.write_str(if sign_trails { "" } else { sign })?;
        zero_padded(magnitude / POWERS_OF_TEN[places], count.saturating_sub(places), f)?;
        f.write_str(if places > 0 { "." } else { "" })?;
        zero_padded(magnitude % POWERS_OF_TEN[places], digits.scale.unsigned_abs().into(), f)?;
        f.write_str(if sign_trails { sign } else { "" })
    }

    /// IBM shows a float as if moved to `-.9(8)E-99` or `-.9(17)E-99`.
    fn float(&self, value: Number, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fraction_digits = if self.bytes.len() == 4 { 8 } else { 17 };
        let codec = ExternalFloat {
            whole_digits: 0,
            fraction_digits,
            point: b'.',
            plus: *b"  ",
            glyphs: Glyphs::Ascii,
        };
        let text = &mut [0; 23][..usize::from(fraction_digits) + 6];
        codec.set(text, value);
        for &ascii in text.iter() {
            f.write_char(ascii.into())?;
        }
        Ok(())
    }
}

fn zero_padded(value: u128, width: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if width == 0 { Ok(()) } else { write!(f, "{value:0width$}") }
}

impl fmt::Display for Displayed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(charset) = self.part_charset {
            return self.stored(charset, f);
        }
        let (encoding, is_elementary) =
            (self.schema.encoding, self.bytes.len() == self.node.len as usize);
        let format = if let Format::Date(date) = &self.node.format {
            date.carrier
        } else {
            &self.node.format
        };
        match format {
            Format::Text(text) => self.stored(text.charset, f),
            Format::Bytes | Format::Date(_) | Format::Varchar(_) => {
                self.stored(encoding.charset(), f)
            }
            _ if !is_elementary => self.stored(encoding.charset(), f),
            Format::Zoned(zoned) if self.schema.displays_signs => self.fixed_point(zoned, f),
            Format::Zoned(zoned) => self.stored(zoned.glyphs.charset(encoding), f),
            Format::Edited(edited) => self.stored(edited.glyphs.charset(encoding), f),
            Format::ExternalFloat(float) => self.stored(float.glyphs.charset(encoding), f),
            Format::Packed(packed) => self.fixed_point(packed, f),
            Format::Unpacked(unpacked) => self.fixed_point(unpacked, f),
            Format::Binary(binary) => self.fixed_point(binary, f),
            Format::Float(float) => {
                match (float.read_decimal(self.bytes), float.exact_decimal(self.bytes)) {
                    (Ok(shortest), _) if self.schema.displays_signs => shortest.fmt(f),
                    (_, Ok(exact)) => self.float(exact, f),
                    (_, Err(_)) => float.get(self.bytes).fmt(f),
                }
            }
        }
    }
}

impl fmt::Debug for Displayed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}
