//! The flags and positions that let the runtime find items in a record of varying layout.

use super::{Context, Draft};
use cobol_layout_runtime::internal::{Format, Node, POSITION_SLOTS};
use std::collections::BTreeMap;

pub(super) fn assign(draft: &mut Draft, context: &mut Context<'_>) {
    flag_tables(draft, context);
    let mut first_moved = draft.tree_len();
    for index in 1..draft.nodes.len() {
        let (node, parent) = (draft.nodes[index], draft.nodes[draft.nodes[index].parent as usize]);
        if node.occurs.is_some()
            || parent.has(Node::MOVES)
            || (first_moved..draft.tree_len()).contains(&index)
        {
            draft.nodes[index].flags |= Node::MOVES;
        }
        if node.has(Node::SLIDES) {
            first_moved = first_moved.min(index);
        }
        if node.is_transparent() {
            draft.nodes[index].flags |= Node::CONTEXTUAL;
        }
    }
    let uses = flag_users(draft);
    assign_slots(draft, &uses, context);
    let mut next_landmark = u32::MAX;
    let tree_len = draft.tree_len();
    for (index, node) in draft.nodes[..tree_len].iter_mut().enumerate().rev() {
        if node.position_slot.is_some() || (node.occurs.is_some() && node.depends()) {
            next_landmark = index as u32;
        }
        node.next_landmark = next_landmark;
    }
}

fn flag_ancestors(draft: &mut Draft, index: usize, flags: impl Fn(&Draft, usize) -> u16) {
    for outer in draft.lineage(index).skip(1).collect::<Vec<_>>() {
        draft.nodes[outer].flags |= flags(draft, outer);
    }
}

fn flag_tables(draft: &mut Draft, context: &mut Context<'_>) {
    for table in 0..draft.tree_len() {
        let node = draft.nodes[table];
        let Some(counter) = node.counter() else { continue };
        // Whether anything that comes after it in `outer` would have to move.
        let is_followed_in = |outer: usize| {
            node.end < draft.nodes[outer].end
                || draft
                    .table_of(node.parent as usize)
                    .is_some_and(|other| draft.holds(outer, other))
        };
        let alternative =
            draft.lineage(table).find(|&item| draft.nodes[item].first_alternative.is_some());
        if context.rules.odo_slide
            && alternative.is_some_and(|item| item != table && is_followed_in(item))
        {
            let hint = format!(
                "IBM allows no DEPENDING ON in a REDEFINES; if those items stay where they are, use {}",
                context.options.spell("odo_slide", "false")
            );
            context.report(
                draft.span(table),
                format!(
                    "items would follow the live end of {}, which is inside a REDEFINES",
                    node.name
                ),
                hint,
            );
        }
        let slides = alternative.is_none()
            && (context.rules.odo_slide
                || node.has(Node::SLIDES)
                || !node.switches().is_empty()
                || !is_followed_in(0));
        let owner = draft.nodes[node.parent as usize];
        if owner.format == Format::Bytes
            && !owner.has(Node::GROUP)
            && !(slides && node.switches().is_empty())
        {
            context.report(
                draft.span(table),
                format!("{} cannot be BYTES, since its length is not just its count", owner.name),
                "it must be outside any REDEFINES, have no COUNT, and be last unless items slide",
            );
        }
        draft.nodes[table].flags |= if slides { Node::SLIDES } else { 0 };
        flag_ancestors(draft, table, |draft, outer| {
            let is_uneven = slides
                && draft.nodes[outer].occurs.is_some()
                && draft.holds(outer, counter as usize);
            Node::HOLDS_COUNTED
                | if is_uneven { Node::UNEVEN } else { 0 }
                | if alternative.is_some() { Node::HOLDS_COUNTED_SET } else { 0 }
        });
    }
}

/// Flags the groups around each table and set that needs a count or selector. Returns, for each
/// count or selector that comes first, the node after which it is no longer needed.
fn flag_users(draft: &mut Draft) -> BTreeMap<usize, u32> {
    let mut uses = BTreeMap::new();
    for user in 0..draft.tree_len() {
        let node = draft.nodes[user];
        if !node.cases.is_empty() {
            flag_ancestors(draft, user, |_, _| Node::HOLDS_CASES);
        }
        let switches = node.null_when.into_iter().chain(node.switches());
        if switches.clone().next().is_some() {
            flag_ancestors(draft, user, |_, _| Node::HOLDS_SWITCHES);
        }
        for source in node
            .counter()
            .into_iter()
            .chain(
                switches.flat_map(|switch| switch.predicate.operands()).map(|operand| operand.item),
            )
            .chain(
                node.cases
                    .iter()
                    .flat_map(|case| case.predicate.operands())
                    .map(|operand| operand.item),
            )
            .map(|source| source as usize)
        {
            flag_ancestors(draft, user, |draft, outer| {
                if draft.holds(outer, source) { 0 } else { Node::CONTEXTUAL }
            });
            if source < user {
                let outermost = draft
                    .lineage(user)
                    .take_while(|&outer| !draft.holds(outer, source))
                    .last()
                    .unwrap_or(user);
                let mut end = draft.nodes[outermost].end;
                while draft
                    .nodes
                    .get(end as usize)
                    .is_some_and(|next| next.first_alternative == Some(user as u32))
                {
                    end = draft.nodes[end as usize].end;
                }
                uses.entry(source)
                    .and_modify(|last: &mut u32| *last = end.max(*last))
                    .or_insert(end);
            }
        }
    }
    uses
}

/// A slot is free for another count once the last table that needs it has been passed.
fn assign_slots(draft: &mut Draft, uses: &BTreeMap<usize, u32>, context: &mut Context<'_>) {
    let mut busy_until = [0; POSITION_SLOTS];
    for (&source, &end) in
        uses.iter().filter(|(source, _)| draft.nodes[**source].has(Node::MOVES)).collect::<Vec<_>>()
    {
        let Some(position_slot) = busy_until.iter().position(|&until| until as usize <= source)
        else {
            let message = format!(
                "more than {POSITION_SLOTS} counts stand after a DEPENDING ON table and before the tables that \
                 they count"
            );
            return context.report(
                draft.span(source),
                message,
                "put counts before the first such table, or each just before its own",
            );
        };
        (busy_until[position_slot], draft.nodes[source].position_slot) =
            (end, Some(position_slot as u8));
    }
}
