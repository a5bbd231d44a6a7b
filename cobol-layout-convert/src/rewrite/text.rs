//! Characters from one code page to another, with all their padding.

use cobol_layout_records::internal::{Policy, Scalar, Stored, store};
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{Charset, Fault, Format, Node, TextFormat};
use std::collections::HashMap;
use std::sync::Arc;

const HIGH: u8 = 0xFF;

/// For each byte, the one that stands for its character in another page.
pub(super) type Table = [Option<u8>; 256];

#[derive(Clone)]
pub(super) struct Translation {
    pub from: Charset,
    pub to: Charset,
    /// Where both have a character in each byte, or are the same.
    pub table: Option<Arc<Table>>,
    /// See [`lone_byte`](Self::lone_byte).
    lone_bytes: Arc<Table>,
}

#[derive(Default)]
pub(super) struct Translations(HashMap<(Charset, Charset), Translation>);

impl Translations {
    pub fn get(&mut self, from: Charset, to: Charset) -> Translation {
        let make = || {
            let table: Option<Table> = match (from, to) {
                _ if from == to => Some(std::array::from_fn(|byte| Some(byte as u8))),
                (Charset::Page(from), Charset::Page(to))
                    if from.is_single_byte() && to.is_single_byte() =>
                {
                    Some(std::array::from_fn(|byte| {
                        to.page().encode(from.page().decode(byte as u8)?)
                    }))
                }
                _ => None,
            };
            let lone_bytes = Arc::new(std::array::from_fn(|byte| {
                lone_byte(from, to, table.as_ref(), byte as u8)
            }));
            Translation { from, to, table: table.map(Arc::new), lone_bytes }
        };
        self.0.entry((from, to)).or_insert_with(make).clone()
    }
}

fn lone_byte(from: Charset, to: Charset, table: Option<&Table>, byte: u8) -> Option<u8> {
    let translated = match (table, from, to) {
        _ if from == to => return Some(byte),
        (Some(table), ..) => table[usize::from(byte)],
        (None, Charset::Page(from), Charset::Page(to)) => to
            .page()
            .encode(from.page().decode(byte).filter(|character| matches!(character, ' '..='~'))?),
        _ => None,
    };
    translated.filter(|&translated| translated != HIGH && byte != HIGH)
}

pub(super) fn is_all(bytes: &[u8], value: u8) -> bool {
    !bytes.is_empty() && bytes.iter().all(|&byte| byte == value)
}

impl Translation {
    pub fn is_copy(&self) -> bool {
        self.from == self.to
    }

    /// Whether nothing is lost with these bytes.
    pub fn is_blank(&self, bytes: &[u8]) -> bool {
        Text::new(bytes, self.from).is_empty() || is_all(bytes, HIGH)
    }

    /// Whether bytes that no item describes can be translated, for being text or one repeated byte. The packed 400.00,
    /// `00 00 40 00 0C`, is neither: its `40` would become `20`.
    pub fn can_take_for_text(&self, bytes: &[u8]) -> bool {
        if self.is_copy() || bytes.first().is_none_or(|&first| is_all(bytes, first)) {
            return true;
        }
        let text = Text::new(bytes, self.from);
        let padding = &bytes[text.as_bytes().len()..];
        let characters = text.to_string();
        let line = characters
            .strip_suffix("\r\n")
            .or(characters.strip_suffix(['\n', '\u{85}']))
            .unwrap_or(&characters);
        // A space after a low-value is more likely the 64 of a binary number.
        let is_plainly_padded = self.from.space().len() > 1
            || padding.iter().skip_while(|&&byte| byte != 0).all(|&byte| byte == 0);
        text.is_valid() && !line.contains(char::is_control) && is_plainly_padded
    }

    /// One byte by itself, unless its meaning hangs on its neighbours, as that of FF does.
    #[inline(always)]
    pub fn lone_byte(&self, byte: u8) -> Option<u8> {
        self.lone_bytes[usize::from(byte)]
    }

    /// Translates bytes that all stand alone. If some do not, `to` has rubbish.
    #[inline]
    pub fn by_lone_bytes(&self, from: &[u8], to: &mut [u8]) -> bool {
        let mut is_whole = from.len() == to.len();
        for (target, &byte) in to.iter_mut().zip(from) {
            let translated = self.lone_byte(byte);
            (*target, is_whole) = (translated.unwrap_or(0), is_whole & translated.is_some());
        }
        is_whole
    }

    /// For bytes of no item of their own.
    pub fn carry(&self, from: &[u8], to: &mut [u8], policy: Policy) -> Result<Stored, Fault> {
        self.store(from, to, None, policy)
    }

    /// LOW-VALUES and HIGH-VALUES stay what they are. Text goes to the left, unless the `item` is JUSTIFIED.
    pub fn store(
        &self,
        from: &[u8],
        to: &mut [u8],
        item: Option<&Node>,
        policy: Policy,
    ) -> Result<Stored, Fault> {
        let format = match item.map(|item| item.format) {
            Some(Format::Text(format)) => TextFormat {
                insertions: &[],
                justified: format.justified && from.len() != to.len(),
                ..format
            },
            _ => TextFormat::plain(self.to),
        };
        match &self.table {
            _ if self.is_copy() && from.len() == to.len() => to.copy_from_slice(from),
            _ if is_all(from, 0) => to.fill(0),
            _ if is_all(from, HIGH) => match item {
                Some(item) => item.fill_high_values(to),
                None => to.fill(HIGH),
            },
            Some(table)
                if format.is_plain()
                    && self.to.space().len() == 1
                    && by_table(table, from, to, self.to) =>
            {
                if is_all(to, HIGH) {
                    return if policy.truncates {
                        Ok(Stored::Truncated)
                    } else {
                        Err(Fault::LooksHigh)
                    };
                }
            }
            _ => return self.by_characters(from, to, &format, policy),
        }
        Ok(Stored::Whole)
    }

    fn by_characters(
        &self,
        from: &[u8],
        to: &mut [u8],
        format: &TextFormat,
        policy: Policy,
    ) -> Result<Stored, Fault> {
        let mut padded = String::with_capacity(2 * from.len());
        let source = Text::new(from, self.from);
        // A JUSTIFIED text keeps the spaces at its end.
        let source =
            if format.justified { Text::exact(from, self.from) } else { source.with_low_values() };
        if !source.push_to(&mut padded) {
            return Err(Fault::InvalidText);
        }
        let kept = if format.justified {
            padded.trim_start_matches(' ')
        } else {
            padded.trim_end_matches(' ')
        };
        // Low-values after the text are padding too, where there is no room for them.
        let shortest = kept.trim_end_matches([' ', '\0']);
        if format.try_set(to, kept).or_else(|_| format.try_set(to, shortest)).is_ok() {
            return Ok(Stored::Whole);
        }
        store(&Format::Text(*format), to, Scalar::Sent(shortest), policy)
    }
}

/// False if a character is missing, or more than padding would be cut.
fn by_table(table: &Table, from: &[u8], to: &mut [u8], charset: Charset) -> bool {
    let ((kept, cut), space) = (from.split_at(from.len().min(to.len())), charset.space()[0]);
    for (target, &byte) in to.iter_mut().zip(kept) {
        let Some(byte) = table[usize::from(byte)] else { return false };
        *target = byte;
    }
    to[kept.len()..].fill(space);
    cut.iter().all(|&byte| byte == 0 || table[usize::from(byte)] == Some(space))
}
