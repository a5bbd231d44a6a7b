//! A condition on whole records, as `--where` gives it.

use super::Context;
use super::lookup::{ItemId, Lookup};
use super::names::Names;
use super::predicate::Compiler;
use crate::diagnostic::Problem;
use crate::filter::Filter;
use crate::grammar::condition::Expression;
use cobol_layout_runtime::internal::Catalog;

pub(crate) fn compile(
    text: &str,
    catalog: &Catalog,
    context: &mut Context<'_>,
) -> Result<Vec<Filter>, Problem> {
    let condition = context.parse_condition("where", text, |parser| parser.whole())?;
    with_lookup(catalog, |lookup| for_each_type(&condition, catalog, lookup, context))
}

pub(super) fn with_lookup<T>(catalog: &Catalog, work: impl FnOnce(&Lookup<'_>) -> T) -> T {
    let names: Vec<Names> = catalog.records.iter().map(|schema| Names::new(schema.nodes)).collect();
    work(&Lookup {
        records: catalog.records.iter().map(|schema| schema.nodes).zip(&names).collect(),
    })
}

/// One filter for each record type, since each may have its own item of a name.
pub(super) fn for_each_type(
    condition: &Expression,
    catalog: &Catalog,
    lookup: &Lookup<'_>,
    context: &Context<'_>,
) -> Result<Vec<Filter>, Problem> {
    let for_kind = |kind: usize| {
        let choose = |name: &str, mut candidates: Vec<ItemId>| {
            let home = candidates.iter().find(|found| found.0 == kind).unwrap_or(&candidates[0]).0;
            candidates.retain(|found| found.0 == home);
            let [found] = *candidates else { return Err(lookup.ambiguous(name, candidates[0])) };
            if lookup.lineage(found).any(|outer| lookup.node(outer).occurs.is_some()) {
                return Err(Problem::new(
                    None,
                    format!("{name} is in a table"),
                    "a condition on a record can name only what it has one of",
                ));
            }
            if !candidates.iter().any(|found| catalog.can_choose(found.0))
                && catalog.cases.is_empty()
            {
                let hint = "choose its 01 with `record`, or tell the 01s apart with `when`";
                return Err(Problem::new(
                    None,
                    format!("{name} is in an 01 that no record is read as"),
                    hint,
                ));
            }
            Ok(found)
        };
        Compiler { lookup, context, choose: &choose, tests_types: true }.compile(condition)
    };
    (0..catalog.records.len())
        .map(|kind| if catalog.can_choose(kind) { for_kind(kind) } else { Ok(Filter::NEVER) })
        .collect()
}
