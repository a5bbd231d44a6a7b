//! Printing fields as text: the loop that JSON Lines and CSV share.

use super::format::RowFormat;
use crate::Error;
use crate::decode::plan::{
    CurrentRecord, DecodeResult, FastPath, Key, OutputNeeds, PlainRows, PlannedItem, Plans,
};
use crate::job::changes::Cause;
use crate::records::batch::{Batch, BatchRecord};
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{Hex, SLACK, Value, digits, word};
use cobol_layout_runtime::internal::{Kernels, Task};
use std::io::Write;
use std::marker::PhantomData;

/// The most that a quick path writes beyond a field's own length.
const MARGIN: usize = Key::HEAD + SLACK + 8;

/// A text format.
pub(crate) trait Printer: Send + Sync {
    const NEEDS: OutputNeeds;

    /// Writes what comes before the rows.
    fn write_header(&self, plans: &Plans, output: &mut impl Write) -> Result<(), Error>;

    fn print(&self, record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult;

    /// The same for one of [`PlainRows`], from within the vector code.
    fn print_plain(
        &self,
        fields: &[PlannedItem],
        displacement: u32,
        record: &mut CurrentRecord<'_>,
        output: &mut TextBuffer,
        kernels: impl Kernels,
    ) -> DecodeResult;
}

impl<P: Printer> RowFormat for P {
    const NEEDS: OutputNeeds = <P as Printer>::NEEDS;
    type Part = TextBuffer;
    type File<W: Write + Send> = W;

    fn fill(
        &self,
        part: &mut TextBuffer,
        plans: &Plans,
        batch: &mut Batch,
        is_row: impl Fn(&BatchRecord) -> bool,
    ) {
        match PlainRows::of(plans) {
            Some(rows) => plans.isa.run(PrintPlainRows {
                printer: self,
                rows,
                plans,
                batch,
                is_row,
                output: part,
            }),
            None => {
                part.print_batch(plans, batch, is_row, |record, output| self.print(record, output))
            }
        }
    }

    fn open<W: Write + Send>(&self, plans: &Plans, mut output: W, _: usize) -> Result<W, Error> {
        self.write_header(plans, &mut output)?;
        Ok(output)
    }

    fn write<W: Write + Send>(file: &mut W, part: &mut TextBuffer) -> Result<(), Error> {
        file.write_all(part.as_bytes()).map_err(Error::Write)
    }

    fn flush<W: Write + Send>(file: &mut W) -> Result<(), Error> {
        file.flush().map_err(Error::Write)
    }

    fn finish<W: Write + Send>(file: W) -> Result<W, Error> {
        Ok(file)
    }
}

/// How a format spells values. A comma follows each.
pub(crate) trait Style {
    const HAS_KEYS: bool;
    const QUOTES_TEXT: bool;
    const ESCAPES_CONTROLS: bool;
    const NULL: &[u8];

    /// Whether plain text that starts so needs [`text`](Self::text) after all.
    fn is_risky(first: u8) -> bool;

