//! A struct's fields.

use super::lookup::Directory;
use super::requirement::{Route, fingerprint};
use super::{Mapping, Target, arguments};
use crate::arguments::combine;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Field, FieldsNamed, Result};

#[derive(Default)]
struct FieldCode {
    decode: TokenStream,
    encode: TokenStream,
    check: TokenStream,
}

pub(super) fn mapping(target: Target<'_>, fields: &FieldsNamed) -> Result<Mapping> {
    let Target { schema, index, .. } = target;
    let end = if index == 0 { schema.nodes.len() as u32 } else { schema.node(index).end };
    let directory =
        Directory::new(schema.node(index).name, (index..end).map(|item| (schema, item)))
            .keeping(|found| found.index != index || found.condition.is_some());
    let (mut all, mut errors) = (FieldCode::default(), Vec::new());
    for field in &fields.named {
        match field_code(target, &directory, field) {
            Ok(FieldCode { decode, encode, check }) => {
                let name = &field.ident;
                all.decode.extend(quote!(#name: #decode,));
                all.encode.extend(encode);
                all.check.extend(check);
            }
            Err(error) => errors.push(error),
        }
    }
    let (FieldCode { decode, encode, check }, fingerprint) = (all, fingerprint(schema, index));
    let mapping = Mapping {
        shape: quote!(Struct { fingerprint: #fingerprint }),
        decode: quote!(let __group = __path.used_target(__bytes)?; ::core::result::Result::Ok(Self { #decode })),
        encode: quote!(let __group = __encoder.group(__path)?; #encode ::core::result::Result::Ok(())),
        checks: check,
    };
    Ok(match combine(errors) {
        Ok(()) => mapping,
        Err(errors) => Mapping {
            decode: quote!(::core::unreachable!()),
            checks: [errors.into_compile_error(), mapping.checks].into_iter().collect(),
            ..mapping
        },
    })
}

fn field_code(target: Target<'_>, directory: &Directory, field: &Field) -> Result<FieldCode> {
    let (runtime, name, ty) = (target.runtime, &field.ident, &field.ty);
    let mut reference =
        (name.as_ref().map(|name| name.unraw().to_string()).unwrap_or_default(), name.span());
    let (mut truncates, mut hook) = (false, None);
    for argument in arguments(&field.attrs)? {
        match argument.name.to_string().as_str() {
            "name" => reference = argument.text()?,
            "truncate" => truncates = argument.text()?.0 == "true",
            "with" => hook = Some(argument.path()?),
            "skip" => {
                return Ok(FieldCode {
                    decode: quote!(<#ty as ::core::default::Default>::default()),
                    ..FieldCode::default()
                });
            }
            _ => return Err(argument.unknown(&["name", "truncate", "with", "skip"])),
        }
    }
    let found = directory.one(&reference.0, reference.1, "name")?;
    let route = Route::new(target, found);
    let (path, condition) = (route.path(), found.condition.unwrap_or(0));
    let item_path =
        quote!(#runtime::internal::ItemPath::field(__group, #path, #condition, #truncates));
    let mapped = quote!(<#ty as #runtime::internal::Mapped>);
    let compact = |tokens: TokenStream| tokens.to_string().replace(' ', "").replace(';', "; ");
    Ok(match hook {
        None => FieldCode {
            decode: quote!(#mapped::decode_item(&#item_path, __bytes)?),
            encode: quote!(#mapped::encode_item(&self.#name, &#item_path, __encoder)?;),
            check: route.check(
                &quote!(#mapped::SHAPE),
                &format!("`{}`", compact(ty.to_token_stream())),
                name.span(),
            ),
        },
        Some(hook) => FieldCode {
            decode: quote!(#item_path.read_through(__bytes, #hook::decode)?),
            encode: quote!(__encoder.store_through(&#item_path, #hook::decode, #hook::encode(&self.#name))?;),
            check: route.check(
                &quote!(#runtime::internal::hook_shape(#hook::decode)),
                &format!("the argument of `{}::decode`", compact(hook.to_token_stream())),
                name.span(),
            ),
        },
    })
}
