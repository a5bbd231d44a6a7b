//! An enum's variants, as its attributes describe them.

use super::arguments;
use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::{DataEnum, Error, Fields, Result, Type};

pub(super) struct Variant<'a> {
    pub name: &'a Ident,
    /// The COBOL name.
    pub reference: (String, Span),
    pub content: Option<&'a Type>,
}

pub(super) struct Variants<'a> {
    pub named: Vec<Variant<'a>>,
    /// The catch-all.
    pub other: Option<Variant<'a>>,
}

impl<'a> Variants<'a> {
    pub fn new(name: &Ident, data: &'a DataEnum) -> Result<Self> {
        let mut all = Self { named: Vec::new(), other: None };
        for syn::Variant { ident: name, fields, attrs, .. } in &data.variants {
            let content = match fields {
                Fields::Unit => None,
                Fields::Unnamed(fields) if fields.unnamed.len() == 1 => Some(&fields.unnamed[0].ty),
                _ => {
                    return Err(Error::new(
                        name.span(),
                        "a variant stands for a level 88 and has no fields, or holds one item",
                    ));
                }
            };
            let (mut variant, mut is_other) = (
                Variant { name, reference: (name.unraw().to_string(), name.span()), content },
                false,
            );
            for argument in arguments(attrs)? {
                match argument.name.to_string().as_str() {
                    "name" => variant.reference = argument.text()?,
                    "other" => is_other = true,
                    _ => return Err(argument.unknown(&["name", "other"])),
                }
            }
            if !is_other
                && all
                    .named
                    .first()
                    .is_some_and(|first| first.content.is_some() != content.is_some())
            {
                return Err(Error::new(
                    name.span(),
                    "either each variant is a level 88 with no fields, or each holds an item\nhelp: mark a \
                     catch-all with #[copybook(other)]",
                ));
            }
            if !is_other {
                all.named.push(variant);
            } else if all.other.replace(variant).is_some() {
                return Err(Error::new(name.span(), "only one variant can be `other`"));
            }
        }
        if all.named.is_empty() {
            return Err(Error::new(name.span(), "the enum needs a variant for a level 88"));
        }
        Ok(all)
    }

    pub fn hold_items(&self) -> bool {
        self.named[0].content.is_some()
    }
}
