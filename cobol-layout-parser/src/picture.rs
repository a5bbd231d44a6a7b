//! PICTURE strings: their symbols, and what kind of item they describe.

use crate::intern::Intern;
use crate::limits;
use cobol_layout_runtime::internal::{
    Digits, Edited, ExternalFloat, Glyphs, LONGEST_RECORD, symbol,
};
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, digit1, none_of};
use nom::combinator::{all_consuming, opt, value};
use nom::multi::many1;
use nom::sequence::delimited;
use nom::{IResult, Parser};

/// Stand-ins for the two-letter symbols. A picture's own letters are in upper case.
const CREDIT: char = 'c';
const DEBIT: char = 'd';

/// A message and a hint.
pub(crate) type Complaint = (String, String);

pub(crate) enum Picture {
    /// `symbol` is X, N, G or U. `insertions` is empty unless the text is edited.
    Text {
        symbol: char,
        positions: usize,
        insertions: Vec<u8>,
    },
    Numeric(Digits),
    /// Its currency sign and glyphs are yet to be set, as are the external float's glyphs.
    Edited(Edited),
    ExternalFloat(ExternalFloat),
}

/// Symbols with their repeat counts. The decimal point is always `.`, and the currency sign `$`.
struct Symbols(Vec<(char, usize)>);

fn runs(picture: &str) -> IResult<&str, Vec<(char, usize)>> {
    let symbol = alt((value(CREDIT, tag("CR")), value(DEBIT, tag("DB")), none_of("()")));
    let count = delimited(char('('), digit1, char(')'))
        .map(|digits: &str| digits.parse().unwrap_or(usize::MAX).min(LONGEST_RECORD + 1));
    all_consuming(many1((symbol, opt(count).map(|count| count.unwrap_or(1))))).parse(picture)
}

fn complain<T>(message: impl Into<String>, hint: impl Into<String>) -> Result<T, Complaint> {
    Err((message.into(), hint.into()))
}

/// `currency_option` spells the option that would name a sign.
pub(crate) fn parse(
    picture: &str,
    decimal_point: char,
    currency: char,
    currency_option: impl Fn(&str) -> String,
) -> Result<Picture, Complaint> {
    if picture.chars().count() > limits::WORD_CHARACTERS {
        return complain(
            format!("this picture has more than {} characters", limits::WORD_CHARACTERS),
            "use a repeat count, as in X(300)",
        );
    }
    let Ok((_, mut runs)) = runs(picture) else {
        return complain(
            format!("the picture `{picture}` has a bad repeat count"),
            "write a symbol and then a whole number in parentheses, as in X(10)",
        );
    };
    for (symbol, count) in &mut runs {
        *symbol = match *symbol {
            '.' if decimal_point == ',' => ',',
            ',' if decimal_point == ',' => '.',
            sign if currency.to_uppercase().eq([sign]) => '$',
            known if "AX9SVPZ*$+-.,B0/ENGU".contains(known) || matches!(known, CREDIT | DEBIT) => {
                known
            }
            other => {
                let advice = format!(
                    "if it is the currency sign, say so with {}",
                    currency_option(&other.to_string())
                );
                let hint = if other.is_ascii_alphanumeric() {
                    "the symbols are X, A, 9, S, V, P, N, G, U, E and those for editing".to_owned()
                } else {
                    advice
                };
                return complain(format!("`{other}` is no picture symbol"), hint);
            }
        };
        if *count == 0 {
            return complain(
                format!("the picture `{picture}` repeats a symbol zero times"),
                "a repeat count is at least 1",
            );
        }
    }
    let symbols = Symbols(runs);
    match ['X', 'A', 'N', 'G', 'U'].into_iter().find(|&symbol| symbols.count(&[symbol]) > 0) {
        Some(symbol) => symbols.text(symbol),
        None if symbols.count(&['E']) > 0 => symbols.external_float(decimal_point),
        None if symbols.has_only("S9VP") => symbols.numeric(),
        None => symbols.edited(decimal_point),
    }
}

impl Symbols {
    fn count(&self, wanted: &[char]) -> usize {
        self.0.iter().filter(|(symbol, _)| wanted.contains(symbol)).map(|(_, count)| count).sum()
    }

    fn has_only(&self, allowed: &str) -> bool {
        self.0.iter().all(|(symbol, _)| allowed.contains(*symbol))
    }

    fn len(&self) -> usize {
        self.0.iter().map(|(_, count)| count).sum()
    }

