//! An unsigned integer wide enough for exact decimal products and hexadecimal floats.
//!
//! The libraries for this allocate, or would be most of what a macro user compiles.

use core::cmp::Ordering;

const LIMBS: usize = 12;

/// 768 bits, least significant limb first. Callers keep within that size.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Wide([u64; LIMBS]);

impl Ord for Wide {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.iter().rev().cmp(other.0.iter().rev())
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Wide {
    pub const BITS: u32 = 64 * LIMBS as u32;
    pub fn new(value: u128) -> Self {
        let mut limbs = [0; LIMBS];
        (limbs[0], limbs[1]) = (value as u64, (value >> 64) as u64);
        Self(limbs)
    }

    pub fn narrow(&self) -> Option<u128> {
        (self.bits() <= 128).then(|| u128::from(self.0[0]) | u128::from(self.0[1]) << 64)
    }

    pub fn bits(&self) -> u32 {
        let top = self.0.iter().rposition(|&limb| limb != 0);
        top.map_or(0, |top| top as u32 * 64 + self.0[top].ilog2() + 1)
    }

    fn used_limbs(&self) -> usize {
        self.bits().div_ceil(64) as usize
    }

    #[expect(clippy::should_implement_trait, reason = "no other operation here is an operator")]
    pub fn add(mut self, other: &Self) -> Self {
        let mut carry = 0;
        for (limb, &addend) in self.0.iter_mut().zip(&other.0) {
            carry += u128::from(*limb) + u128::from(addend);
            (*limb, carry) = (carry as u64, carry >> 64);
        }
        self
    }

    pub fn subtract(mut self, other: &Self) -> Self {
        let mut borrow = 0;
        for (limb, &subtrahend) in self.0.iter_mut().zip(&other.0) {
            borrow += i128::from(*limb) - i128::from(subtrahend);
            (*limb, borrow) = (borrow as u64, borrow >> 64);
        }
        self
    }

    pub fn product(&self, other: &Self) -> Self {
        let (mut product, used) = ([0; LIMBS], self.used_limbs());
        for (shift, &factor) in other.0[..other.used_limbs()].iter().enumerate() {
            let mut carry = 0;
            for (sum, &limb) in product[shift..].iter_mut().zip(&self.0).take(used + 1) {
                carry += u128::from(limb) * u128::from(factor) + u128::from(*sum);
                (*sum, carry) = (carry as u64, carry >> 64);
            }
        }
        Self(product)
    }

    pub fn multiply(&mut self, factor: u128) {
        *self = self.product(&Self::new(factor));
    }

    /// Rounds down. The divisor is not zero, and its top bit is clear.
    pub fn quotient(mut self, divisor: &Self) -> Self {
        if let Some(small @ ..=0x7FFF_FFFF_FFFF_FFFF_FFFF_FFFF_FFFF_FFFF) = divisor.narrow() {
            self.divide(small);
            return self;
        }
        let (mut quotient, mut remainder) = (Self::new(0), Self::new(0));
        for bit in (0..self.bits() as usize).rev() {
            remainder = remainder.add(&remainder);
            remainder.0[0] |= self.0[bit / 64] >> (bit % 64) & 1;
            if remainder >= *divisor {
                remainder = remainder.subtract(divisor);
                quotient.0[bit / 64] |= 1 << (bit % 64);
            }
        }
        quotient
    }

    /// Divides by at most 2^127, and returns whether there was a remainder.
    pub fn divide(&mut self, divisor: u128) -> bool {
        let (mut remainder, used) = (0u128, self.used_limbs());
        for limb in self.0[..used].iter_mut().rev() {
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
    pub fn scale(&mut self, base: u64, power: i32) -> bool {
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
