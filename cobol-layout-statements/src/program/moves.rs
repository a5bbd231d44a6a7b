//! MOVE from what is more than an item or a literal: a figurative constant, or a function.

use crate::program::characters::{
    Characters, as_text, in_case, own_charset, read_unit, width, write_unit,
};
use crate::record::{Effect, Fill, LetterCase, Located, Origin, Sending, Source};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Format, Node, Number};

pub fn move_to(
    to: &Located,
    area: &mut [u8],
    source: &Source<'_>,
    effect: Effect,
) -> Result<(), Error> {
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
        (Origin::Zeros | Origin::Filling(_), _) => repeat(to, area, source, effect),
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
    let mut copy = [0; 256];
    let (bytes, room) = (pattern.bytes(area), copy.len());
    let copy = copy
        .get_mut(..bytes.len())
        .ok_or_else(|| node.error(Fault::LongOverlap, &[]).with_figures(room, 0))?;
    copy.copy_from_slice(bytes);
    to.receive(area, Sending::Repeated(copy), effect)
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
