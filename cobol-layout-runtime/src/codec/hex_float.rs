//! IBM's hexadecimal floats, to and from decimals.
//!
//! The first byte has the sign and a power of 16, and the others a fraction. No library knows them.

use crate::number::{Number, POWERS_OF_TEN, Wide};
use crate::vector::word;
use core::hint::select_unpredictable;

/// The sign, and the value as `fraction * 2^power`.
#[inline(always)]
pub fn parts(bytes: &[u8]) -> (bool, u64, i32) {
    let (all, fraction_bits) = (word::load(bytes), 8 * (bytes.len() as i32 - 1));
    let exponent = i32::from(bytes[0] & 0x7F) - 64;
    (bytes[0] >= 0x80, all & ((1 << fraction_bits) - 1), 4 * exponent - fraction_bits)
}

/// An `f64` in `len` bytes, if that needs no rounding. So it is with any COMP-2 that is in range.
#[inline(always)]
pub fn exactly(value: f64, len: usize) -> Option<u64> {
    let bits = value.to_bits();
    let power = (bits >> 52 & 0x7FF) as i32 - 1023;
    let fraction = (bits & ((1 << 52) - 1) | 1 << 52) << (power & 3);
    let exponent = u64::try_from((power >> 2) + 65).ok().filter(|&exponent| exponent < 128);
    let word = match exponent {
        Some(exponent) => bits & 1 << 63 | exponent << 56 | fraction,
        None => (value == 0.0).then_some(0)?,
    };
    let unused = 64 - 8 * len as u32;
    (word.trailing_zeros() >= unused).then_some(word >> unused)
}

/// Any other `f64`. An infinity becomes the largest value, and NaN zero.
pub fn rounded(value: f64, len: usize) -> u64 {
    let bits = if value.is_nan() { 0 } else { value.to_bits() };
    let exponent = (bits >> 52 & 0x7FF) as i32;
    let mantissa = if exponent == 0 { 0 } else { bits & ((1 << 52) - 1) | 1 << 52 };
    from_binary(value < 0.0, mantissa, exponent - 1075, len)
}

/// Whether the value lies just halfway between two `f64`s, which have 53 bits.
#[inline(always)]
pub fn is_halfway(bytes: &[u8]) -> bool {
    let (_, fraction, _) = parts(bytes);
    fraction.leading_zeros() + fraction.trailing_zeros() == 64 - 54
}

/// `mantissa * 2^power` in `len` bytes, with a half rounded away from zero.
#[inline(always)]
fn from_binary(negative: bool, mantissa: u64, power: i32, len: usize) -> u64 {
    let fraction_bits = 8 * (len as i32 - 1);
    let mut exponent = ((64 - mantissa.leading_zeros() as i32 + power + 3) >> 2).max(-64);
    let halves = match power - 4 * exponent + fraction_bits + 1 {
        up @ 0.. => mantissa.unbounded_shl(up as u32),
        down => mantissa.unbounded_shr(down.unsigned_abs()),
    };
    let mut fraction = halves.div_ceil(2);
    if fraction >> fraction_bits != 0 {
        (fraction, exponent) = (fraction >> 4, exponent + 1);
    }
    if fraction == 0 {
        return 0;
    }
    if exponent > 63 {
        (fraction, exponent) = ((1 << fraction_bits) - 1, 63);
    }
    (u64::from(negative) << 7 | (exponent + 64) as u64) << fraction_bits | fraction
}

/// `number * 2^twos * 10^tens`, rounded down, and whether that has lost anything. The result must fit.
#[inline(always)]
fn scaled(number: u128, twos: i32, tens: i32) -> (u128, bool) {
    // A ten is a five and a two. The digits of a usual float need only one product of two words.
    if let (Ok(number), 0..=27, down @ 1..128) = (u64::try_from(number), tens, -twos - tens) {
        let product =
            u128::from(number) * u128::from((POWERS_OF_TEN[tens as usize] >> tens) as u64);
        return (product >> down, product.trailing_zeros() < down as u32);
    }
    scaled_in_general(number, twos, tens)
}

#[inline]
fn scaled_in_general(number: u128, twos: i32, tens: i32) -> (u128, bool) {
    let in_128_bits = || {
        let fives = POWERS_OF_TEN.get(tens.unsigned_abs() as usize)? >> tens.unsigned_abs();
        let twos = twos + tens;
        let product = if tens > 0 { number.checked_mul(fives)? } else { number };
        let shifted = match twos {
            0.. => (product.leading_zeros() > twos as u32).then(|| product << twos)?,
            _ => product.checked_shr(twos.unsigned_abs())?,
        };
        let has_lost = twos < 0 && product.trailing_zeros() < twos.unsigned_abs();
        let quotient = if tens < 0 { shifted / fives } else { shifted };
        Some((quotient, has_lost || (tens < 0 && quotient * fives != shifted)))
    };
    in_128_bits().unwrap_or_else(|| scaled_widely(number, twos, tens))
}

