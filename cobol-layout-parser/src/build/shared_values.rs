//! An 01 that redefines another starts with that one's VALUEs, as in the usual table of month names.

use super::{Context, Draft, drafts, offsets, references, storage, values};
use crate::grammar::Clause;
use crate::intern::Intern;
use cobol_layout_runtime::internal::{Literal, Schema};
use std::collections::HashMap;

/// By the name of each 01 that another redefines, the bytes that its VALUE clauses give.
pub(super) struct SharedValues(HashMap<String, Vec<Option<u8>>>);

fn redefined(draft: &Draft) -> Option<&str> {
    let entry = &draft.items.iter().find(|item| item.entry.level != 0)?.entry;
    let target = entry
        .find(|clause| if let Clause::Redefines(name) = clause { Some(&*name.text) } else { None });
    if matches!(entry.level, 1 | 77) { target.map(|(name, _)| name) } else { None }
}

impl SharedValues {
    /// Of all the records, before `record` has chosen one.
    pub fn new(all: &[Draft], context: &Context<'_>) -> Self {
        let by_name: HashMap<&str, &Draft> =
            all.iter().map(|draft| (draft.nodes[0].name, draft)).collect();
        let mut values = HashMap::new();
        for name in all.iter().filter_map(redefined) {
            if let Some(draft) = by_name.get(name) {
                values
                    .entry(name.to_owned())
                    .or_insert_with(|| valued_bytes(draft, context).unwrap_or_default());
            }
        }
        Self(values)
    }

    /// Lays them over what the record would start with by itself. One with VALUEs or counts of its own keeps those.
    pub fn assign(&self, draft: &mut Draft, context: &Context<'_>) {
        let Some(shared) = redefined(draft).and_then(|name| self.0.get(name)) else { return };
        let has_its_own =
            draft.nodes.iter().any(|node| node.value.is_some() || node.counter().is_some());
        if has_its_own || shared.iter().all(Option::is_none) {
            return;
        }
        let mut bytes = context.schema(draft.nodes.clone()).new_expanded();
        for (own, shared) in bytes.iter_mut().zip(shared) {
            *own = shared.unwrap_or(*own);
        }
        draft.nodes[0].value = Some(Literal { bytes: bytes.intern(), pad: &[] });
    }
}

/// `None` if it has no VALUE, or has errors, which are reported if it is in use itself.
fn valued_bytes(record: &Draft, context: &Context<'_>) -> Option<Vec<Option<u8>>> {
    let entries =
        record.items.iter().map(|item| &item.entry).filter(|entry| !matches!(entry.level, 0 | 66));
    entries.clone().find(|entry| entry.value().is_some())?;
    let context = &mut Context::new(context.options, Vec::new(), Vec::new());
    let draft = &mut drafts(entries.cloned().collect(), "", context).into_iter().next()?;
    storage::assign(draft, context);
    references::link_redefines(draft, context);
    offsets::assign(draft, context);
    values::assign(draft, context);
    if !context.problems.is_empty() {
        return None;
    }
    let schema = context.schema(draft.nodes.clone());
    let mut is_valued = vec![false; schema.max_len()];
    mark_valued(&schema, 0, &mut is_valued);
    Some(
        schema
            .new_expanded()
            .into_iter()
            .zip(is_valued)
            .map(|(byte, is_valued)| is_valued.then_some(byte))
            .collect(),
    )
}

/// `marks` are for one occurrence of the item.
fn mark_valued(schema: &Schema, item: u32, marks: &mut [bool]) {
    let node = schema.node(item);
    if node.value.is_some() {
        return marks.fill(true);
    }
    for child in schema.children(item).filter(|&child| !schema.is_redefinition(child)) {
        let inner = schema.node(child);
        let all = &mut marks[(inner.offset - node.offset) as usize..][..inner.total_len() as usize];
        for occurrence in all.chunks_exact_mut(inner.len as usize) {
            mark_valued(schema, child, occurrence);
        }
    }
}
