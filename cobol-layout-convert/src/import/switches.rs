//! Making a record's null indicators and `COUNT` conditions say what its row does.

use super::expanded::ExpandedRecord;
use crate::job::changes::{Cause, Noted};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Format, Node, Place, Policy, Scalar, Stored, store};
use std::collections::HashMap;

/// What a row gave for an item with NULL WHEN, or a table with COUNT.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Value,
    Null,
    /// An empty cell: null, unless the row has an indicator that says otherwise.
    NullOrBlank,
    Count(usize),
}

/// By node and position.
pub(super) type Given = HashMap<(u32, usize), Wanted>;

/// An indicator that the row has left out is set. One that it has given must agree.
pub(super) fn settle(
    root: Place,
    expanded: &mut ExpandedRecord,
    given: &Given,
    policy: Policy,
    changes: &mut Vec<Noted>,
) -> Result<(), Error> {
    let enter = |place: &Place, _: &[u8]| Ok(place.node().has(Node::HOLDS_SWITCHES));
    expanded.sort_given();
    // One indicator can serve several items, so they are checked only once all are set.
    for adjusts in [true, false] {
        root.walk(expanded, &enter, &mut |group, expanded| {
            for child in group.children(expanded).collect::<Vec<_>>() {
                match given.get(&(child.index, child.start())) {
                    Some(&wanted) if adjusts => adjust(&child, expanded, wanted),
                    Some(&wanted) => {
                        let stored = check(&child, expanded, wanted, policy)?;
                        changes.extend(Cause::of(stored).map(|cause| (cause, child.node().into())));
                    }
                    None => {}
                }
            }
            Ok::<(), Error>(())
        })?;
    }
    Ok(())
}

fn adjust(place: &Place, expanded: &mut ExpandedRecord, wanted: Wanted) {
    let adjustment = match wanted {
        Wanted::Count(count) => {
            place.count_adjustment(count).filter(|_| place.count(expanded) != count)
        }
        _ => place.null_adjustment(expanded, wanted != Wanted::Value).ok().flatten(),
    };
    let is_own = place.node().null_when.is_some_and(|switch| switch.indicator == place.index);
    if let Some((range, value)) =
        adjustment.filter(|(range, _)| is_own || !expanded.is_given(range.start))
    {
        value.store(expanded.bytes_mut(range));
    }
}

fn check(
    place: &Place,
    expanded: &mut ExpandedRecord,
    wanted: Wanted,
    policy: Policy,
) -> Result<Stored, Error> {
    let (node, range) = (place.node(), place.range(expanded));
    let conflict = || node.error(Fault::NullConflict, &[]);
    // A blank number or date reads as null too, whatever its indicator says.
    let is_text = matches!(node.format, Format::Text(_) | Format::Varchar(_));
    match (wanted, place.is_null(expanded)) {
        (Wanted::Count(count), _) => {
            place.check_switched_count(expanded, count).map(|()| Stored::Whole)
        }
        (Wanted::Value, false) | (Wanted::Null | Wanted::NullOrBlank, true) => Ok(Stored::Whole),
        (Wanted::Value, true) => Err(conflict()),
        (Wanted::Null, false) if is_text => Err(conflict()),
        (Wanted::Null | Wanted::NullOrBlank, false) => {
            store(&node.format, expanded.bytes_mut(range), Scalar::Empty, policy)
                .map_err(|_| conflict())
        }
    }
}