#[inline(never)]
fn scaled_widely(number: u128, twos: i32, tens: i32) -> (u128, bool) {
    let (mut wide, mut has_lost) = (Wide::new(number), false);
    // Multiply before dividing, so that only the last digit is cut.
    for (base, power) in [(5, tens.max(0)), (2, twos + tens), (5, tens.min(0))] {
        has_lost |= wide.scale(base, power);
    }
    (wide.narrow().unwrap_or(0), has_lost)
}

#[inline]
pub fn from_decimal(value: Number, len: usize) -> u64 {
    // Past these powers everything overflows or vanishes, and within them `Wide` has room.
    let tens = value.scale.saturating_neg().clamp(-140, 80);
    // A ten has 3.3219 bits. This leaves from 61 to 63, which is more than any fraction and its half need.
    let twos =
        62 - (128 - value.magnitude.leading_zeros() as i32) - (tens * 33_219).div_euclid(10_000);
    from_binary(value.negative, scaled(value.magnitude, twos, tens).0 as u64, -twos, len)
}

/// The value itself, cut after about 30 digits.
pub fn exact_decimal(bytes: &[u8]) -> Number {
    let (negative, fraction, power) = parts(bytes);
    let scale = 30 - (64 - fraction.leading_zeros() as i32 + power) * 3 / 10;
    Number { magnitude: scaled(fraction.into(), power, scale).0, negative, scale }
}

/// The one decimal of up to 15 digits that is stored as this COMP-2, if there is one and the value is of a usual size.
#[inline(always)]
pub fn short_decimal(bytes: &[u8]) -> Option<Number> {
    let (negative, fraction, power) = parts(bytes);
    // This leaves out a power of 16, whose neighbour below is nearer, and a fraction that starts with a zero.
    if fraction <= 1 << 52 {
        return None;
    }
    let scale = Number::scale_of_15_digits(64 - fraction.leading_zeros() as i32 + power)?;
    let least = scaled_upwards((2 * fraction - 1).into(), power - 1, scale);
    let beyond = scaled_upwards((2 * fraction + 1).into(), power - 1, scale);
    (least < beyond).then_some(Number { magnitude: least.into(), negative, scale })
}

/// As [`scaled`], but rounded up.
#[inline(always)]
fn scaled_upwards(number: u128, twos: i32, tens: i32) -> u64 {
    let (whole, has_lost) = scaled(number, twos, tens);
    whole as u64 + u64::from(has_lost)
}

/// Of the decimals that are stored as this value, one with the fewest digits; and of those the nearest.
///
/// They lie from halfway to the float below, up to halfway to the one above. Those ends are made integers of about 19
/// digits, and both lose digits for as long as an integer is left between them.
pub fn shortest_decimal(bytes: &[u8]) -> Number {
    let (negative, fraction, power) = parts(bytes);
    let normal = from_binary(false, fraction, power, bytes.len()).to_be_bytes();
    let normal = &normal[8 - bytes.len()..];
    let (_, fraction, power) = parts(normal);
    if fraction == 0 {
        return Number::ZERO;
    }
    // In 32nds of the last bit, since just below a power of 16 the floats are 16 times as close.
    let is_power_of_16 = fraction == 1 << (8 * bytes.len() - 12) && normal[0] != 0;
    let (middle, below) = (u128::from(fraction) << 5, if is_power_of_16 { 1 } else { 16 });
    let bits = 64 - fraction.leading_zeros() as i32 + power;
    let scale = 18 - (bits * 30_103).div_euclid(100_000);
    let rounded_up = |units: u128| scaled_upwards(units, power - 5, scale);
    let (mut least, mut greatest, mut dropped) =
        (rounded_up(middle - below), rounded_up(middle + 16) - 1, 0);
    for digits in [16, 8, 4, 2, 1] {
        let unit = POWERS_OF_TEN[digits] as u64;
        let shorter = (least.div_ceil(unit), greatest / unit, dropped + digits);
        (least, greatest, dropped) =
            select_unpredictable(shorter.0 <= shorter.1, shorter, (least, greatest, dropped));
    }
    let mut nearest = least;
    if least < greatest {
        let ((halves, has_lost), unit) = (scaled(middle, power - 4, scale), POWERS_OF_TEN[dropped]);
        let down = (halves >> 1) as u64 / unit as u64;
        let rest = halves - 2 * unit * u128::from(down);
        let goes_up = rest > unit || (rest == unit && (has_lost || down % 2 == 1));
        nearest = (down + u64::from(goes_up)).clamp(least, greatest);
    }
    Number { magnitude: nearest.into(), negative, scale: scale - dropped as i32 }
}
