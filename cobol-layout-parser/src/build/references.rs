//! The clauses that name other items: REDEFINES, DEPENDING ON and RENAMES.

use super::{Context, Draft};
use crate::diagnostic::{did_you_mean, nearest};
use crate::grammar::amendment::{Amendment, FieldOption};
use crate::grammar::{Clause, Reference, Usage};
use cobol_layout_runtime::internal::{Format, Node, TextFormat};
use std::collections::HashSet;

/// The one item that a reference means, or `None` once that has been reported.
fn resolve(
    draft: &Draft,
    reference: &Reference,
    advice: &str,
    context: &mut Context<'_>,
) -> Option<usize> {
    let parts: Vec<&str> = [&reference.name]
        .into_iter()
        .chain(&reference.qualifiers)
        .map(|name| name.text.as_str())
        .collect();
    let (span, record) = (reference.name.span, draft.nodes[0].name);
    match *(!context.has_enough()).then(|| draft.names.find(&parts))? {
        [only] => return Some(only).filter(|&only| !draft.items[only].entry.is_broken),
        [] if context.is_incomplete => {}
        [] => {
            let others = draft.nodes.iter().map(|node| node.name).filter(|name| *name != parts[0]);
            context.report(
                span,
                format!("{record} has no item `{}`", parts.join(" OF ")),
                did_you_mean(parts[0], others, advice),
            );
        }
        [first, ..] => {
            let parent = draft.nodes[draft.nodes[first].parent as usize].name;
            context.report(
                span,
                format!("more than one item is called {}", parts.join(" OF ")),
                format!("say which, as in `{} OF {parent}`", parts[0]),
            );
        }
    }
    None
}

pub(super) fn link_redefines(draft: &mut Draft, context: &mut Context<'_>) {
    for parent in 0..draft.tree_len() {
        // The first item of the set so far, and the names in it.
        let mut set: Option<(usize, HashSet<&str>)> = None;
        for child in draft.children(parent) {
            let (entry, name) = (&draft.items[child].entry, draft.nodes[child].name);
            let target = entry.find(|clause| {
                if let Clause::Redefines(target) = clause { Some(target) } else { None }
            });
            match (target, &mut set) {
                (Some((target, _)), Some((first, names)))
                    if names.contains(target.text.as_str()) =>
                {
                    names.insert(name);
                    let (first, end) = (*first, draft.nodes[child].end as usize);
                    let newly =
                        if draft.nodes[first].first_alternative.is_none() { first } else { child };
                    for node in draft.nodes[newly..end].iter_mut() {
                        node.flags |= Node::IN_SET;
                    }
                    for item in [first, child] {
                        draft.nodes[item].first_alternative = Some(first as u32);
                    }
                    continue;
                }
                // The copybook starts with it, so its target is in the program.
                (Some(_), None) if draft.items[parent].entry.level == 0 => {}
                (Some((target, _)), _) if !context.is_incomplete && !context.has_enough() => {
                    let before = set.as_ref().map(|(first, _)| draft.nodes[*first].name);
                    let hint = before.map_or(
                        "it must follow its target, with the same level number".to_owned(),
                        |before| {
                            format!(
                                "did you mean `{before}`? A REDEFINES comes right after its target, at the same \
                                 level"
                            )
                        },
                    );
                    context.report(
                        target.span,
                        format!(
                            "{name} redefines {}, which is not the item before it",
                            target.text
                        ),
                        hint,
                    );
                }
                _ => {}
            }
            set = Some((child, HashSet::from([name])));
        }
    }
}

/// Whether a table's count is the program's, and the record's length can stand for it. A name that
/// is nearly one of the record's is more likely a slip, unless the whole program is there to look in.
fn is_open_ended(
    draft: &Draft,
    table: usize,
    reference: &Reference,
    context: &Context<'_>,
) -> bool {
    let (name, node) = (reference.name.text.as_str(), &draft.nodes[table]);
    let numbers = draft.nodes[..table].iter().filter(|node| node.format.fixed_point().is_some());
    let has_depending = |item: &super::Item| {
        item.entry.occurs().is_some_and(|(clause, _)| clause.depending.is_some())
    };
    draft.names.find(&[name]).is_empty()
        && (context.options.is_for_storage
            || nearest(name, numbers.map(|node| node.name)).is_none())
        && node.end as usize == draft.tree_len()
        && !node.has(Node::IN_SET)
        && draft.table_of(node.parent as usize).is_none()
        && !draft.items[table + 1..node.end as usize].iter().any(has_depending)
        && draft.nodes[table + 1..node.end as usize].iter().all(|inner| inner.counter().is_none())
}

