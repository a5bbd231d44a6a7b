//! Files that were converted to UTF-8 as a whole, as if all their bytes were text.
//!
//! Under cp037, the packed bytes `12 5D` are the characters U+0012 and `)`. Such a file is turned back character by
//! character before any record is looked for, so lengths and offsets count the bytes that it had at first.

use crate::items::FieldSet;
use crate::{Converter, Error, SavedAs};
use cobol_layout_runtime::internal::{Encoding, Fault, Format, Node};
use std::io::{self, Read, Write};

const CHUNK: u64 = 64 << 10;
const BYTE_ORDER_MARK: char = '\u{FEFF}';

impl Converter {
    /// The code page that the file has been converted from, if it has.
    pub(crate) fn saved_from(&self) -> Option<Encoding> {
        (self.saved_as == SavedAs::Utf8).then(|| self.layout.catalog().encoding())
    }

    /// For bytes that have been turned back already.
    pub(crate) fn as_original(&self) -> Self {
        Self { saved_as: SavedAs::Original, ..self.clone() }
    }
}

/// Which fields may have come back from UTF-8 with other digits.
///
/// The bytes 15 and 25 are EBCDIC's two line ends. Java's table makes a line feed of both, and others swap them. So
/// the packed 150.01, `00 15 00 1C`, comes back as 250.01.
#[derive(Clone, Default)]
pub(crate) struct Distrust {
    /// `None` if all are trusted.
    trusted: Option<FieldSet>,
}

impl Distrust {
    pub fn new(converter: &Converter) -> Result<Self, Error> {
        let trusted = FieldSet::named(converter.layout.catalog(), &converter.trusted, "trust")?;
        Ok(Self {
            trusted: converter.saved_from().is_some_and(Encoding::is_ebcdic).then_some(trusted),
        })
    }

    pub fn covers(&self, node: &Node) -> bool {
        // A VARCHAR's length is checked against its text.
        let is_at_risk = !node.format.is_characters() && !matches!(node.format, Format::Varchar(_));
        is_at_risk
            && !node.has(Node::FILLER | Node::GROUP)
            && self.trusted.as_ref().is_some_and(|trusted| !trusted.has(node))
    }

    /// For the bytes of a field that it covers.
    pub fn check(bytes: &[u8]) -> Result<(), Fault> {
        if bytes.iter().any(|byte| matches!(byte, 0x15 | 0x25)) {
            Err(Fault::DisputedByte)
        } else {
            Ok(())
        }
    }
}

/// Says why a file cannot have been converted from this page.
pub(crate) fn check_page(page: Encoding) -> Result<(), String> {
    if page.is_single_byte() {
        return Ok(());
    }
    Err(format!(
        "the encoding must be the one that the file had at first, with one byte for each character, such as latin1 \
         or cp037; it is {}",
        page.name()
    ))
}

/// Windows gives each byte that its pages lack the control character of the same number.
fn is_passed_through(page: Encoding, byte: u8) -> bool {
    !page.is_ebcdic() && (0x80..0xA0).contains(&byte) && page.page().decode(byte).is_none()
}

pub(crate) fn original_byte(page: Encoding, character: char) -> Option<u8> {
    let passed_through =
        || u8::try_from(character).ok().filter(|&byte| is_passed_through(page, byte));
    page.page().encode(character).or_else(passed_through)
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

/// A file's bytes as they were at first.
pub(crate) struct Restored<R> {
    input: R,
    /// With none, the input is left as it is.
    page: Option<Encoding>,
    /// What has been read and not turned back, and its offset in the file.
    saved: Vec<u8>,
    offset: u64,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Restored<R> {
    pub fn new(input: R, page: Option<Encoding>) -> Self {
        Self { input, page, saved: Vec::new(), offset: 0, ready: io::Cursor::default() }
    }

    /// Appends `count` bytes, or all that are left. A file can fill a vector's room as it is, but only if it is asked
    /// itself: for any reader of ours, the standard library first fills that room with zeros.
    pub fn append(&mut self, count: u64, bytes: &mut Vec<u8>) -> io::Result<usize> {
        match self.page {
            None => self.input.by_ref().take(count).read_to_end(bytes),
            Some(_) => self.take(count).read_to_end(bytes),
        }
    }

    /// Turns back all up to the first fault, which the next call reports. Returns false at the end.
    fn refill(&mut self, page: Encoding) -> io::Result<bool> {
        check_page(page).map_err(invalid)?;
        self.input.by_ref().take(CHUNK).read_to_end(&mut self.saved)?;
        let Some(chunk) = self.saved.utf8_chunks().next() else { return Ok(false) };
        self.ready.set_position(0);
        let (ready, mut used) = (self.ready.get_mut(), 0);
        ready.clear();
        for character in chunk.valid().chars() {
            match original_byte(page, character) {
                Some(byte) => ready.push(byte),
                None if character == BYTE_ORDER_MARK && self.offset + used as u64 == 0 => {}
                None => break,
            }
            used += character.len_utf8();
        }
        if used == 0 {
            let cause = match chunk.valid().chars().next() {
                None => "is not UTF-8. Was it saved as UTF-8 at all?".to_owned(),
                Some(char::REPLACEMENT_CHARACTER) => {
                    "has U+FFFD, which stands for a byte that was lost. Transfer it again in binary mode".to_owned()
                }
                Some(character) => format!(
                    "has U+{:04X}, which {} lacks. Give the encoding that it had at first",
                    u32::from(character),
                    page.name()
                ),
            };
            return Err(invalid(format!("at byte {}, the file {cause}", self.offset)));
        }
        self.saved.drain(..used);
        self.offset += used as u64;
        Ok(true)
    }
}

impl<R: Read> Read for Restored<R> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(page) = self.page else { return self.input.read(buffer) };
        loop {
            let count = self.ready.read(buffer)?;
            if count > 0 || buffer.is_empty() || !self.refill(page)? {
                return Ok(count);
            }
        }
    }
}

/// An output that gets each byte as its character in UTF-8.
pub struct Saving<W> {
    output: W,
    /// With none, the output is left as it is.
    page: Option<Encoding>,
}

impl Converter {
    /// An output that is saved as this converter's files are.
    #[doc(hidden)]
    pub fn saving<W: Write>(&self, output: W) -> Saving<W> {
        Saving::new(output, self.saved_from())
    }
}

impl<W> Saving<W> {
    pub(crate) fn new(output: W, page: Option<Encoding>) -> Self {
        Self { output, page }
    }
}

impl<W: Write> Write for Saving<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(page) = self.page else { return self.output.write(bytes) };
        check_page(page).map_err(invalid)?;
        let character = |&byte: &u8| match page.page().decode(byte) {
            Some(character) => Ok(character),
            None if is_passed_through(page, byte) => Ok(byte.into()),
            None => {
                Err(invalid(format!("{} has no character for the byte {byte:02X}", page.name())))
            }
        };
        let text: String = bytes.iter().map(character).collect::<io::Result<_>>()?;
        self.output.write_all(text.as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
