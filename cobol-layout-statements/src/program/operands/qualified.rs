//! Subscripts and qualifiers on an ordinary record, whose constants reach only its own children.

use super::{Doubtful, Identifier};
use crate::program::integer::NumberIn;
use crate::program::storage::steps_to;
use crate::record::{
    ArithmeticTerm, Category, Compute, Computes, Located, Names, PlainItem, Takes, category,
};
use cobol_layout_runtime::internal::{Fault, IntoTerm, Numeric, Overlay};
use cobol_layout_runtime::{Error, Field, kind};

/// The kind of an element of an ordinary record's table. The table's constant does not tell it, so what a statement
/// cannot do with the element is found when it runs.
pub struct Occurrence;

impl Category for Occurrence {
    type Of = category::Other;
}

impl<C> Takes<C> for Occurrence {}

impl Numeric for Occurrence {}

impl<V: IntoTerm<Term: ArithmeticTerm>> Computes<V> for Occurrence {
    fn compute(statement: Compute, bytes: &mut [u8], value: V) -> Result<(), Error> {
        statement.run(bytes, &value.into_term())
    }
}

/// Adds `.at(..)` to the tables of an ordinary record.
pub trait Subscript: Copy {
    /// The occurrence with this subscript, from 1: a number, a numeric item or an expression.
    fn at<I>(self, subscript: I) -> Identifier<Element<Self, I>, Occurrence> {
        Identifier::new(Element { table: self, subscript })
    }
}

impl<G: ?Sized> Subscript for Field<G, kind::Compound> {}
impl<H: ?Sized, N: Copy> Subscript for Identifier<Member<H, N>, kind::Compound> {}

/// Adds `.of(..)` to the items of an ordinary record's groups.
pub trait Qualify<H: ?Sized, K> {
    /// This item in that group, as in `Address::ZIP.of(Customer::HOME)` or `Line::SKU.of(Order::LINES.at(2))`.
    fn of<N>(self, group: N) -> Identifier<Member<H, N>, K>;
}

impl<H: Overlay + ?Sized, K> Qualify<H, K> for Field<H, K> {
    fn of<N>(self, group: N) -> Identifier<Member<H, N>, K> {
        Identifier::new(Member { item: Field::new(self.index()), group })
    }
}

#[derive(Clone, Copy)]
pub struct Element<N, I> {
    table: N,
    subscript: I,
}

pub struct Member<H: ?Sized, N> {
    item: Field<H, kind::Compound>,
    group: N,
}

impl<H: ?Sized, N: Copy> Clone for Member<H, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H: ?Sized, N: Copy> Copy for Member<H, N> {}

impl<G: Overlay + ?Sized, N: Names<G>, I: NumberIn<G>> Names<G> for Element<N, I> {
    type Kind = ();
    type Certainty = Doubtful;

    fn find(self, owner: &G) -> Result<Located, Error> {
        element(&self.table.locate(owner)?, G::backing(owner), self.subscript.position(owner)?)
    }

    fn plain(self, _: &G) -> Option<PlainItem> {
        None
    }
}

fn element(table: &Located, area: &[u8], subscript: i128) -> Result<Located, Error> {
    let (node, bytes, first) = (table.item.node(), &area[table.home.range()], table.place(area));
    if node.occurs.is_none() {
        return Err(node.error(Fault::NotATable, &[]));
    }
    let place = first.nth(bytes, steps_to(subscript, node, first.try_count(bytes)?)?);
    table.beside(table.item.element(), &place, place.len(bytes))
}

impl<G: Overlay + ?Sized, H: Overlay + ?Sized, N: Names<G>> Names<G> for Member<H, N> {
    type Kind = ();
    type Certainty = Doubtful;

    fn find(self, owner: &G) -> Result<Located, Error> {
        let group = self.group.locate(owner)?;
        let node = group.item.node();
        let is_one_occurrence = node.occurs.is_none() || group.item.is_element;
        // A constant has no address of its own, so equal schemas may be at two.
        let is_same_record =
            core::ptr::eq(group.item.schema, H::SCHEMA) || group.item.schema == H::SCHEMA;
        if group.item.index != H::INDEX
            || !is_same_record
            || !is_one_occurrence
            || group.item.is_part
        {
            return Err(node.error(Fault::WrongQualifier, &[]));
        }
        group.child(G::backing(owner), self.item.index())
    }

    fn plain(self, _: &G) -> Option<PlainItem> {
        None
    }
}
