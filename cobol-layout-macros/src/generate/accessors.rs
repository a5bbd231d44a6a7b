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
    Value { storage: Storage, setter: Ident, try_setter: Ident, null_setter: Option<Ident> },
    View { view: View, mutable: Ident },
}

/// The types of an elementary item.
pub(super) struct Storage {
    kind: TokenStream,
    value: ValueType,
    /// Whether the getter gives a `Result`.
    is_checked: bool,
    input: TokenStream,
    /// Whether a value can be stored as MOVE does, with no error.
    can_move: bool,
}

enum ValueType {
    Owned(TokenStream),
    Text,
    Bytes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Borrow {
    Shared,
    Mutable,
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
        let of_number = || match &number {
            Some(number) => (ValueType::Owned(number.clone()), quote!(impl #runtime::IntoNumber)),
            None => (ValueType::Owned(quote!(f64)), quote!(f64)),
        };
        let (kind, is_checked, (value, input)) = match node.format {
            Format::Text(_) => {
                (quote!(Characters), false, (ValueType::Text, quote!(impl #runtime::IntoText)))
            }
            Format::Varchar(_) => {
                (quote!(Varchar), true, (ValueType::Text, quote!(impl #runtime::IntoText)))
            }
            Format::Bytes => {
                (quote!(Bytes), false, (ValueType::Bytes, quote!(&[::core::primitive::u8])))
            }
            Format::Date(date) => {
                let value = if date.has_time() {
                    quote!(#runtime::Timestamp)
                } else {
                    quote!(#runtime::Date)
                };
                let input = quote!(impl ::core::convert::Into<::core::option::Option<#value>>);
                (quote!(Calendar<#value>), true, (ValueType::Owned(value), input))
            }
            Format::Zoned(_) => (quote!(Zoned<#number>), true, of_number()),
            Format::Packed(_) => (quote!(Packed<#number>), true, of_number()),
            Format::Unpacked(_) => (quote!(Unpacked<#number>), true, of_number()),
            Format::Edited(_) => (quote!(Edited<#number>), true, of_number()),
            Format::Binary(_) => (quote!(Binary<#number>), false, of_number()),
            Format::Float(_) => (quote!(Float), false, of_number()),
            Format::ExternalFloat(_) => (quote!(ExternalFloat), true, of_number()),
        };
        let kind = quote!(#runtime::kind::#kind);
        let kind =
            if node.null_when.is_some() { quote!(#runtime::kind::Nullable<#kind>) } else { kind };
        let may_lose_date =
            matches!(node.format, Format::Date(date) if !date.has_every_year() || date.has_time());
        Self {
            kind,
            value,
            is_checked,
            input,
            can_move: !may_lose_date && node.null_when.is_none(),
        }
    }
}

/// The kind of an elementary item.
pub(super) fn kind(runtime: &TokenStream, node: &Node) -> TokenStream {
    Storage::new(runtime, node).kind
}

impl View {
    /// Its type, and the method of `Field` that gives it.
    pub fn parts(
        &self,
        runtime: &TokenStream,
        lifetime: &TokenStream,
        borrow: Borrow,
    ) -> (TokenStream, Ident) {
        let is_mutable = borrow == Borrow::Mutable;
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
                let null_setter = node.null_when.map(|_| {
                    let [name] = scope.claim(node.name, |stem| [format!("try_set_{stem}_null")]);
                    name
                });
                return Self {
                    index,
                    node,
                    constant,
                    getter,
                    access: Access::Value {
                        storage: Storage::new(runtime, node),
                        setter,
                        try_setter,
                        null_setter,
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
            Access::Value { storage: Storage { value, is_checked, .. }, .. } => {
                let mut output = match value {
                    ValueType::Owned(owned) => owned.clone(),
                    ValueType::Text => quote!(#runtime::Text<#lifetime>),
                    ValueType::Bytes => quote!(&#lifetime [::core::primitive::u8]),
                };
                if self.node.null_when.is_some() {
                    output = quote!(::core::option::Option<#output>);
                }
                if *is_checked {
                    output = quote!(::core::result::Result<#output, #runtime::Error>);
                }
                (output, !matches!(value, ValueType::Owned(_)))
            }
            Access::View { view, .. } => (view.parts(runtime, lifetime, Borrow::Shared).0, true),
        }
    }

    /// What the layout hangs on has none. The twin changes that.
    fn setters(&self, runtime: &TokenStream, doc: &str) -> TokenStream {
        let (constant, mut setters) = (&self.constant, TokenStream::new());
        let Access::Value {
            storage: Storage { input, can_move, .. },
            setter,
            try_setter,
            null_setter,
        } = &self.access
        else {
            return setters;
        };
        if self.node.has(Node::COUNTER | Node::HOLDS_COUNTED) && !self.node.is_counted_bytes() {
            return setters;
        }
        let index = self.index.tokens();
        if *can_move {
            let doc = format!("MOVE, which cuts what does not fit, to {doc}");
            setters.extend(quote! {
                #[doc = #doc]
                #[inline]
                pub fn #setter(&mut self, value: #input) { Self::#constant.set_at::<#index, _>(self, value) }
            });
        }
        let (result, try_doc) = (
            quote!(::core::result::Result<(), #runtime::Error>),
            format!("Stores exactly `value`, or fails and stores nothing, in {doc}"),
        );
        let store = if null_setter.is_some() {
            quote!(try_set_present)
        } else {
            quote!(try_set_at::<#index, _>)
        };
        setters.extend(quote! {
            #[doc = #try_doc]
            #[inline]
            pub fn #try_setter(&mut self, value: #input) -> #result { Self::#constant.#store(self, value) }
        });
        if let Some(null_setter) = null_setter {
            let doc = format!(
                "Sets the null indicator, or fails if its condition does not say how, of {doc}"
            );
            setters.extend(
                quote!(#[doc = #doc] pub fn #null_setter(&mut self) -> #result { Self::#constant.set_null(self) }),
            );
        }
        setters
    }

    pub fn tokens(&self, runtime: &TokenStream, owner: &Node) -> TokenStream {
        let (constant, getter, index, lifetime) =
            (&self.constant, &self.getter, self.index.tokens(), quote!('_));
        let (doc, (output, _)) =
            (describe::item(self.node, owner.offset), self.output(runtime, &lifetime));
        let (kind, read, writers) = match &self.access {
            Access::Value { storage, .. } => {
                let read = match (self.node.null_when, storage.is_checked) {
                    (None, _) => quote!(get_at::<#index>(self)),
                    (Some(_), false) => quote!(get_present(self)),
                    (Some(_), true) => quote!(get_present(self).transpose()),
                };
                (storage.kind.clone(), read, self.setters(runtime, &doc))
            }
            Access::View { view, mutable } => {
                let (output, method) = view.parts(runtime, &lifetime, Borrow::Mutable);
                let writers = quote! {
                    #[doc = #doc]
                    #[inline]
                    pub fn #mutable(&mut self) -> #output { Self::#constant.#method(self) }
                };
                let read = view.parts(runtime, &lifetime, Borrow::Shared).1;
                (quote!(#runtime::kind::Compound), quote!(#read(self)), writers)
            }
        };
        quote! {
            #[doc = #doc]
            pub const #constant: #runtime::Field<Self, #kind> = #runtime::__generated::field(#index);
            #[doc = #doc]
            #[inline]
            pub fn #getter(&self) -> #output { Self::#constant.#read }
            #writers
        }
    }
}
