//! Records over an asynchronous stream, by way of `tokio-util`.

use super::{Decoder, Record, RecordOf, Writer};
use bytes::{Buf, BytesMut};
use cobol_layout_runtime::{Error, FileFormat};
use std::vec::Vec;

/// The decoder is given so many bytes, and then twice as many each time, until it has a record.
const FIRST_PIECE: usize = 256;

/// A `tokio-util` codec for records of type `T`, in any framing.
///
/// Each record is sent at once, so under BDW framing it has a block of its own. A codec is not told
/// of its output's end, so it writes no `skip_end_bytes`.
///
/// The bytes after a record stay in the buffer, so something else can read on from there. Under a rule that asks for
/// LAST, the next record is taken too. Records that arrive after an end of input are read, as from a file that grows.
pub struct Codec<T: ?Sized> {
    decoder: Decoder<T>,
    writer: Writer<Vec<u8>, T>,
    /// Bad framing, which is given again until the input ends, since nothing after it can be read.
    failure: Option<Error>,
}

impl<T: Record + ?Sized> Codec<T> {
    /// A codec of fixed-length records, unless the options of `T` give another framing.
    pub fn new() -> Self {
        Self { decoder: Decoder::new(), writer: Writer::new(Vec::new()), failure: None }
    }

    /// Sets the framing. Call it before any record passes.
    #[must_use]
    pub fn framing(self, format: impl Into<FileFormat>) -> Self {
        let format = format.into();
        Self { decoder: self.decoder.framing(format), writer: self.writer.framing(format), ..self }
    }
}

impl<T: Record + ?Sized> Default for Codec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Record + ?Sized> tokio_util::codec::Decoder for Codec<T> {
    type Item = T::Owned;
    type Error = Error;

    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<T::Owned>, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let (mut pushed, mut record) = (0, self.decoder.next_owned());
        while matches!(record, Ok(None)) && pushed < input.len() {
            let end = input.len().min(2 * pushed + FIRST_PIECE);
            self.decoder.push(&input[pushed..end]);
            (pushed, record) = (end, self.decoder.next_owned());
        }
        // If there is no record yet, all that it has been given is the start of one.
        let unused = if matches!(record, Ok(None)) { 0 } else { self.decoder.give_back(pushed) };
        input.advance(pushed - unused);
        if self.decoder.has_failed() {
            self.failure = record.as_ref().err().cloned();
        }
        record
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<T::Owned>, Error> {
        let mut record = self.decode(input);
        if matches!(record, Ok(None)) {
            self.decoder.end();
            record = self.decoder.next_owned();
        }
        if matches!(record, Ok(None)) || (record.is_err() && self.decoder.has_failed()) {
            input.clear();
            self.failure = None;
            self.decoder.reopen();
        }
        record
    }
}

impl<T: Record + ?Sized, R: RecordOf<T>> tokio_util::codec::Encoder<R> for Codec<T> {
    type Error = Error;

    fn encode(&mut self, record: R, output: &mut BytesMut) -> Result<(), Error> {
        self.writer.write(&record)?;
        self.writer.flush()?;
        if let Some(frames) = &mut self.writer.frames {
            output.extend_from_slice(&frames.output);
            frames.output.clear();
        }
        Ok(())
    }
}
