//! Decimal literals, read at compile time.

use super::Decimal;
use crate::number::{IntoNumber, Number};
use core::{fmt, ops::Deref};

/// A [`Decimal`](crate::Decimal) constant whose scale is its number of decimal places. An integer with leading zeros,
/// such as `dec!(0042)`, is a [`Numeral`](crate::Numeral).
///
/// ```
/// # use cobol_layout_runtime::{dec, Decimal};
/// assert_eq!(dec!(-1_234.50), Decimal::<2>::from_scaled(-123_450));
/// assert_eq!(*dec!(0042), dec!(42));
/// ```
#[macro_export]
macro_rules! dec {
    ($value:literal) => {
        const {
            $crate::__generated::LiteralType::<
                { $crate::__generated::Spelt::read(::core::stringify!($value)).scale },
                { $crate::__generated::Spelt::read(::core::stringify!($value)).is_padded() },
            >::value($crate::__generated::Spelt::read(::core::stringify!($value)))
        }
    };
}

/// An integer literal that keeps its leading zeros, since MOVE gives them to text: `dec!(0042)`. It is 42 wherever a
/// number is taken.
#[derive(Clone, Copy, Debug)]
pub struct Numeral {
    value: Decimal<0>,
    digits: u8,
}

impl Numeral {
    #[doc(hidden)]
    pub fn digits(self) -> u8 {
        self.digits
    }
}

impl Deref for Numeral {
    type Target = Decimal<0>;

    fn deref(&self) -> &Decimal<0> {
        &self.value
    }
}

impl IntoNumber for Numeral {
    #[inline]
    fn into_number(self) -> Number {
        self.value.into_number()
    }
}

impl fmt::Display for Numeral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = usize::from(self.digits) + usize::from(self.value.scaled() < 0);
        write!(f, "{:0width$}", self.value.scaled())
    }
}

/// What a literal's text says.
#[derive(Clone, Copy)]
pub struct Spelt {
    scaled: i128,
    /// Its decimal places.
    pub scale: u32,
    digits: u8,
}

impl Spelt {
    /// Its panics are compile errors.
    pub const fn read(text: &str) -> Self {
        let mut rest = text.as_bytes();
        let (mut magnitude, mut scale, mut digits, mut sign, mut in_fraction) =
            (0i128, 0, 0u8, 1, false);
        while let [byte, tail @ ..] = rest {
            match byte {
                b'-' => sign = -1,
                b'.' => in_fraction = true,
                b'_' | b' ' => {}
                b'0'..=b'9' => {
                    assert!(
                        magnitude < 10i128.pow(37) && digits < 39,
                        "a Decimal has at most 38 digits"
                    );
                    magnitude = magnitude * 10 + (*byte - b'0') as i128;
                    scale += in_fraction as u32;
                    digits += 1;
                }
                _ => panic!("write a plain number, such as dec!(-12.50)"),
            }
            rest = tail;
        }
        Self { scaled: sign * magnitude, scale, digits }
    }

    /// Whether it is an integer with leading zeros.
    pub const fn is_padded(self) -> bool {
        self.scale == 0
            && self.digits > 1
            && self.scaled.unsigned_abs() < 10u128.pow(self.digits as u32 - 1)
    }
}

/// Lets `dec!` choose its type by its text.
pub struct LiteralType<const SCALE: u32, const IS_PADDED: bool>;

impl<const SCALE: u32> LiteralType<SCALE, false> {
    /// The constant.
    pub const fn value(spelt: Spelt) -> Decimal<SCALE> {
        Decimal::from_scaled(spelt.scaled)
    }
}

impl LiteralType<0, true> {
    /// The constant.
    pub const fn value(spelt: Spelt) -> Numeral {
        Numeral { value: Decimal::from_scaled(spelt.scaled), digits: spelt.digits }
    }
}
