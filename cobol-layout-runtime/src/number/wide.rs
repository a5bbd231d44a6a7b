//! An unsigned integer wide enough for exact decimal products and hexadecimal floats.

const LIMBS: usize = 12;

/// 768 bits, least significant limb first. Callers keep within that size.
#[derive(Clone, Copy)]
pub(crate) struct Wide([u64; LIMBS]);

impl Wide {
    pub(crate) fn new(value: u128) -> Self {
        let mut limbs = [0; LIMBS];
        (limbs[0], limbs[1]) = (value as u64, (value >> 64) as u64);
        Self(limbs)
    }

    pub(crate) fn narrow(&self) -> Option<u128> {
        (self.bits() <= 128).then(|| u128::from(self.0[0]) | u128::from(self.0[1]) << 64)
    }

    pub(crate) fn bits(&self) -> u32 {
        let top = self.0.iter().rposition(|&limb| limb != 0);
        top.map_or(0, |top| top as u32 * 64 + self.0[top].ilog2() + 1)
    }

    pub(crate) fn multiply(&mut self, factor: u128) {
        let mut product = [0; LIMBS];
        for (shift, half) in [factor as u64, (factor >> 64) as u64].into_iter().enumerate() {
            let mut carry = 0;
            for (sum, &limb) in product[shift..].iter_mut().zip(&self.0) {
                carry += u128::from(limb) * u128::from(half) + u128::from(*sum);
                *sum = carry as u64;
                carry >>= 64;
            }
        }
        self.0 = product;
    }

    /// Divides by at most 2^127, and returns whether there was a remainder.
    pub(crate) fn divide(&mut self, divisor: u128) -> bool {
        let mut remainder = 0u128;
        for limb in self.0.iter_mut().rev() {
            if remainder >> 64 == 0 {
                let dividend = remainder << 64 | u128::from(*limb);
                (*limb, remainder) = ((dividend / divisor) as u64, dividend % divisor);
                continue;
            }
            for _ in 0..64 {
                remainder = remainder << 1 | u128::from(*limb >> 63);
                *limb <<= 1;
                if remainder >= divisor {
                    remainder -= divisor;
                    *limb |= 1;
                }
            }
        }
        remainder != 0
    }

    /// Multiplies by `base^power`, rounding down, and returns whether anything was lost.
    pub(crate) fn scale(&mut self, base: u64, power: i32) -> bool {
        let mut left = power.unsigned_abs();
        let mut inexact = false;
        while left > 0 {
            let step = left.min(u64::MAX.ilog(base));
            let factor = u128::from(base.pow(step));
            if power > 0 {
                self.multiply(factor);
            } else {
                inexact |= self.divide(factor);
            }
            left -= step;
        }
        inexact
    }
}
