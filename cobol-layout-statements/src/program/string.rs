//! STRING.

use crate::program::characters::{Characters, as_text, item_of, width, write_unit};
use crate::program::clauses::{
    Clause, Clauses, Keyword, NO_OPERAND, Overflow, Receiver, Statement, Subject, With, stage,
};
use crate::program::integer::{read_counter, set_counter};
use crate::record::{Effect, Located};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Format, Schema};

/// A STRING statement, which [`string`] starts.
#[derive(Clone, Copy, Debug)]
#[must_use = "a statement does nothing until it is given to `run`"]
pub struct StringStatement<C, Stage>(C, Stage);

/// Starts a STRING, as in `string(FIRST).delimited_by(SPACES).and(" ").and(LAST).into(NAME)`.
///
/// Nothing is padded: the rest of the receiver stays as it was.
pub const fn string<V>(sender: V) -> StringStatement<Subject<V>, stage::Senders> {
    StringStatement(Subject(sender), stage::Senders)
}

impl<C> StringStatement<C, stage::Senders> {
    /// Another sender.
    pub fn and<V>(self, sender: V) -> StringStatement<With<C, V>, stage::Senders> {
        StringStatement(With(self.0, Keyword::Subject, sender), stage::Senders)
    }

    /// `DELIMITED BY`. As in COBOL, it is for every sender since the last such phrase.
    pub fn delimited_by<V>(self, delimiter: V) -> StringStatement<With<C, V>, stage::Senders> {
        StringStatement(With(self.0, Keyword::DelimitedBy, delimiter), stage::Senders)
    }

    /// `DELIMITED BY SIZE`. It can be left out after the last senders.
    pub fn delimited_by_size(self) -> StringStatement<With<C, &'static str>, stage::Senders> {
        StringStatement(With(self.0, Keyword::DelimitedBySize, NO_OPERAND), stage::Senders)
    }

    /// `INTO`.
    pub fn into<N>(self, receiver: N) -> StringStatement<With<C, Receiver<N>>, stage::Receivers> {
        StringStatement(With(self.0, Keyword::Into, Receiver(receiver)), stage::Receivers)
    }
}

impl<C> StringStatement<C, stage::Receivers> {
    /// `WITH POINTER`.
    pub fn with_pointer<N>(
        self,
        pointer: N,
    ) -> StringStatement<With<C, Receiver<N>>, stage::Closed> {
        StringStatement(With(self.0, Keyword::Pointer, Receiver(pointer)), stage::Closed)
    }
}

macro_rules! whole_statements {
    ($($stage:ident)*) => {$(
        impl<G: ?Sized, C: Clauses<G>> Statement<G> for StringStatement<C, stage::$stage> {
            type Outcome = Overflow;

            fn run(&self, owner: &mut G) -> Result<Overflow, Error> {
                self.0.run(owner, None, try_and_store)
            }
        }
    )*};
}
whole_statements!(Receivers Closed);

fn try_and_store(
    first: &Clause<'_>,
    area: &mut [u8],
    _: &'static Schema,
) -> Result<Overflow, Error> {
    let mut overflow = Overflow { has_happened: false };
    for receiver in first.all(Keyword::Into).filter_map(Clause::item) {
        check_receiver(receiver)?;
        let receiver = as_text(receiver, area)?;
        join(first, &receiver, area, Effect::Try)?;
        overflow = join(first, &receiver, area, Effect::Store)?;
    }
    Ok(overflow)
}

fn check_receiver(receiver: &Located) -> Result<(), Error> {
    let is_plain = match receiver.item.format() {
        Format::Text(text) => !text.justified && text.insertions.is_empty(),
        Format::Zoned(zoned) => !zoned.digits.signed,
        format => format == Format::Bytes,
    };
    if !is_plain && !receiver.item.is_group {
        return Err(receiver.item.node().error(Fault::NotStrung, &[]));
    }
    receiver.check_keeps_counts()
}

fn join(
    first: &Clause<'_>,
    receiver: &Located,
    area: &mut [u8],
    effect: Effect,
) -> Result<Overflow, Error> {
    let (charset, pointer) =
        (receiver.item.charset(), first.all(Keyword::Pointer).find_map(Clause::item));
    let (width, start) =
        (width(charset), pointer.map_or(Ok(1), |pointer| read_counter(pointer, area))?);
    let room = receiver.len / width;
    if !(1..=room as i128).contains(&start) {
        return Ok(Overflow { has_happened: true });
    }
    let (mut position, mut has_happened) = (start as usize - 1, false);
    for sender in first.all(Keyword::Subject) {
        let (text, wanted) = delimited(sender, receiver, area)?;
        let count = wanted.min(room - position);
        if effect == Effect::Store {
            for offset in 0..count {
                let unit = text.unit(area, offset);
                write_unit(
                    &mut area[receiver.start + (position + offset) * width..][..width],
                    unit,
                    charset,
                );
            }
        }
        position += count;
        has_happened |= count < wanted;
    }
    if let Some(pointer) = pointer {
        set_counter(pointer, area, position + 1, effect)?;
    }
    Ok(Overflow { has_happened })
}

/// A sender's characters, and how many of them come before its delimiter.
fn delimited<'a>(
    sender: &'a Clause<'a>,
    receiver: &Located,
    area: &[u8],
) -> Result<(Characters<'a>, usize), Error> {
    if let Some(item) = item_of(&sender.operand)
        && matches!(item.format(), Format::Zoned(zoned) if zoned.digits.scale != 0 && !item.is_group)
    {
        return Err(item.node().error(Fault::NotCharacters, &[]));
    }
    let charset = receiver.item.charset();
    let text = Characters::of(&sender.operand, area, charset)?;
    let end = match sender.onwards().find(|clause| clause.keyword != Keyword::Subject) {
        Some(Clause { keyword: Keyword::DelimitedBy, operand, .. }) => {
            text.find(area, &Characters::of(operand, area, charset)?.not_empty()?)
        }
        _ => None,
    };
    Ok((text, end.unwrap_or(text.len())))
}
