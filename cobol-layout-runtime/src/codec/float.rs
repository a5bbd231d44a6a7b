//! COMP-1 and COMP-2, in IBM's hexadecimal form and in IEEE 754.

use crate::Rounding;
use crate::error::Fault;
use crate::number::Number;
use crate::number::Wide;
use crate::vector::word;

/// The field's length, 4 or 8, gives its precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Float {
    Hex,
    IeeeBe,
    IeeeLe,
}

impl Float {
    fn load(self, bytes: &[u8]) -> u64 {
        self.in_order(word::load(bytes), bytes.len())
    }

    fn in_order(self, word: u64, len: usize) -> u64 {
        if self == Self::IeeeLe { word.swap_bytes() >> (64 - 8 * len) } else { word }
    }

    /// The nearest `f64`: a hexadecimal COMP-2 can have three more bits.
    pub fn get(self, bytes: &[u8]) -> f64 {
        match (self, bytes.len()) {
            (Self::Hex, _) => {
                let (negative, fraction, power) = hex_parts(bytes);
                let magnitude = fraction as f64 * f64::from_bits(((1023 + power) as u64) << 52);
                if negative && fraction != 0 { -magnitude } else { magnitude }
            }
            (_, 4) => f32::from_bits(self.load(bytes) as u32).into(),
            _ => f64::from_bits(self.load(bytes)),
        }
    }

    /// Rounds to the nearest. The hexadecimal form has no infinity or NaN, so it stores its
    /// largest value and zero for them.
    pub fn set(self, bytes: &mut [u8], value: f64) {
        let word = match (self, bytes.len()) {
            (Self::Hex, len) => {
                let bits = if value.is_nan() { 0 } else { value.to_bits() };
                let exponent = (bits >> 52 & 0x7FF) as i32;
                let mantissa = if exponent == 0 { 0 } else { bits & ((1 << 52) - 1) | 1 << 52 };
                hex_word(value < 0.0, Wide::new(mantissa.into()), exponent - 1075, len)
            }
            (_, 4) => (value as f32).to_bits().into(),
            _ => value.to_bits(),
        };
        word::store(bytes, self.in_order(word, bytes.len()));
    }

    pub fn try_set(self, bytes: &mut [u8], value: f64) -> Result<(), Fault> {
        if !value.is_finite() {
            return Err(Fault::NotFinite);
        }
        store_if(bytes, |trial| {
            self.set(trial, value);
            self.get(trial) == value
        })
    }

    /// Rounds to the nearest, and fails beyond the format's range.
    pub fn compute(self, bytes: &mut [u8], value: f64) -> Result<(), Fault> {
        let stored = store_if(bytes, |trial| {
            self.set(trial, value);
            let in_range = if self == Self::Hex {
                value.abs() < f64::from_bits((1023 + 252) << 52)
            } else {
                true
            };
            in_range && self.get(trial).is_finite()
        });
        stored.map_err(|_| Fault::SizeError)
    }

    /// The decimal with the fewest digits that reads back to the same value at this size.
    pub fn read_decimal(self, bytes: &[u8]) -> Result<Number, Fault> {
        let number = match (self, bytes.len()) {
            (Self::Hex, _) => Some(shortest_hex(bytes)),
            (_, 4) => Number::from_float(self.get(bytes) as f32),
            _ => Number::from_float(self.get(bytes)),
        };
        number.map(Number::reduced).ok_or(Fault::NotFinite)
    }

    /// The value itself, cut after about 30 digits.
    pub fn exact_decimal(self, bytes: &[u8]) -> Result<Number, Fault> {
        if self == Self::Hex {
            Ok(hex_decimal(bytes))
        } else {
            Number::from_float(self.get(bytes)).ok_or(Fault::NotFinite)
        }
    }

