//! The options of `$SET`, `CBL` and `PROCESS` lines that change a layout.

use super::harmless::is_harmless;
use super::unfollowed::Unfollowed;
use crate::Options;
use crate::diagnostic::Problem;
use crate::intern::Intern;
use crate::tokens::lexer::{Token, TokenKind};
use std::collections::HashMap;

/// What the source says of itself.
#[derive(Default)]
pub(crate) struct CompilerOptions {
    pub options: Options,
    /// Words that stand for others, from here on.
    synonyms: Vec<(String, String)>,
    /// Whether each option that has been named is on, for `$IF NAME SET`.
    pub named: HashMap<String, bool>,
    /// `NAME=VALUE`, from the option DEFINE.
    pub parameters: Vec<String>,
    pub warnings: Vec<Problem>,
    pub unfollowed: Vec<Unfollowed>,
}

/// `TRUNC(BIN)`, `SIGN"EBCDIC"`, `LIST`, or `MAKESYN "COMP-5" = "COMP"`.
struct Written {
    name: String,
    value: String,
    /// What follows an `=`.
    second: String,
}

/// A value in quotes or parentheses, if the text starts with one, and the rest.
fn enclosed(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let closer = match text.chars().next() {
        Some('(') => ')',
        Some(quote @ ('\'' | '"')) => quote,
        _ => return ("", text),
    };
    text[1..].split_once(closer).unwrap_or((&text[1..], ""))
}

/// The first word, and the rest.
fn word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_at(
        text.find(|character: char| !character.is_alphanumeric() && !"-_".contains(character))
            .unwrap_or(text.len()),
    )
}

fn written_options(mut rest: &str) -> Vec<Written> {
    let mut options = Vec::new();
    while let Some(start) = rest.find(char::is_alphanumeric) {
        let (name, mut value, mut second);
        (name, rest) = word(&rest[start..]);
        if name.eq_ignore_ascii_case("CONSTANT") {
            // Its name, and then a value that needs no quotes.
            rest = word(rest).1;
            (value, rest) = enclosed(rest);
            if value.is_empty() {
                rest = word(rest).1;
            }
            continue;
        }
        ((value, rest), second) = (enclosed(rest), "");
        if let Some(after) = rest.trim_start().strip_prefix('=') {
            (second, rest) = enclosed(after.trim_start_matches('='));
        }
        value = value.trim_matches(' ');
        if !value.contains('=') {
            value = value.trim_matches(['\'', '"']);
        }
        options.push(Written {
            name: name.to_uppercase(),
            value: value.to_owned(),
            second: second.to_uppercase(),
        });
    }
    options
}

impl CompilerOptions {
    /// `given` are the user's own options.
    pub fn apply(&mut self, text: &str, directive: &Token, given: &Options) {
        let is_ignored =
            directive.text.starts_with(['$', '>']) && given.choice("dialect") == Some("gnucobol");
        let is_current = given.corrections().follows_more_directives;
        for Written { name, value, second } in written_options(text) {
            let (plain, upper) = (name.replace('-', ""), value.to_uppercase());
            let turned_off = plain.strip_prefix("NO");
            self.named.insert(turned_off.unwrap_or(&plain).to_owned(), turned_off.is_none());
            let option = match (plain.as_str(), upper.as_str()) {
                ("COMP1", "BINARY") => self.rename("COMP-1", "BINARY-SHORT"),
                ("COMP1", _) => self.rename("COMP-1", "COMP-1"),
                ("MAKESYN" | "ADDSYN", _) if is_current && !second.is_empty() => {
                    self.rename(&second, &upper)
                }
                // GnuCOBOL 3.1 ignores all the others.
                _ if is_ignored => None,
                ("COMP6", "1") => self.rename("COMP-6", "COMP"),
                ("COMP6", "2" | "3") if is_current => {
                    self.rename::<()>("COMP-6", "COMP-6");
                    self.imply("comp_6_sign", if upper == "2" { "as written" } else { "none" })
                }
                ("COMPASBIN", _) => self.rename("COMP", "BINARY"),
                ("NOCOMPASBIN", _) if is_current => self.rename("COMP", "COMP"),
                ("IBMCOMP", _) => Some(("binary_size", "2-4-8")),
                ("NOIBMCOMP", _) => Some(("binary_size", "1-8")),
                ("ODOSLIDE", _) => Some(("odo_slide", "true")),
                ("NOODOSLIDE", _) => Some(("odo_slide", "false")),
                ("NOTRUNC" | "NOSTDTRUNC", _) | ("TRUNC", "BIN") => Some(("trunc", "bin")),
                ("TRUNC", "OPT") => Some(("trunc", "opt")),
                ("TRUNC" | "STDTRUNC", _) => Some(("trunc", "std")),
                ("ARITH" | "AR", "COMPAT" | "C") => Some(("arith", "compat")),
                ("ARITH" | "AR", "EXTEND" | "E") | ("EXTEND31" | "EXTEND63", _) => {
                    Some(("arith", "extend"))
                }
                ("SIGN", "EBCDIC" | "ASCII") => Some(("sign", &*upper)),
                ("SIGN", "IBM") if is_current => Some(("sign", "ebcdic")),
                ("CHARSET" | "CHAR", "EBCDIC") => Some(("encoding", "cp037")),
                ("CODEPAGE" | "CP", _) => Some(("encoding", &*value)),
                ("CURRENCY" | "CURR", _) => Some(("currency", &*value)),
                ("LP", "64") | ("P64", _) => Some(("pointer_size", "8")),
                ("LP", "32") | ("NOP64", _) => Some(("pointer_size", "4")),
                ("BINARY", "S390" | "BE") => Some(("binary", "big")),
                ("FLOAT", "S390" | "HEX") => Some(("float", "hex")),
                ("NSYMBOL" | "NS", _) => {
                    self.imply("nsymbol", if upper == "DBCS" { "dbcs" } else { "national" })
                }
                ("CURRENCYSIGN", _) => {
                    let sign = value
                        .parse::<u8>()
                        .map(|code| char::from(code).to_string())
                        .unwrap_or_default();
                    self.set(("currency", &sign), &name, directive);
                    None
                }
                ("DEFINE" | "DEF", _) if is_current => {
                    self.parameters.push(value.clone());
                    None
                }
                // These are the defaults.
                ("DIALECT", "MF")
                | ("ALIGN", "8")
                | ("CHARSET", "ASCII")
                | ("NOSYNC" | "NOCURRENCY" | "NOCURR" | "NOEXTEND" | "NOFLOAT", _) => None,
                (name, _) if is_harmless(name) => None,
                _ => self.pass_over(&name, &upper, directive),
            };
            option.inspect(|&option| self.set(option, &name, directive));
        }
    }

