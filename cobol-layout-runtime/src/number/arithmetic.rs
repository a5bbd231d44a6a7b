//! The compilers' rules for intermediate results. `cobol-layout-statements` follows them.

use super::Rounding;

/// A compiler's rule for intermediate results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    /// IBM's places, which follow from the pictures, within 30 digits.
    IbmCompat,
    /// The same, within 31.
    IbmExtend,
    /// Exact, but for a quotient, which has 38 more places than its dividend.
    GnuCobol,
    /// 40 significant digits.
    MicroFocus,
}

impl Arithmetic {
    #[inline]
    pub fn ibm_limit(self) -> Option<i32> {
        match self {
            Self::IbmCompat => Some(30),
            Self::IbmExtend => Some(31),
            Self::GnuCobol | Self::MicroFocus => None,
        }
    }

    /// The same with no limit from the pictures, as where a compiler goes over to floating point.
    pub fn unbounded(self) -> Self {
        if self.ibm_limit().is_some() { Self::MicroFocus } else { self }
    }

    /// How a float that is stored in a decimal item is rounded, if the statement asks for `asked`.
    pub fn float_rounding(self, asked: Rounding) -> Rounding {
        if self.ibm_limit().is_some() && asked == Rounding::Truncation {
            Rounding::ROUNDED
        } else {
            asked
        }
    }
}