    pub fn set_decimal(self, bytes: &mut [u8], value: Number) {
        match (self, bytes.len()) {
            (Self::Hex, len) => word::store(bytes, decimal_to_hex(value, len)),
            (_, 4) => self.set(bytes, value.to_float::<f32>().into()),
            _ => self.set(bytes, value.to_float()),
        }
    }

    pub fn try_set_decimal(self, bytes: &mut [u8], value: Number) -> Result<(), Fault> {
        store_if(bytes, |trial| {
            self.set_decimal(trial, value);
            self.read_decimal(trial) == Ok(value) || self.exact_decimal(trial) == Ok(value)
        })
    }
}

/// Keeps what `attempt` writes only if it approves of it.
fn store_if(bytes: &mut [u8], attempt: impl FnOnce(&mut [u8]) -> bool) -> Result<(), Fault> {
    let mut buffer = [0; 8];
    let trial = &mut buffer[..bytes.len()];
    attempt(trial).then(|| bytes.copy_from_slice(trial)).ok_or(Fault::Inexact)
}

/// The sign, and the value as `fraction * 2^power`.
fn hex_parts(bytes: &[u8]) -> (bool, u64, i32) {
    let exponent = i32::from(bytes[0] & 0x7F) - 64;
    (bytes[0] >= 0x80, word::load(&bytes[1..]), 4 * exponent - 8 * (bytes.len() as i32 - 1))
}

/// `mantissa * 2^power` in `len` bytes, with a half rounded away from zero.
fn hex_word(negative: bool, mut mantissa: Wide, power: i32, len: usize) -> u64 {
    let fraction_bits = 8 * (len as i32 - 1);
    let mut exponent = (mantissa.bits() as i32 + power + 3).div_euclid(4).max(-64);
    mantissa.scale(2, power - 4 * exponent + fraction_bits + 1);
    let mut fraction = mantissa.narrow().unwrap_or(0).div_ceil(2) as u64;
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

fn decimal_to_hex(value: Number, len: usize) -> u64 {
    // Past these powers everything overflows or vanishes, and within them `Wide` has room.
    let power_of_ten = value.scale.saturating_neg().clamp(-140, 80);
    let extra_bits = if power_of_ten < 0 { 64 - power_of_ten * 10 / 3 } else { 0 };
    let mut mantissa = Wide::new(value.magnitude);
    mantissa.scale(2, extra_bits);
    mantissa.scale(10, power_of_ten);
    hex_word(value.negative, mantissa, -extra_bits, len)
}

fn hex_decimal(bytes: &[u8]) -> Number {
    let (negative, fraction, power) = hex_parts(bytes);
    let mut wide = Wide::new(fraction.into());
    let scale = 30 - (wide.bits() as i32 + power) * 3 / 10;
    // Multiply before dividing, so that only the last digit is cut.
    for (base, power) in [(10, scale.max(0)), (2, power), (10, scale.min(0))] {
        wide.scale(base, power);
    }
    Number { magnitude: wide.narrow().unwrap_or(0), negative, scale }
}

fn shortest_hex(bytes: &[u8]) -> Number {
    let (negative, fraction, power) = hex_parts(bytes);
    let normalised = hex_word(negative, Wide::new(fraction.into()), power, bytes.len());
    let exact = hex_decimal(bytes);
    let with_digits = |digits: i32| {
        let scale = exact.scale - exact.digits() + digits;
        // Just above a power of 16 the gaps are uneven, so the farther neighbour can be the one.
        [Rounding::NearestEven, Rounding::AwayFromZero].into_iter().find_map(|rounding| {
            let candidate =
                Number { magnitude: exact.magnitude_at(scale, rounding).ok()?, negative, scale };
            (decimal_to_hex(candidate, bytes.len()) == normalised).then_some(candidate)
        })
    };
    let lengths: [i32; 19] = core::array::from_fn(|index| index as i32 + 1);
    let too_short = lengths.partition_point(|&digits| with_digits(digits).is_none());
    with_digits(too_short as i32 + 1).unwrap_or(exact)
}
