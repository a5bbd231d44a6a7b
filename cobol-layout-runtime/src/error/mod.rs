//! The one error type.

mod fault;

use core::fmt;
pub use fault::{ErrorKind, Fault};

/// The item that an error is about. It is a trait so that errors need know nothing of layouts.
#[allow(missing_docs, reason = "internal")]
pub trait Culprit: Sync + core::panic::RefUnwindSafe {
    fn name(&self) -> &str;
    fn picture(&self) -> &str;
}

/// Enough for the longest number. Records hold personal data, so no more is kept.
const SHOWN_BYTES: usize = 40;

/// Bad data, a value that does not fit, or failed input or output.
///
/// The message names the record (from 1), the byte offset (from 0), the field, its picture and
/// its bytes in hex or the value that it refuses, as far as they are known. The cause of a failed read, write or
/// hook is its [`source`](core::error::Error::source), which `{:#}` and `{:?}` print too.
#[derive(Clone)]
pub struct Error {
    fault: Fault,
    item: Option<&'static dyn Culprit>,
    record: u64,
    offset: Option<u64>,
    figures: [u32; 2],
    bytes: [u8; SHOWN_BYTES],
    byte_count: u8,
    /// `bytes` has no field's bytes, but the words for a value that was refused.
    shows_value: bool,
    #[cfg(feature = "std")]
    source: Option<std::sync::Arc<dyn core::error::Error + Send + Sync>>,
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.fault.kind()
    }

    /// The COBOL name of the field at fault.
    pub fn field(&self) -> Option<&str> {
        self.item.map(Culprit::name)
    }

    /// The number of the record at fault, from 1, if it came from a file or slice of records.
    pub fn record(&self) -> Option<u64> {
        (self.record != 0).then_some(self.record)
    }

    /// The offset of the fault from 0: in the file if [`record`](Self::record) is known, else in
    /// the record.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// The bytes at fault, up to the first 40.
    pub fn bytes(&self) -> &[u8] {
        if self.shows_value { &[] } else { self.shown() }
    }

    fn shown(&self) -> &[u8] {
        &self.bytes[..usize::from(self.byte_count).min(SHOWN_BYTES)]
    }
}

#[doc(hidden)]
impl Error {
    pub fn new(fault: Fault) -> Self {
        Self {
            fault,
            item: None,
            record: 0,
            offset: None,
            figures: [0; 2],
            bytes: [0; SHOWN_BYTES],
            byte_count: 0,
            shows_value: false,
            #[cfg(feature = "std")]
            source: None,
        }
    }

    pub fn about(self, item: &'static dyn Culprit) -> Self {
        Self { item: Some(item), ..self }
    }

    #[cfg(feature = "std")]
    pub fn caused_by(self, source: std::boxed::Box<dyn core::error::Error + Send + Sync>) -> Self {
        Self { source: Some(source.into()), ..self }
    }

    pub fn showing(mut self, bytes: &[u8]) -> Self {
        let shown = bytes.len().min(SHOWN_BYTES);
        self.bytes[..shown].copy_from_slice(&bytes[..shown]);
        self.byte_count = bytes.len().min(SHOWN_BYTES + 1) as u8;
        self.shows_value = false;
        self
    }

    /// Shows the value that could not be stored.
    #[cold]
    pub fn refusing(mut self, value: impl fmt::Display) -> Self {
        (self.byte_count, self.shows_value) = (0, true);
        if fmt::write(&mut ShownValue(&mut self), format_args!("{value}")).is_err() {
            self.byte_count = SHOWN_BYTES as u8 + 1;
        }
        self
    }

    /// Of a text that is too long, its length says more than its start.
    #[cold]
    pub fn refusing_text(self, text: &str) -> Self {
        match self.fault {
            Fault::TextTooLong => {
                self.refusing(format_args!("{} characters", text.chars().count()))
            }
            Fault::Unmappable(_) => self,
            _ => self.refusing(format_args!("{text:?}")),
        }
    }

    pub fn with_figures(self, first: usize, second: usize) -> Self {
        let figures = [first, second].map(|figure| u32::try_from(figure).unwrap_or(u32::MAX));
        Self { figures, ..self }
    }

    pub fn at(self, offset: usize) -> Self {
        Self { offset: Some(offset as u64), ..self }
    }

    /// Places the error in a file, given where its record starts.
    pub fn in_record(self, record: u64, start: u64) -> Self {
        Self { record, offset: Some(start + self.offset.unwrap_or(0)), ..self }
    }

