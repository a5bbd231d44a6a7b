//! An item's constant, getter and setters.

use crate::constants::Constant;
use crate::describe::{self, RustNumber};
use crate::names::Scope;
use cobol_layout_runtime::internal::{Format, Node};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// Whether a group's type is over an array, and not a slice.
pub(super) fn is_sized(group: &Node) -> bool {
    !group.has(Node::HOLDS_COUNTED | Node::CONTEXTUAL)
}

/// A named item of a group.
pub(super) struct Member {
    pub index: u32,
    node: &'static Node,
    constant: Ident,
    pub getter: Ident,
    pub access: Access,
}

pub(super) enum Access {
    Value { storage: Storage, setter: Ident, try_setter: Ident },
    View { view: View, mutable: Ident },
}

/// The types of an elementary item.
pub(super) struct Storage {
    kind: TokenStream,
    /// `None` for text, which borrows.
    output: Option<TokenStream>,
    input: TokenStream,
}

pub(super) enum View {
    Table { kind: TokenStream },
    Group(Ident),
    Array(Ident, usize),
    Slice(Ident),
    Rows(Ident),
}

impl Storage {
    fn new(runtime: &TokenStream, node: &Node) -> Self {
        let number = describe::rust_number(node).map(|number| match number {
            RustNumber::Integer(name) => {
                quote::ToTokens::into_token_stream(format_ident!("{name}"))
            }
            RustNumber::Decimal(scale) => {
                let scale = scale.tokens();
                quote!(#runtime::Decimal<#scale>)
            }
        });
        let (kind, is_checked) = match node.format {
            Format::Text(_) => {
                return Self {
                    kind: quote!(#runtime::kind::Characters),
                    output: None,
                    input: quote!(&str),
                };
            }
            Format::Zoned(_) => (quote!(Zoned<#number>), true),
            Format::Packed(_) => (quote!(Packed<#number>), true),
            Format::Edited(_) => (quote!(Edited<#number>), true),
            Format::Binary(_) => (quote!(Binary<#number>), false),
            Format::Float(_) => (quote!(Float), false),
            Format::ExternalFloat(_) => (quote!(ExternalFloat), true),
        };
        let (value, input) = number.map_or_else(
            || (quote!(f64), quote!(f64)),
            |number| (number, quote!(impl #runtime::IntoNumber)),
        );
        let output = if is_checked {
            quote!(::core::result::Result<#value, #runtime::Error>)
        } else {
            value
        };
        Self { kind: quote!(#runtime::kind::#kind), output: Some(output), input }
    }
}

impl View {
    /// Its type, and the method of `Field` that gives it.
    pub fn parts(
        &self,
        runtime: &TokenStream,
        lifetime: &TokenStream,
        is_mutable: bool,
    ) -> (TokenStream, Ident) {
        let (reference, suffix) =
            if is_mutable { (quote!(&#lifetime mut), "Mut") } else { (quote!(&#lifetime), "") };
        let (table, rows) = (format_ident!("Table{suffix}"), format_ident!("Rows{suffix}"));
        let (tokens, method) = match self {
            Self::Table { kind } => (quote!(#runtime::#table<#lifetime, #kind>), "table"),
            Self::Group(group) => (quote!(#reference #group), "group"),
            Self::Array(group, count) => (quote!(#reference [#group; #count]), "array"),
            Self::Slice(group) => (quote!(#reference [#group]), "slice"),
            Self::Rows(group) => (quote!(#runtime::#rows<#lifetime, #group>), "rows"),
        };
        (tokens, format_ident!("{method}{}", if is_mutable { "_mut" } else { "" }))
    }
}

impl Member {
    /// `group_type` is the type of the item, if it is a group.
    pub fn new(
        runtime: &TokenStream,
        index: u32,
        node: &'static Node,
        group_type: Option<Ident>,
        scope: &mut Scope,
    ) -> Self {
        let view = match (group_type, node.occurs) {
            (None, None) => {
                let family = |stem: &str| {
                    [
                        stem.to_owned(),
                        stem.to_uppercase(),
                        format!("set_{stem}"),
                        format!("try_set_{stem}"),
                    ]
                };
                let [getter, constant, setter, try_setter] = scope.claim(node.name, family);
                return Self {
                    index,
                    node,
                    constant,
                    getter,
                    access: Access::Value {
                        storage: Storage::new(runtime, node),
                        setter,
                        try_setter,
                    },
                };
            }
            (None, Some(_)) => View::Table { kind: Storage::new(runtime, node).kind },
            (Some(group), None) => View::Group(group),
            (Some(group), Some(_)) if !is_sized(node) => View::Rows(group),
            (Some(group), Some(occurs)) if occurs.counter.is_some() => View::Slice(group),
            (Some(group), Some(occurs)) => View::Array(group, occurs.max as usize),
        };
        let [getter, constant, mutable] = scope
            .claim(node.name, |stem| [stem.to_owned(), stem.to_uppercase(), format!("{stem}_mut")]);
        Self { index, node, constant, getter, access: Access::View { view, mutable } }
    }

    /// What its getter returns, and whether that borrows.
    pub fn output(&self, runtime: &TokenStream, lifetime: &TokenStream) -> (TokenStream, bool) {
        match &self.access {
            Access::Value { storage: Storage { output: Some(output), .. }, .. } => {
                (output.clone(), false)
            }
            Access::Value { .. } => (quote!(#runtime::Text<#lifetime>), true),
            Access::View { view, .. } => (view.parts(runtime, lifetime, false).0, true),
        }
    }

    pub fn tokens(&self, runtime: &TokenStream, owner: &Node) -> TokenStream {
        let (constant, getter, index, lifetime) =
            (&self.constant, &self.getter, self.index.tokens(), quote!('_));
        let (doc, (output, _)) =
            (describe::item(self.node, owner.offset), self.output(runtime, &lifetime));
        let (kind, read, writers) = match &self.access {
            Access::Value { storage, .. } if self.node.has(Node::COUNTER) => {
                (storage.kind.clone(), format_ident!("get"), quote!())
            }
            Access::Value { storage: Storage { kind, input, .. }, setter, try_setter } => {
                let set_doc = format!("MOVE, which cuts what does not fit, to {doc}");
                let try_doc =
                    format!("Stores exactly `value`, or fails and stores nothing, in {doc}");
                let writers = quote! {
                    #[doc = #set_doc]
                    #[inline]
                    pub fn #setter(&mut self, value: #input) { Self::#constant.set(self, value) }
                    #[doc = #try_doc]
                    #[inline]
                    pub fn #try_setter(&mut self, value: #input) -> ::core::result::Result<(), #runtime::Error> { Self::#constant.try_set(self, value) }
                };
                (kind.clone(), format_ident!("get"), writers)
            }
            Access::View { view, mutable } => {
                let (output, method) = view.parts(runtime, &lifetime, true);
                let writers = quote! {
                    #[doc = #doc]
                    #[inline]
                    pub fn #mutable(&mut self) -> #output { Self::#constant.#method(self) }
                };
                (quote!(#runtime::kind::Compound), view.parts(runtime, &lifetime, false).1, writers)
            }
        };
        quote! {
            #[doc = #doc]
            pub const #constant: #runtime::Field<Self, #kind> = #runtime::Field::new(#index);
            #[doc = #doc]
            #[inline]
            pub fn #getter(&self) -> #output { Self::#constant.#read(self) }
            #writers
        }
    }
}
