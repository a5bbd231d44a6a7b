//! The items that have another name in a new copybook.

use crate::records::shape::find_anywhere;
use crate::{Converter, Error};
use cobol_layout_runtime::internal::{Catalog, Node};

/// Old items, each with the [`spelling`] of its new name.
#[derive(Clone, Default)]
pub(crate) struct Renames(Vec<(&'static Node, String)>);

impl Renames {
    pub fn new(converter: &Converter, new: &Catalog) -> Result<Self, Error> {
        let (old, mut renames) = (converter.layout.catalog(), Vec::new());
        for pair in &converter.matching.renames {
            let Some((from, to)) = pair.split_once('=') else {
                return Err(Error::Setting(format!("cannot rename `{pair}`; write OLD=NEW")));
            };
            let (kind, item) = find_anywhere(new, to.trim(), "rename to in the new copybook")?[0];
            let name = spelling(new.records[kind].node(item));
            for (kind, item) in find_anywhere(old, from.trim(), "rename")? {
                renames.push((old.records[kind].node(item), name.clone()));
            }
        }
        Ok(Self(renames))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What an old item pairs by.
    pub fn spelling(&self, old: &Node) -> String {
        if let Some((_, name)) = self.0.iter().find(|(node, _)| std::ptr::eq(*node, old)) {
            return name.clone();
        }
        // Its name has been given to a neighbour. No new item's has a space.
        let own = spelling(old);
        let is_taken = self.0.iter().any(|(node, name)| *name == own && node.parent == old.parent);
        if is_taken { own + " " } else { own }
    }
}

pub(crate) fn spelling(node: &Node) -> String {
    node.name.to_uppercase().replace('_', "-")
}
