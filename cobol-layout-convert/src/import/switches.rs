//! Settling a row's null indicators and `COUNT` conditions. The runtime's `schema/settle.rs` has the rules.

use super::expanded::ExpandedRecord;
use crate::job::changes::{Cause, Noted};
use cobol_layout_records::internal::{Policy, Scalar, Stored, store};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Claim, Format, InFile, Node, Place};
use rustc_hash::FxHashMap;

/// What a row gave for an item with NULL WHEN, or a table with COUNT.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Value,
    Null,
    /// An empty cell: null, unless the row has an indicator that says otherwise.
    NullOrBlank,
    /// An empty cell in quotes: the reverse, since some programs quote every cell.
    BlankOrNull,
    Count(usize),
}

impl Wanted {
    fn claim(self) -> Claim {
        match self {
            Self::Value | Self::BlankOrNull => Claim::Present,
            Self::Null | Self::NullOrBlank => Claim::Null,
            Self::Count(count) => Claim::Count(count),
        }
    }
}

/// By node and position.
pub(super) type Given = FxHashMap<(u32, usize), Wanted>;

/// An indicator that the row has left out is set. One that it has given must agree.
pub(super) fn settle(
    root: Place,
    expanded: &mut ExpandedRecord,
    given: &Given,
    policy: Policy,
    changes: &mut Vec<Noted>,
) -> Result<(), Error> {
    // Most rows have given their indicators, and rightly.
    let holds = |(&(index, _), wanted): (&(u32, usize), &Wanted)| {
        let is_null = root.schema.is_null_at_offset(index, expanded, InFile::default());
        is_null.is_some_and(|is_null| {
            wanted.claim() == if is_null { Claim::Null } else { Claim::Present }
        })
    };
    if given.iter().all(holds) {
        return Ok(());
    }
    let enter = |place: &Place, _: &[u8]| Ok(place.node().has(Node::HOLDS_SWITCHES));
    expanded.sort_given();
    let wanted_among = |group: &Place, expanded: &[u8]| -> Vec<(Place, Wanted)> {
        let wanted = |child: Place| Some((child, *given.get(&(child.index, child.start()))?));
        group.children(expanded).filter_map(wanted).collect()
    };
    root.walk(expanded, &enter, &mut |group, expanded| {
        for (place, wanted) in wanted_among(group, expanded) {
            if let Some(adjustment) = place.adjustment(expanded, wanted.claim())
                && (adjustment.item == place.index || !expanded.is_given(adjustment.range.start))
            {
                adjustment.store(expanded.bytes_mut(adjustment.range.clone()))?;
            }
        }
        Ok::<(), Error>(())
    })?;
    root.walk(expanded, &enter, &mut |group, expanded| {
        for (place, wanted) in wanted_among(group, expanded) {
            if wanted != Wanted::BlankOrNull
                && let Err(conflict) = place.verify(expanded, wanted.claim())
            {
                let stored = blank(&place, expanded, wanted, policy).ok_or(conflict)?;
                changes.extend(Cause::of(stored).map(|cause| (cause, place.node().into())));
            }
        }
        Ok(())
    })
}

/// Where the row's own indicator denies a null, a number or date can still be blank, which reads as null too.
fn blank(
    place: &Place,
    expanded: &mut ExpandedRecord,
    wanted: Wanted,
    policy: Policy,
) -> Option<Stored> {
    let (format, range) = (&place.node().format, place.range(expanded));
    let is_text = matches!(format, Format::Text(_) | Format::Varchar(_));
    if wanted == Wanted::NullOrBlank || (wanted == Wanted::Null && !is_text) {
        store(format, expanded.bytes_mut(range), Scalar::Empty, policy).ok()
    } else {
        None
    }
}
