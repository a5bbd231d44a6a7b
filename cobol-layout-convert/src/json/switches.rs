//! Making a record's null indicators and `COUNT` conditions say what its JSON does.

use super::expanded::ExpandedRecord;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Node, Place};
use std::collections::HashMap;

/// By node and position: whether an item with NULL WHEN was given as null, or the length of a table with COUNT.
pub(super) type Given = HashMap<(u32, usize), usize>;

/// An indicator that the JSON has left out is set. One that it has given must agree.
pub(super) fn settle(
    root: Place,
    expanded: &mut ExpandedRecord,
    given: &Given,
) -> Result<(), Error> {
    let enter = |place: &Place, _: &[u8]| Ok(place.node().has(Node::HOLDS_SWITCHES));
    // One indicator can serve several items, so they are checked only once all are set.
    for adjusts in [true, false] {
        root.walk(expanded, &enter, &mut |group, expanded| {
            for child in group.children(expanded).collect::<Vec<_>>() {
                if let Some(&wanted) = given.get(&(child.index, child.start())) {
                    if adjusts {
                        adjust(&child, expanded, wanted)
                    } else {
                        check(&child, expanded, wanted)?
                    }
                }
            }
            Ok::<(), Error>(())
        })?;
    }
    Ok(())
}

fn adjust(place: &Place, expanded: &mut ExpandedRecord, wanted: usize) {
    let (adjustment, is_own) = match place.node().null_when {
        Some(switch) => (
            place.null_adjustment(expanded, wanted == 1).ok().flatten(),
            switch.indicator == place.index,
        ),
        None => (place.count_adjustment(wanted).filter(|_| place.count(expanded) != wanted), false),
    };
    if let Some((range, value)) =
        adjustment.filter(|(range, _)| is_own || !expanded.is_given(range.start))
    {
        value.store(expanded.bytes_mut(range));
    }
}

fn check(place: &Place, expanded: &[u8], wanted: usize) -> Result<(), Error> {
    if place.node().null_when.is_none() {
        return place.check_switched_count(expanded, wanted);
    }
    if place.is_null(expanded) == (wanted == 1) {
        Ok(())
    } else {
        Err(place.node().error(Fault::NullConflict, &[]))
    }
}
