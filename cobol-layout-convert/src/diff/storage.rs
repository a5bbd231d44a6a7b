//! Whether the same bytes are found, and mean the same.

use crate::items::items;
use cobol_layout_runtime::internal::{Digits, Format, Node, Overpunch, Schema};

/// Of one occurrence, with no occurrence in any table that slides.
pub(super) fn least_len(schema: &Schema, item: u32) -> u32 {
    schema.node(item).len - schema.children(item).map(|child| slid(schema, child)).sum::<u32>()
}

/// By how much all of an item's occurrences can be shorter than their maximum.
fn slid(schema: &Schema, item: u32) -> u32 {
    let node = schema.node(item);
    match node.has(Node::SLIDES) {
        _ if node.has(Node::IN_SET) || !node.depends() => 0,
        is_absent => {
            node.total_len()
                - if is_absent { 0 } else { least_len(schema, item) * node.max_count() }
        }
    }
}

/// An item's offset where the tables before it are empty, so that it does not hang on their maximum.
pub(super) fn least_offset(schema: &Schema, item: u32) -> u32 {
    let before = |item: u32| {
        schema.children(schema.node(item).parent).take_while(move |&sibling| sibling < item)
    };
    schema.node(item).offset
        - schema.lineage(item).flat_map(before).map(|sibling| slid(schema, sibling)).sum::<u32>()
}

/// What an item's position hangs on: the tables that slide before it, and those around it, each with its stride.
pub(super) fn tables_passed(
    schema: &'static Schema,
    item: u32,
) -> impl Iterator<Item = (u32, u32)> {
    let counts = move |&table: &u32| {
        let node = schema.node(table);
        let is_around = table == item || item < node.end;
        if is_around {
            node.max_count() > 1
        } else {
            node.has(Node::SLIDES) && !node.has(Node::IN_SET)
        }
    };
    items(schema)
        .take_while(move |&table| table <= item)
        .filter(counts)
        .map(|table| (table, least_len(schema, table)))
}

/// Why bytes that were written in one format are misread in another of the same length, if they are.
pub(super) fn misreading(old: &Format, new: &Format) -> Option<&'static str> {
    let digits = |old: Digits, new: Digits| match () {
        () if old.scale != new.scale => Some("its decimal point has moved"),
        () if old.signed && !new.signed => Some("a negative value is no longer valid"),
        () if old.count > new.count => Some("its longest values no longer fit"),
        () => None,
    };
    let other = Some("its bytes mean something else");
    match (*old, *new) {
        (Format::Text(old), Format::Text(new)) => {
            (old.charset != new.charset).then_some("its code page has changed")
        }
        (Format::Zoned(old), Format::Zoned(new))
            if (old.glyphs, old.sign) == (new.glyphs, new.sign)
                && old.is_lenient <= new.is_lenient =>
        {
            let has_own_zeros =
                matches!(old.overpunch, Overpunch::Translated(_)) && old.overpunch != new.overpunch;
            digits(old.digits, new.digits).or(other.filter(|_| has_own_zeros))
        }
        (Format::Packed(old), Format::Packed(new)) if old.has_sign == new.has_sign => {
            digits(old.digits, new.digits)
                .or((old.space != new.space).then_some("a blank value is no longer valid"))
        }
        (Format::Binary(old), Format::Binary(new))
            if old.little_endian == new.little_endian || old.size == 1 =>
        {
            let uses_top_bit =
                old.wraps || old.uses_all_bits || old.digits.limit() > 1 << (8 * old.size - 1);
            digits(old.digits, new.digits)
                .or((!old.digits.signed && new.digits.signed && uses_top_bit)
                    .then_some("its largest values become negative"))
        }
        (Format::Date(old), Format::Date(new))
            if (old.pattern, old.first_year) == (new.pattern, new.first_year) =>
        {
            misreading(old.carrier, new.carrier)
        }
        (Format::Varchar(old), Format::Varchar(new))
            if (old.charset, old.length_len) == (new.charset, new.length_len) =>
        {
            misreading(old.length, new.length)
        }
        _ => other.filter(|_| old != new),
    }
}
