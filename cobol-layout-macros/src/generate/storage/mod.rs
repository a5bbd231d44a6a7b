//! `copybook!(.., storage = "Work")`: one type for all of a program's 01s and 77s, and a constant for each item.

mod area;
mod items;

use super::RecordNames;
use super::record::LONGEST_ON_STACK;
use crate::arguments::{Argument, CopybookArguments, track};
use crate::constants::{self, Constant};
use crate::describe::code;
use crate::names::{self, Scope};
use area::{Area, Stored};
use cobol_layout_parser::internal::RecordLayout;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Error;

pub fn expand(
    runtime: &TokenStream,
    mut source: CopybookArguments,
    storage: &Argument,
    arguments: &[Argument],
) -> syn::Result<TokenStream> {
    if let Some(other) =
        arguments.iter().find(|other| other.name == "derive" || other.name == "record")
    {
        let message = format!(
            "`{}` is for ordinary records, and cannot go with `storage`\nhelp: give it in a second `copybook!`",
            other.name
        );
        return Err(Error::new(other.name.span(), message));
    }
    let (text, span) = storage.text()?;
    let is_camel = text.starts_with(char::is_uppercase) && text.chars().all(char::is_alphanumeric);
    let (Ok(name), true) = (syn::parse_str::<Ident>(&text), is_camel) else {
        return Err(Error::new(
            span,
            "`storage` names a type\nhelp: write it as in `storage = \"Work\"`",
        ));
    };
    source.use_whole_storage();
    let layout = match source.load() {
        Ok(layout) => layout,
        Err(diagnostics) => {
            return Ok(source
                .errors(&diagnostics)
                .into_iter()
                .chain([track(&diagnostics.outline().files)])
                .collect());
        }
    };
    let area = Area::new(layout.records()).map_err(|message| Error::new(source.span, message))?;
    let spaced: String = text
        .chars()
        .flat_map(|letter| letter.is_uppercase().then_some('-').into_iter().chain([letter]))
        .collect();
    let [module] = Scope::new(names::MODULES, []).claim(&spaced, |stem| [stem.to_owned()]);

    let mut scope = Scope::new(&[], layout.record_names());
    scope.claim("", |_| [name.to_string(), "items".to_owned()]);
    let records: TokenStream = layout
        .records()
        .iter()
        .enumerate()
        .map(|(number, record)| declare_record(runtime, number, record, &mut scope))
        .collect();
    let (storage, items) =
        (declare_storage(runtime, &name, &area), items::constants(runtime, layout.records()));
    let (tracked, warnings) = (track(layout.files()), source.warnings());
    let doc = format!(
        "The constants for the items of [`{name}`], and a type for each 01 that a file can hold."
    );
    Ok(quote! {
        #tracked
        #warnings
        #runtime::__with_statements! {
            #[doc = #doc]
            pub mod #module {
                #records
                #storage
                /// A constant for each item and each level 88.
                pub mod items {
                    use #runtime::statements::__statements as __s;
                    use super::#name as __Storage;
                    #items
                }
            }
            pub use #module::#name;
        }
    })
}

fn schema_name(number: usize) -> Ident {
    format_ident!("__SCHEMA_{number}")
}

/// Its schema; and, unless it is a lone number, a type for its reader and its writer.
fn declare_record(
    runtime: &TokenStream,
    number: usize,
    record: &RecordLayout,
    scope: &mut Scope,
) -> TokenStream {
    let (constant, root) = (schema_name(number), record.schema.root());
    let mut tokens = constants::named_schema(runtime, &constant, record.schema);
    let is_lone = record.details[0].level == 0 && record.schema.nodes.len() == 2;
    let is_77 = record.details.get(1).is_some_and(|detail| detail.level == 77);
    if record.ties.file.is_none()
        && (is_77 || (is_lone && record.schema.node(1).format.is_number()))
    {
        return tokens;
    }
    let RecordNames { record: name, twin, .. } = RecordNames::claim(scope, root.name);
    let (doc, len) = (format!("{}, as a record of a file.", code(root.name)), root.len.tokens());
    tokens.extend(if record.schema.is_variable() {
        quote! {
            #runtime::__group!(#[doc = #doc] #name [] = #constant[0]);
            #runtime::__record!(#name, #[doc = #doc] #twin);
        }
    } else {
        let huge = (record.schema.max_len() > LONGEST_ON_STACK).then(|| quote!(@huge));
        quote!(#runtime::__group!(#[doc = #doc] #name [#len] = #constant[0]); #runtime::__record!(#huge #name);)
        });
    tokens.extend(quote!(#runtime::__serialize!(#name, this => this);));
    tokens
}

fn declare_storage(runtime: &TokenStream, name: &Ident, area: &Area) -> TokenStream {
    let records = area.records.iter().enumerate().map(|(number, stored)| {
        let Stored { start, is_redefinition, outside_count } = stored;
        let schema = schema_name(number);
        let outside_count = match outside_count {
            Some((record, index)) => quote!(::core::option::Option::Some((#record, #index))),
            None => quote!(::core::option::Option::None),
        };
        quote! {
            #runtime::statements::__statements::StoredRecord {
                schema: #schema, start: #start, is_redefinition: #is_redefinition, outside_count: #outside_count
            }
        }
    });
    let doc = format!("A program's storage: {} records in {} bytes.", area.records.len(), area.len);
    let (huge, len) =
        ((area.len as usize > LONGEST_ON_STACK).then(|| quote!(@huge)), area.len.tokens());
    quote!(#runtime::__generated::__storage!(#runtime #huge #[doc = #doc] #name [#len] = &[#(#records),*]);)
}
