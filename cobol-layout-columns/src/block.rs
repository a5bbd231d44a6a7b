//! One packed or zoned field of many records at once, with a record in each lane of a vector.

use crate::vector::{FieldsInVector, Kernels, Lanes, Strided};
use cobol_layout_runtime::internal::word::{self, EACH_BYTE};
use cobol_layout_runtime::internal::{Format, Glyphs, MINUS, PLUS, Packed, Zoned};

/// The most fields that are decoded at once. The sum of so many values of 16 digits fits an `i64`.
pub const BLOCK: usize = 128;

/// A vector of fields.
struct Decoded<L> {
    magnitudes: L,
    /// As [`read_signs`] gives them.
    signs: L,
    /// Words in which certain bits mean a bad digit. The other bits are masked off once, after the loop.
    doubts: [L; 2],
}

const NEGATIVE: u64 = 1;
const BAD_SIGN: u64 = 1 << 16;

/// The signs and doubts of all the vectors so far, so that faults are looked for only once.
struct Seen<L> {
    signs: L,
    doubts: [L; 2],
}

impl<L: Lanes> Seen<L> {
    #[inline(always)]
    fn nothing(kernels: impl Kernels<Lanes = L>) -> Self {
        Self { signs: kernels.splat(0), doubts: [kernels.splat(0); 2] }
    }

    /// In two's complement. They are right only if there turn out to be no [`faults`](Self::faults).
    #[inline(always)]
    fn values_of(&mut self, kernels: impl Kernels<Lanes = L>, fields: Decoded<L>) -> L {
        self.signs = self.signs | fields.signs;
        self.doubts = [self.doubts[0] | fields.doubts[0], self.doubts[1] | fields.doubts[1]];
        let negatives = fields.signs & kernels.splat(NEGATIVE);
        (fields.magnitudes ^ kernels.splat(0).minus(negatives)).plus(negatives)
    }

    /// A lane is 0 if all its fields were valid. The masks are the bits of the doubts that count.
    #[inline(always)]
    fn faults(self, kernels: impl Kernels<Lanes = L>, masks: [u64; 2]) -> L {
        self.signs & kernels.splat(BAD_SIGN)
            | self.doubts[0] & kernels.splat(masks[0])
            | self.doubts[1] & kernels.splat(masks[1])
    }
}

/// Hands `take` each vector of values, in two's complement, with the position of its first. Lanes
/// beyond the last field are 0. False says only that some field needs a closer look.
#[inline(always)]
pub fn read_lanes<K: Kernels>(
    format: &Format,
    kernels: K,
    fields: Strided<'_>,
    take: impl FnMut(usize, K::Lanes),
) -> bool {
    match *format {
        Format::Packed(codec) if codec.has_blocks(fields.field_len()) => each_vector(
            kernels,
            fields,
            fault_masks(&codec),
            take,
            #[inline(always)]
            |fields| decode_packed(&codec, kernels, fields.head(kernels, fields.field_len())),
        ),
        Format::Zoned(codec) if codec.has_blocks(fields.field_len()) => each_vector(
            kernels,
            fields,
            [0xF0 * EACH_BYTE; 2],
            take,
            #[inline(always)]
            |fields| decode_zoned(&codec, kernels, fields),
        ),
        _ => false,
    }
}

/// Stores the values of up to [`BLOCK`] packed, zoned or binary fields; or none, as for
/// `read_lanes`.
#[inline(always)]
pub fn read_block<K: Kernels, T>(
    format: &Format,
    kernels: K,
    fields: Strided<'_>,
    values: &mut [T],
    convert: impl Fn(i128) -> T,
) -> bool {
    if let Format::Binary(codec) = format {
        for (value, word) in values.iter_mut().zip(fields.words(kernels)) {
            *value = convert(codec.get_word(word));
        }
        return true;
    }
    let mut words = [0; BLOCK];
    let is_valid = read_lanes(
        format,
        kernels,
        fields,
        #[inline(always)]
        |first, lanes| {
            words[first..first + K::Lanes::COUNT].copy_from_slice(lanes.words().as_ref())
        },
    );
    if is_valid {
        for (value, &word) in values.iter_mut().zip(&words[..fields.count()]) {
            *value = convert((word as i64).into());
        }
    }
    is_valid
}

