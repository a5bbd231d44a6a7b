//! Printing fields as text: the loop that JSON Lines and CSV share.

mod any;
mod quick;

use crate::decode::plan::{CurrentRecord, DecodeResult, Key, PlannedItem, Plans};
use crate::job::changes::Cause;
use crate::records::batch::{Batch, BatchRecord};
use crate::vector::{Kernels, Task};
use cobol_layout_runtime::internal::{digits, word};
use quick::{MARGIN, print_quickly};
use std::io::Write;
use std::marker::PhantomData;

/// How a format spells values. A comma follows each.
pub(crate) trait Style {
    const HAS_KEYS: bool;
    const QUOTES_TEXT: bool;
    const ESCAPES_CONTROLS: bool;
    const NULL: &[u8];
    /// What stands before hexadecimal digits.
    const BEFORE_BYTES: &[u8] = b"";

    /// For a cell that is no field's, such as a list in JSON.
    fn push_own_text(text: &str, output: &mut TextBuffer) {
        super::csv::push_cell(text, false, output);
    }

    /// Whether plain text that starts so needs [`text`](Self::text) after all.
    fn is_risky(first: u8) -> bool;

    /// Returns what it had to do about a formula.
    fn text(
        text: &str,
        field: &PlannedItem,
        plans: &Plans,
        output: &mut TextBuffer,
    ) -> Option<Cause>;
}

/// A buffer that is always longer than its content, so that whole vectors can be stored.
#[derive(Default)]
pub(crate) struct TextBuffer {
    bytes: Vec<u8>,
    len: usize,
    last_count: SpeltCount,
    /// A field's characters, on their way to the bytes.
    decoded: String,
}

#[derive(Clone, Copy, Default)]
struct SpeltCount {
    value: u64,
    digits: [u8; 16],
    len: usize,
}

impl TextBuffer {
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    #[inline(always)]
    pub fn room(&mut self, count: usize) -> &mut [u8] {
        if self.bytes.len() - self.len < count {
            self.grow(count);
        }
        &mut self.bytes[self.len..][..count]
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.bytes.resize((self.len + count).max(self.len + self.len / 2), 0);
    }

    /// Keeps so many bytes of what has been put in the [`room`](Self::room).
    #[inline(always)]
    pub fn advance(&mut self, count: usize) {
        self.len += count;
    }

    #[inline(always)]
    pub fn push(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.len += bytes.len();
    }

    #[inline(always)]
    pub fn push_key(&mut self, key: &Key) {
        if key.whole.len() > Key::HEAD {
            return self.push(&key.whole);
        }
        self.room(Key::HEAD).copy_from_slice(&key.head);
        self.len += key.whole.len();
    }

    /// Most counts are an occurrence's index, which is small, or its record's number, which the last row had too.
    #[inline(always)]
    pub fn push_count(&mut self, count: u64) {
        if count < 100 {
            let (tens, units) = (b'0' + count as u8 / 10, b'0' + count as u8 % 10);
            let has_tens = count >= 10;
            self.room(2).copy_from_slice(&[if has_tens { tens } else { units }, units]);
            return self.advance(1 + usize::from(has_tens));
        }
        if count >= word::E16 {
            return self.push(count.to_string().as_bytes());
        }
        if count != self.last_count.value {
            let bcd = digits::to_bcd(count);
            let zeros = bcd.leading_zeros() as usize / 4;
            let digits = digits::spell(bcd << (4 * zeros));
            self.last_count = SpeltCount { value: count, digits, len: 16 - zeros };
        }
        let SpeltCount { digits, len, .. } = self.last_count;
        self.room(digits.len()).copy_from_slice(&digits);
        self.advance(len);
    }

    /// Takes back the comma after the last value of a list, if it has one.
    #[inline(always)]
    pub fn drop_comma(&mut self) {
        self.len -= usize::from(self.as_bytes().last() == Some(&b','));
    }

    #[inline]
    pub fn take_back(&mut self, count: usize) {
        self.len -= count;
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// A record that fails leaves nothing behind.
    #[inline(always)]
    pub fn print_batch(
        &mut self,
        plans: &Plans,
        batch: &mut Batch,
        is_row: impl Fn(&BatchRecord) -> bool,
        print: impl Fn(&mut CurrentRecord<'_>, &mut Self) -> DecodeResult,
    ) {
        self.clear();
        CurrentRecord::for_each(
            plans,
            batch,
            #[inline(always)]
            |record| {
                if !is_row(record.entry) {
                    return Ok(());
                }
                let summary = &*record.summary;
                let (len, mark) = (self.len, summary.changes.mark());
                let counts = (summary.guarded_cells, summary.nulled_values);
                print(record, self).inspect_err(|_| {
                    self.len = len;
                    (record.summary.guarded_cells, record.summary.nulled_values) = counts;
                    record.summary.changes.take_back(mark);
                })
            },
        );
    }

    #[inline(always)]
    pub fn print_fields<S: Style>(
        &mut self,
        fields: &[PlannedItem],
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        let (displacements, wrapping) = (std::iter::once(displacement), Wrapping::None);
        self.print_occurrences::<S>(fields, displacements, wrapping, record)
    }

    /// The same for each occurrence of a table, in one call of the vector code.
    #[inline(always)]
    pub fn print_occurrences<S: Style>(
        &mut self,
        fields: &[PlannedItem],
        displacements: impl Iterator<Item = u32>,
        wrapping: Wrapping,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        let (isa, style) = (record.plans.isa, PhantomData::<S>);
        crate::vector::run(
            isa,
            PrintFields { output: self, fields, displacements, wrapping, record, style },
        )
    }

    #[inline(always)]
    fn print_run<S: Style>(
        &mut self,
        fields: &[PlannedItem],
        displacement: u32,
        record: &mut CurrentRecord<'_>,
        kernels: impl Kernels,
    ) -> DecodeResult {
        let (bytes, plans) = (record.bytes, record.plans);
        let mut room = &mut self.bytes[self.len..];
        for field in fields {
            let at = field.offset.wrapping_add(displacement) as usize;
            let written = bytes.get(at..).and_then(
                #[inline(always)]
                |source| print_quickly::<S>(field, source, room, plans, kernels),
            );
            if let Some(written) = written {
                room = &mut room[written..];
                continue;
            }
            let unused = room.len();
            self.len = self.bytes.len() - unused;
            self.print_any::<S>(field, at, record)?;
            self.room(field.len + MARGIN);
            room = &mut self.bytes[self.len..];
        }
        let unused = room.len();
        self.len = self.bytes.len() - unused;
        Ok(())
    }
}

impl Write for TextBuffer {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.push(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// What stands around the fields of each occurrence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wrapping {
    None,
    Braces,
}

struct PrintFields<'a, 'b, S, D> {
    output: &'a mut TextBuffer,
    fields: &'a [PlannedItem],
    displacements: D,
    wrapping: Wrapping,
    record: &'a mut CurrentRecord<'b>,
    style: PhantomData<S>,
}

impl<S: Style, D: Iterator<Item = u32>> Task for PrintFields<'_, '_, S, D> {
    type Output = DecodeResult;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> DecodeResult {
        let Self { output, fields, displacements, wrapping, record, .. } = self;
        let has_braces = S::HAS_KEYS && wrapping == Wrapping::Braces;
        for displacement in displacements {
            if has_braces {
                output.push(b"{");
            }
            output.print_run::<S>(fields, displacement, record, kernels)?;
            if has_braces {
                // A run has at least one field, so it has ended with a comma.
                output.take_back(1);
                output.push(b"},");
            }
        }
        Ok(())
    }
}
