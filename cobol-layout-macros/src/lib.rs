//! The procedural macros of [`cobol-layout`](https://docs.rs/cobol-layout). Use them through that crate.

mod arguments;
mod constants;
mod derive;
mod describe;
mod expression;
mod generate;
mod manual;
mod names;

use proc_macro::TokenStream;

/// What `copybook!` calls, with the path of the crate before its arguments.
#[doc(hidden)]
#[proc_macro]
pub fn copybook(input: TokenStream) -> TokenStream {
    generate::expand(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// What `expr!` calls, in the same way.
#[doc(hidden)]
#[proc_macro]
pub fn expr(input: TokenStream) -> TokenStream {
    expression::expand(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// The text of a page in `docs`, for rustdoc.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(input: TokenStream) -> TokenStream {
    let page = syn::parse(input).and_then(|name| manual::page(&name));
    page.map_or_else(syn::Error::into_compile_error, quote::ToTokens::into_token_stream).into()
}

/// Maps a struct of your own to some of a copybook's fields, checked at compile time.
#[proc_macro_derive(Copybook, attributes(copybook))]
pub fn derive_copybook(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(|input| derive::expand(&input))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
