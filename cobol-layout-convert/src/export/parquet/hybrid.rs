//! Parquet's hybrid of run lengths and bit packing, which holds levels and a dictionary's indexes.
//!
//! Each run starts with a number whose lowest bit tells its kind. In three bits each, 24 fives and then 0 to 7 are:
//!
//! ```text
//! 30 05          24 << 1, and the value that is repeated
//! 03 88 C6 FA    1 << 1 | 1 for one group of eight values, and their 24 bits, the lowest first
//! ```

/// Values are packed in groups of so many.
const GROUP: usize = 8;

/// The bits that each value needs, if none is greater than this.
pub(super) fn width_for(greatest: u16) -> u32 {
    u16::BITS - greatest.leading_zeros()
}

/// Appends the values, of `width` bits each. No group is padded, so the runs of more values can follow.
pub(super) fn encode(values: &[u16], width: u32, output: &mut Vec<u8>) {
    let (mut groups, rest) = values.as_chunks::<GROUP>();
    while let Some(first) = groups.first() {
        let count;
        if starts_repeating(groups) {
            count = groups.iter().take_while(|&group| group == first).count();
            repeat(first[0], count * GROUP, width, output);
        } else {
            let next_repeat = (1..groups.len()).find(|&at| starts_repeating(&groups[at..]));
            count = next_repeat.unwrap_or(groups.len());
            pack(&groups[..count], width, output);
        }
        groups = &groups[count..];
    }
    for same in rest.chunk_by(|one, next| one == next) {
        repeat(same[0], same.len(), width, output);
    }
}

/// Fewer than three groups of one value are not worth the headers of two more runs.
#[inline]
fn starts_repeating(groups: &[[u16; GROUP]]) -> bool {
    groups.first_chunk::<3>().is_some_and(|three| {
        let same = [three[0][0]; GROUP];
        three[0] == same && three[1] == same && three[2] == same
    })
}

/// Appends one run of the same value.
pub(super) fn repeat(value: u16, count: usize, width: u32, output: &mut Vec<u8>) {
    if count > 0 {
        push_varint(count << 1, output);
        output.extend_from_slice(&value.to_le_bytes()[..width.div_ceil(8) as usize]);
    }
}

fn pack(groups: &[[u16; GROUP]], width: u32, output: &mut Vec<u8>) {
    push_varint(groups.len() << 1 | 1, output);
    // A group takes `width` bytes. All 16 of its word are stored, and the next group overwrites the surplus.
    let (start, step) = (output.len(), width as usize);
    output.resize(start + groups.len() * step + size_of::<u128>(), 0);
    let join = |four: &[u16]| four.iter().rfold(0, |bits, &value| bits << width | u64::from(value));
    for (position, group) in groups.iter().enumerate() {
        let bits = u128::from(join(&group[..4])) | u128::from(join(&group[4..])) << (4 * width);
        output[start + position * step..][..size_of::<u128>()].copy_from_slice(&bits.to_le_bytes());
    }
    output.truncate(start + groups.len() * step);
}

/// Seven bits in each byte, the lowest first. The eighth says that more follow.
pub(super) fn push_varint(mut number: usize, output: &mut Vec<u8>) {
    while number >= 0x80 {
        output.push(number as u8 | 0x80);
        number >>= 7;
    }
    output.push(number as u8);
}

#[cfg(test)]
mod tests {
    /// The packed bytes are the example in Parquet's specification of its encodings.
    #[test]
    fn repeats_and_groups_have_the_bytes_of_the_specification() {
        let values: Vec<u16> = [5; 24].into_iter().chain(0..8).chain([1, 1, 2]).collect();
        let mut bytes = Vec::new();
        super::encode(&values, 3, &mut bytes);
        assert_eq!(bytes, [48, 5, 3, 0b1000_1000, 0b1100_0110, 0b1111_1010, 4, 1, 2, 2]);
    }
}