#[inline(always)]
fn each_vector<K: Kernels>(
    kernels: K,
    all: Strided<'_>,
    fault_masks: [u64; 2],
    mut take: impl FnMut(usize, K::Lanes),
    decode: impl Fn(FieldsInVector<'_>) -> Decoded<K::Lanes>,
) -> bool {
    let mut seen = Seen::nothing(kernels);
    all.each_vector::<K>(
        #[inline(always)]
        |first, fields| {
            let is_live = kernels.lanes(|lane| u64::from(lane < fields.count()).wrapping_neg());
            take(first, seen.values_of(kernels, decode(fields)) & is_live);
        },
    );
    seen.faults(kernels, fault_masks).words().as_ref().iter().fold(0, |any, word| any | word) == 0
}

/// Words that have [`NEGATIVE`] or [`BAD_SIGN`] by their lowest half-bytes, and any other bits. The sets have a
/// bit for each half-byte.
#[inline(always)]
fn read_signs<K: Kernels>(kernels: K, minus: u64, refused: u64, words: K::Lanes) -> K::Lanes {
    kernels.splat(minus | refused << 16) >> (words & kernels.splat(15))
}

/// A carry out of a digit, and a digit beyond the picture's.
#[inline(always)]
fn fault_masks(codec: &Packed) -> [u64; 2] {
    [0x1111_1111_1111_1110, u64::MAX << (4 * codec.digits.count)]
}

#[inline(always)]
fn decode_packed<K: Kernels>(codec: &Packed, kernels: K, words: K::Lanes) -> Decoded<K::Lanes> {
    let has_sign = u64::from(codec.has_sign);
    let bcd = words >> kernels.splat(4 * has_sign);
    // Only a half-byte above 9 carries into the next when 6 is added.
    let carries = bcd.plus(kernels.splat(0x66 * EACH_BYTE)) ^ bcd;
    // Each byte is `high * 16 + low`, and is to be `high * 10 + low`.
    let pairs = bcd.minus((bcd >> 4 & kernels.splat(0x0F * EACH_BYTE)).bytes_times(6));
    Decoded {
        magnitudes: pairs.join_bytes(100),
        signs: read_signs(
            kernels,
            codec.minus_signs() * has_sign,
            codec.refused_signs() * has_sign,
            words,
        ),
        doubts: [carries, bcd],
    }
}

#[inline(always)]
fn decode_zoned<K: Kernels>(
    codec: &Zoned,
    kernels: K,
    fields: FieldsInVector<'_>,
) -> Decoded<K::Lanes> {
    let (len, zero) = (fields.field_len(), kernels.splat(codec.zero().into()));
    let head_len = len.saturating_sub(8);
    let mut tails = fields.tail(kernels);
    let (mut signs, mut doubts) = (kernels.splat(0), [kernels.splat(0); 2]);
    if codec.digits.signed && codec.glyphs == Glyphs::Ebcdic {
        signs = read_signs(kernels, MINUS, !(PLUS | MINUS), tails >> 4);
        tails = tails | zero;
    } else if codec.digits.signed {
        let words = tails.words();
        let lasts = kernels.lanes(|lane| {
            let (digit, is_negative) =
                codec.signed_digit(words.as_ref()[lane] as u8).unwrap_or((0x0F, false));
            u64::from(is_negative) << 4 | u64::from(digit)
        });
        signs = lasts >> 4;
        tails = tails & kernels.splat(!0xFF) | zero | lasts & kernels.splat(15);
    }
    let mut magnitudes = join_digits(codec, kernels, tails, len - head_len, &mut doubts);
    if head_len > 0 {
        let heads = fields.head(kernels, head_len);
        let heads = join_digits(codec, kernels, heads, head_len, &mut doubts);
        magnitudes = magnitudes.plus(heads.times(word::E8 as u32));
    }
    Decoded { magnitudes, signs, doubts }
}

/// The value of `count` plain digits.
#[inline(always)]
fn join_digits<K: Kernels>(
    codec: &Zoned,
    kernels: K,
    words: K::Lanes,
    count: usize,
    doubts: &mut [K::Lanes; 2],
) -> K::Lanes {
    let digits = words ^ kernels.splat(word::splat(codec.zero(), count));
    *doubts = [doubts[0] | digits, doubts[1] | digits.plus(kernels.splat(6 * EACH_BYTE))];
    digits.join_bytes(10)
}
