//! The items that `select` names.

use crate::{Converter, Error};
use cobol_layout_parser::internal::{Names, nearest};
use cobol_layout_runtime::internal::Schema;

/// For each record type, whether each node is selected, is in a selected group, or holds a selected item.
pub(crate) fn items(converter: &Converter) -> Result<Vec<Vec<bool>>, Error> {
    let catalog = converter.layout.catalog();
    let everything = |(kind, schema): (usize, &&Schema)| {
        vec![catalog.can_choose(kind) && converter.choice.selection.is_empty(); schema.nodes.len()]
    };
    let mut wanted: Vec<Vec<bool>> = catalog.records.iter().enumerate().map(everything).collect();
    if converter.choice.selection.is_empty() {
        return Ok(wanted);
    }
    let indexes: Vec<Names> =
        catalog.records.iter().map(|schema| Names::new(schema.nodes)).collect();
    for reference in &converter.choice.selection {
        let mut is_found = false;
        for (kind, schema) in
            catalog.records.iter().enumerate().filter(|(kind, _)| catalog.can_choose(*kind))
        {
            let by_key = (0..schema.nodes.len())
                .filter(|&index| schema.nodes[index].key.eq_ignore_ascii_case(reference));
            for index in indexes[kind]
                .find(&Names::split(reference))
                .into_iter()
                .chain(by_key)
                .filter(|&index| index < schema.root().end as usize)
            {
                check_is_shown(schema, index as u32, converter)?;
                wanted[kind][index..schema.nodes[index].end as usize].fill(true);
                for outer in schema.lineage(index as u32) {
                    wanted[kind][outer as usize] = true;
                }
                is_found = true;
            }
        }
        if !is_found {
            let keys = catalog
                .records
                .iter()
                .flat_map(|schema| schema.nodes)
                .map(|node| node.key)
                .filter(|key| !key.is_empty());
            let hint = nearest(reference, keys)
                .map(|name| format!("; did you mean {name}?"))
                .unwrap_or_default();
            return Err(Error::unknown_item(reference, "select", &hint));
        }
    }
    Ok(wanted)
}

/// An item that no record could show would otherwise vanish without a word.
fn check_is_shown(schema: &Schema, index: u32, converter: &Converter) -> Result<(), Error> {
    let is_unique =
        schema.nodes.iter().filter(|node| node.name == schema.node(index).name).count() == 1;
    match schema
        .lineage(index)
        .find(|&outer| is_unique && !converter.choice.all_redefines && !schema.can_be_chosen(outer))
    {
        Some(hidden) => Err(Error::Setting(format!(
            "{} is in {}, a REDEFINES alternative that is left out; choose it with {}, or use {}",
            schema.node(index).name,
            schema.node(hidden).name,
            converter.spelling().name("when"),
            converter.spelling().with_value("redefines", "all")
        ))),
        None => Ok(()),
    }
}
