//! Files that were converted to UTF-8 as a whole, so that their widths count characters and not bytes.

use super::candidates::nodes;
use super::evidence::{Evidence, Scales};
use super::hint::Hint;
use super::{Inquiry, Sample, THOROUGH_FIELDS};
use crate::records::saved_as::original_byte;
use crate::{Converter, FileFormat, Framing};
use cobol_layout_runtime::internal::{Encoding, Node};

/// The likeliest first.
const PAGES: [Encoding; 5] = [
    Encoding::Latin1,
    Encoding::Windows1252,
    Encoding::Windows1250,
    Encoding::Windows1251,
    Encoding::Cp037,
];

/// The sample, if it is UTF-8 that goes beyond ASCII. Its end may cut a character.
pub(super) fn as_utf8<'a>(sample: &Sample<'a>) -> Option<&'a str> {
    let text = sample.bytes.utf8_chunks().next()?.valid();
    let allowance = if sample.is_whole() { 0 } else { 3 };
    (sample.bytes.len() - text.len() <= allowance && !text.is_ascii()).then_some(text)
}

/// The bytes that the sample had at first, as far as the page has them.
pub(super) fn turned_back(sample: &Sample<'_>, page: Encoding) -> Vec<u8> {
    let text = sample.bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    text.chars().map_while(|character| original_byte(page, character)).collect()
}

/// `plain` is the best reading of the bytes as they are.
pub(super) fn explain(inquiry: &Inquiry<'_>, plain: &Evidence) -> Option<Hint> {
    let (text, layout) = (as_utf8(inquiry.sample)?, &inquiry.converter.layout);
    let binary = nodes(layout).find(|node| !node.has(Node::GROUP) && !node.format.is_characters());
    if plain.faulty > 0 && text.contains(char::REPLACEMENT_CHARACTER) {
        let words = "the file was saved as UTF-8, and has U+FFFD in place of bytes that are lost. No setting brings \
                     them back: transfer it again in binary mode";
        return Some(words.to_owned().into());
    }
    let (given, format) = (layout.catalog().encoding(), inquiry.converter.file_format);
    // Text alone is the same in any page that has its characters, and no file of it need have been EBCDIC.
    let own = (given.is_single_byte() && (binary.is_some() || !given.is_ebcdic())).then_some(given);
    for page in own.into_iter().chain(PAGES) {
        let bytes = turned_back(inquiry.sample, page);
        if bytes.len() < text.trim_start_matches('\u{FEFF}').chars().count() {
            continue;
        }
        let sample = inquiry.sample.with_bytes(&bytes);
        let recoded = inquiry.reload(&[("encoding", page.name())])?;
        for candidate in [format, format.reframed(Framing::Lines)] {
            let converter = Converter {
                layout: recoded.clone(),
                file_format: candidate,
                ..inquiry.converter.clone()
            };
            let found = Scales::new(&converter, &sample, THOROUGH_FIELDS).weigh_present();
            let is_better = !plain.is_clean()
                || found.misaligned < plain.misaligned
                || (candidate.framing().is_lines() && has_even_lines(text));
            if found.is_clean() && found.records > 0 && found.digest != plain.digest && is_better {
                return Some(recommend(inquiry, page, candidate, binary, plain));
            }
        }
    }
    let (Some(field), 1..) = (binary, plain.faulty) else { return None };
    Some(Hint::from(format!(
        "the whole file is valid UTF-8, though {} ({}) is not text: it seems to have been saved as UTF-8. Transfer it \
         again in binary mode; or give --saved-as utf-8, with the --encoding that it was converted from",
        field.name, field.picture
    )))
}

/// Whether all lines have the same number of characters, but not of bytes.
fn has_even_lines(text: &str) -> bool {
    let whole = text.rfind('\n').map_or("", |end| &text[..end]);
    let lengths: Vec<(usize, usize)> =
        whole.lines().map(|line| (line.chars().count(), line.len())).collect();
    lengths.windows(2).all(|pair| pair[0].0 == pair[1].0)
        && lengths.windows(2).any(|pair| pair[0].1 != pair[1].1)
}

fn recommend(
    inquiry: &Inquiry<'_>,
    page: Encoding,
    format: FileFormat,
    binary: Option<&Node>,
    plain: &Evidence,
) -> Hint {
    let mut remedy = vec![("saved_as", "utf-8".to_owned())];
    if page != inquiry.converter.layout.catalog().encoding() {
        remedy.push(("encoding", page.name().to_owned()));
    }
    if format != inquiry.converter.file_format {
        remedy.push(("framing", format.framing().to_string()));
    }
    let flags: Vec<String> = remedy
        .iter()
        .map(|(name, value)| format!("--{} {value}", name.replace('_', "-")))
        .collect();
    let caveat = match binary {
        Some(field) => format!(". But {}", risk(field)),
        None if plain.is_clean() => {
            ". But it is valid as it is read now, too: look at a record that has an accent"
                .to_owned()
        }
        None => String::new(),
    };
    let words = format!(
        "the file seems to have been converted to UTF-8, so that its widths count characters and not bytes. Try {}: \
         the records tried are then valid{caveat}",
        flags.join(" ")
    );
    let mut hint = Hint::with_remedy(words, remedy);
    hint.is_sure = caveat.is_empty();
    hint
}

/// The bytes 15 and 25 are EBCDIC's two line ends, which converters swap or merge. Both are valid packed digits.
pub(super) fn risk(field: &Node) -> String {
    format!(
        "{} ({}) is not text, and comes back right only by the very table that converted it; tables differ most on \
         line ends. Compare totals with figures that you know, or transfer the file again in binary mode",
        field.name, field.picture
    )
}
