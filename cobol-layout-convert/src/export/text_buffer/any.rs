//! Printing a field of any form, valid or not, by its codec.

use super::{Style, TextBuffer};
use crate::decode::plan::{CurrentRecord, DecodeResult, PlannedItem};
use crate::job::changes::Cause;
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{Fault, Format, Number};
use std::io::Write;

impl TextBuffer {
    #[inline(never)]
    pub(super) fn print_any<S: Style>(
        &mut self,
        field: &PlannedItem,
        at: usize,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        if S::HAS_KEYS {
            self.push_key(&field.key);
        }
        if let Err(fault) = self.print_value::<S>(field, field.bytes(record.bytes, at), record) {
            record.invalid(field, at, fault)?;
            self.push(S::NULL);
        }
        self.push(b",");
        Ok(())
    }

    /// It goes by the format, since a `Value` would be copied in memory, which costs as much as reading a date.
    #[inline(always)]
    fn print_value<S: Style>(
        &mut self,
        field: &PlannedItem,
        bytes: &[u8],
        record: &mut CurrentRecord<'_>,
    ) -> Result<(), Fault> {
        field.check_trust(bytes)?;
        match &field.node.format {
            Format::Text(format) => {
                self.print_text::<S>(field.text(format, bytes), field, record)?
            }
            Format::Varchar(varchar) => {
                self.print_text::<S>(varchar.read(bytes)?, field, record)?
            }
            Format::Bytes => self.in_quotes::<S>(|output| {
                output.push(S::BEFORE_BYTES);
                output.push_hex(bytes);
            }),
            Format::Date(format) => match format.read(bytes)? {
                moment if format.has_time() => {
                    self.in_quotes::<S>(|output| output.push(&moment.to_ascii()))
                }
                moment => self.in_quotes::<S>(|output| output.push(&moment.date().to_ascii())),
            },
            Format::Float(codec)
                if self.push_trimmed(codec.read_short_decimal(bytes)).is_some() => {}
            number => self.push_number(number.read_number(bytes)?),
        }
        Ok(())
    }

    /// For what needs no escape.
    #[inline(always)]
    fn in_quotes<S: Style>(&mut self, push: impl FnOnce(&mut Self)) {
        let quote: &[u8] = if S::QUOTES_TEXT { b"\"" } else { b"" };
        self.push(quote);
        push(self);
        self.push(quote);
    }

    #[inline(always)]
    fn push_number(&mut self, number: Number) {
        let room = self.room(Number::LONGEST_SPELLING).first_chunk_mut();
        match room.and_then(|room| number.spell(true, room)).map(<[u8]>::len) {
            Some(len) => self.advance(len),
            None => drop(write!(self, "{number}")),
        }
    }

    #[inline(always)]
    fn push_trimmed(&mut self, number: Option<Number>) -> Option<()> {
        let len = number?.spell_trimmed(self.room(Number::LONGEST_SPELLING).first_chunk_mut()?)?;
        self.advance(len);
        Some(())
    }

    fn push_hex(&mut self, bytes: &[u8]) {
        for (pair, byte) in self.room(2 * bytes.len()).as_chunks_mut().0.iter_mut().zip(bytes) {
            *pair = [byte >> 4, byte & 15].map(|half| b"0123456789ABCDEF"[usize::from(half)]);
        }
        self.advance(2 * bytes.len());
    }

    #[inline(always)]
    fn print_text<S: Style>(
        &mut self,
        text: Text<'_>,
        field: &PlannedItem,
        record: &mut CurrentRecord<'_>,
    ) -> Result<(), Fault> {
        let mut decoded = std::mem::take(&mut self.decoded);
        decoded.clear();
        let is_valid = text.push_to(&mut decoded);
        if is_valid
            && is_plain(decoded.as_bytes())
            && decoded.bytes().next().is_some_and(|first| !S::is_risky(first))
        {
            self.in_quotes::<S>(|output| output.push(decoded.as_bytes()));
        } else if is_valid {
            self.print_special_text::<S>(text, &decoded, field, record);
        }
        self.decoded = decoded;
        if is_valid { Ok(()) } else { Err(Fault::InvalidText) }
    }

    #[inline(never)]
    fn print_special_text<S: Style>(
        &mut self,
        text: Text<'_>,
        decoded: &str,
        field: &PlannedItem,
        record: &mut CurrentRecord<'_>,
    ) {
        let plans = record.plans;
        let cause = match plans.without_controls(text) {
            Some(blanked) => {
                record.note(Cause::BlankedControl, field);
                S::text(&blanked, field, plans, self)
            }
            None => {
                if !S::ESCAPES_CONTROLS && decoded.chars().any(char::is_control) {
                    let is_refused = plans.refuses_nul && decoded.contains('\0');
                    record.note(
                        if is_refused { Cause::NulInCsv } else { Cause::ControlInCsv },
                        field,
                    );
                }
                S::text(decoded, field, plans, self)
            }
        };
        if let Some(cause) = cause {
            record.summary.guarded_cells += u64::from(cause == Cause::GuardedCell);
            record.note(cause, field);
        }
    }
}

/// Whether no format has anything to escape in this UTF-8. The control characters beyond ASCII start with C2, and
/// those that turn a line's direction with E2.
#[inline(always)]
fn is_plain(text: &[u8]) -> bool {
    const IS_SPECIAL: [bool; 256] = {
        let (mut all, mut byte) = ([false; 256], 0);
        while byte < all.len() {
            all[byte] = matches!(byte as u8, ..b' ' | b'"' | b',' | b'\\' | 0x7F | 0xC2 | 0xE2);
            byte += 1;
        }
        all
    };
    !text.iter().fold(false, |any, &byte| any | IS_SPECIAL[usize::from(byte)])
}
