//! The operators that build an [`Expression`].

use super::Field;
use super::expression::{Expression, IntoTerm, Numeric};
use crate::{Decimal, IntoNumber};

/// Lets a type that is `IntoTerm` stand on either side of `+ - * /`, and after a minus.
#[doc(hidden)]
#[macro_export]
macro_rules! __operators {
    ([$($generics:tt)*] $type:ty) => {
        $crate::__operators!(@four [Right: $crate::internal::IntoTerm, $($generics)*] $type, Right);
        $crate::__operators!(@four [const SCALE: u32, $($generics)*] $crate::Decimal<SCALE>, $type);
        $crate::__operators!(@integers [$($generics)*] $type: i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

        impl<$($generics)*> ::core::ops::Neg for $type {
            type Output = $crate::Expression<$crate::internal::Negation<<Self as $crate::internal::IntoTerm>::Term>>;

            #[inline(always)]
            fn neg(self) -> Self::Output {
                $crate::Expression($crate::internal::Negation($crate::internal::IntoTerm::into_term(self)))
            }
        }
    };
    (@integers $generics:tt $type:ty: $($integer:ty)*) => {
        $($crate::__operators!(@four $generics $integer, $type);)*
    };
    (@four $generics:tt $left:ty, $right:ty) => {
        $crate::__operators!(@one $generics $left, Add add Add, $right);
        $crate::__operators!(@one $generics $left, Sub sub Subtract, $right);
        $crate::__operators!(@one $generics $left, Mul mul Multiply, $right);
        $crate::__operators!(@one $generics $left, Div div Divide, $right);
    };
    (@one [$($generics:tt)*] $left:ty, $trait:ident $method:ident $operator:ident, $right:ty) => {
        impl<$($generics)*> ::core::ops::$trait<$right> for $left {
            type Output = $crate::Expression<$crate::internal::Operation<
                <$left as $crate::internal::IntoTerm>::Term,
                <$right as $crate::internal::IntoTerm>::Term,
            >>;

            #[inline(always)]
            fn $method(self, right: $right) -> Self::Output {
                use $crate::internal::{IntoTerm, Operation, Operator};
                $crate::Expression(Operation(self.into_term(), Operator::$operator, right.into_term()))
            }
        }
    };
}

__operators!([T] Expression<T>);
__operators!(@one [const LEFT: u32, const RIGHT: u32] Decimal<LEFT>, Mul mul Multiply, Decimal<RIGHT>);
__operators!(@one [const SCALE: u32, R: IntoNumber] Decimal<SCALE>, Div div Divide, R);

impl<G: ?Sized, K: Numeric> IntoTerm for Field<G, K> {
    type Term = Self;

    #[inline(always)]
    fn into_term(self) -> Self {
        self
    }
}

__operators!([G: ?Sized, K: Numeric] Field<G, K>);
