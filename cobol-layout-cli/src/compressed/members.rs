//! Reading gzip and bzip2 files of any number of members, which a tape or a block device may have padded with zeros.

use super::Source;
use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, BufReader, Read};

type Packed = BufReader<Source>;

/// A decoder that stops at the end of one member.
pub trait Member: Read {
    fn start(input: Packed) -> Self;
    fn end(self) -> Packed;
}

impl Member for GzDecoder<Packed> {
    fn start(input: Packed) -> Self {
        Self::new(input)
    }

    fn end(self) -> Packed {
        self.into_inner()
    }
}

impl Member for BzDecoder<Packed> {
    fn start(input: Packed) -> Self {
        Self::new(input)
    }

    fn end(self) -> Packed {
        self.into_inner()
    }
}

/// It has no decoder once the input has ended.
pub struct Members<M>(Option<M>);

impl<M: Member> Members<M> {
    pub fn new(input: Source) -> Self {
        Self(Some(M::start(BufReader::with_capacity(32 << 10, input))))
    }
}

impl<M: Member> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(mut rest) = self.0.take().map(M::end)
                && skip_zeros(&mut rest)?
            {
                self.0 = Some(M::start(rest));
            }
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        input.consume(zeros);
    }
}
