//! COMP-1 and COMP-2, in IBM's hexadecimal form and in IEEE 754.

use super::hex_float;
use crate::error::Fault;
use crate::number::{Number, POWERS_OF_TEN};
use crate::vector::word;

/// The field's length, 4 or 8, gives its precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Float {
    Hex,
    IeeeBe,
    IeeeLe,
}

impl Float {
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> u64 {
        self.in_order(word::load(bytes), bytes.len())
    }

    #[inline(always)]
    fn in_order(self, word: u64, len: usize) -> u64 {
        if self == Self::IeeeLe { word.swap_bytes() >> (64 - 8 * len) } else { word }
    }

    /// The nearest `f64`: a hexadecimal COMP-2 can have three more bits.
    #[inline(always)]
    pub fn get(self, bytes: &[u8]) -> f64 {
        match (self, bytes.len()) {
            (Self::Hex, _) => {
                let (negative, fraction, power) = hex_float::parts(bytes);
                let magnitude =
                    fraction as i64 as f64 * f64::from_bits(((1023 + power) as u64) << 52);
                // Adding zero makes a minus zero plain.
                f64::from_bits(magnitude.to_bits() | u64::from(negative) << 63) + 0.0
            }
            (_, 4) => f32::from_bits(self.load(bytes) as u32).into(),
            _ => f64::from_bits(self.load(bytes)),
        }
    }

    /// The same, if [`set`](Self::set) would give these bytes again.
    #[inline]
    pub fn get_exactly(self, bytes: &[u8]) -> Option<f64> {
        let value = self.get(bytes);
        (self.word(value, bytes.len()) == self.load(bytes)).then_some(value)
    }

    /// Rounds to the nearest. The hexadecimal form has no infinity or NaN, so it stores its
    /// largest value and zero for them.
    #[inline(always)]
    pub fn set(self, bytes: &mut [u8], value: f64) {
        word::store(bytes, self.in_order(self.word(value, bytes.len()), bytes.len()));
    }

    #[inline(always)]
    fn word(self, value: f64, len: usize) -> u64 {
        match (self, len) {
            (Self::Hex, _) => {
                hex_float::exactly(value, len).unwrap_or_else(|| hex_float::rounded(value, len))
            }
            (_, 4) => (value as f32).to_bits().into(),
            _ => value.to_bits(),
        }
    }

    #[inline(always)]
    pub fn try_set(self, bytes: &mut [u8], value: f64) -> Result<(), Fault> {
        let exactly = match (self, bytes.len()) {
            (Self::Hex, len) => hex_float::exactly(value, len),
            (_, 4) => Some(value as f32)
                .filter(|&single| f64::from(single) == value)
                .map(|single| single.to_bits().into()),
            _ => Some(value.to_bits()),
        };
        if let Some(word) = exactly
            && value.is_finite()
        {
            word::store(bytes, self.in_order(word, bytes.len()));
            return Ok(());
        }
        self.try_set_any(bytes, value)
    }

    #[cold]
    fn try_set_any(self, bytes: &mut [u8], value: f64) -> Result<(), Fault> {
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

    /// [`read_decimal`](Self::read_decimal) with zeros after it, for the usual COMP-2: one that was stored from up
    /// to 15 digits. No two such decimals are the same float. `None` says only that it needs a closer look.
    #[inline(always)]
    pub fn read_short_decimal(self, bytes: &[u8]) -> Option<Number> {
        match (self, bytes.len()) {
            (Self::Hex, 8) => hex_float::short_decimal(bytes),
            (_, 8) => Number::of_15_digits(self.get(bytes)),
            _ => None,
        }
    }

    /// The decimal with the fewest digits that reads back to the same value at this size.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_decimal(self, bytes: &[u8]) -> Result<Number, Fault> {
        if self == Self::Hex {
            let short = self.read_short_decimal(bytes).map(Number::reduced);
            return Ok(short.unwrap_or_else(|| hex_float::shortest_decimal(bytes)));
        }
        match self.get(bytes) {
            0.0 => Ok(Number::ZERO),
            value if bytes.len() == 4 => Number::from_single(value as f32).ok_or(Fault::NotFinite),
            value => Number::from_float(value).ok_or(Fault::NotFinite),
        }
    }

    /// The `f64` that is nearest to [`read_decimal`](Self::read_decimal), so that a COMP-1 of 0.1 prints as 0.1.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_as_printed(self, bytes: &[u8]) -> Result<f64, Fault> {
        // Only from just halfway between two can the decimal lie nearer to another `f64` than the value does.
        let is_own = bytes.len() == 8 && (self != Self::Hex || !hex_float::is_halfway(bytes));
        match self.get(bytes) + 0.0 {
            value if is_own && value.is_finite() => Ok(value),
            _ => self.read_decimal(bytes).map(Number::to_float),
        }
    }

    /// The value itself, cut after about 30 digits.
    pub fn exact_decimal(self, bytes: &[u8]) -> Result<Number, Fault> {
        if self == Self::Hex {
            Ok(hex_float::exact_decimal(bytes))
        } else {
            Number::from_float(self.get(bytes)).ok_or(Fault::NotFinite)
        }
    }

    pub fn set_decimal(self, bytes: &mut [u8], value: Number) {
        match (self, bytes.len()) {
            (Self::Hex, len) => word::store(bytes, hex_float::from_decimal(value, len)),
            (_, 4) => self.set(bytes, value.parsed_as::<f32>().into()),
            _ => self.set(bytes, value.to_float()),
        }
    }

    /// The reverse of [`read_as_printed`](Self::read_as_printed): it stores the decimal that `value` prints as.
    #[inline]
    pub fn try_set_as_printed(self, bytes: &mut [u8], value: f64) -> Result<(), Fault> {
        match (self, bytes.len(), Number::of_15_digits(value)) {
            (Self::IeeeBe | Self::IeeeLe, 8, _) => self.try_set(bytes, value + 0.0),
            (Self::Hex, 8, Some(number)) => {
                word::store(bytes, hex_float::from_decimal(number, 8));
                Ok(())
            }
            _ => self.try_set_decimal(bytes, Number::from_float(value).ok_or(Fault::NotFinite)?),
        }
    }

    pub fn try_set_decimal(self, bytes: &mut [u8], value: Number) -> Result<(), Fault> {
        // Every form of this size tells all such decimals apart, and has the range for them.
        let sure_digits = if bytes.len() == 4 { f32::DIGITS } else { f64::DIGITS };
        if value.magnitude < POWERS_OF_TEN[sure_digits as usize] && value.scale.unsigned_abs() <= 30
        {
            self.set_decimal(bytes, value);
            return Ok(());
        }
        store_if(bytes, |trial| {
            self.set_decimal(trial, value);
            self.read_decimal(trial) == Ok(value) || self.exact_decimal(trial) == Ok(value)
        })
    }
}

/// Keeps what `attempt` writes only if it approves of it.
#[inline(always)]
fn store_if(bytes: &mut [u8], attempt: impl FnOnce(&mut [u8]) -> bool) -> Result<(), Fault> {
    let mut buffer = [0; 8];
    let trial = &mut buffer[..bytes.len()];
    attempt(trial).then(|| bytes.copy_from_slice(trial)).ok_or(Fault::Inexact)
}