/// Tables that have a `COUNT` amendment are left alone.
pub(super) fn link_tables(draft: &mut Draft, options: &[FieldOption], context: &mut Context<'_>) {
    let amendments = draft.amendments(options);
    let is_amended = |table: usize| {
        amendments.iter().any(|(index, option)| {
            *index == table && matches!(option.amendment, Amendment::Count(..))
        })
    };
    for table in (0..draft.tree_len()).filter(|&table| !is_amended(table)) {
        let Some(reference) =
            draft.items[table].entry.occurs().and_then(|(clause, _)| clause.depending.as_ref())
        else {
            continue;
        };
        if !context.is_incomplete
            && !context.has_enough()
            && is_open_ended(draft, table, reference, context)
        {
            draft.nodes[0].flags |= Node::OPEN_ENDED;
            if let Some(occurs) = &mut draft.nodes[table].occurs {
                occurs.counter = Some(0);
            }
            continue;
        }
        let Some(counter) = resolve(
            draft,
            reference,
            "a record must hold its own count, before the table. If the program holds it, give the table one \
             length with `replace`, as in `==1 TO 9 DEPENDING ON WS-COUNT== BY ==9==`",
            context,
        ) else {
            continue;
        };
        let (name, count) = (draft.nodes[table].name, &draft.nodes[counter]);
        let complaint = if count.format.fixed_point().is_none_or(|codec| codec.digits().scale != 0)
        {
            Some((
                "is not an integer",
                "give it a picture such as 9(4) or S9(4) COMP; or give the table a COUNT with `field`",
            ))
        } else if counter >= table {
            Some((
                "does not come before the table",
                "a record cannot be read unless each count comes before its table",
            ))
        } else if draft.table_of(counter).is_some_and(|outer| !draft.holds(outer, table)) {
            Some((
                "is in another table",
                "a count can only be in a table that the counted one is in too",
            ))
        } else {
            None
        };
        match complaint {
            Some((fault, hint)) => context.report(
                reference.name.span,
                format!("{name} depends on {}, which {fault}", count.name),
                hint,
            ),
            None => {
                draft.nodes[counter].flags |= Node::COUNTER;
                if let Some(occurs) = &mut draft.nodes[table].occurs {
                    occurs.counter = Some(counter as u32);
                }
            }
        }
    }
}

pub(super) fn link_renames(draft: &mut Draft, context: &mut Context<'_>) {
    let counted: Vec<usize> =
        (0..draft.tree_len()).filter(|&index| draft.nodes[index].counter().is_some()).collect();
    for index in draft.tree_len()..draft.nodes.len() {
        match renamed(draft, index, &counted, context) {
            Some((first, last)) => {
                let (from, to) = (draft.nodes[first], draft.nodes[last]);
                let is_alias = first == last && !from.has(Node::GROUP) && from.null_when.is_none();
                let text = Format::Text(TextFormat::plain(context.rules.encoding.charset()));
                let node = &mut draft.nodes[index];
                (node.parent, node.offset, node.len) =
                    (first as u32, from.offset, to.offset + to.len - from.offset);
                (node.format, node.picture) =
                    if is_alias { (from.format, from.picture) } else { (text, "") };
                node.flags |= if is_alias { from.flags & Node::COUNTER } else { 0 };
                draft.items[index].usage =
                    if is_alias { draft.items[first].usage } else { Some(Usage::Display) };
            }
            None => draft.items[index].entry.is_broken = true,
        }
    }
}

fn renamed(
    draft: &Draft,
    index: usize,
    counted: &[usize],
    context: &mut Context<'_>,
) -> Option<(usize, usize)> {
    let entry = &draft.items[index].entry;
    let ((first, last), span) = entry.find(|clause| {
        if let Clause::Renames(first, last) = clause { Some((first, last)) } else { None }
    })?;
    let advice = "a level 66 renames items of the record before it";
    let first = resolve(draft, first, advice, context)?;
    let last = last.as_ref().map_or(Some(first), |last| resolve(draft, last, advice, context))?;
    let (from, to) = (&draft.nodes[first], &draft.nodes[last]);
    let next_counted = counted.get(counted.partition_point(|&table| table < first));
    let fault = if first.max(last) >= draft.tree_len() {
        "names another level 66"
    } else if draft.table_of(first).or(draft.table_of(last)).is_some() {
        "names an item in a table"
    } else if last < first || to.offset < from.offset {
        "ends before it starts"
    } else if next_counted.is_some_and(|&table| table < to.end as usize) {
        "spans a DEPENDING ON table"
    } else {
        return Some((first, last));
    };
    context.report(
        span,
        format!("{} {fault}", entry.name.text),
        "RENAMES covers fixed bytes, from the first item's start to the last one's end",
    );
    None
}
