//! Text as people save it, read as UTF-8: with a byte order mark, in UTF-16, or in Windows-1252.

use cobol_layout_runtime::internal::Encoding;
use std::io::{self, Read};

/// How much text, from its first byte beyond ASCII, tells UTF-8 from Windows-1252.
const EVIDENCE: u64 = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Unread,
    AsciiSoFar,
    Utf8,
    Utf16 { is_little: bool },
    Windows1252,
}

pub(super) struct Utf8<R> {
    /// Its limit becomes 0 at its end, since a terminal would wait for a second one.
    input: io::Take<R>,
    form: Form,
    raw: Vec<u8>,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Utf8<R> {
    pub fn new(input: R) -> Self {
        Self {
            input: input.take(u64::MAX),
            form: Form::Unread,
            raw: Vec::new(),
            ready: io::Cursor::default(),
        }
    }

    /// What was guessed.
    pub fn remark(&self) -> Option<String> {
        (self.form == Form::Windows1252)
            .then(|| "the text is not UTF-8, and was read as Windows-1252".to_owned())
    }

    fn read_raw(&mut self, len: u64) -> io::Result<()> {
        if (self.input.by_ref().take(len).read_to_end(&mut self.raw)? as u64) < len {
            self.input.set_limit(0);
        }
        Ok(())
    }

    fn read_mark(&mut self) -> io::Result<()> {
        self.read_raw(3)?;
        let mark_len;
        (self.form, mark_len) = match self.raw[..] {
            [0xEF, 0xBB, 0xBF] => (Form::Utf8, 3),
            [0xFF, 0xFE, ..] => (Form::Utf16 { is_little: true }, 2),
            [0xFE, 0xFF, ..] => (Form::Utf16 { is_little: false }, 2),
            [1..=0x7F, 0, 1..=0xFF] => (Form::Utf16 { is_little: true }, 0),
            [0, 1..=0x7F, 0] => (Form::Utf16 { is_little: false }, 0),
            _ => (Form::AsciiSoFar, 0),
        };
        self.raw.drain(..mark_len);
        Ok(())
    }

    /// Moves the raw bytes, but for part of a character, to those that are ready.
    fn decode(&mut self) -> io::Result<()> {
        if self.form == Form::AsciiSoFar && !self.raw.is_ascii() {
            self.read_raw(EVIDENCE)?;
            // An accent in Windows-1252 is next to never valid UTF-8, so one that is valid settles it.
            let has_utf8 = self.raw.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
            self.form = if has_utf8 { Form::Utf8 } else { Form::Windows1252 };
        }
        let (text, name): (Option<String>, _) = match self.form {
            Form::Utf16 { is_little } => (self.decode_utf16(is_little), "valid UTF-16"),
            Form::Windows1252 => {
                let page = Encoding::Windows1252.page();
                (
                    self.raw.drain(..).map(|byte| page.decode(byte)).collect(),
                    "UTF-8 or Windows-1252",
                )
            }
            _ => {
                self.ready = io::Cursor::new(std::mem::take(&mut self.raw));
                return Ok(());
            }
        };
        let invalid = || {
            io::Error::new(
                io::ErrorKind::InvalidData,
                format!("it is not {name}; save it as UTF-8"),
            )
        };
        self.ready = io::Cursor::new(text.ok_or_else(invalid)?.into_bytes());
        Ok(())
    }

    fn decode_utf16(&mut self, is_little: bool) -> Option<String> {
        let unit = |pair: &[u8; 2]| {
            if is_little { u16::from_le_bytes(*pair) } else { u16::from_be_bytes(*pair) }
        };
        let mut pairs = self.raw.as_chunks().0;
        let has_more = self.input.limit() > 0;
        if has_more && pairs.last().is_some_and(|last| (0xD800..0xDC00).contains(&unit(last))) {
            pairs = &pairs[..pairs.len() - 1];
        }
        let text = char::decode_utf16(pairs.iter().map(unit)).map(Result::ok).collect();
        self.raw.drain(..2 * pairs.len());
        if has_more || self.raw.is_empty() { text } else { None }
    }
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.ready.read(buffer)? {
                0 if !buffer.is_empty() && (self.input.limit() > 0 || !self.raw.is_empty()) => {}
                count => return Ok(count),
            }
            match self.form {
                Form::Unread => self.read_mark()?,
                Form::Utf8 => return self.input.read(buffer),
                Form::AsciiSoFar => match self.input.read(buffer)? {
                    count if buffer[..count].is_ascii() => return Ok(count),
                    count => self.raw.extend_from_slice(&buffer[..count]),
                },
                Form::Utf16 { .. } | Form::Windows1252 => self.read_raw(EVIDENCE)?,
            }
            self.decode()?;
        }
    }
}
