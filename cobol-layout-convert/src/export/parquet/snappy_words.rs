//! Snappy for a page of 64-bit integers, without searching it.
//!
//! In amounts of money, almost all that Snappy's search finds is that the high bytes are `00`, or `FF` if the amount is
//! negative. Those can be told from the value. So a small value becomes its low bytes and a copy of the high bytes of
//! the last value like it, which any reader of Snappy undoes. Here are 300 and 400:
//!
//! ```text
//! 2C 01 00 00 00 00 00 00  90 01 00 00 00 00 00 00    the page
//! 10                                                  its length
//! 24 2C 01 00 00 00 00 00 00 90 01                    10 bytes as they are, under the tag (10 - 1) << 2
//! 09 08                                               a copy of 6 bytes from 8 back, under (6 - 4) << 2 | 1
//! ```

use super::hybrid::push_varint;
use std::hint::select_unpredictable;

/// The limits of Snappy's literal with a tag of one byte, and of its copy in two bytes.
const LONGEST_LITERAL: usize = 60;
const SHORTEST_COPY: usize = 4;
const FURTHEST_COPY: usize = 2047;

/// Replaces the `output` with a page that has the `levels` and then the `words`.
pub(super) fn compress(levels: &[u8], words: &[[u8; 8]], output: &mut Vec<u8>) {
    output.clear();
    push_varint(levels.len() + size_of_val(words), output);
    for literal in levels.chunks(LONGEST_LITERAL) {
        output.push((literal.len() as u8 - 1) << 2);
        output.extend_from_slice(literal);
    }
    let mut end = output.len();
    // A word takes at most a tag and its own bytes. Each is stored whole, with a copy, whether those count or not.
    output.resize(end + 9 * words.len() + 2, 0);
    let bytes = &mut output[..];
    // By sign and number of high bytes, the position of the last such word. All start out of reach.
    let mut last_like = [[0; 9]; 2];
    // The literal that more bytes can join.
    let (mut tag_at, mut literal_len) = (0, 0);
    // The sizes of amounts cannot be predicted, so nothing here branches on them.
    for (word, position) in words.iter().zip((FURTHEST_COPY + 1..).step_by(8)) {
        let value = i64::from_le_bytes(*word);
        let high = (value ^ value >> 63).leading_zeros() as usize / 8;
        let last = std::mem::replace(&mut last_like[usize::from(value < 0)][high], position);
        let distance = position - last;
        let is_copied = (high >= SHORTEST_COPY) & (distance <= FURTHEST_COPY);
        let low = select_unpredictable(is_copied, 8 - high, 8);

        let starts_literal = (literal_len == 0) | (literal_len + low > LONGEST_LITERAL);
        tag_at = select_unpredictable(starts_literal, end, tag_at);
        literal_len = select_unpredictable(starts_literal, low, literal_len + low);
        end += usize::from(starts_literal & (low > 0));
        bytes[end..][..8].copy_from_slice(word);
        bytes[tag_at] = (literal_len.wrapping_sub(1) << 2) as u8;
        end += low;

        let copy_tag = distance >> 8 << 5 | high.wrapping_sub(SHORTEST_COPY) << 2 | 1;
        bytes[end..][..2].copy_from_slice(&[copy_tag as u8, distance as u8]);
        end += 2 * usize::from(is_copied);
        literal_len = select_unpredictable(is_copied, 0, literal_len);
    }
    output.truncate(end);
}

#[cfg(test)]
mod tests {
    use super::compress;

    #[test]
    fn the_example_has_its_bytes() {
        let mut bytes = Vec::new();
        compress(&[], &[300i64, 400].map(i64::to_le_bytes), &mut bytes);
        assert_eq!(bytes, [0x10, 0x24, 0x2C, 1, 0, 0, 0, 0, 0, 0, 0x90, 1, 0x09, 0x08]);
    }

    #[test]
    fn the_snap_crate_reads_back_values_of_every_size_and_distance() {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(1), Vec::new());
        for _ in 0..600 {
            let levels: Vec<u8> = (0..random.usize(..150)).map(|_| random.u8(..)).collect();
            // Where one size is usual, the others are far apart.
            let (usual, one_in) = (random.u32(..64), [1, 3, 40][random.usize(..3)]);
            let count = random.usize(..3000) >> random.u32(..12);
            let mut word = |_| {
                let shift = if random.u32(..one_in) == 0 { random.u32(..64) } else { usual };
                (random.i64(..) >> shift).to_le_bytes()
            };
            let words: Vec<[u8; 8]> = (0..count).map(&mut word).collect();
            compress(&levels, &words, &mut bytes);
            let page = snap::raw::Decoder::new().decompress_vec(&bytes).unwrap();
            assert!(page == [&levels, words.as_flattened()].concat());
        }
    }
}
