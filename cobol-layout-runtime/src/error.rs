//! The one error type, and its messages.

use crate::schema::Node;
use core::fmt;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A number is all spaces, low-values or high-values. See [`Optional`].
    Blank,
    /// The bytes or text are no valid number.
    InvalidNumber,
    /// The bytes are no text in the field's encoding.
    InvalidText,
    /// A value would not read back equal, or is a size error.
    DoesNotFit,
    /// A buffer or record has the wrong length.
    Length,
    /// A DEPENDING ON count or a table index is out of range.
    Count,
    /// A record header, block or line is malformed.
    Framing,
    /// No `when` rule or level 88 matches, or values that share bytes disagree.
    Mismatch,
    /// A `with` hook refused a value.
    Hook,
    /// Reading or writing failed.
    Io,
}

macro_rules! faults {
    ($($name:ident $(($detail:ty))?: $kind:ident, $message:literal;)*) => {
        /// The exact cause. `%1` and `%2` in its message stand for the error's two figures.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs, reason = "internal")]
        pub enum Fault {
            $($name $(($detail))?,)*
        }

        #[allow(missing_docs, reason = "internal")]
        impl Fault {
            pub fn kind(self) -> ErrorKind {
                match self {
                    $(Self::$name { .. } => ErrorKind::$kind,)*
                }
            }

            pub fn message(self) -> &'static str {
                match self {
                    $(Self::$name { .. } => $message,)*
                }
            }
        }
    };
}

faults! {
    Blank: Blank, "the number is blank (all spaces, low-values or high-values)";
    InvalidDigit: InvalidNumber, "invalid digit";
    InvalidSign: InvalidNumber, "invalid sign";
    InvalidPad: InvalidNumber, "the unused first half-byte is not zero";
    MinusInUnsigned: InvalidNumber, "a minus sign in an unsigned field";
    InvalidEditing: InvalidNumber, "the characters do not follow the picture";
    NotNumeric: InvalidNumber, "readable, but not NUMERIC: it has leading spaces or an unusual sign";
    BeyondPicture: InvalidNumber, "the binary value has more digits than the picture (`trunc` = bin allows that)";
    NotFinite: InvalidNumber, "the float is infinite or not a number";
    NotADecimal: InvalidNumber, "expected a decimal number, such as -123.45";
    InvalidText: InvalidText, "the bytes are not text in this encoding";
    TooLarge: DoesNotFit, "the value is too large";
    Inexact: DoesNotFit, "the value has digits that would be dropped";
    Negative: DoesNotFit, "the value is negative and the field is unsigned";
    SizeError: DoesNotFit, "size error: the result does not fit";
    TextTooLong: DoesNotFit, "the text is too long";
    Unmappable(char): DoesNotFit, "the text has a character that the encoding lacks";
    NotEdited: DoesNotFit, "the text lacks the picture's inserted characters";
    NoBlankForm: DoesNotFit, "a binary or float field cannot be blank";
    WrongLength: Length, "expected %1 bytes, got %2";
    ShortLastRecord: Length, "the data ends after %2 of this record's %1 bytes";
    LongRecord: Length, "the record has %2 bytes, and there is room for %1";
    BadLength: Length, "a record or block length must be from %1 to %2";
    CutField: Length, "the record ends after %1 bytes, before this field is complete";
    ShortHeader: Length, "the data ends after %2 of the %1 bytes to skip";
    CountTooLarge: Count, "the count %2 is above the table's maximum of %1";
    CountNegative: Count, "the count is negative";
    NoSuchIndex: Count, "index %2 is outside a table of %1";
    WrongCount: Count, "the table has %1 occurrences by its OCCURS or its count, and %2 were given";
    BadRdw: Framing, "not a valid RDW (record descriptor word)";
    BadBdw: Framing, "not a valid BDW (block descriptor word)";
    BadSegment: Framing, "this RDW's segment is out of order, or overruns its block";
    BadRecordHeader: Framing, "not a valid record header";
    BadFileHeader: Framing, "not the header of an uncompressed Micro Focus variable sequential file";
    CutHeader: Framing, "the data ends inside a header (RDW), block or spanned record";
    CutRecord: Framing, "the header (RDW) promises %1 bytes, and only %2 are left";
    HugeRecord: Framing, "the header (RDW) promises %2 bytes, and the layout has %1";
    EndlessLine: Framing, "no line end within %1 bytes";
    LineEndInRecord: Framing, "the record holds a line-end byte, so it cannot be written as a line";
    NoRecordType: Mismatch, "no `when` rule matches this value";
    OtherRecordType: Mismatch, "by this value, the `when` rules choose another record type than the one given";
    UnnamedRecordType: Mismatch, "the `when` rules choose this record, and `AnyRecord` has it only if a rule names it";
    NoCondition: Mismatch, "the value matches none of the enum's level 88s";
    OtherAlternative: Mismatch, "the `when` rules choose another REDEFINES alternative";
    Conflict: Mismatch, "the value disagrees with another that shares its bytes or its count";
    NoFalseValue: Mismatch, "the level 88 holds, and has no FALSE value to store";
    NoTrueValue: DoesNotFit, "the level 88's first value does not fit the item";
    UnknownValue: Mismatch, "it needs a value, since its VALUE clause cannot be worked out";
    Hook: Hook, "the `with` hook failed";
    Io: Io, "input or output failed";
}

