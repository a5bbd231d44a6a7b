//! Text as people save it, read as UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};
use std::io::{self, Cursor, Read};

/// So much is read at a time. From a file's first byte beyond ASCII, it also tells its encoding.
const BLOCK: u64 = 64 << 10;

pub(super) struct Utf8<R> {
    /// Its limit becomes 0 at its end, since a terminal would wait for a second one.
    input: io::Take<R>,
    /// There is none while all has been ASCII.
    decoder: Option<Decoder>,
    remark: Option<String>,
    ready: Cursor<Vec<u8>>,
}

impl<R: Read> Utf8<R> {
    pub fn new(input: R) -> Self {
        Self { input: input.take(u64::MAX), decoder: None, remark: None, ready: Cursor::default() }
    }

    /// What was guessed.
    pub fn remark(&self) -> Option<String> {
        self.remark.clone()
    }

    fn read_block(&mut self, raw: &mut Vec<u8>) -> io::Result<()> {
        if (self.input.by_ref().take(BLOCK).read_to_end(raw)? as u64) < BLOCK {
            self.input.set_limit(0);
        }
        Ok(())
    }

    fn choose(&mut self, raw: &[u8]) -> &'static Encoding {
        if let Some((marked, _)) = Encoding::for_bom(raw) {
            return marked;
        }
        // One damaged byte must cost its own row, and not turn every accent of a file into two letters.
        if raw.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
            return UTF_8;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(raw, self.input.limit() == 0);
        let guess = detector.guess(None, Utf8Detection::Deny);
        self.remark = Some(format!("the text is not UTF-8, and was read as {}", guess.name()));
        guess
    }

    fn decode(&mut self, mut raw: Vec<u8>) -> io::Result<Vec<u8>> {
        self.read_block(&mut raw)?;
        let mut decoder =
            self.decoder.take().unwrap_or_else(|| self.choose(&raw).new_decoder_with_bom_removal());
        let (encoding, mut outcome) = (decoder.encoding(), DecoderResult::InputEmpty);
        if encoding == UTF_8 {
            raw.drain(..Encoding::for_bom(&raw).map_or(0, |(_, len)| len));
        } else {
            let mut text = String::with_capacity(3 * raw.len() + 16);
            (outcome, _) = decoder.decode_to_string_without_replacement(
                &raw,
                &mut text,
                self.input.limit() == 0,
            );
            raw = text.into_bytes();
        }
        self.decoder = Some(decoder);
        if outcome == DecoderResult::InputEmpty {
            return Ok(raw);
        }
        let message = format!("it is not valid {}; save it as UTF-8", encoding.name());
        Err(io::Error::new(io::ErrorKind::InvalidData, message))
    }
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.ready.read(buffer)? {
                0 if !buffer.is_empty() && self.input.limit() > 0 => {}
                count => return Ok(count),
            }
            let first = match self.decoder.as_ref().map(Decoder::encoding) {
                Some(encoding) if encoding == UTF_8 => return self.input.read(buffer),
                Some(_) => Vec::new(),
                None => match self.input.read(buffer)? {
                    count if buffer[..count].is_ascii() => return Ok(count),
                    count => buffer[..count].to_vec(),
                },
            };
            self.ready = Cursor::new(self.decode(first)?);
        }
    }
}
