//! `SQL TYPE`, as Db2's precompiler writes it out.

use super::clauses::SQL_BINARY;
use crate::tokens::{Token, glue, option_tokens};

/// The entries that stand for one with `SQL TYPE`. `None` if it has none that is known.
pub(super) fn expand(
    sentence: &[Token],
    corrections: crate::options::Corrections,
) -> Option<Vec<Vec<Token>>> {
    let at = sentence.windows(2).position(|pair| pair[0].is("SQL") && pair[1].is("TYPE"))?;
    let words: String = sentence[at + 2..].iter().map(|token| format!("{} ", token.text)).collect();
    let mut words = words.replace(['(', ')'], " ").replace("BINARY LARGE OBJECT", "BLOB");
    if corrections.has_db2_bytes {
        words = words.replace("BINARY VARYING", "VARBINARY");
    }
    let mut words = words
        .split_whitespace()
        .filter(|word| !["IS", "XML", "AS", "VARYING"].contains(word))
        .peekable();
    let (kind, name) = (words.next()?, &sentence.get(1)?.text);
    let mut size = || {
        let given = format!(
            "{}{}",
            words.next()?,
            words.next_if(|unit| ["K", "M", "G"].contains(unit)).unwrap_or_default()
        );
        let shift = ["K", "M", "G"]
            .iter()
            .position(|unit| given.ends_with(unit))
            .map_or(0, |unit| 10 * (unit + 1));
        given.trim_end_matches(['K', 'M', 'G']).parse::<u64>().ok()?.checked_mul(1 << shift)
    };
    let (halfword, fullword) = ("PIC S9(4) COMP-5", "PIC S9(9) COMP-5");
    let pair = |first: &str, length: &str, second: &str, text: String| {
        vec![format!("49 {name}-{first} {length}"), format!("49 {name}-{second} {text}")]
    };
    let (own, parts) = match kind {
        "BLOB-LOCATOR" | "CLOB-LOCATOR" | "DBCLOB-LOCATOR" | "RESULT-SET-LOCATOR" => {
            (fullword.to_owned(), Vec::new())
        }
        "TABLE" => {
            words.find(|&word| word == "LOCATOR")?;
            (fullword.to_owned(), Vec::new())
        }
        "BINARY" => (format!("PIC X({})", size()?), Vec::new()),
        "VARBINARY" => {
            (String::new(), pair("LEN", halfword, "TEXT", format!("PIC X({})", size()?)))
        }
        "ROWID" => (String::new(), pair("LEN", halfword, "TEXT", "PIC X(40)".to_owned())),
        "BLOB" | "CLOB" => {
            (String::new(), pair("LENGTH", fullword, "DATA", format!("PIC X({})", size()?)))
        }
        "DBCLOB" => (
            String::new(),
            pair("LENGTH", fullword, "DATA", format!("PIC G({}) DISPLAY-1", size()?)),
        ),
        "BLOB-FILE" | "CLOB-FILE" | "DBCLOB-FILE" => {
            let options = pair("FILE-OPTION", fullword, "NAME", "PIC X(255)".to_owned());
            (
                String::new(),
                [pair("NAME-LENGTH", fullword, "DATA-LENGTH", fullword.to_owned()), options]
                    .concat(),
            )
        }
        _ => return None,
    };
    let own = words.fold(own, |own, word| format!("{own} {word}"));
    let tokens = |text: &String| {
        glue(option_tokens(text, 0))
            .into_iter()
            .map(|token| Token { span: sentence[at].span, ..token })
            .collect::<Vec<_>>()
    };
    let head = sentence[..at]
        .iter()
        .enumerate()
        .filter(|(index, token)| *index < 2 || !(token.is("USAGE") || token.is("IS")));
    let first = head.map(|(_, token)| token.clone()).chain(tokens(&own)).collect();
    let mut entries: Vec<Vec<Token>> =
        [first].into_iter().chain(parts.iter().map(tokens)).collect();
    if let ("BINARY" | "VARBINARY" | "BLOB" | "ROWID", Some(data), true) =
        (kind, entries.last_mut(), corrections.has_db2_bytes)
    {
        data.push(Token { text: SQL_BINARY.into(), ..sentence[at].clone() });
    }
    Some(entries)
}
