//! INSPECT, as it is carried out: one pass for TALLYING, and then one for REPLACING or CONVERTING.
//!
//! At each position the phrases are tried in their order. The first that matches acts, and the pass goes on after the
//! match. So `REPLACING ALL 'AB' BY 'XY' ALL 'B' BY 'Z'` makes `XYZ` of `ABB`.

use crate::program::characters::{
    Characters, as_text, complaint, digits_and_overpunch, own_charset, part_of, signed_zoned,
    width, write_unit,
};
use crate::program::clauses::{Clause, Keyword, Occurrences};
use crate::program::integer::add_to_counter;
use crate::record::Saved;
use crate::record::{Effect, Located, Origin, Source};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Glyphs, Schema, Zoned};
use core::cell::Cell;

/// One phrase in a pass. With no heap, they are a list on the stack.
struct Phrase<'a> {
    keyword: Keyword,
    pattern: Characters<'a>,
    replacement: Option<Characters<'a>>,
    counter: Option<&'a Located>,
    /// The positions between its AFTER and its BEFORE. It closes them when it has no more to do.
    start: usize,
    end: Cell<usize>,
    matches: Cell<usize>,
    earlier: Option<&'a Self>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Tallying,
    Replacing,
}

/// What is done with a pass's phrases, given the last of them.
type Action<'a> = &'a mut dyn FnMut(&Phrase<'_>, &mut [u8]) -> Result<(), Error>;

pub fn inspect(first: &Clause<'_>, area: &mut [u8], schema: &'static Schema) -> Result<(), Error> {
    let charset = own_charset(&first.operand).unwrap_or(schema.encoding.charset());
    let subject = Characters::unsigned(&first.operand, area, charset)?;
    if first.all(Keyword::Tallying).next().is_none() {
        return replace(first, area);
    }
    gather(Some(first), Pass::Tallying, &subject, None, None, area, &mut |last, area| {
        scan(last, &subject, area, &mut |_, _, _| {});
        add_counts(Some(last), area, &mut |area| replace(first, area))
    })
}

/// Adds each phrase's count and then does the `rest` of the statement; or, if any of that fails, changes nothing.
fn add_counts(
    phrase: Option<&Phrase<'_>>,
    area: &mut [u8],
    rest: &mut dyn FnMut(&mut [u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let Some(phrase @ Phrase { counter: Some(counter), .. }) = phrase else { return rest(area) };
    let saved = Saved::of(counter, area)?;
    add_to_counter(counter, area, phrase.matches.get(), Effect::Store)?;
    add_counts(phrase.earlier, area, rest).inspect_err(|_| saved.restore(area))
}

fn replace(first: &Clause<'_>, area: &mut [u8]) -> Result<(), Error> {
    if first.all(Keyword::By).next().is_none() {
        return Ok(());
    }
    let (Some(item), None, false) = (first.item(), first.operand.case, first.operand.is_reversed)
    else {
        return Err(complaint(Fault::NotAReceiver, &first.operand));
    };
    item.check_keeps_counts()?;
    let text = as_text(item, area)?;
    let Some(zoned) = signed_zoned(item.item) else { return replace_in(first, &text, area) };
    let (digits, overpunch) = digits_and_overpunch(&zoned, text.len);
    let Some(position) = overpunch.map(|position| text.start + position) else {
        return replace_in(first, &part_of(&text, digits), area);
    };
    let signed = area[position];
    area[position] = without_sign(&zoned, signed);
    let outcome = replace_in(first, &text, area);
    area[position] = with_sign_of(&zoned, signed, area[position]);
    outcome
}

/// IBM gives the byte a digit's zone, whatever it had.
fn without_sign(zoned: &Zoned, signed: u8) -> u8 {
    match zoned.any_signed_digit(signed) {
        _ if zoned.glyphs == Glyphs::Ebcdic => signed | 0xF0,
        Some((digit, _)) => zoned.zero() | digit,
        None => signed,
    }
}

/// IBM puts the old zone back, even if that was no sign.
fn with_sign_of(zoned: &Zoned, signed: u8, byte: u8) -> u8 {
    match zoned.any_signed_digit(signed) {
        _ if byte == without_sign(zoned, signed) => signed,
        _ if zoned.glyphs == Glyphs::Ebcdic => signed & 0xF0 | byte & 0x0F,
        Some((_, negative)) if byte.is_ascii_digit() => zoned.overpunch.byte(byte & 0x0F, negative),
        _ => byte,
    }
}

fn replace_in(first: &Clause<'_>, text: &Located, area: &mut [u8]) -> Result<(), Error> {
    let charset = text.item.charset();
    let (subject, width) =
        (Characters::of(&Origin::Inside(*text).into(), area, charset)?, width(charset));
    gather(Some(first), Pass::Replacing, &subject, None, None, area, &mut |last, area| {
        scan(last, &subject, area, &mut |position, unit, area| {
            write_unit(&mut area[text.start + position * width..][..width], unit, charset);
        });
        Ok(())
    })
}

/// Makes a phrase of each of these `clauses` that belongs to the pass, and then calls `action`.
fn gather(
    clauses: Option<&Clause<'_>>,
    pass: Pass,
    subject: &Characters<'_>,
    mut counter: Option<Located>,
    earlier: Option<&Phrase<'_>>,
    area: &mut [u8],
    action: Action<'_>,
) -> Result<(), Error> {
    for clause in clauses.into_iter().flat_map(Clause::onwards) {
        match (clause.keyword, pass) {
            (Keyword::Tallying, Pass::Tallying) => counter = clause.item().copied(),
            (Keyword::For(_), Pass::Tallying)
            | (Keyword::Replacing(_) | Keyword::Converting, Pass::Replacing) => {
                let phrase = Phrase {
                    counter: counter.as_ref(),
                    earlier,
                    ..Phrase::new(clause, subject, area)?
                };
                return gather(clause.next, pass, subject, counter, Some(&phrase), area, action);
            }
            _ => {}
        }
    }
    earlier.map_or(Ok(()), |last| action(last, area))
}

/// `store` is given each position that is replaced, and its new unit.
fn scan(
    last: &Phrase<'_>,
    subject: &Characters<'_>,
    area: &mut [u8],
    store: &mut dyn FnMut(usize, u16, &mut [u8]),
) {
    let mut position = 0;
    while position < subject.len() {
        let Some((phrase, first_unit)) = last.first_match(subject, area, position) else {
            position += 1;
            continue;
        };
        if let Some(replacement) = &phrase.replacement {
            for offset in 0..phrase.match_len() {
                store(
                    position + offset,
                    replacement.unit(area, (first_unit + offset) % replacement.len()),
                    area,
                );
            }
        }
        position += phrase.match_len();
    }
}

fn is_figurative(source: &Source<'_>) -> bool {
    source.is_all || matches!(source.origin, Origin::Filling(_) | Origin::Zeros | Origin::Quotes)
}

impl<'a> Phrase<'a> {
    fn new(clause: &'a Clause<'a>, subject: &Characters<'_>, area: &[u8]) -> Result<Self, Error> {
        let operand = |source: &Source<'a>| Characters::unsigned(source, area, subject.charset);
        let mut phrase = Self {
            keyword: clause.keyword,
            pattern: operand(&clause.operand)?,
            replacement: None,
            counter: None,
            start: 0,
            end: Cell::new(subject.len()),
            matches: Cell::new(0),
            earlier: None,
        };
        let pattern_len = match phrase.occurrences() {
            Occurrences::Characters => 1,
            _ => phrase.pattern.not_empty()?.len(),
        };
        for Clause { keyword, operand: source, .. } in
            clause.phrases(&[Keyword::By, Keyword::Before, Keyword::After])
        {
            let text = operand(source)?.not_empty()?;
            match keyword {
                Keyword::Before => phrase
                    .end
                    .set(phrase.end.get().min(subject.find(area, &text).unwrap_or(usize::MAX))),
                Keyword::After => {
                    let after =
                        subject.find(area, &text).map_or(subject.len(), |found| found + text.len());
                    phrase.start = phrase.start.max(after);
                }
                _ if text.len() == pattern_len || is_figurative(source) => {
                    phrase.replacement = Some(text)
                }
                _ => {
                    return Err(complaint(Fault::UnequalOperands, source)
                        .with_figures(pattern_len, text.len()));
                }
            }
        }
        if phrase.occurrences() == Occurrences::Trailing {
            let mut run = phrase.end.get();
            while run >= phrase.start + pattern_len
                && subject.has_at(area, run - pattern_len, &phrase.pattern)
            {
                run -= pattern_len;
            }
            phrase.start = run;
        }
        Ok(phrase)
    }

    fn occurrences(&self) -> Occurrences {
        match self.keyword {
            Keyword::For(which) | Keyword::Replacing(which) => which,
            _ => Occurrences::All,
        }
    }

    fn match_len(&self) -> usize {
        let is_single =
            self.keyword == Keyword::Converting || self.occurrences() == Occurrences::Characters;
        if is_single { 1 } else { self.pattern.len() }
    }

    /// Of this phrase and the earlier ones, the first that matches here; and where its replacement starts.
    fn first_match(
        &self,
        subject: &Characters<'_>,
        area: &[u8],
        position: usize,
    ) -> Option<(&Phrase<'_>, usize)> {
        let earlier = self.earlier.and_then(|earlier| earlier.first_match(subject, area, position));
        if position < self.start || position + self.match_len() > self.end.get() {
            return earlier;
        }
        let found = match self.occurrences() {
            _ if earlier.is_some() => None,
            _ if self.keyword == Keyword::Converting => {
                let unit = subject.unit(area, position);
                (0..self.pattern.len()).find(|&index| self.pattern.unit(area, index) == unit)
            }
            Occurrences::Characters => Some(0),
            _ => subject.has_at(area, position, &self.pattern).then_some(0),
        };
        // A leading run ends at the first position that it does not get.
        if matches!(
            (self.occurrences(), found),
            (Occurrences::Leading, None) | (Occurrences::First, Some(_))
        ) {
            self.end.set(0);
        }
        let Some(first_unit) = found else { return earlier };
        self.matches.set(self.matches.get() + 1);
        Some((self, first_unit))
    }
}
