//! Operands that name an item of the record that a statement works on.
//!
//! Here that is only a [`Field`]. `program` adds subscripts, parts and the items of a program's
//! storage.

use super::item::Item;
use super::located::{Home, Located};
use super::plain::PlainItem;
use cobol_layout_runtime::internal::{Node, Overlay};
use cobol_layout_runtime::{Error, Field};

/// An operand that names an item of `G`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no item of `{G}`",
    note = "use one of its own constants; an item in a table needs a subscript for each OCCURS around it"
)]
pub trait Names<G: ?Sized>: Copy {
    /// One of the types in `kind`.
    type Kind;
    type Certainty: Certainty;

    fn find(self, owner: &G) -> Checked<Self, G, Located>;

    /// For the fast path. `None` says only that it needs a closer look.
    fn plain(self, owner: &G) -> Option<PlainItem>;

    /// For a statement that can fail anyway, and so can report more.
    #[inline]
    fn locate(self, owner: &G) -> Result<Located, Error> {
        Self::Certainty::into_result(self.find(owner))
    }

    /// The same for the receiver of a MOVE, which may be a group that is about to get a new count.
    #[inline]
    fn locate_receiver(self, owner: &G) -> Result<Located, Error> {
        self.locate(owner)
    }
}

/// `T`, or a `Result` of it if the operand has a subscript or a part that may be out of range.
pub type Checked<N, G, T> = <<N as Names<G>>::Certainty as Certainty>::Checked<T>;

pub trait Certainty {
    type Checked<T>;

    fn map<T, U>(checked: Self::Checked<T>, change: impl FnOnce(T) -> U) -> Self::Checked<U>;
    fn into_result<T>(checked: Self::Checked<T>) -> Result<T, Error>;
    fn success<T>(value: T) -> Self::Checked<T>;
}

/// The item is always there.
pub struct Certain;

impl Certainty for Certain {
    type Checked<T> = T;

    #[inline(always)]
    fn map<T, U>(checked: T, change: impl FnOnce(T) -> U) -> U {
        change(checked)
    }

    #[inline]
    fn into_result<T>(checked: T) -> Result<T, Error> {
        Ok(checked)
    }

    #[inline(always)]
    fn success<T>(value: T) -> T {
        value
    }
}

impl<G: Overlay + ?Sized, K> Names<G> for Field<G, K> {
    type Kind = K;
    type Certainty = Certain;

    #[inline]
    fn plain(self, _: &G) -> Option<PlainItem> {
        let node = self.node();
        let varies = const { G::SCHEMA.node(G::INDEX).has(Node::CONTEXTUAL) }
            || (const { G::SCHEMA.is_variable() }
                && node.has(Node::MOVES | Node::GROUP | Node::COUNTER | Node::HOLDS_COUNTED));
        let is_plain = !varies && node.occurs.is_none() && node.null_when.is_none();
        if is_plain { Some(PlainItem::new(node, self.offset())) } else { None }
    }

    #[inline]
    fn find(self, owner: &G) -> Located {
        let (range, home) = (self.range(owner), Home::of_view(G::INDEX, G::backing(owner).len()));
        Located {
            item: Item::new(G::SCHEMA, self.index()),
            start: range.start,
            len: range.len(),
            home,
        }
    }
}
