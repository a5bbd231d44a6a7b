//! The types that records have, and the parts that those play in a hierarchy.

use super::{ItemId, filter, find};
use crate::items::overlap;
use crate::{Converter, Error, Layout};
use cobol_layout_parser::internal::{Filter, Intern};
use cobol_layout_runtime::internal::{Catalog, Fitted, Operand};

/// What one or more `when` rules name.
pub(crate) struct RecordType {
    pub name: &'static str,
    pub item: ItemId,
}

/// A record type that `nest` names. Others are referred to by their index.
pub(crate) struct Role {
    pub item: ItemId,
    /// Of its list in its parent.
    pub key: &'static str,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
}

/// With the index of each rule's type.
pub(super) fn types(layout: &Layout) -> (Vec<RecordType>, Vec<usize>) {
    let (mut types, mut of_rule) = (Vec::<RecordType>::new(), Vec::new());
    for rule in layout.rules() {
        let item = (rule.kind, rule.index);
        of_rule.push(types.iter().position(|known| known.item == item).unwrap_or(types.len()));
        if of_rule.last() == Some(&types.len()) {
            types.push(RecordType { name: rule.item, item });
        }
    }
    (types, of_rule)
}

pub(super) fn resolve(converter: &Converter) -> Result<Vec<Role>, Error> {
    let mut roles: Vec<Role> = Vec::new();
    for pair in &converter.form.nests {
        let words: Vec<&str> = pair.split_whitespace().collect();
        let Some(of) = words
            .iter()
            .position(|word| ["OF", "IN"].contains(&&*word.to_uppercase()))
            .filter(|&of| of > 0 && of + 1 < words.len())
        else {
            return Err(Error::Setting(format!("cannot nest `{pair}`; write \"CHILD OF PARENT\"")));
        };
        let child = role(converter, &words[..of].join(" "), &mut roles)?;
        let parent = role(converter, &words[of + 1..].join(" "), &mut roles)?;
        if roles[child].parent == Some(parent) {
            continue;
        }
        let is_cycle = std::iter::successors(Some(parent), |&outer| roles[outer].parent)
            .any(|outer| outer == child);
        if is_cycle || roles[child].parent.is_some() {
            let why =
                if is_cycle { "would be its own ancestor" } else { "has another parent already" };
            return Err(Error::Setting(format!(
                "cannot nest `{pair}`: {} {why}",
                roles[child].key
            )));
        }
        roles[child].parent = Some(parent);
        roles[parent].children.push(child);
    }
    Ok(roles)
}

fn role(converter: &Converter, reference: &str, roles: &mut Vec<Role>) -> Result<usize, Error> {
    let catalog = converter.layout.catalog();
    let mut found = find(catalog, reference, "nest")?;
    found.retain(|&(kind, index)| index == 0 || catalog.records[kind].is_ruled(index));
    let [item @ (kind, index)] = *found else {
        let why = if found.is_empty() {
            "is no 01 or alternative that `when` chooses"
        } else {
            "names more than one record type; write GROUP.NAME"
        };
        return Err(Error::Setting(format!("cannot nest {reference}: it {why}")));
    };
    Ok(roles.iter().position(|known| known.item == item).unwrap_or_else(|| {
        roles.push(Role {
            item,
            key: converter.form.naming.spell(catalog.records[kind].node(index).name).intern(),
            parent: None,
            children: Vec::new(),
        });
        roles.len() - 1
    }))
}

/// The positions of the conditions that read nothing but the fields of this role's ancestors.
pub(super) fn inherited_filters(
    catalog: &Catalog,
    roles: &[Role],
    role: usize,
    filters: &[Vec<Filter>],
) -> Vec<usize> {
    let ancestors = || std::iter::successors(roles[role].parent, |&outer| roles[outer].parent);
    let is_of_ancestor = |operand: &Operand| {
        let item = (operand.record as usize, operand.item);
        !overlap(catalog, roles[role].item, item)
            && ancestors().any(|ancestor| overlap(catalog, roles[ancestor].item, item))
    };
    let is_inherited = |by_kind: &[Filter]| {
        let own = &by_kind[roles[role].item.0];
        filter::asks(own) == 0
            && filter::operands(own).next().is_some()
            && filter::operands(own).all(is_of_ancestor)
    };
    (0..filters.len()).filter(|&position| is_inherited(&filters[position])).collect()
}

impl Role {
    /// Of those that a record has, the innermost.
    pub fn of(roles: &[Self], catalog: &Catalog, record: &Fitted<'_>) -> Option<usize> {
        let has = |&role: &usize| {
            let (kind, index) = roles[role].item;
            kind == record.kind && (index == 0 || catalog.root(record).has(record.bytes, index))
        };
        (0..roles.len()).filter(has).max_by_key(|&role| roles[role].item.1)
    }
}
