//! `expr!`: makes an `Expression` of each operand, so that no operator is Rust's own.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::{Error, Result};

/// Their arguments are COBOL's arithmetic too. Those of any other function are Rust's.
const FUNCTIONS: [&str; 6] =
    ["power", "modulo", "date_of_integer", "day_of_integer", "integer_of_date", "integer_of_day"];

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let mut tokens = input.into_iter();
    let runtime: TokenStream = tokens.next().into_iter().collect();
    expression(&runtime, &tokens.collect::<Vec<_>>(), Span::call_site())
}

fn is_symbol(token: &TokenTree, symbols: &str) -> bool {
    matches!(token, TokenTree::Punct(punct) if symbols.contains(punct.as_char()))
}

/// The operators stay where they are, and so does their precedence.
fn expression(runtime: &TokenStream, tokens: &[TokenTree], whole: Span) -> Result<TokenStream> {
    let (mut output, mut start) = (TokenStream::new(), 0);
    for (position, token) in tokens.iter().enumerate() {
        let is_power = matches!(token, TokenTree::Punct(punct) if punct.as_char() == '*' && punct.spacing() == Spacing::Joint)
            && tokens.get(position + 1).is_some_and(|next| is_symbol(next, "*"));
        if is_power || is_symbol(token, "%^|") {
            let message =
                "an expression has only + - * and /\nhelp: write `power(A, N)` or `modulo(A, N)`";
            return Err(Error::new(token.span(), message));
        }
        if position > start && is_symbol(token, "+-*/") {
            output
                .extend([operand(runtime, &tokens[start..position], whole)?, token.clone().into()]);
            start = position + 1;
        } else if position == start && is_symbol(token, "+-") {
            output.extend(is_symbol(token, "-").then(|| token.clone()));
            start += 1;
        }
    }
    output.extend(operand(runtime, &tokens[start..], whole)?);
    Ok(output)
}

fn operand(runtime: &TokenStream, tokens: &[TokenTree], whole: Span) -> Result<TokenStream> {
    let value = match tokens {
        [] => return Err(Error::new(whole, "an operand is missing")),
        [TokenTree::Group(group)]
            if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None) =>
        {
            let inner =
                expression(runtime, &group.stream().into_iter().collect::<Vec<_>>(), group.span())?;
            return Ok(quote!((#inner)));
        }
        [TokenTree::Literal(literal)] => quote!(#runtime::dec!(#literal)),
        [path @ .., TokenTree::Ident(name), TokenTree::Group(list)]
            if FUNCTIONS.iter().any(|function| name == function)
                && path.last().is_none_or(|last| is_symbol(last, ":")) =>
        {
            let list = arguments(runtime, list)?;
            quote!(#(#path)* #name #list)
        }
        _ => quote!(#(#tokens)*),
    };
    let value =
        quote_spanned!(tokens[0].span()=> #runtime::__generated::IntoTerm::into_term(#value));
    Ok(quote!(#runtime::Expression(#value)))
}

fn arguments(runtime: &TokenStream, list: &Group) -> Result<TokenStream> {
    let tokens: Vec<TokenTree> = list.stream().into_iter().collect();
    let argument = |tokens: &[TokenTree]| match tokens {
        // IBM keeps more places for an exponent that is a literal.
        [TokenTree::Literal(literal)] => Ok(quote!(#runtime::dec!(#literal))),
        [minus, TokenTree::Literal(literal)] if is_symbol(minus, "-") => {
            Ok(quote!(#runtime::dec!(-#literal)))
        }
        _ => expression(runtime, tokens, list.span()),
    };
    let given = tokens.split(|token| is_symbol(token, ",")).filter(|tokens| !tokens.is_empty());
    let all = given.map(argument).collect::<Result<Vec<_>>>()?;
    Ok(quote!((#(#all),*)))
}
