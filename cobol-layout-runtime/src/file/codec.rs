//! Records over an asynchronous stream, by way of `tokio-util`.

use super::{Decoder, FileFormat, Record, RecordOf, Writer};
use crate::Error;
use bytes::BytesMut;
use std::vec::Vec;

/// A `tokio-util` codec for records of type `T`, in any framing.
///
/// Each record is sent at once, so under BDW framing it has a block of its own. A codec is not told
/// of its output's end, so it writes no `skip_end_bytes`.
pub struct Codec<T: ?Sized> {
    decoder: Decoder<T>,
    writer: Writer<Vec<u8>, T>,
}

impl<T: Record + ?Sized> Codec<T> {
    /// A codec of fixed-length records, unless the options of `T` give another framing.
    pub fn new() -> Self {
        Self { decoder: Decoder::new(), writer: Writer::new(Vec::new()) }
    }

    /// Sets the framing. Call it before any record passes.
    #[must_use]
    pub fn framing(self, format: impl Into<FileFormat>) -> Self {
        let format = format.into();
        Self { decoder: self.decoder.framing(format), writer: self.writer.framing(format) }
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
        self.decoder.push(input);
        input.clear();
        self.decoder.next_owned()
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<T::Owned>, Error> {
        self.decoder.end();
        self.decode(input)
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
