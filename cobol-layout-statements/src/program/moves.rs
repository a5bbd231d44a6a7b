//! MOVE from what is more than an item or a literal: a figurative constant, or a function.

use crate::program::characters::{
    Characters, LONGEST_COPY, as_text, in_case, own_charset, read_unit, width, write_unit,
};
use crate::record::{Effect, Fill, LetterCase, Located, Origin, Sending, Source};
use cobol_layout_runtime::internal::{Fault, Format, Node, Number};
use cobol_layout_runtime::{Error, Text};

pub fn move_to(
    to: &Located,
    area: &mut [u8],
    source: &Source<'_>,
    effect: Effect,
) -> Result<(), Error> {
    if source.is_reversed && !source.is_all {
        return move_reversed(to, area, source, effect);
    }
    if source.case.is_some() {
        let charset = own_charset(source).unwrap_or(to.item.charset());
        Characters::of(source, area, charset)?;
    }
    let format = if to.item.is_group { Format::Bytes } else { to.item.format() };
    match (source.origin, format) {
        (Origin::Zeros, _) if format.is_number() => {
            to.receive(area, Sending::Number(Number::ZERO), effect)
        }
        (Origin::Filling(Fill::Spaces), Format::Varchar(_)) => {
            to.receive(area, Sending::Literal(""), effect)
        }
        (Origin::Filling(fill @ Fill::HighValues), _) if to.item.node().has(Node::UTF8) => {
            to.receive(area, Sending::Literal(""), effect)?;
            if effect == Effect::Store {
                fill.store(to, area);
            }
            Ok(())
        }
        (Origin::Zeros | Origin::Quotes | Origin::Filling(_), _) => {
            repeat(to, area, source, effect)
        }
        // Compilers disagree on what ALL means to a number that has more than digits.
        (_, Format::Zoned(zoned))
            if source.is_all && !zoned.digits.signed && zoned.digits.scale == 0 =>
        {
            repeat(to, area, source, effect)
        }
        _ if source.is_all && format.is_number() => {
            Err(to.item.node().error(Fault::IllegalMove, &[]))
        }
        _ if source.is_all => repeat(to, area, source, effect),
        (Origin::Inside(from), _) => to.receive_within(area, &from, effect),
        (Origin::Outside(sending), _) => to.receive(area, sending, effect),
    }?;
    match source.case {
        Some(case) if effect == Effect::Store && !format.is_number() => change_case(to, area, case),
        _ => Ok(()),
    }
}

fn repeat(to: &Located, area: &mut [u8], source: &Source<'_>, effect: Effect) -> Result<(), Error> {
    let node = to.item.node();
    let pattern = Characters::of(source, area, to.item.charset()).and_then(Characters::not_empty);
    let pattern = pattern.map_err(|error| error.about(node))?;
    // The pattern may be an item of the area that is about to change.
    let mut copy = [0; LONGEST_COPY];
    let too_long = || node.error(Fault::LongOverlap, &[]).with_figures(LONGEST_COPY, 0);
    let copy = pattern.copy_to(area, &mut copy).ok_or_else(too_long)?;
    to.receive(area, Sending::Repeated(copy), effect)
}

fn move_reversed(
    to: &Located,
    area: &mut [u8],
    source: &Source<'_>,
    effect: Effect,
) -> Result<(), Error> {
    let charset = own_charset(source).unwrap_or(to.item.charset());
    let text = Characters::of(source, area, charset)?;
    if let Some(copy) = text.copy_to(area, &mut [0; LONGEST_COPY]) {
        return to.receive(area, Sending::Text(Text::new(copy, charset)), effect);
    }
    // A longer one is moved as it is, and turned round where it lands.
    let is_plain =
        to.item.is_group || matches!(to.item.format(), Format::Text(format) if format.is_plain());
    if !is_plain || to.item.charset() != charset {
        return Err(to
            .item
            .node()
            .error(Fault::LongTranslation, &[])
            .with_figures(LONGEST_COPY, 0));
    }
    let count = text.len().min(to.len / width(charset));
    to.check_keeps_counts()?;
    move_to(to, area, &Source { is_reversed: false, ..text.piece(0..count) }, effect)?;
    if effect == Effect::Store {
        let moved = &mut area[to.start..][..count * width(charset)];
        moved.reverse();
        moved.chunks_exact_mut(width(charset)).for_each(<[u8]>::reverse);
    }
    Ok(())
}

fn change_case(to: &Located, area: &mut [u8], case: LetterCase) -> Result<(), Error> {
    let charset = to.item.charset();
    let is_varchar = !to.item.is_group && matches!(to.item.format(), Format::Varchar(_));
    let range = if is_varchar { as_text(to, area)?.range() } else { to.range() };
    for unit in area[range].chunks_exact_mut(width(charset)) {
        write_unit(unit, in_case(read_unit(unit, charset), case, charset), charset);
    }
    Ok(())
}
