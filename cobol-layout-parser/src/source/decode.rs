//! A copybook's bytes to lines of text, however it was saved.

use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{Charset, Encoding};

const CARD: usize = 80;

/// `data_encoding` says which code page a copybook that is still in EBCDIC has.
pub(super) fn lines(bytes: &[u8], data_encoding: Encoding) -> Vec<String> {
    let (text, is_ebcdic) = text(bytes, data_encoding);
    let text = text.trim_end_matches(['\u{1A}', '\0']).replace("\r\n", "\n");
    let lines: Vec<&str> = text.split(['\n', '\r', '\u{85}']).collect();
    let is_cards = |line: &str| {
        line.len() > CARD
            && (is_ebcdic || (line.chars().count().is_multiple_of(CARD) && looks_punched(line)))
    };
    match lines.as_slice() {
        [only] | [only, ""] if is_cards(only) => cards(only),
        _ => lines.into_iter().map(|line| tidy(line.chars())).collect(),
    }
}

fn cards(text: &str) -> Vec<String> {
    text.chars().collect::<Vec<_>>().chunks(CARD).map(|card| tidy(card.iter().copied())).collect()
}

/// Whether every 80 characters have an indicator in column 7, as one long free-form line would not.
fn looks_punched(text: &str) -> bool {
    text.chars().skip(6).step_by(CARD).all(|indicator| " */-Dd".contains(indicator))
        && text.contains("        ")
}

fn text(bytes: &[u8], data_encoding: Encoding) -> (String, bool) {
    let decode = |charset: Charset| Text::new(bytes, charset).padded_chars().collect::<String>();
    let sample = &bytes[..bytes.len().min(4096)];
    let count = |wanted: u8, start: usize, step: usize| {
        sample.iter().skip(start).step_by(step).filter(|&&byte| byte == wanted).count()
    };
    match bytes {
        [0xFF, 0xFE, ..] => (decode(Charset::Utf16Le), false),
        [0xFE, 0xFF, ..] => (decode(Charset::Utf16Be), false),
        _ if count(0, 1, 2) > sample.len() / 3 => (decode(Charset::Utf16Le), false),
        _ if count(0, 0, 2) > sample.len() / 3 => (decode(Charset::Utf16Be), false),
        _ => match str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), false),
            Err(_) if count(0x40, 0, 1) > count(b' ', 0, 1) => (
                decode(
                    if data_encoding.is_ebcdic() { data_encoding } else { Encoding::Cp037 }
                        .charset(),
                ),
                true,
            ),
            // Latin-1 has NEL where Windows has an ellipsis, and only a file with no other line ends means NEL.
            Err(_) if !bytes.contains(&b'\n') => (decode(Encoding::Latin1.charset()), false),
            Err(_) => (decode(Encoding::Windows1252.charset()), false),
        },
    }
}

/// Expands tabs, and makes every kind of blank a space.
fn tidy(characters: impl Iterator<Item = char>) -> String {
    let (mut line, mut width) = (String::new(), 0);
    for character in characters {
        let (shown, times) = match character {
            '\t' => (' ', 8 - width % 8),
            '\u{FEFF}' | '\u{200B}' | '\u{C}' => continue,
            '\0' | '\u{1A}' | '\u{A0}' | '\u{2007}' | '\u{202F}' => (' ', 1),
            other => (other, 1),
        };
        line.extend(std::iter::repeat_n(shown, times));
        width += times;
    }
    line.truncate(line.trim_end_matches(' ').len());
    line
}
