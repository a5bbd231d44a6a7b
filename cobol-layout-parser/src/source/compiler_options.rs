//! The options of `$SET`, `CBL` and `PROCESS` lines that change a layout.

use super::lexer::{Token, TokenKind};
use crate::Options;
use crate::diagnostic::Problem;

/// What the source says of itself.
#[derive(Default)]
pub(crate) struct CompilerOptions {
    pub options: Options,
    /// Usages that stand for others, from here on.
    usages: Vec<(&'static str, &'static str)>,
    pub warnings: Vec<Problem>,
}

/// Each option with its value, from `TRUNC(BIN),LIST` or `SIGN"EBCDIC" LIST`.
fn pairs(text: &str) -> Vec<(String, String)> {
    let (mut pairs, mut rest) = (Vec::new(), text);
    while let Some(start) = rest.find(char::is_alphanumeric) {
        let len = rest[start..]
            .find(|character: char| !character.is_alphanumeric() && character != '-')
            .unwrap_or(rest.len() - start);
        let (name, after) = (&rest[start..start + len], rest[start + len..].trim_start());
        let closer = after.chars().next().and_then(|opener| {
            if opener == '(' { Some(')') } else { "'\"".contains(opener).then_some(opener) }
        });
        let (value, after) = closer.map_or(("", after), |closer| {
            after[1..].split_once(closer).unwrap_or((&after[1..], ""))
        });
        pairs.push((name.to_uppercase(), value.trim_matches([' ', '\'', '"']).to_owned()));
        rest = after;
    }
    pairs
}

impl CompilerOptions {
    /// `given` are the user's own options.
    pub fn apply(&mut self, text: &str, directive: &Token, given: &Options) {
        let (is_set, is_gnucobol) =
            (directive.text.starts_with(['$', '>']), given.choice("dialect") == Some("gnucobol"));
        for (name, value) in pairs(text) {
            let upper = value.to_uppercase();
            let option = match (name.replace('-', "").as_str(), upper.as_str()) {
                ("COMP1", "BINARY") => self.rename("COMP-1", "BINARY-SHORT"),
                ("COMP1", _) => self.rename("COMP-1", "COMP-1"),
                // GnuCOBOL 3.1 ignores all the others.
                _ if is_set && is_gnucobol => None,
                ("COMP6", "1") => self.rename("COMP-6", "COMP"),
                ("COMPASBIN", _) => self.rename("COMP", "BINARY"),
                ("IBMCOMP", _) => Some(("binary_size", "2-4-8")),
                ("NOIBMCOMP", _) => Some(("binary_size", "1-8")),
                ("ODOSLIDE", _) => Some(("odo_slide", "true")),
                ("NOODOSLIDE", _) => Some(("odo_slide", "false")),
                ("NOTRUNC" | "NOSTDTRUNC", _) | ("TRUNC", "BIN") => Some(("trunc", "bin")),
                ("TRUNC", "OPT") => Some(("trunc", "opt")),
                ("TRUNC", _) => Some(("trunc", "std")),
                ("ARITH" | "AR", "COMPAT" | "C") => Some(("arith", "compat")),
                ("ARITH" | "AR", "EXTEND" | "E") => Some(("arith", "extend")),
                ("SIGN", "EBCDIC" | "ASCII") => Some(("sign", &*upper)),
                ("CHARSET" | "CHAR", "EBCDIC") => Some(("encoding", "cp037")),
                ("CODEPAGE" | "CP", _) => Some(("encoding", &*value)),
                ("CURRENCY" | "CURR", _) => Some(("currency", &*value)),
                ("LP", "64") | ("P64", _) => Some(("pointer_size", "8")),
                ("NOP64", _) => Some(("pointer_size", "4")),
                ("BINARY", "S390" | "BE") => Some(("binary", "big")),
                ("FLOAT", "S390" | "HEX") => Some(("float", "hex")),
                ("NSYMBOL" | "NS", _) => {
                    self.options
                        .imply("nsymbol", if upper == "DBCS" { "dbcs" } else { "national" });
                    None
                }
                ("CURRENCYSIGN", _) => {
                    let sign = value
                        .parse::<u8>()
                        .map(|code| char::from(code).to_string())
                        .unwrap_or_default();
                    self.set(("currency", &sign), &name, directive);
                    None
                }
                ("DIALECT", "MF") | ("ALIGN", "8") => None,
                ("DIALECT" | "ALIGN" | "COMP2" | "SYNC", _) => self.warn(&name, directive),
                _ => None,
            };
            option.inspect(|&option| self.set(option, &name, directive));
        }
    }

    fn set(&mut self, (option, value): (&str, &str), name: &str, directive: &Token) {
        if self.options.set(option, value).is_err() {
            self.warn::<()>(name, directive);
        }
    }

    fn warn<T>(&mut self, name: &str, directive: &Token) -> Option<T> {
        let message = format!("this {name} may change the layout, and is not followed");
        self.warnings.push(Problem::new(
            directive.span,
            message,
            "give the options that match it, and check the offsets",
        ));
        None
    }

    fn rename<T>(&mut self, usage: &'static str, other: &'static str) -> Option<T> {
        self.usages.push((usage, other));
        None
    }

    /// The token, or the usage that it now stands for.
    pub fn translate(&self, token: &Token) -> Token {
        let is_usage = |usage: &str| {
            token.kind == TokenKind::Word && token.text.replace("COMPUTATIONAL", "COMP") == usage
        };
        match self.usages.iter().rfind(|(usage, _)| is_usage(usage)) {
            Some((_, other)) => Token { text: (*other).into(), ..token.clone() },
            None => token.clone(),
        }
    }

    /// DECIMAL-POINT and CURRENCY SIGN, from a program's environment division.
    pub fn read_special_names(&mut self, environment: &[Token]) {
        let words: Vec<&Token> = environment
            .iter()
            .filter(|token| !token.is("IS") && !token.is("SIGN") && !token.is("WITH"))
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
                _ => {}
            }
        }
    }
}
