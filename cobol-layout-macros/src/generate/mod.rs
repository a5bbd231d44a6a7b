//! `copybook!`: a module for each record, with a type for it and for each of its groups.

mod accessors;
mod any_record;
mod calls;
mod choices;
mod conditions;
mod record;
mod storage;

use crate::arguments::{Argument, CopybookArguments, track};
use crate::names::{self, Scope, camel};
use cobol_layout_parser::Diagnostics;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use record::RecordModule;
use std::collections::BTreeSet;
use syn::parse::{ParseStream, Parser};

/// The names that a record takes where the macro is called.
struct RecordNames {
    record: Ident,
    module: Ident,
    twin: Ident,
}

impl RecordNames {
    fn claim(scope: &mut Scope, name: &str) -> Self {
        let [record, module, twin] =
            scope.claim(name, |stem| [camel(stem), stem.to_owned(), camel(stem) + "Buf"]);
        Self { record, module, twin }
    }

    /// The scope of the types in its module.
    fn type_scope<'a>(&self, groups: impl IntoIterator<Item = &'a str>) -> Scope {
        let mut scope = Scope::new(&[], groups);
        scope.claim("", |_| [self.record.to_string(), self.twin.to_string()]);
        scope
    }
}

pub fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let parse = |input: ParseStream<'_>| {
        Ok((TokenStream::from(input.parse::<TokenTree>()?), Argument::parse_list(input)?))
    };
    let (runtime, arguments) = parse.parse2(input)?;
    let source = CopybookArguments::new(&arguments, &["derive", "storage"], Span::call_site())?;
    if let Some(name) = arguments.iter().find(|argument| argument.name == "storage") {
        return storage::expand(&runtime, source, name, &arguments);
    }
    let traits = derived_traits(&arguments)?;
    let layout = match source.load() {
        Ok(layout) => layout,
        Err(diagnostics) => return Ok(placeholders(&source, &diagnostics)),
    };
    let mut scope = Scope::new(names::MODULES, layout.record_names());
    let names: Vec<RecordNames> =
        layout.record_names().map(|name| RecordNames::claim(&mut scope, name)).collect();
    let mut output = track(layout.files());
    output.extend(source.warnings());
    output.extend(
        layout
            .records()
            .iter()
            .zip(&names)
            .map(|(record, names)| RecordModule::new(&runtime, record, names).tokens(&traits)),
    );
    if layout.catalog().names_any() {
        let [name] = scope.claim("ANY-RECORD", |stem| [camel(stem)]);
        output.extend(any_record::tokens(&runtime, &name, &layout, &names));
    }
    Ok(output)
}

/// What `derive(..)` asks for.
fn derived_traits(arguments: &[Argument]) -> syn::Result<BTreeSet<Ident>> {
    let named =
        arguments.iter().filter(|argument| argument.name == "derive").flat_map(Argument::texts);
    let known = |(name, span): (String, Span)| match name.as_str() {
        "Ord" | "PartialOrd" => Ok(Ident::new("Ord", span)),
        "Display" | "Deserialize" => Ok(Ident::new(&name, span)),
        _ => Err(syn::Error::new(
            span,
            format!(
                "cannot derive `{name}`\nhelp: `Ord`, `Display` and `Deserialize` can be added; `Debug`, `Eq` and \
                 `Hash` are there already"
            ),
        )),
    };
    named.map(|name| known(name?)).collect()
}

/// Each type becomes an array whose length is the first error. The compiler says nothing of any use of such
/// a type, so a bad copybook gives its own errors and no others.
fn placeholders(source: &CopybookArguments, diagnostics: &Diagnostics) -> TokenStream {
    let (outline, mut errors) = (diagnostics.outline(), source.errors(diagnostics).into_iter());
    let mut scope =
        Scope::new(names::MODULES, outline.records.iter().map(|(name, _)| name.as_str()));
    let (mut output, mut broken) = (track(&outline.files), None);
    for (name, groups) in &outline.records {
        let names @ RecordNames { record, module, twin } = &RecordNames::claim(&mut scope, name);
        let mut types = names.type_scope(groups.iter().map(String::as_str));
        let groups = groups.iter().flat_map(|group| types.claim(group, |stem| [camel(stem)]));
        // Inside a function, one module cannot name another, so later ones lose their groups.
        output.extend(match &broken {
            None => {
                let error = errors.next();
                quote! {
                    #[doc = ""]
                    pub mod #module {
                        #[doc = ""] pub type #record = [u8; #error]; #(#[doc = ""] pub type #groups = #record;)*
                    }
                    #[doc = ""] pub type #record = #module::#record;
                }
            }
            Some(first) => quote!(#[doc = ""] pub type #record = #first;),
        });
        output.extend(quote!(#[doc = ""] pub type #twin = #record;));
        broken.get_or_insert(record.clone());
    }
    output.extend(errors);
    output
}
