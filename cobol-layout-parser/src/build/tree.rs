//! Nesting entries by their level numbers.

use super::names::Names;
use super::{Context, Draft, Item};
use crate::grammar::{Clause, Entry, Name};
use crate::intern::Intern;
use cobol_layout_runtime::internal::Node;

pub(crate) fn drafts(
    entries: Vec<Entry>,
    default_name: &str,
    context: &mut Context<'_>,
) -> Vec<Draft> {
    let mut records: Vec<Vec<Item>> = Vec::new();
    for entry in entries {
        let last = records.last_mut().and_then(|items| items.last_mut());
        let item = |entry: Entry| Item { entry, conditions: Vec::new(), usage: None, alignment: 1 };
        match (entry.level, last) {
            (88, Some(parent)) => parent.conditions.push(entry),
            (66 | 88, None) if context.is_incomplete => {}
            (66 | 88, None) => context.report(
                entry.name.span,
                format!("the level {} {} has no item before it", entry.level, entry.name.text),
                "it must follow the item or record that it describes",
            ),
            (1 | 77, _) | (_, None) => records.push(vec![item(entry)]),
            (2..=49, Some(last)) if last.entry.level == 77 => records.push(vec![item(entry)]),
            (2..=49, Some(last)) if last.entry.level == 66 => context.report(
                entry.name.span,
                format!("{} comes after a level 66", entry.name.text),
                "RENAMES entries follow the last item of their record",
            ),
            _ => {
                if let Some(items) = records.last_mut() {
                    items.push(item(entry));
                }
            }
        }
    }
    records.into_iter().map(|items| nest(with_root(items, default_name), context)).collect()
}

/// Every record is a group that occurs once, so one is put above anything else.
fn with_root(mut items: Vec<Item>, default_name: &str) -> Vec<Item> {
    let first = &items[0].entry;
    let has_children = items.get(1).is_some_and(|second| second.entry.level != 66);
    if first.level == 1 && has_children && first.occurs().is_none() {
        return items;
    }
    let from_file: String = default_name
        .to_uppercase()
        .replace(|character: char| !character.is_alphanumeric() && character != '_', "-");
    let text = if matches!(first.level, 1 | 77) { first.name.text.clone() } else { from_file };
    let entry = Entry {
        level: 0,
        name: Name { text, span: first.name.span },
        clauses: Vec::new(),
        is_broken: false,
        file: first.file,
    };
    items.insert(0, Item { entry, conditions: Vec::new(), usage: None, alignment: 1 });
    items
}

fn nest(items: Vec<Item>, context: &mut Context<'_>) -> Draft {
    let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<usize>::new());
    for (index, Item { entry, .. }) in items.iter().enumerate() {
        let flags = if entry.name.text == "FILLER" && index > 0 { Node::FILLER } else { 0 };
        let mut node = Node {
            name: entry.name.text.clone().intern(),
            end: index as u32 + 1,
            flags,
            ..Node::EMPTY
        };
        if entry.level != 66 {
            while open.pop_if(|outer| items[*outer].entry.level >= entry.level).is_some() {}
            for &outer in open.iter() {
                nodes[outer].end = node.end;
            }
            if let Some(&parent) = open.last() {
                node.parent = parent as u32;
                nodes[parent].flags |= Node::GROUP;
            }
            open.push(index);
        }
        nodes.push(node);
        check_clauses(entry, context);
    }
    for condition in items.iter().flat_map(|item| &item.conditions) {
        check_clauses(condition, context);
    }
    Draft { names: Names::new(&nodes), items, nodes }
}

/// Levels 66 and 88 have one clause each, which no other level has as they do.
fn check_clauses(entry: &Entry, context: &mut Context<'_>) {
    let name = &entry.name.text;
    let is_renames = |clause: &Clause| matches!(clause, Clause::Renames(..));
    let (own, example): (fn(&Clause) -> bool, _) = match entry.level {
        _ if entry.is_broken => return,
        66 => (is_renames, "RENAMES FIRST-ITEM THRU LAST-ITEM"),
        88 => (|clause| matches!(clause, Clause::Value(_)), "VALUE 'Y'"),
        _ => {
            if let Some((_, span)) = entry.clauses.iter().find(|(clause, _)| is_renames(clause)) {
                context.report(
                    *span,
                    format!("{name} has RENAMES but is not at level 66"),
                    "did you mean REDEFINES?",
                );
            }
            return;
        }
    };
    let stray = entry.clauses.iter().find(|(clause, _)| !own(clause)).map(|(_, span)| *span);
    if stray.is_some() || entry.clauses.is_empty() || name == "FILLER" {
        let (level, keyword) = (entry.level, example.split(' ').next().unwrap_or_default());
        context.report(
            stray.unwrap_or(entry.name.span),
            format!("a level {level} has a name and a {keyword} clause, and nothing else"),
            format!("write it as in `{level} NAME {example}.`"),
        );
    }
}
