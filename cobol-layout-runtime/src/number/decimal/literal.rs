//! Decimal literals, read at compile time.

/// A [`Decimal`](crate::Decimal) constant whose scale is its number of decimal places.
///
/// ```
/// # use cobol_layout_runtime::{dec, Decimal};
/// assert_eq!(dec!(-1_234.50), Decimal::<2>::from_scaled(-123_450));
/// ```
#[macro_export]
macro_rules! dec {
    ($value:literal) => {
        const {
            $crate::Decimal::<{ $crate::__generated::decimal_literal(::core::stringify!($value)).1 }>::from_scaled(
                $crate::__generated::decimal_literal(::core::stringify!($value)).0,
            )
        }
    };
}

/// The digits and scale of a literal. Its panics are compile errors.
pub const fn decimal_literal(text: &str) -> (i128, u32) {
    let mut rest = text.as_bytes();
    let (mut digits, mut scale, mut sign, mut in_fraction) = (0i128, 0, 1, false);
    while let [byte, tail @ ..] = rest {
        match byte {
            b'-' => sign = -1,
            b'.' => in_fraction = true,
            b'_' | b' ' => {}
            b'0'..=b'9' => {
                assert!(digits < 10i128.pow(37), "a Decimal has at most 38 digits");
                digits = digits * 10 + (*byte - b'0') as i128;
                scale += in_fraction as u32;
            }
            _ => panic!("write a plain number, such as dec!(-12.50)"),
        }
        rest = tail;
    }
    (sign * digits, scale)
}