/// Enough for the longest number. Records hold personal data, so no more is kept.
const SHOWN_BYTES: usize = 40;

/// Bad data, a value that does not fit, or failed input or output.
///
/// The message names the record (from 1), the byte offset (from 0), the field, its picture and
/// its bytes in hex, as far as they are known. The cause of a failed read, write or hook is its
/// [`source`](core::error::Error::source), which `{:#}` and `{:?}` print too.
#[derive(Clone)]
pub struct Error {
    fault: Fault,
    node: Option<&'static Node>,
    record: u64,
    offset: Option<u64>,
    figures: [u32; 2],
    bytes: [u8; SHOWN_BYTES],
    byte_count: u8,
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
        self.node.map(|node| node.name)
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
        &self.bytes[..usize::from(self.byte_count).min(SHOWN_BYTES)]
    }
}

#[doc(hidden)]
impl Error {
    pub fn new(fault: Fault) -> Self {
        Self {
            fault,
            node: None,
            record: 0,
            offset: None,
            figures: [0; 2],
            bytes: [0; SHOWN_BYTES],
            byte_count: 0,
            #[cfg(feature = "std")]
            source: None,
        }
    }

    #[cold]
    #[inline(never)]
    pub fn in_field(fault: Fault, node: &'static Node, bytes: &[u8]) -> Self {
        let offset = (!node.has(Node::MOVES)).then_some(node.offset.into());
        Self { node: Some(node), offset, ..Self::new(fault) }.showing(bytes)
    }

    #[cfg(feature = "std")]
    pub fn caused_by(self, source: std::boxed::Box<dyn core::error::Error + Send + Sync>) -> Self {
        Self { source: Some(source.into()), ..self }
    }

    pub fn showing(mut self, bytes: &[u8]) -> Self {
        let shown = bytes.len().min(SHOWN_BYTES);
        self.bytes[..shown].copy_from_slice(&bytes[..shown]);
        self.byte_count = bytes.len().min(SHOWN_BYTES + 1) as u8;
        self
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

    pub fn node(&self) -> Option<&'static Node> {
        self.node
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
        match self.node {
            Some(node) if node.picture.is_empty() => write!(f, "{}: ", node.name)?,
            Some(node) => write!(f, "{} ({}): ", node.name, node.picture)?,
            None => {}
        }
        self.reason().fmt(f)?;
        if self.byte_count > 0 {
            let more = if usize::from(self.byte_count) > SHOWN_BYTES { " ..." } else { "" };
            write!(f, " (hex {}{more})", Hex(self.bytes()))?;
        }
        #[cfg(feature = "std")]
        if let Some(source) = self.source.as_ref().filter(|_| f.alternate()) {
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
        let parts =
            |error: &Self| (error.fault, error.node, error.record, error.offset, error.figures);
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

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separators = core::iter::once("").chain(core::iter::repeat(" "));
        separators.zip(self.0).try_for_each(|(separator, byte)| write!(f, "{separator}{byte:02X}"))
    }
}
