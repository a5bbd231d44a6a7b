//! Reference modification.

use super::{Doubtful, Identifier};
use crate::program::characters::{as_text, part_of, width};
use crate::program::integer::NumberIn;
use crate::record::{Located, Names, PlainItem};
use cobol_layout_runtime::internal::{Fault, Overlay};
use cobol_layout_runtime::{Error, Field, kind};

/// Adds `.part(..)` to every item. A part is plain text, whatever its item's picture.
pub trait ReferenceModify: Copy {
    /// `X (start:length)`. Each is a number, a numeric item or an expression, and the first character is at 1.
    fn part<S, L>(self, start: S, length: L) -> Identifier<Part<Self, S, L>, kind::Characters> {
        Identifier::new(Part { item: self, start, length: Some(length) })
    }

    /// `X (start:)`.
    fn part_from<S>(self, start: S) -> Identifier<Part<Self, S, usize>, kind::Characters> {
        Identifier::new(Part { item: self, start, length: None })
    }
}

impl<G: ?Sized, K> ReferenceModify for Field<G, K> {}
impl<P: Copy, K> ReferenceModify for Identifier<P, K> {}

#[derive(Clone, Copy)]
pub struct Part<N, S, L> {
    item: N,
    start: S,
    length: Option<L>,
}

impl<N, S, L> Part<N, S, L> {
    fn of<G: Overlay + ?Sized>(self, item: &Located, owner: &G) -> Result<Located, Error>
    where
        S: NumberIn<G>,
        L: NumberIn<G>,
    {
        let length = self.length.map(|length| length.position(owner)).transpose()?;
        part(item, G::backing(owner), self.start.position(owner)?, length)
    }
}

fn part(item: &Located, area: &[u8], start: i128, length: Option<i128>) -> Result<Located, Error> {
    let (text, width) = (as_text(item, area)?, width(item.item.charset()));
    let size = text.len / width;
    let before = start.saturating_sub(1);
    let end = length.map_or(size as i128, |length| before.saturating_add(length));
    if before < 0 || end <= before || end > size as i128 {
        let error = item.item.node().error(Fault::NoSuchPart, &[]).with_figures(size, 0);
        return Err(match length {
            Some(length) => error.refusing(format_args!("{start}:{length}")),
            None => error.refusing(format_args!("{start}:")),
        });
    }
    Ok(part_of(&text, before as usize * width..end as usize * width))
}

impl<G: Overlay + ?Sized, N: Names<G>, S: NumberIn<G>, L: NumberIn<G>> Names<G> for Part<N, S, L> {
    type Kind = ();
    type Certainty = Doubtful;

    fn find(self, owner: &G) -> Result<Located, Error> {
        self.of(&self.item.locate(owner)?, owner)
    }

    fn plain(self, _: &G) -> Option<PlainItem> {
        None
    }

    fn locate_receiver(self, owner: &G) -> Result<Located, Error> {
        self.of(&self.item.locate_receiver(owner)?, owner)
    }
}
