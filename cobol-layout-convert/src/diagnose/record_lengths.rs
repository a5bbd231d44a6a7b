//! The lengths that a file's fixed records might have, where they are not the copybook's.
//!
//! Fields line up from record to record, so the true length is the distance at which the file most resembles itself. A
//! multiple of it does as well, and would lose records.

use super::evidence::Scales;

const MOST_LENGTHS: usize = 32;
/// How far from the copybook's length another is looked for.
const MOST_SHORTER: usize = 200;
const MOST_LONGER: usize = 600;
/// For all the lengths together.
const MOST_BYTES_COMPARED: usize = 64 << 20;
/// How far a length's resemblance may be below the best, in thousandths.
const NEAR_THE_BEST: usize = 50;
/// The same for a part of a length, against the whole.
const NEAR_THE_WHOLE: usize = 30;

pub(super) struct Length {
    pub len: usize,
    /// The file resembles itself best at this distance, and not at a part of it.
    pub is_period: bool,
}

/// In thousandths, the bytes whose high half is the same `distance` further on. That half tells a digit from a letter.
fn resemblance(bytes: &[u8], distance: usize) -> usize {
    let pairs = bytes.iter().zip(&bytes[distance..]);
    1000 * pairs.filter(|(first, second)| *first >> 4 == *second >> 4).count()
        / (bytes.len() - distance)
}

/// The likeliest first.
pub(super) fn likely_lengths(scales: &Scales<'_>) -> Vec<Length> {
    let (format, sample) = (scales.present.file_format, scales.sample);
    let record_len = scales.present.layout.record_len();
    let bytes = sample.bytes.get(format.header_len() as usize..).unwrap_or_default();
    let bytes = &bytes[..bytes.len().min(16 * record_len + 4096)];

    let shortest = record_len.saturating_sub(MOST_SHORTER).max(record_len.div_ceil(2));
    let too_long = (record_len + MOST_LONGER).min(bytes.len() / 2 + 1);
    let margins = format.header_len() + format.trailer_len() as u64;
    let divides_file = |&len: &usize| {
        sample.file_len.is_none_or(|total| total.saturating_sub(margins) % len as u64 == 0)
    };
    let mut scored: Vec<(usize, usize)> = (shortest..too_long)
        .filter(divides_file)
        .take(MOST_BYTES_COMPARED / bytes.len().max(1))
        .map(|len| (resemblance(bytes, len), len))
        .collect();
    scored.sort_by_key(|&(score, len)| (std::cmp::Reverse(score), len));

    let best = scored.first().map_or(0, |&(score, _)| score);
    let judge = |&(score, len): &(usize, usize)| {
        let does_as_well = |part: usize| {
            len.is_multiple_of(part) && resemblance(bytes, part) + NEAR_THE_WHOLE >= score
        };
        let is_period =
            score + NEAR_THE_BEST >= best && !(record_len.div_ceil(4)..=len / 2).any(does_as_well);
        Length { len, is_period }
    };
    let mut lengths: Vec<Length> = scored.iter().take(MOST_LENGTHS).map(judge).collect();
    // A file of one record has nothing to resemble.
    if sample.is_whole() && (record_len..record_len + MOST_LONGER).contains(&bytes.len()) {
        lengths.push(Length { len: bytes.len(), is_period: false });
    }
    lengths
}
