//! Figurative constants.

use crate::record::{Fill, IsOperand, Origin, Source, category};
use cobol_layout_runtime::Error;

/// Spaces, in the encoding of the item that they meet.
pub const SPACES: Filling = Filling(Fill::Spaces);
/// Bytes of `00`.
pub const LOW_VALUES: Filling = Filling(Fill::LowValues);
/// Bytes of `FF`.
pub const HIGH_VALUES: Filling = Filling(Fill::HighValues);
/// The number 0, or as many of the character 0 as an item of text has room for.
pub const ZEROS: Zeros = Zeros(());

/// As many quotation marks as there is room for. For a program that is compiled with APOST, write `all("'")`.
pub const QUOTES: Quotes = Quotes(());

/// The type of [`QUOTES`].
#[derive(Clone, Copy, Debug)]
pub struct Quotes(());

/// The type of [`SPACES`], [`LOW_VALUES`] and [`HIGH_VALUES`].
#[derive(Clone, Copy, Debug)]
pub struct Filling(Fill);

/// The type of [`ZEROS`].
#[derive(Clone, Copy, Debug)]
pub struct Zeros(());

/// What [`all`] gives.
#[derive(Clone, Copy, Debug)]
pub struct All<V>(V);

/// `ALL 'AB'`: the text over and over. As a delimiter of UNSTRING, it takes a run of them as one.
pub const fn all<V>(text: V) -> All<V> {
    All(text)
}

impl<G: ?Sized> IsOperand<G> for Filling {
    fn source(&self, _: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Filling(self.0).into())
    }
}

impl<G: ?Sized> IsOperand<G> for Quotes {
    fn source(&self, _: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Quotes.into())
    }
}

impl<G: ?Sized> IsOperand<G> for Zeros {
    fn source(&self, _: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Zeros.into())
    }
}

impl<G: ?Sized, V: IsOperand<G>> IsOperand<G> for All<V> {
    fn source(&self, owner: &G) -> Result<Source<'_>, Error> {
        Ok(Source { is_all: true, ..self.0.source(owner)? })
    }
}

/// Lets an operand be the sender of a MOVE.
macro_rules! sender {
    ([$($generics:ident),*] $type:ty: $category:ty) => {
        const _: () = {
            use cobol_layout_runtime::internal::Overlay;
            use crate::record::{Effect, IsOperand, Located, PlainItem, SendsIn};

            impl<G: Overlay + ?Sized, $($generics),*> SendsIn<G> for $type
            where
                Self: IsOperand<G>,
            {
                type Category = $category;

                fn send(self, owner: &mut G, to: &Located) -> Result<(), cobol_layout_runtime::Error> {
                    let source = self.source(owner)?;
                    crate::program::moves::move_to(to, G::backing_mut(owner), &source, Effect::Store)
                }

                fn send_quickly(&self, _: &mut G, _: PlainItem) -> bool {
                    false
                }
            }
        };
    };
}
pub(crate) use sender;

sender!([] Filling: category::FillByte);
sender!([] Quotes: category::FillByte);
sender!([] Zeros: category::Other);
sender!([V] All<V>: category::Other);
