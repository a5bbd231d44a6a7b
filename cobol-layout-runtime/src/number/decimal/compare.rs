//! Comparing by value, with an integer or at any scale.

use super::Decimal;
use crate::{IntoNumber, Numeral};
use core::cmp::Ordering;
use core::hash::{Hash, Hasher};

impl<const LEFT: u32, const RIGHT: u32> PartialEq<Decimal<RIGHT>> for Decimal<LEFT> {
    #[inline]
    fn eq(&self, other: &Decimal<RIGHT>) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<const LEFT: u32, const RIGHT: u32> PartialOrd<Decimal<RIGHT>> for Decimal<LEFT> {
    #[inline]
    fn partial_cmp(&self, other: &Decimal<RIGHT>) -> Option<Ordering> {
        Some(if LEFT == RIGHT {
            self.0.cmp(&other.0)
        } else {
            self.into_number().compare(other.into_number())
        })
    }
}

impl<const SCALE: u32> Eq for Decimal<SCALE> {}

impl<const SCALE: u32> Ord for Decimal<SCALE> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<const SCALE: u32> Hash for Decimal<SCALE> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// The integer stands on the right. On the left, it would cost every program some inference, as in `count ==
/// items.sum()`.
macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl<const SCALE: u32> PartialEq<$integer> for Decimal<SCALE> {
            #[inline]
            fn eq(&self, other: &$integer) -> bool {
                (*self).into_number() == (*other).into_number()
            }
        }

        impl<const SCALE: u32> PartialOrd<$integer> for Decimal<SCALE> {
            #[inline]
            fn partial_cmp(&self, other: &$integer) -> Option<Ordering> {
                Some((*self).into_number().compare((*other).into_number()))
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize Numeral);