    fn imply<T>(&mut self, name: &'static str, value: &'static str) -> Option<T> {
        self.options.imply(name, value);
        None
    }

    fn set(&mut self, (option, value): (&str, &str), name: &str, directive: &Token) {
        if self.options.set(option, value).is_err() {
            self.pass_over::<()>(name, value, directive);
        }
    }

    fn pass_over<T>(&mut self, name: &str, value: &str, directive: &Token) -> Option<T> {
        self.unfollowed.push(Unfollowed {
            name: name.to_owned(),
            value: value.to_owned(),
            span: directive.span,
        });
        None
    }

    fn rename<T>(&mut self, word: &str, meaning: &str) -> Option<T> {
        let word = word.replace("COMPUTATIONAL", "COMP");
        self.synonyms.retain(|(known, _)| *known != word);
        self.synonyms.push((word, meaning.to_owned()));
        None
    }

    /// The token, or the word that it now stands for.
    pub fn translate(&self, token: &Token) -> Token {
        if token.kind != TokenKind::Word || self.synonyms.is_empty() {
            return token.clone();
        }
        let word = token.text.replace("COMPUTATIONAL", "COMP");
        match self.synonyms.iter().find(|(known, _)| *known == word) {
            Some((_, meaning)) => Token { text: meaning.as_str().into(), ..token.clone() },
            None => token.clone(),
        }
    }

    /// DECIMAL-POINT, CURRENCY SIGN and IBM i's FORMAT, from a program's environment division.
    pub fn read_special_names(&mut self, environment: &[Token]) {
        if environment.iter().any(|token| token.is("PROGRAM-ID")) {
            self.options.imply("is_program", "true");
        }
        let words: Vec<&Token> = environment
            .iter()
            .filter(|token| !["IS", "SIGN", "WITH", "OF"].iter().any(|noise| token.is(noise)))
            .collect();
        for at in 0..words.len() {
            match words[at..] {
                [point, comma, ..] if point.is("DECIMAL-POINT") && comma.is("COMMA") => {
                    self.set(("decimal_comma", "true"), "DECIMAL-POINT", point)
                }
                [currency, sign, picture, _, symbol, ..]
                    if currency.is("CURRENCY") && picture.is("PICTURE") =>
                {
                    self.set(("currency", &symbol.text), "CURRENCY SIGN", currency);
                    if sign.text != symbol.text {
                        self.options.imply("picture_symbol", "true");
                    }
                }
                [currency, sign, ..] if currency.is("CURRENCY") && sign.kind == TokenKind::Text => {
                    self.set(("currency", &sign.text), "CURRENCY SIGN", currency)
                }
                [format, kind, pattern, ref rest @ ..]
                    if format.is("FORMAT") && (kind.is("DATE") || kind.is("TIME")) =>
                {
                    if pattern.kind == TokenKind::Text {
                        let name = if kind.is("DATE") { "date_format" } else { "time_format" };
                        self.options.imply(name, pattern.text.to_string().intern());
                    }
                    if pattern.kind != TokenKind::Text
                        || rest.first().is_some_and(|next| next.is("SIZE"))
                    {
                        self.pass_over::<()>("SIZE of a FORMAT", "", format);
                    }
                }
                _ => {}
            }
        }
    }
}