    /// No more than any picture with numbers in it can have, and one over.
    fn expanded(&self) -> String {
        self.0
            .iter()
            .flat_map(|&(symbol, count)| std::iter::repeat_n(symbol, count))
            .take(Edited::MOST_SYMBOLS + 1)
            .collect()
    }

    fn text(&self, symbol: char) -> Result<Picture, Complaint> {
        let allowed = match symbol {
            'X' | 'A' => "XA9B0/",
            'N' => "NB0/",
            'G' => "GB",
            _ => "U",
        };
        if !self.has_only(allowed) && self.has_only(&format!("{allowed}.")) {
            return complain(
                "a picture of text has no period in it",
                "if the entry ends in two periods, take one out",
            );
        }
        if !self.has_only(allowed) {
            let hint = format!(
                "beside {symbol} there can only be the symbols {allowed}; a number has 9s, as in S9(7)V99"
            );
            return complain("this picture mixes symbols for text and for numbers", hint);
        }
        let inserted = |&(symbol, count): &(char, usize)| {
            let shown = [('B', b' '), ('0', b'0'), ('/', b'/')]
                .into_iter()
                .find(|(inserts, _)| *inserts == symbol);
            std::iter::repeat_n(shown.map_or(b'X', |(_, character)| character), count)
        };
        let insertions = match self.count(&['B', '0', '/']) {
            0 => Vec::new(),
            _ if self.len() > limits::EDITED_TEXT => {
                return complain(
                    format!("this edited picture has more than {} positions", limits::EDITED_TEXT),
                    "leave out its B, 0 and / symbols",
                );
            }
            _ => self.0.iter().flat_map(inserted).collect(),
        };
        Ok(Picture::Text {
            symbol: if symbol == 'A' { 'X' } else { symbol },
            positions: self.len(),
            insertions,
        })
    }

    fn numeric(&self) -> Result<Picture, Complaint> {
        let expanded = self.expanded();
        let unsigned = expanded.strip_prefix('S').unwrap_or(&expanded);
        if unsigned.contains('S') {
            return complain(
                "S can only be the first symbol of a picture",
                "write it as in S9(7)V99",
            );
        }
        digits(unsigned, expanded.starts_with('S')).map(Picture::Numeric)
    }

    fn external_float(&self, decimal_point: char) -> Result<Picture, Complaint> {
        let expanded = self.expanded();
        let plus = |sign: &str| {
            [("+", b'+'), ("-", b' ')]
                .into_iter()
                .find(|(symbol, _)| *symbol == sign)
                .map(|(_, shown)| shown)
        };
        let parts = || {
            let (mantissa, exponent) = expanded.strip_suffix("99")?.split_once('E')?;
            let (sign, mantissa) = mantissa.split_at_checked(1)?;
            let (whole, fraction) = mantissa.split_once(['.', 'V'])?;
            let is_valid = whole.chars().chain(fraction.chars()).all(|symbol| symbol == '9')
                && (2..=17).contains(&mantissa.len());
            let point = if mantissa.contains('V') { 0 } else { decimal_point as u8 };
            let plus = [plus(sign)?, plus(exponent)?];
            is_valid.then_some(ExternalFloat {
                whole_digits: whole.len() as u8,
                fraction_digits: fraction.len() as u8,
                point,
                plus,
                glyphs: Glyphs::Ascii,
            })
        };
        let hint = "write a sign, 1 to 16 nines with a `.` or V among them, E, a sign and 99, as in -9V9(9)E-99";
        parts().map_or_else(
            || complain("this is no floating-point picture", hint),
            |float| Ok(Picture::ExternalFloat(float)),
        )
    }

