//! UNSTRING.

use crate::program::characters::{Characters, own_charset, width};
use crate::program::clauses::{
    Clause, Clauses, Keyword, Overflow, Receiver, Statement, Subject, With, stage,
};
use crate::program::integer::{add_to_counter, read_counter, set_counter};
use crate::program::moves::move_to;
use crate::record::{Effect, Fill, Located, Origin, Source};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Format, Schema};
use core::ops::Range;

/// An UNSTRING statement, which [`unstring`] starts.
#[derive(Clone, Copy, Debug)]
#[must_use = "a statement does nothing until it is given to `run`"]
pub struct Unstring<C, Stage>(C, Stage);

/// Starts an UNSTRING, as in `unstring(LINE).delimited_by(",").or(all(SPACES)).into(NAME).count_in(LEN).into(CITY)`.
///
/// Receivers for which no characters are left stay as they were.
pub const fn unstring<V>(sender: V) -> Unstring<Subject<V>, stage::Start> {
    Unstring(Subject(sender), stage::Start)
}

macro_rules! phrases {
    ($($(#[$doc:meta])* [$($from:ident)*] $method:ident $keyword:ident $operand:ident => $to:ident;)*) => {
        $(phrases!(@each [$($from)*] { $(#[$doc])* $method $keyword $operand $to });)*
    };
    (@each [$($from:ident)*] $phrase:tt) => {
        $(phrases!(@one $from $phrase);)*
    };
    (@one $from:ident { $(#[$doc:meta])* $method:ident $keyword:ident Sender $to:ident }) => {
        impl<C> Unstring<C, stage::$from> {
            $(#[$doc])*
            pub fn $method<V>(self, delimiter: V) -> Unstring<With<C, V>, stage::$to> {
                Unstring(With(self.0, Keyword::$keyword, delimiter), stage::$to)
            }
        }
    };
    (@one $from:ident { $(#[$doc:meta])* $method:ident $keyword:ident Receiver $to:ident }) => {
        impl<C> Unstring<C, stage::$from> {
            $(#[$doc])*
            pub fn $method<N>(self, item: N) -> Unstring<With<C, Receiver<N>>, stage::$to> {
                Unstring(With(self.0, Keyword::$keyword, Receiver(item)), stage::$to)
            }
        }
    };
}

phrases! {
    /// `DELIMITED BY`. With none, each receiver takes as many characters as it has room for.
    [Start] delimited_by DelimitedBy Sender => Delimiters;
    /// Another delimiter.
    [Delimiters] or DelimitedBy Sender => Delimiters;
    /// The next receiver.
    [Start Delimiters Receivers] into Into Receiver => Receivers;
    /// `DELIMITER IN`, for the receiver before it.
    [Receivers] delimiter_in DelimiterIn Receiver => Receivers;
    /// `COUNT IN`, for the receiver before it.
    [Receivers] count_in CountIn Receiver => Receivers;
    /// `WITH POINTER`.
    [Receivers] with_pointer Pointer Receiver => Counter;
    /// `TALLYING IN`, which adds the number of receivers that were served.
    [Receivers Counter] tallying_in Tallying Receiver => Closed;
}

macro_rules! whole_statements {
    ($($stage:ident)*) => {$(
        impl<G: ?Sized, C: Clauses<G>> Statement<G> for Unstring<C, stage::$stage> {
            type Outcome = Overflow;

            fn run(&self, owner: &mut G) -> Result<Overflow, Error> {
                self.0.run(owner, None, try_and_store)
            }
        }
    )*};
}
whole_statements!(Receivers Counter Closed);

fn try_and_store(
    first: &Clause<'_>,
    area: &mut [u8],
    schema: &'static Schema,
) -> Result<Overflow, Error> {
    let charset = own_charset(&first.operand).unwrap_or(schema.encoding.charset());
    let text = Characters::of(&first.operand, area, charset)?;
    split(first, &text, area, Effect::Try)?;
    split(first, &text, area, Effect::Store)
}

/// A delimiter that has been found.
struct Delimiter {
    /// Its first copy.
    units: Range<usize>,
    /// After its last.
    end: usize,
}

fn split(
    first: &Clause<'_>,
    text: &Characters<'_>,
    area: &mut [u8],
    effect: Effect,
) -> Result<Overflow, Error> {
    let pointer = first.all(Keyword::Pointer).find_map(Clause::item);
    let start = pointer.map_or(Ok(1), |pointer| read_counter(pointer, area))?;
    if !(1..=text.len() as i128).contains(&start) {
        return Ok(Overflow { has_happened: true });
    }
    let (mut position, mut served) = (start as usize - 1, 0);
    for (clause, receiver) in
        first.all(Keyword::Into).filter_map(|clause| Some((clause, clause.item()?)))
    {
        if position == text.len() {
            break;
        }
        let Delimiter { units: delimiter, end } =
            if first.all(Keyword::DelimitedBy).next().is_some() {
                next_delimiter(first, text, area, position)?
            } else {
                let end = text.len().min(position + room_in(receiver));
                Delimiter { units: end..end, end }
            };
        let piece = position..delimiter.start;
        move_piece(receiver, area, text, piece.clone(), effect)?;
        for phrase in clause.phrases(&[Keyword::DelimiterIn, Keyword::CountIn]) {
            match (phrase.keyword, phrase.item()) {
                (Keyword::CountIn, Some(count)) => set_counter(count, area, piece.len(), effect)?,
                (_, Some(item)) => move_piece(item, area, text, delimiter.clone(), effect)?,
                (_, None) => {}
            }
        }
        (position, served) = (end, served + 1);
    }
    if let Some(pointer) = pointer {
        set_counter(pointer, area, position + 1, effect)?;
    }
    if let Some(tally) = first.all(Keyword::Tallying).find_map(Clause::item) {
        add_to_counter(tally, area, served, effect)?;
    }
    Ok(Overflow { has_happened: position < text.len() })
}

/// The leftmost, and of several there the first that is listed. If there is none, it is an empty one at the end.
fn next_delimiter(
    first: &Clause<'_>,
    text: &Characters<'_>,
    area: &[u8],
    from: usize,
) -> Result<Delimiter, Error> {
    let mut nearest = Delimiter { units: text.len()..text.len(), end: text.len() };
    for clause in first.all(Keyword::DelimitedBy) {
        let pattern = Characters::of(&clause.operand, area, text.charset)?.not_empty()?;
        if let Some(start) =
            (from..nearest.units.start).find(|&start| text.has_at(area, start, &pattern))
        {
            nearest = Delimiter { units: start..start + pattern.len(), end: start + pattern.len() };
            while clause.operand.is_all && text.has_at(area, nearest.end, &pattern) {
                nearest.end += pattern.len();
            }
        }
    }
    Ok(nearest)
}

/// How many characters a receiver takes where there are no delimiters.
fn room_in(receiver: &Located) -> usize {
    let (item, len) = (receiver.item, receiver.len);
    match item.format().digits() {
        Some(digits) if !item.is_group => {
            (i32::from(digits.count) - i32::from(digits.scale)).max(0) as usize
        }
        _ => len / width(item.charset()),
    }
}

fn move_piece(
    receiver: &Located,
    area: &mut [u8],
    text: &Characters<'_>,
    units: Range<usize>,
    effect: Effect,
) -> Result<(), Error> {
    let format = if receiver.item.is_group { Format::Bytes } else { receiver.item.format() };
    let piece: Source<'_> = match format {
        _ if !units.is_empty() => text.piece(units),
        _ if format.is_number() => Origin::Zeros.into(),
        _ => Origin::Filling(Fill::Spaces).into(),
    };
    move_to(receiver, area, &piece, effect)
}
