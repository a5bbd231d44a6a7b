//! Settling a rewritten record, so that it reads as the old one did. The runtime's `schema/settle.rs` has the rules.

use super::steps::Pair;
use crate::compare::pairing::Pairing;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Claim, Node, Place};
use std::collections::HashSet;

/// A claim about one occurrence of an item of the new record.
#[derive(Clone, Copy)]
pub(super) struct ItemClaim {
    pub claim: Claim,
    pub item: u32,
    pub displacement: usize,
    /// The old table had more occurrences, so its count cannot come along as it is.
    pub is_cut: bool,
}

impl ItemClaim {
    pub fn new(claim: Claim, pair: Pair) -> Self {
        Self { claim, item: pair.new, displacement: pair.shift.new, is_cut: false }
    }
}

/// Sets the counts and indicators that are new. Those that have come from the old record must agree as they are.
#[inline(never)]
pub(super) fn settle(
    claims: &[ItemClaim],
    pairing: &Pairing,
    root: Place,
    new: &mut [u8],
) -> Result<(), Error> {
    let may_need_adjusting = !pairing.is_one_copybook || root.node().has(Node::OPEN_ENDED);
    for &ItemClaim { claim, item, displacement, is_cut } in claims {
        if (may_need_adjusting || is_cut)
            && let Some(adjustment) = root.displaced(new, item, displacement).adjustment(new, claim)
            && (is_cut || adjustment.item == 0 || pairing.predecessor(adjustment.item).is_none())
        {
            adjustment.store(&mut new[adjustment.range.clone()])?;
        }
    }
    for &ItemClaim { claim, item, displacement, .. } in claims {
        let is_null = || root.schema.is_null_at_offset(item, new, root.file());
        let holds = matches!(claim, Claim::Null | Claim::Present)
            && is_null() == Some(claim == Claim::Null);
        if !holds {
            root.displaced(new, item, displacement).verify(new, claim)?;
        }
    }
    if !pairing.is_one_copybook {
        if root.node().has(Node::HOLDS_CASES) {
            start_new_alternatives(claims, pairing, root, new)?;
        }
        root.live_len(new)?;
    }
    Ok(())
}

/// An alternative that the rules choose, and that is wholly new, gets its own VALUEs and not those of the first.
fn start_new_alternatives(
    claims: &[ItemClaim],
    pairing: &Pairing,
    root: Place,
    mut new: &mut [u8],
) -> Result<(), Error> {
    let schema = root.schema;
    let begun: HashSet<(u32, usize)> = claims
        .iter()
        .filter(|claim| claim.claim == Claim::Chosen)
        .map(|claim| (claim.item, claim.displacement))
        .collect();
    // Old fields that no rule chose among are in the set's bytes whichever alternative it has now.
    let holds_unruled_fields = |first: u32| {
        let end = schema.alternatives(first).last().map_or(first, |last| schema.node(last).end);
        let mut old_items = (first..end).filter_map(|item| pairing.predecessor(item));
        old_items.any(|old| !pairing.old.lineage(old).any(|outer| pairing.old.is_ruled(outer)))
    };
    let written = |chosen: &Place| {
        let first = chosen.node().first_alternative?;
        let is_written = first == chosen.index
            || begun.contains(&(chosen.index, chosen.displacement() as usize))
            || holds_unruled_fields(first);
        is_written.then_some(chosen.index)
    };
    root.settle_alternatives(&mut new, &written, &mut |chosen, new| {
        schema.write_alternative(chosen.index, &mut new[chosen.start()..]);
    })
}