    fn edited(&self, decimal_point: char) -> Result<Picture, Complaint> {
        let floating = ['$', '+', '-'].into_iter().find(|&symbol| self.count(&[symbol]) > 1);
        self.check_editing(floating)?;
        let (mut symbols, mut positions) = (Vec::new(), String::new());
        for character in self.expanded().chars() {
            match character {
                _ if Some(character) == floating && !symbols.contains(&symbol::FLOAT_START) => {
                    symbols.push(symbol::FLOAT_START)
                }
                _ if Some(character) == floating || "Z*9".contains(character) => {
                    symbols.push(if character == '9' { symbol::DIGIT } else { symbol::SUPPRESSED });
                    positions.push('9');
                }
                '.' | 'V' => {
                    symbols.push(if character == '.' {
                        symbol::POINT
                    } else {
                        symbol::ASSUMED_POINT
                    });
                    positions.push('V');
                }
                'P' => {
                    symbols.extend(positions.is_empty().then_some(symbol::ASSUMED_POINT));
                    positions.push('P');
                }
                CREDIT => symbols.extend(b"CR"),
                DEBIT => symbols.extend(b"DB"),
                'B' => symbols.push(b' '),
                ',' if decimal_point == ',' => symbols.push(b'.'),
                other => symbols.push(other as u8),
            }
        }
        let first_shown = symbols.iter().position(|&symbol| {
            matches!(symbol, symbol::DIGIT | symbol::POINT | symbol::ASSUMED_POINT)
        });
        let starts_late =
            first_shown.is_some_and(|first| symbols[first..].contains(&symbol::FLOAT_START));
        let whole = symbols
            .split(|&symbol| matches!(symbol, symbol::POINT | symbol::ASSUMED_POINT))
            .next()
            .unwrap_or_default();
        if starts_late
            || whole
                .iter()
                .skip_while(|&&symbol| symbol != symbol::DIGIT)
                .any(|&symbol| symbol == symbol::SUPPRESSED)
        {
            return complain(
                "this picture suppresses zeros after a digit that is always shown",
                "Z, * and floating symbols come before the 9s, as in ZZ9.99",
            );
        }
        let digits = digits(&positions, self.count(&['+', '-', CREDIT, DEBIT]) > 0)?;
        let (fill, floating) = (
            if self.count(&['*']) > 0 { b'*' } else { b' ' },
            floating.map_or(0, |symbol| symbol as u8),
        );
        let symbols = symbols.intern();
        Ok(Picture::Edited(Edited {
            templates: &[],
            digits,
            symbols,
            fill,
            floating,
            point: decimal_point as u8,
            currency: 0,
            blank_when_zero: false,
            is_lenient: false,
            glyphs: Glyphs::Ascii,
        }))
    }

    fn check_editing(&self, floating: Option<char>) -> Result<(), Complaint> {
        let present =
            |symbols: &[char]| symbols.iter().filter(|&&symbol| self.count(&[symbol]) > 0).count();
        let floats =
            ['$', '+', '-'].into_iter().filter(|&symbol| self.count(&[symbol]) > 1).count();
        if self.len() + 2 > Edited::MOST_SYMBOLS {
            complain(
                format!("this edited picture has more than {} positions", Edited::MOST_SYMBOLS - 2),
                "shorten it",
            )
        } else if present(&['S']) > 0 {
            complain(
                "an edited picture cannot have S",
                "show the sign with +, -, CR or DB; or, for a point that takes no room, write V",
            )
        } else if self.count(&['.']) > 1 {
            complain(
                "this picture has more than one decimal point",
                "check the `decimal_comma` option, which swaps the roles of `.` and `,`",
            )
        } else if present(&['+', '-', CREDIT, DEBIT]) > 1 || self.count(&[CREDIT, DEBIT]) > 1 {
            complain("this picture has more than one sign", "keep one of +, -, CR and DB")
        } else if present(&['Z', '*']) + floats > 1 {
            let floating =
                floating.map(|symbol| format!(" (here, `{symbol}`)")).unwrap_or_default();
            complain(
                "this picture suppresses zeros in more than one way",
                format!("keep one of Z, * and a floating symbol{floating}"),
            )
        } else {
            Ok(())
        }
    }
}

/// The digits and scale of a string of 9, V and P.
fn digits(positions: &str, signed: bool) -> Result<Digits, Complaint> {
    let count = |text: &str, symbol: char| text.matches(symbol).count();
    let (nines, zeros) = (count(positions, '9'), count(positions, 'P'));
    let without_point = positions.replace('V', "");
    let scale = match positions.split_once('V') {
        _ if nines == 0 => {
            return complain("this picture has no digit", "a number needs at least one 9");
        }
        Some((_, fraction)) if fraction.contains('V') => {
            return complain("this picture has more than one decimal point", "keep one V or point");
        }
        point if zeros == 0 => point.map_or(0, |(_, fraction)| fraction.len() as isize),
        None | Some(("", _)) if !without_point.trim_start_matches('P').contains('P') => {
            (nines + zeros) as isize
        }
        None | Some((_, "")) if !without_point.trim_end_matches('P').contains('P') => {
            -(zeros as isize)
        }
        _ => {
            return complain(
                "the Ps of this picture are out of place",
                "they form one run at either end, as in 999PP or VPP999",
            );
        }
    };
    // Anything larger is past every limit, and is refused with the limit that applies.
    Ok(Digits { count: nines.min(100) as u8, scale: scale.clamp(-100, 100) as i8, signed })
}
