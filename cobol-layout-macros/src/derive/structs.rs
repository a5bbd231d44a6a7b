//! A struct's fields.

use super::lookup::Directory;
use super::reach::{Reaches, hashed, member};
use super::requirement::{Route, fingerprint};
use super::{Mapping, Target, arguments, spelt};
use crate::arguments::combine;
use crate::constants::with_runtime_names;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Field, FieldsNamed, Result, Type};

/// What a field says of itself.
struct Wish {
    reference: (String, Span),
    truncates: bool,
    shape: TokenStream,
    /// What a message calls its type.
    type_name: String,
    span: Span,
}

/// For a struct whose copybook is known, each field's item is found and checked here.
pub(super) fn mapping(target: Target<'_>, fields: &FieldsNamed) -> Mapping {
    let Target { runtime, schema, index } = target;
    let (directory, mut reaches, mut checks) =
        (Directory::within(schema, index), Reaches::default(), TokenStream::new());
    let mapping = of_fields(
        runtime,
        fields,
        |Wish { reference, truncates, shape, type_name, span }| {
            let found = directory.one(&reference.0, reference.1, "name")?;
            let (route, reach) = (Route::new(target, found), reaches.of(target, found));
            checks.extend(route.check(&reach, &shape, &type_name, span));
            let (path, condition, reach) =
                (route.path(), found.condition.unwrap_or(0), with_runtime_names(runtime, &reach));
            Ok(
                quote!(#runtime::__generated::ItemPath::field(__group, #path, #condition, #truncates).reaching(#reach)),
            )
        },
    );
    let fingerprint = fingerprint(schema, index);
    Mapping {
        shape: quote!(#runtime::__generated::Shape::Struct { fingerprint: #fingerprint }),
        items: [mapping.items, checks, reaches.declarations()].into_iter().collect(),
        ..mapping
    }
}

/// For a struct with no copybook, that is left to the struct that holds it.
pub(super) fn nested(runtime: &TokenStream, fields: &FieldsNamed) -> Mapping {
    let mut members = Vec::new();
    let mapping = of_fields(
        runtime,
        fields,
        |Wish { reference: (reference, _), truncates, shape, type_name, .. }| {
            members.push(member(
                runtime,
                &reference,
                &format!("`{reference}`, of {type_name}"),
                &shape,
            ));
            let key = hashed(&reference);
            Ok(quote!(__path.member(__group, #key, #truncates)))
        },
    );
    Mapping { shape: quote!(#runtime::__generated::Shape::Fields(&[#(#members),*])), ..mapping }
}

/// A struct of one unnamed field stands for whatever that does.
pub(super) fn newtype(runtime: &TokenStream, inner: &Type) -> Mapping {
    let mapped = quote!(<#inner as #runtime::__generated::Mapped>);
    Mapping {
        shape: quote!(#mapped::SHAPE),
        decode: quote!(#mapped::decode_item(__path, __bytes).map(Self)),
        encode: quote!(#mapped::encode_item(&self.0, __path, __encoder)),
        methods: quote! {
            fn from_byte(__byte: ::core::primitive::u8) -> ::core::result::Result<Self, #runtime::__generated::Fault> {
                #mapped::from_byte(__byte).map(Self)
            }
            fn to_byte(&self) -> ::core::option::Option<::core::primitive::u8> { #mapped::to_byte(&self.0) }
        },
        ..Mapping::default()
    }
}

/// `path_to` gives a field's `ItemPath`.
fn of_fields(
    runtime: &TokenStream,
    fields: &FieldsNamed,
    mut path_to: impl FnMut(Wish) -> Result<TokenStream>,
) -> Mapping {
    let (mut decodes, mut encodes, mut errors) = (Vec::new(), Vec::new(), Vec::new());
    for field in &fields.named {
        match field_code(runtime, field, &mut path_to) {
            Ok((decode, encode)) => {
                let name = &field.ident;
                decodes.push(quote!(#name: #decode));
                encodes.push(encode);
            }
            Err(error) => errors.push(error),
        }
    }
    let encode =
        quote!(let __group = __encoder.group(__path)?; #(#encodes)* ::core::result::Result::Ok(()));
    let (decode, items) = match combine(errors) {
        Ok(()) => (
            quote!(let __group = __path.used_target(__bytes)?; ::core::result::Result::Ok(Self { #(#decodes),* })),
            quote!(),
        ),
        Err(errors) => (quote!(::core::unreachable!()), errors.into_compile_error()),
    };
    Mapping { decode, encode, items, ..Mapping::default() }
}

/// The code that reads a field, and the code that writes it.
fn field_code(
    runtime: &TokenStream,
    field: &Field,
    path_to: impl FnOnce(Wish) -> Result<TokenStream>,
) -> Result<(TokenStream, TokenStream)> {
    let (name, ty, span) = (&field.ident, &field.ty, field.ident.span());
    let mut reference =
        (name.as_ref().map(|name| name.unraw().to_string()).unwrap_or_default(), span);
    let (mut truncates, mut hook) = (false, None);
    for argument in arguments(&field.attrs)? {
        match argument.name.to_string().as_str() {
            "name" => reference = argument.text()?,
            "truncate" => truncates = argument.text()?.0 == "true",
            "with" => hook = Some(argument.path()?),
            "skip" => return Ok((quote!(<#ty as ::core::default::Default>::default()), quote!())),
            _ => return Err(argument.unknown(&["name", "truncate", "with", "skip"])),
        }
    }
    let Some(hook) = hook else {
        let mapped = quote!(<#ty as #runtime::__generated::Mapped>);
        let path = path_to(Wish {
            reference,
            truncates,
            shape: quote!(#mapped::SHAPE),
            type_name: format!("`{}`", spelt(ty)),
            span,
        })?;
        return Ok((
            quote!(#mapped::decode_item(&#path, __bytes)?),
            quote!(#mapped::encode_item(&self.#name, &#path, __encoder)?;),
        ));
    };
    let (shape, type_name) = (
        quote!(#runtime::__generated::hook_shape(#hook::decode)),
        format!("the argument of `{}::decode`", spelt(&hook)),
    );
    let path = path_to(Wish { reference, truncates, shape, type_name, span })?;
    Ok((
        quote!(#path.read_through(__bytes, #hook::decode)?),
        quote!(__encoder.store_through(&#path, #hook::decode, #hook::encode(&self.#name))?;),
    ))
}
