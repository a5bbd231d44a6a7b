//! Functions whose result is text. None copies anything: it is a narrower operand, or one that is read in another case.

use crate::program::characters::{as_text, outside_text, part_of};
use crate::program::operands::sender;
use crate::record::{IsOperand, LetterCase, Origin, Sending, Source, category};
use cobol_layout_runtime::internal::Overlay;
use cobol_layout_runtime::{Error, Text};
use core::ops::Range;

/// A function of `V` whose result is text.
#[derive(Clone, Copy, Debug)]
#[must_use = "a function does nothing until it is given to a statement"]
pub struct TextFunction<V>(V, Change);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Change {
    Trim,
    TrimLeading,
    TrimTrailing,
    Case(LetterCase),
    Reverse,
}

/// `FUNCTION TRIM`: without the spaces at either end. Low-values stay, and of all spaces nothing is left.
pub const fn trim<V>(text: V) -> TextFunction<V> {
    TextFunction(text, Change::Trim)
}

/// `FUNCTION TRIM (X LEADING)`.
pub const fn trim_leading<V>(text: V) -> TextFunction<V> {
    TextFunction(text, Change::TrimLeading)
}

/// `FUNCTION TRIM (X TRAILING)`.
pub const fn trim_trailing<V>(text: V) -> TextFunction<V> {
    TextFunction(text, Change::TrimTrailing)
}

/// `FUNCTION UPPER-CASE`. Only a to z change, except in national text.
pub const fn upper_case<V>(text: V) -> TextFunction<V> {
    TextFunction(text, Change::Case(LetterCase::Upper))
}

/// `FUNCTION LOWER-CASE`. Only A to Z change, except in national text.
pub const fn lower_case<V>(text: V) -> TextFunction<V> {
    TextFunction(text, Change::Case(LetterCase::Lower))
}

/// `FUNCTION REVERSE`, spaces and all.
pub const fn reverse<V>(text: V) -> TextFunction<V> {
    TextFunction(text, Change::Reverse)
}

impl Change {
    fn kept(self, bytes: &[u8], space: &[u8]) -> Range<usize> {
        let mut kept = 0..bytes.len();
        while matches!(self, Self::Trim | Self::TrimLeading)
            && bytes[kept.clone()].starts_with(space)
        {
            kept.start += space.len();
        }
        while matches!(self, Self::Trim | Self::TrimTrailing)
            && bytes[kept.clone()].ends_with(space)
        {
            kept.end -= space.len();
        }
        kept
    }

    fn apply<'a>(self, source: Source<'a>, area: &[u8]) -> Result<Source<'a>, Error> {
        let change = match self {
            Self::TrimLeading if source.is_reversed => Self::TrimTrailing,
            Self::TrimTrailing if source.is_reversed => Self::TrimLeading,
            _ => self,
        };
        let origin = match source.origin {
            Origin::Inside(item) => {
                let text = as_text(&item, area)?;
                Origin::Inside(part_of(
                    &text,
                    change.kept(&area[text.range()], item.item.charset().space()),
                ))
            }
            Origin::Outside(Sending::Literal(literal)) => {
                Origin::Outside(Sending::Literal(&literal[change.kept(literal.as_bytes(), b" ")]))
            }
            Origin::Outside(sending) => {
                let text = outside_text(sending)?;
                let (bytes, charset) = (text.padded_bytes(), text.charset());
                Origin::Outside(Sending::Text(Text::new(
                    &bytes[change.kept(bytes, charset.space())],
                    charset,
                )))
            }
            figurative @ (Origin::Filling(_) | Origin::Zeros | Origin::Quotes) => figurative,
        };
        let case = if let Self::Case(case) = self { Some(case) } else { source.case };
        Ok(Source {
            origin,
            case,
            is_reversed: source.is_reversed != (self == Self::Reverse),
            ..source
        })
    }
}

impl<G: Overlay + ?Sized, V: IsOperand<G>> IsOperand<G> for TextFunction<V> {
    fn source(&self, owner: &G) -> Result<Source<'_>, Error> {
        self.1.apply(self.0.source(owner)?, G::backing(owner))
    }
}

sender!([V] TextFunction<V>: category::Other);
