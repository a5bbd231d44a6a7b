//! The constants for a storage's items and level 88s. `docs/statements.md` states how they are named.

use crate::constants::Constant;
use crate::describe::{self, code};
use crate::generate::accessors::kind;
use crate::names::{Scope, snake};
use cobol_layout_parser::internal::RecordLayout;
use cobol_layout_runtime::internal::Node;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::collections::{HashMap, HashSet};

/// An item or a level 88.
struct Named {
    name: String,
    /// The named groups around it, innermost first. For a level 88, its item comes before those.
    qualifiers: Vec<String>,
    record: u32,
    index: u32,
    /// How many subscripts it takes.
    depth: usize,
    kind: TokenStream,
    doc: String,
}

fn named_in(runtime: &TokenStream, number: u32, record: &RecordLayout) -> Vec<Named> {
    let (schema, mut all) = (record.schema, Vec::new());
    // A record that only stands around a lone item has that item's name, and the item has the constant.
    let is_implied = record.details[0].level == 0 && schema.node(1).name == schema.root().name;
    let has_name = |index: u32| {
        let node = schema.node(index);
        !node.has(Node::FILLER) && node.name != "FILLER" && !(index == 0 && is_implied)
    };
    for (index, node) in (0..).zip(schema.nodes) {
        let is_renames = index >= schema.root().end;
        let lineage: Vec<u32> =
            if is_renames { vec![index, 0] } else { schema.lineage(index).collect() };
        let names: Vec<String> = lineage
            .iter()
            .filter(|&&item| has_name(item))
            .map(|&item| snake(schema.node(item).name))
            .collect();
        let depth = lineage.iter().filter(|&&item| schema.node(item).occurs.is_some()).count();
        if has_name(index) {
            let kind = if node.has(Node::GROUP) {
                quote!(#runtime::kind::Compound)
            } else {
                kind(runtime, node)
            };
            let (name, qualifiers, doc) =
                (names[0].clone(), names[1..].to_vec(), describe::item(node, 0));
            all.push(Named { name, qualifiers, record: number, index, depth, kind, doc });
        }
        for (position, condition) in
            node.conditions.iter().enumerate().filter(|(_, condition)| condition.tests.is_some())
        {
            let values = &record.details[index as usize].condition_values[position];
            let doc = format!(
                "{}: whether {} is {}.",
                code(condition.name),
                code(node.name),
                code(values)
            );
            let (name, kind) = (snake(condition.name), quote!(__s::Condition<#position>));
            all.push(Named {
                name,
                qualifiers: names.clone(),
                record: number,
                index,
                depth,
                kind,
                doc,
            });
        }
    }
    all
}

impl Named {
    /// Its name with each qualifier alone.
    fn qualified_once(&self) -> impl Iterator<Item = String> {
        self.qualifiers.iter().map(|qualifier| format!("{}_of_{qualifier}", self.name))
    }

    /// `uses` counts the plain names, and each name with one qualifier that is not also a plain name: PLACE-OF-BIRTH
    /// keeps its constant, though there is a PLACE in BIRTH.
    fn spellings(&self, uses: &HashMap<String, usize>, plain: &HashSet<&str>) -> Vec<String> {
        if uses[&self.name] == 1 {
            return vec![self.name.clone()];
        }
        let mut spellings: Vec<String> = self
            .qualified_once()
            .filter(|spelling| uses[spelling] == 1 && !plain.contains(spelling.as_str()))
            .collect();
        let whole = self
            .qualifiers
            .iter()
            .fold(self.name.clone(), |name, qualifier| name + "_of_" + qualifier);
        if !self.qualifiers.is_empty() && plain.contains(whole.as_str()) {
            // COBOL has the two words for a qualifier.
            spellings.push(
                [&self.name]
                    .into_iter()
                    .chain(&self.qualifiers)
                    .cloned()
                    .collect::<Vec<_>>()
                    .join("_in_"),
            );
        } else if !spellings.contains(&whole) {
            spellings.push(whole);
        }
        spellings
    }
}

pub fn constants(runtime: &TokenStream, records: &[RecordLayout]) -> TokenStream {
    let all: Vec<Named> =
        (0..).zip(records).flat_map(|(number, record)| named_in(runtime, number, record)).collect();
    let mut uses = HashMap::<String, usize>::new();
    let plain: HashSet<&str> = all.iter().map(|named| named.name.as_str()).collect();
    let qualified = all.iter().flat_map(Named::qualified_once);
    let qualified = qualified.filter(|spelling| !plain.contains(spelling.as_str()));
    for spelling in qualified.chain(all.iter().map(|named| named.name.clone())) {
        *uses.entry(spelling).or_default() += 1;
    }
    let mut scope = Scope::new(&[], all.iter().map(|named| named.name.as_str()));
    let (mut tokens, mut in_tables, mut types) =
        (TokenStream::new(), TokenStream::new(), HashMap::new());
    for named @ Named { record, index, depth, kind, doc, .. } in &all {
        let (record, index) = (record.tokens(), index.tokens());
        for spelling in named.spellings(&uses, &plain) {
            let [constant] = scope.claim(&spelling, |stem| [stem.to_uppercase()]);
            if *depth > 0 {
                in_tables.extend(quote!(pub enum #constant {}));
                tokens.extend(quote! {
                    #[doc = #doc]
                    pub const #constant: __s::TableName<__Storage, #kind, __tables::#constant, #depth> = __s::table_name(#record, #index);
                });
                continue;
            }
            // Most items share a few types, and a name is quicker to compile than a type.
            let next_name = format_ident!("__Name{}", types.len());
            let type_name = types.entry(kind.to_string()).or_insert_with(|| {
                tokens.extend(
                    quote!(type #next_name = #runtime::statements::DataName<__Storage, #kind>;),
                );
                next_name
            });
            tokens.extend(quote!(#[doc = #doc] pub const #constant: #type_name = __s::constant::<_, _, #record, #index>();));
        }
    }
    // The message for a forgotten subscript has the item's name from these types.
    quote!(#tokens #[allow(non_camel_case_types, clippy::upper_case_acronyms, unreachable_pub)] mod __tables { #in_tables })
}