    /// Returns whether it guarded a formula.
    fn text(text: impl Iterator<Item = char>, output: &mut TextBuffer) -> bool;
}

/// A buffer that is always longer than its content, so that whole vectors can be stored.
#[derive(Default)]
pub(crate) struct TextBuffer {
    bytes: Vec<u8>,
    len: usize,
    last_count: SpeltCount,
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
    pub fn push_count(&mut self, count: u64, kernels: impl Kernels) {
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
            let digits = kernels.spell(bcd << (4 * zeros));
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
    fn print_batch(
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
        isa.run(PrintFields { output: self, fields, displacements, wrapping, record, style })
    }

    /// The same as [`print_fields`](Self::print_fields), from within the vector code.
    #[inline(always)]
    pub fn print_run<S: Style>(
        &mut self,
        fields: &[PlannedItem],
        displacement: u32,
        record: &mut CurrentRecord<'_>,
        kernels: impl Kernels,
    ) -> DecodeResult {
        let (bytes, plans, mut len) = (record.bytes, record.plans, self.len);
        for field in fields {
            let at = field.offset.wrapping_add(displacement) as usize;
            let room = self.bytes.get_mut(len..len + field.len + MARGIN);
            match room.and_then(
                #[inline(always)]
                |room| print_quickly::<S>(field, bytes.get(at..)?, room, plans, kernels),
            ) {
                Some(written) => len += written,
                None => {
                    self.len = len;
                    self.print_any::<S>(field, at, record)?;
                    self.room(field.len + MARGIN);
                    len = self.len;
                }
            }
        }
        self.len = len;
        Ok(())
    }

    /// Text that needs no escape.
    fn push_plain<S: Style>(&mut self, text: impl std::fmt::Display) {
        let quote = if S::QUOTES_TEXT { "\"" } else { "" };
        drop(write!(self, "{quote}{text}{quote}"));
    }

    fn print_text<S: Style>(
        &mut self,
        text: Text<'_>,
        field: &PlannedItem,
        record: &mut CurrentRecord<'_>,
    ) {
        let is_guarded = match record.plans.without_controls(text) {
            Some(blanked) => {
                record.note(Cause::BlankedControl, field);
                S::text(blanked.chars(), self)
            }
            None => {
                if !S::ESCAPES_CONTROLS && text.chars().any(char::is_control) {
                    record.note(Cause::ControlInCsv, field);
                }
                S::text(text.chars(), self)
            }
        };
        if is_guarded {
            record.summary.guarded_cells += 1;
            record.note(Cause::GuardedCell, field);
        }
    }

    /// Every form, valid or not.
    #[inline(never)]
    fn print_any<S: Style>(
        &mut self,
        field: &PlannedItem,
        at: usize,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        if S::HAS_KEYS {
            self.push_key(&field.key);
        }
        match field.read(field.bytes(record.bytes, at)) {
            Ok(Value::Text(text)) => self.print_text::<S>(text, field, record),
            Ok(Value::Number(number)) => drop(write!(self, "{number}")),
            Ok(Value::Bytes(bytes)) => self.push_plain::<S>(format_args!("{:#}", Hex(bytes))),
            Ok(Value::Date(date)) => self.push_plain::<S>(date),
            Ok(Value::Timestamp(timestamp)) => self.push_plain::<S>(timestamp),
            Err(fault) => record.invalid(field, at, fault).map(|()| self.push(S::NULL))?,
        }
        self.push(b",");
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

/// A batch of a table's rows in one call of the vector code. They are many and short, so a call for each would count.
struct PrintPlainRows<'a, P, F> {
    printer: &'a P,
    rows: PlainRows<'a>,
    plans: &'a Plans,
    batch: &'a mut Batch,
    is_row: F,
    output: &'a mut TextBuffer,
}

impl<P: Printer, F: Fn(&BatchRecord) -> bool> Task for PrintPlainRows<'_, P, F> {
    type Output = ();

    #[inline(always)]
    fn run(self, kernels: impl Kernels) {
        let Self { printer, rows, plans, batch, is_row, output } = self;
        output.print_batch(
            plans,
            batch,
            is_row,
            #[inline(always)]
            |record, output| match rows.displacement(record.entry) {
                Some(displacement) => {
                    printer.print_plain(rows.fields, displacement, record, output, kernels)
                }
                None => print_apart(printer, record, output),
            },
        );
    }
}

#[inline(never)]
fn print_apart(
    printer: &impl Printer,
    record: &mut CurrentRecord<'_>,
    output: &mut TextBuffer,
) -> DecodeResult {
    printer.print(record, output)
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

/// Returns how much of `room` it has filled, or `None` if the field is not of the usual kind.
#[inline(always)]
fn print_quickly<S: Style>(
    field: &PlannedItem,
    source: &[u8],
    mut room: &mut [u8],
    plans: &Plans,
    kernels: impl Kernels,
) -> Option<usize> {
    let mut key_len = 0;
    if S::HAS_KEYS {
        key_len = field.key.whole.len();
        match key_len {
            ..=Key::HEAD => *room.first_chunk_mut()? = field.key.head,
            _ => room.get_mut(..key_len)?.copy_from_slice(&field.key.whole),
        }
        room = room.get_mut(key_len..)?;
    }
    let (bcd, negative, scale) = match &field.fast_path {
        FastPath::Text => {
            let quote = usize::from(S::QUOTES_TEXT);
            *room.first_mut()? = b'"';
            let text = room.get_mut(quote..).filter(|text| text.len() >= field.len + SLACK)?;
            let len = kernels
                .copy_text(&plans.text, source, field.len, text)
                .filter(|&len| len == 0 || !S::is_risky(text[0]))?;
            *text.get_mut(len..)?.first_chunk_mut()? =
                if S::QUOTES_TEXT { *b"\"," } else { *b",," };
            return Some(key_len + len + 2 * quote + 1);
        }
        FastPath::Packed(packed) => {
            let (bcd, negative) = packed.read_word(leading_word(source, field.len)?)?;
            (bcd, negative, packed.digits.scale)
        }
        FastPath::Zoned(zoned) => {
            let (high, low, negative) = zoned.read_words(source.get(..field.len)?)?;
            (
                word::digits_to_bcd(high) << 32 | word::digits_to_bcd(low),
                negative,
                zoned.digits.scale,
            )
        }
        FastPath::Binary(binary) => {
            let value = binary.get_word(leading_word(source, field.len)?);
            let (magnitude, scale) = (value.unsigned_abs(), binary.digits.scale);
            if field.len > 2 || magnitude > 9999 {
                return Some(key_len + print_value(value, scale, room, kernels)?);
            }
            let (bcd, room) = (four_digits_to_bcd(magnitude as u64), room.first_chunk_mut()?);
            return Some(key_len + print_bcd(bcd, value < 0, scale as usize & 15, room, kernels));
        }
        FastPath::Exact(scale) => {
            let value = field.node.format.fixed_point()?.read(source.get(..field.len)?).ok()?;
            return Some(key_len + print_value(value, *scale, room, kernels)?);
        }
        FastPath::None => return None,
    };
    Some(key_len + print_bcd(bcd, negative, scale as usize & 15, room.first_chunk_mut()?, kernels))
}

/// The first `len` bytes, of 1 to 8, as a big-endian number. One load serves every length.
#[inline(always)]
pub(crate) fn leading_word(source: &[u8], len: usize) -> Option<u64> {
    Some(
        u64::from_be_bytes(*source.first_chunk()?).wrapping_shr(64u32.wrapping_sub(8 * len as u32)),
    )
}

/// For the counts and quantities of `PIC S9(4) COMP`. A decimal digit counts 16 in BCD where it counted 10, so each
/// step adds what its digit lacks: 1234 is `0x1234` by adding 6 for each ten, 96 for each hundred, and so on.
#[inline(always)]
fn four_digits_to_bcd(number: u64) -> u64 {
    let number = number as u32;
    u64::from(number + 6 * (number / 10) + 96 * (number / 100) + 1536 * (number / 1000))
}

/// Prints digits that are already decimal, with no branch on their number or sign.
#[inline(always)]
fn print_bcd(
    bcd: u64,
    negative: bool,
    scale: usize,
    room: &mut [u8; 40],
    kernels: impl Kernels,
) -> usize {
    let zeros = ((bcd | 1 << (4 * scale)).leading_zeros() / 4) as usize;
    room[0] = b'-';
    let mut len = usize::from(negative & (bcd != 0));
    room[len..len + 16].copy_from_slice(&kernels.spell(bcd << (4 * zeros)));
    len += (16 - zeros - scale).min(16);
    if scale > 0 {
        room[len] = b'.';
        room[len + 1..len + 17].copy_from_slice(&kernels.spell(bcd << (64 - 4 * scale)));
        len += 1 + scale;
    }
    room[len] = b',';
    len + 1
}

/// Prints a value of up to 64 bits.
#[inline(always)]
fn print_value(value: i128, scale: i8, room: &mut [u8], kernels: impl Kernels) -> Option<usize> {
    let (magnitude, scale) = (u64::try_from(value.unsigned_abs()).ok()?, scale as usize & 15);
    Some(if magnitude < word::E16 {
        print_bcd(digits::to_bcd(magnitude), value < 0, scale, room.first_chunk_mut()?, kernels)
    } else {
        print_long(magnitude, value < 0, scale, room.first_chunk_mut()?, kernels)
    })
}

/// Prints a value of 17 to 20 digits.
#[inline(always)]
fn print_long(
    magnitude: u64,
    negative: bool,
    scale: usize,
    room: &mut [u8; 48],
    kernels: impl Kernels,
) -> usize {
    let mut head = [0; 40];
    let len = print_bcd(digits::to_bcd(magnitude / word::E16), negative, 0, &mut head, kernels) - 1;
    let (low, point) = (digits::to_bcd(magnitude % word::E16), len + 16 - scale);
    room[..8].copy_from_slice(&head[..8]);
    room[len..len + 16].copy_from_slice(&kernels.spell(low));
    room[point] = b'.';
    room[point + 1..point + 17]
        .copy_from_slice(&kernels.spell(low.wrapping_shl(64 - 4 * scale as u32)));
    let end = len + 16 + usize::from(scale > 0);
    room[end] = b',';
    end + 1
}