    /// As [`in_record`](Self::in_record), unless it has been placed already.
    pub fn or_in_record(self, record: u64, start: u64) -> Self {
        if self.record == 0 && record != 0 { self.in_record(record, start) } else { self }
    }

    pub fn without_position(self) -> Self {
        Self { record: 0, offset: None, ..self }
    }

    /// The message without where or what.
    pub fn reason(&self) -> impl fmt::Display {
        Reason(self.fault, self.figures)
    }

    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// A number that tells items apart, even those of one name.
    pub fn item_id(&self) -> usize {
        self.item.map_or(0, |item| core::ptr::from_ref(item).addr())
    }
}

/// Writes into an error's bytes, and fails once they are full.
struct ShownValue<'a>(&'a mut Error);

impl fmt::Write for ShownValue<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            let room = &mut self.0.bytes[usize::from(self.0.byte_count)..];
            let room = room.get_mut(..character.len_utf8()).ok_or(fmt::Error)?;
            self.0.byte_count += character.encode_utf8(room).len() as u8;
        }
        Ok(())
    }
}

struct Reason(Fault, [u32; 2]);

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pieces = self.0.message().split('%');
        f.write_str(pieces.next().unwrap_or_default())?;
        for piece in pieces {
            write!(f, "{}{}", self.1[usize::from(piece.starts_with('2'))], &piece[1..])?;
        }
        if let Fault::Unmappable(character) = self.0 {
            write!(f, ": {character:?} (U+{:04X})", u32::from(character))?;
        }
        Ok(())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.record(), self.offset) {
            (Some(record), Some(offset)) => write!(f, "record {record}, byte {offset}: ")?,
            (None, Some(offset)) => write!(f, "byte {offset}: ")?,
            (_, None) => {}
        }
        match self.item {
            Some(item) if item.picture().is_empty() => write!(f, "{}: ", item.name())?,
            Some(item) => write!(f, "{} ({}): ", item.name(), item.picture())?,
            None => {}
        }
        self.reason().fmt(f)?;
        if self.byte_count > 0 {
            let more = if usize::from(self.byte_count) > SHOWN_BYTES { " ..." } else { "" };
            if self.shows_value {
                let value = str::from_utf8(self.shown()).unwrap_or_default();
                write!(f, " (given {}{more})", value.trim_end_matches('\0'))?;
            } else {
                write!(f, " (hex {}{more})", Hex(self.bytes()))?;
            }
        }
        #[cfg(feature = "std")]
        if f.alternate()
            && let Some(source) = self.source.as_ref()
        {
            write!(f, ": {source}")?;
        }
        Ok(())
    }
}

/// The message, so that `unwrap` and a `main` that returns the error are readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self:#}", self.kind())
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        let parts = |error: &Self| {
            (
                error.fault,
                error.item.map(|item| (item.name(), item.picture())),
                error.record,
                error.offset,
                error.figures,
            )
        };
        parts(self) == parts(other) && self.bytes() == other.bytes()
    }
}

impl Eq for Error {}

impl core::error::Error for Error {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.source.as_deref().map(|source| source as _)
    }
}

#[cfg(feature = "std")]
impl Error {
    /// Whether a non-blocking input had no bytes ready. Its reader loses nothing, and can be asked again.
    pub fn would_block(&self) -> bool {
        let cause = self.source.as_ref().and_then(|source| source.downcast_ref::<std::io::Error>());
        self.fault == Fault::Io
            && cause.is_some_and(|cause| cause.kind() == std::io::ErrorKind::WouldBlock)
    }
}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(Fault::Io).caused_by(error.into())
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let cause =
            core::error::Error::source(&error).and_then(|source| source.downcast_ref::<Self>());
        Self::new(cause.map_or(std::io::ErrorKind::InvalidData, Self::kind), error)
    }
}

/// Adds `.optional()` to the result of a getter.
pub trait Optional<T> {
    /// Turns a blank field into `Ok(None)`.
    ///
    /// # Errors
    /// Every other error is kept.
    fn optional(self) -> Result<Option<T>, Error>;
}

impl<T> Optional<T> for Result<T, Error> {
    #[inline]
    fn optional(self) -> Result<Option<T>, Error> {
        match self {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.fault == Fault::Blank => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// Bytes as `01 23 4C`.
pub struct Hex<'a>(pub &'a [u8]);

/// With `{:#}`, there are no spaces.
impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separators =
            core::iter::once("").chain(core::iter::repeat(if f.alternate() { "" } else { " " }));
        for (separator, byte) in separators.zip(self.0) {
            write!(f, "{separator}{byte:02X}")?;
        }
        Ok(())
    }
}
