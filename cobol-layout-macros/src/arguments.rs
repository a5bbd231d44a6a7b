//! The `name = value` arguments that both macros take, and the copybook they lead to.

use cobol_layout_parser::internal::{OPTIONS, nearest};
use cobol_layout_parser::{Diagnostics, Layout, Options};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use std::path::PathBuf;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, Lit, Path, Result, Token};

/// `name`, `name = value`, `name = [value, ..]` or `name(value, ..)`
pub struct Argument {
    pub name: Ident,
    values: Vec<Value>,
}

enum Value {
    Literal(String, Span),
    Path(Path),
}

impl Parse for Value {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if !input.peek(Lit) {
            let path = Path::parse_mod_style(input)?;
            return if input.peek(Token![-]) {
                Err(input.error(
                    "put a value with a hyphen in quotes, as in `dialect = \"micro-focus\"`",
                ))
            } else {
                Ok(Self::Path(path))
            };
        }
        match input.parse()? {
            Lit::Str(text) => Ok(Self::Literal(text.value(), text.span())),
            Lit::Char(sign) => Ok(Self::Literal(sign.value().to_string(), sign.span())),
            Lit::Bool(flag) => Ok(Self::Literal(flag.value.to_string(), flag.span)),
            Lit::Int(number) => Ok(Self::Literal(number.base10_digits().to_owned(), number.span())),
            other => Err(Error::new(other.span(), "expected a string")),
        }
    }
}

impl Value {
    fn text(&self) -> Result<(String, Span)> {
        match self {
            Self::Literal(text, span) => Ok((text.clone(), *span)),
            Self::Path(path) => path.require_ident().map(|word| (word.to_string(), word.span())),
        }
    }
}

impl Parse for Argument {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let name = Ident::parse_any(input).map_err(|error| {
            Error::new(
                error.span(),
                "expected `name = value`, such as `file = \"copybooks/ACCOUNT.cpy\"`",
            )
        })?;
        let values = if input.peek(syn::token::Paren) {
            let list;
            syn::parenthesized!(list in input);
            Punctuated::<Value, Token![,]>::parse_terminated(&list)?.into_iter().collect()
        } else if input.parse::<Option<Token![=]>>()?.is_none() {
            vec![Value::Literal("true".to_owned(), name.span())]
        } else if input.peek(syn::token::Bracket) {
            let list;
            syn::bracketed!(list in input);
            Punctuated::<Value, Token![,]>::parse_terminated(&list)?.into_iter().collect()
        } else {
            vec![input.parse()?]
        };
        Ok(Self { name, values })
    }
}

impl Argument {
    pub fn parse_list(input: ParseStream<'_>) -> Result<Vec<Self>> {
        Ok(Punctuated::<Self, Token![,]>::parse_terminated(input)?.into_iter().collect())
    }

    fn only(&self) -> Result<&Value> {
        match self.values.as_slice() {
            [only] => Ok(only),
            _ => Err(Error::new(self.name.span(), format!("`{}` takes one value", self.name))),
        }
    }

    pub fn text(&self) -> Result<(String, Span)> {
        self.only()?.text()
    }

    pub fn texts(&self) -> impl Iterator<Item = Result<(String, Span)>> {
        self.values.iter().map(Value::text)
    }

    pub fn path(&self) -> Result<Path> {
        match self.only()? {
            Value::Path(path) => Ok(path.clone()),
            Value::Literal(text, span) => syn::LitStr::new(text, *span).parse(),
        }
    }

    pub fn unknown(&self, known: &[&str]) -> Error {
        let name = self.name.to_string();
        let hint = nearest(&name, known.iter().copied()).map_or_else(
            || format!("the options are {}", known.join(", ")),
            |found| format!("did you mean `{found}`?"),
        );
        Error::new(self.name.span(), format!("unknown option `{name}`\nhelp: {hint}"))
    }
}

/// A copybook, and how to read it.
pub struct CopybookArguments {
    is_file: bool,
    path_or_text: String,
    /// Where errors in the copybook are shown.
    pub span: Span,
    options: Options,
}

impl CopybookArguments {
    /// `others` are the arguments that the caller handles itself.
    pub fn new(arguments: &[Argument], others: &[&str], call: Span) -> Result<Self> {
        let known: Vec<&str> = ["file", "text"]
            .into_iter()
            .chain(OPTIONS.iter().map(|option| option.name))
            .chain(others.iter().copied())
            .collect();
        let (mut source, mut options) = (None, Options::default());

        options.resolve_paths_from(
            std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default(),
        );
        let apply = |argument: &Argument| match argument.name.to_string().as_str() {
            name @ ("file" | "text") => match source.replace((name == "file", argument.text()?)) {
                Some(_) => Err(Error::new(argument.name.span(), "give one `file` or one `text`")),
                None => Ok(()),
            },
            name if others.contains(&name) => Ok(()),
            name if known.contains(&name) => argument.values.iter().try_for_each(|value| {
                let (text, span) = value.text()?;
                options.set(name, &text).map(drop).map_err(|error| Error::new(span, error))
            }),
            _ => Err(argument.unknown(&known)),
        };
        combine(arguments.iter().map(apply).filter_map(Result::err))?;
        let missing = || {
            Error::new(
                call,
                "no copybook is given\nhelp: add `file = \"copybooks/NAME.cpy\"` or `text = \"01 ...\"`",
            )
        };
        let (is_file, (path_or_text, span)) = source.ok_or_else(missing)?;
        Ok(Self { is_file, path_or_text, span, options })
    }

    pub fn use_whole_storage(&mut self) {
        self.options.use_whole_storage();
    }

    pub fn load(&self) -> std::result::Result<Layout, Diagnostics> {
        let layout = if self.is_file {
            Layout::from_file(&self.path_or_text, &self.options)
        } else {
            Layout::from_text(&self.path_or_text, &self.options)
        };
        layout?.without_file()
    }

    /// A macro can only warn by using something that is deprecated.
    pub fn warnings(&self) -> TokenStream {
        let warning = |message: &String| {
            quote_spanned! {self.span=>
                const _: () = {
                    #[deprecated = #message]
                    const REPEATED_OPTION: () = ();
                    REPEATED_OPTION
                };
            }
        };
        self.options.repeat_warnings().iter().map(warning).collect()
    }

    pub fn errors(&self, diagnostics: &Diagnostics) -> Vec<TokenStream> {
        diagnostics
            .messages()
            .iter()
            .map(|message| Error::new(self.span, message).into_compile_error())
            .collect()
    }
}

pub fn combine(errors: impl IntoIterator<Item = Error>) -> Result<()> {
    let all = errors.into_iter().reduce(|mut all, error| {
        all.combine(error);
        all
    });
    all.map_or(Ok(()), Err)
}

/// Makes the compiler build the crate again when one of these files changes.
pub fn track(files: &[PathBuf]) -> TokenStream {
    let paths = files
        .iter()
        .filter_map(|path| std::path::absolute(path).ok()?.into_os_string().into_string().ok());
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
}
