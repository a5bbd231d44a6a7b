//! What ends a line.

use crate::text::Encoding;

pub(super) const CR: u8 = 0x0D;
pub(super) const CTRL_Z: u8 = 0x1A;
pub(super) const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";
const LF: u8 = 0x0A;
const EBCDIC_NL: u8 = 0x15;
const EBCDIC_LF: u8 = 0x25;

/// Converters disagree on NL and LF, and some add an ASCII LF to EBCDIC data.
pub(super) fn find_end(encoding: Encoding, bytes: &[u8]) -> Option<usize> {
    let [first, second] = if encoding.is_ebcdic() { [EBCDIC_NL, EBCDIC_LF] } else { [LF; 2] };
    let is_end = |&byte: &u8| (byte == LF) | (byte == first) | (byte == second);
    // With no early exit inside a chunk, the compiler compares it as a vector.
    let clear = bytes
        .as_chunks::<32>()
        .0
        .iter()
        .take_while(|chunk| !chunk.iter().fold(false, |any, byte| any | is_end(byte)));
    let skipped = 32 * clear.count();
    bytes[skipped..].iter().position(is_end).map(|at| skipped + at)
}

pub(super) fn ending(encoding: Encoding, crlf: bool) -> &'static [u8] {
    match (encoding.is_ebcdic(), crlf) {
        (false, false) => &[LF],
        (false, true) => &[CR, LF],
        (true, false) => &[EBCDIC_NL],
        (true, true) => &[CR, EBCDIC_LF],
    }
}
