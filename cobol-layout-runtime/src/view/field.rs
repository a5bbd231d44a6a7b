//! The typed constant for each item, and the accessors behind the generated methods.

use super::{ByteArray, Overlay, Reads, Stores, cast_slice, cast_slice_mut, refusal};
use super::{Rows, RowsMut, Table, TableMut, kind};
use crate::Error;
use crate::schema::{Claim, Node, Place};
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

/// An item of the record or group `G`, such as `AccountRecord::ACCT_CURR_BAL`. `K` is its
/// [`kind`](crate::kind).
///
/// Pass it to the methods of `Group` for the rarer operations.
pub struct Field<G: ?Sized, K> {
    index: u32,
    types: PhantomData<fn(*const G, K)>,
}

/// An item's constant. With no bound to prove and no path to resolve, it is quicker to compile than `Field::new`.
#[inline(always)]
pub const fn field<G: ?Sized, K>(index: u32) -> Field<G, K> {
    Field { index, types: PhantomData }
}

impl<G: Overlay + ?Sized, K> Field<G, K> {
    /// The COBOL name.
    pub const fn name(self) -> &'static str {
        self.node().name
    }

    /// The offset in `G`, from 0, when every table is full.
    pub const fn offset(self) -> usize {
        (self.node().offset - G::SCHEMA.node(G::INDEX).offset) as usize
    }

    /// The length in bytes: for a table, that of all its possible occurrences.
    #[allow(clippy::len_without_is_empty, reason = "no item is empty")]
    pub const fn len(self) -> usize {
        self.node().total_len() as usize
    }

    /// The picture, such as `S9(7)V99`; empty if the item has none.
    pub fn picture(self) -> &'static str {
        self.node().picture_string()
    }
}

#[doc(hidden)]
impl<G: Overlay + ?Sized, K> Field<G, K> {
    #[inline(always)]
    pub const fn new(index: u32) -> Self {
        field(index)
    }

    #[inline(always)]
    pub const fn index(self) -> u32 {
        self.index
    }

    #[inline(always)]
    pub const fn node(self) -> &'static Node {
        G::SCHEMA.node(self.index)
    }

    #[inline(always)]
    pub(super) fn is_null(self, owner: &G) -> bool {
        self.node().null_when.is_some() && self.place(owner).is_null(G::backing(owner))
    }

    pub fn place(self, owner: &G) -> Place {
        if self.index == G::INDEX {
            return G::place(owner);
        }
        G::place(owner).child(G::backing(owner), self.index)
    }

    /// Where the live occurrences are in the owner's bytes.
    #[inline(always)]
    pub fn range(self, owner: &G) -> Range<usize> {
        if self.index == G::INDEX {
            return Self::own_range(owner);
        }
        // Being a constant, this leaves no trace of `measure` in the code for a group of fixed size.
        if const { !G::SCHEMA.node(G::INDEX).has(Node::HOLDS_COUNTED | Node::CONTEXTUAL) } {
            return self.offset()..self.offset() + self.len();
        }
        let is_static = !self.node().has(Node::MOVES) && !self.node().depends();
        if is_static && !G::SCHEMA.node(G::INDEX).has(Node::CONTEXTUAL) {
            self.offset()..self.offset() + self.len()
        } else {
            self.measure(owner)
        }
    }

    #[inline(always)]
    fn own_range(owner: &G) -> Range<usize> {
        let backing = G::backing(owner);
        if const { G::SCHEMA.node(G::INDEX).has(Node::CONTEXTUAL) } {
            within(backing, G::place(owner).range(backing))
        } else {
            0..backing.len()
        }
    }

    /// If a count has been overwritten, this still stays within the bytes.
    fn measure(self, owner: &G) -> Range<usize> {
        let (backing, first) = (G::backing(owner), self.place(owner));
        if self.node().depends() {
            return within(
                backing,
                first.start()..first.nth(backing, first.count(backing)).start(),
            );
        }
        let start = first.start().min(backing.len().saturating_sub(self.len()));
        start..start + self.len()
    }

    #[inline(always)]
    pub fn bytes(self, owner: &G) -> &[u8] {
        &G::backing(owner)[self.range(owner)]
    }

    #[inline(always)]
    pub fn bytes_mut(self, owner: &mut G) -> &mut [u8] {
        let range = self.range(owner);
        &mut G::backing_mut(owner)[range]
    }

    #[inline]
    pub fn get_at<const INDEX: u32>(self, owner: &G) -> K::Value<'_>
    where
        K: Reads,
    {
        let own_copy: fn(&G) -> K::Value<'_> = get::<G, K, INDEX>;
        own_copy(owner)
    }

    #[inline]
    pub fn set_at<const INDEX: u32, V>(self, owner: &mut G, value: V)
    where
        K: Stores<V>,
    {
        let own_copy: fn(&mut G, V) = set::<G, K, V, INDEX>;
        own_copy(owner, value);
    }

    #[inline]
    pub fn try_set_at<const INDEX: u32, V>(self, owner: &mut G, value: V) -> Result<(), Error>
    where
        K: Stores<V>,
    {
        let own_copy: fn(&mut G, V) -> Result<(), Error> = try_set::<G, K, V, INDEX>;
        own_copy(owner, value)
    }

    /// The part of the owner's bytes that a group's type holds.
    #[inline]
    fn backing_range(self, owner: &G) -> Range<usize> {
        let all = 0..G::backing(owner).len();
        if self.node().has(Node::CONTEXTUAL) {
            return all;
        }
        // A group that an overwritten count has pushed past the end still needs room for its fields.
        let pushed_out = |start: usize| start.min(all.end.saturating_sub(self.len()))..all.end;
        let range = self.range(owner);
        if self.node().depends() && self.place(owner).range(G::backing(owner)) != range {
            pushed_out(range.start)
        } else {
            range
        }
    }

    #[inline]
    pub fn group<T: Overlay + ?Sized>(self, owner: &G) -> &T {
        T::wrap(&G::backing(owner)[self.backing_range(owner)])
    }

    #[inline]
    pub fn group_mut<T: Overlay + ?Sized>(self, owner: &mut G) -> &mut T {
        let range = self.backing_range(owner);
        T::wrap_mut(&mut G::backing_mut(owner)[range])
    }

    #[inline]
    pub fn slice<T: ByteArray>(self, owner: &G) -> &[T] {
        cast_slice(self.bytes(owner))
    }

    #[inline]
    pub fn slice_mut<T: ByteArray>(self, owner: &mut G) -> &mut [T] {
        cast_slice_mut(self.bytes_mut(owner))
    }

    #[inline]
    pub fn array<T: ByteArray, const N: usize>(self, owner: &G) -> &[T; N] {
        &self.slice(owner).as_chunks().0[0]
    }

    #[inline]
    pub fn array_mut<T: ByteArray, const N: usize>(self, owner: &mut G) -> &mut [T; N] {
        &mut self.slice_mut(owner).as_chunks_mut().0[0]
    }

    #[inline]
    pub fn table<T>(self, owner: &G) -> Table<'_, T> {
        Table::new((G::SCHEMA, self.index), self.bytes(owner))
    }

    #[inline]
    pub fn table_mut<T>(self, owner: &mut G) -> TableMut<'_, T> {
        TableMut::new((G::SCHEMA, self.index), self.bytes_mut(owner))
    }

    pub fn rows<T: ?Sized>(self, owner: &G) -> Rows<'_, T> {
        Rows::new(self.place(owner), G::backing(owner))
    }

    pub fn rows_mut<T: ?Sized>(self, owner: &mut G) -> RowsMut<'_, T> {
        RowsMut::new(self.place(owner), G::backing_mut(owner))
    }

    /// The item that the `when` rules choose in this item's REDEFINES set.
    pub fn matched_alternative(self, owner: &G) -> Option<u32> {
        self.place(owner).matched_alternative(G::backing(owner))
    }

    /// Tests a level 88 on one occurrence.
    #[inline]
    pub fn is(self, owner: &G, condition: usize, occurrence: usize) -> bool {
        let (node, bytes) = (self.node(), self.bytes(owner));
        let field = self.occurrence(bytes.len(), occurrence).map(|range| &bytes[range]);
        field.is_ok_and(|field| node.conditions[condition].holds(node.declared_format(), field))
    }

    /// SET TO TRUE, or TO FALSE.
    #[inline]
    pub fn make(
        self,
        owner: &mut G,
        condition: usize,
        occurrence: usize,
        truth: bool,
    ) -> Result<(), Error> {
        let (condition, bytes) = (&self.node().conditions[condition], self.bytes_mut(owner));
        let range = self.occurrence(bytes.len(), occurrence)?;
        // A method is generated only for a value that the condition has.
        if let Some(value) = if truth { condition.when_true } else { condition.when_false } {
            value.store(&mut bytes[range]);
        }
        Ok(())
    }

    #[inline(always)]
    fn occurrence(self, live_len: usize, index: usize) -> Result<Range<usize>, Error> {
        if self.node().occurs.is_some() && !self.node().has(Node::GROUP) {
            super::table::element(self.node(), live_len, index)
        } else {
            Ok(0..live_len)
        }
    }
}

#[doc(hidden)]
impl<G: Overlay + ?Sized, K> Field<G, kind::Nullable<K>> {
    pub fn get_present(self, owner: &G) -> Option<K::Value<'_>>
    where
        K: Reads,
    {
        (!self.is_null(owner)).then(|| K::read(self.node(), self.bytes(owner)))
    }

    pub fn try_set_present<V>(self, owner: &mut G, value: V) -> Result<(), Error>
    where
        K: Stores<V>,
    {
        self.place(owner)
            .store_present(G::backing_mut(owner), |field| K::try_set(self.node(), field, value))
    }

    pub fn set_null(self, owner: &mut G) -> Result<(), Error> {
        self.place(owner)
            .set_nullness(G::backing_mut(owner), Claim::Null)
            .map_err(|fault| refusal(fault, self.node()))
    }
}

// Each item has its own copy of these three, into which its codec is forced inline and folds down to a few
// instructions. That must happen before the copy is inlined in turn. Otherwise every unfolded codec lands in the
// user's function at once, and LLVM's time there grows with the square of their number. rustc would inline so small
// a function early, but does not see through the function pointer by which it is called. LLVM does.

#[inline]
fn get<G: Overlay + ?Sized, K: Reads, const INDEX: u32>(owner: &G) -> K::Value<'_> {
    let field = field::<G, K>(INDEX);
    K::read(field.node(), field.bytes(owner))
}

#[inline]
fn set<G: Overlay + ?Sized, K: Stores<V>, V, const INDEX: u32>(owner: &mut G, value: V) {
    let field = field::<G, K>(INDEX);
    K::set(field.node(), field.bytes_mut(owner), value);
}

#[inline]
fn try_set<G: Overlay + ?Sized, K: Stores<V>, V, const INDEX: u32>(
    owner: &mut G,
    value: V,
) -> Result<(), Error> {
    let field = field::<G, K>(INDEX);
    K::try_set(field.node(), field.bytes_mut(owner), value)
}

fn within(bytes: &[u8], range: Range<usize>) -> Range<usize> {
    range.start.min(bytes.len())..range.end.min(bytes.len())
}

impl<G: ?Sized, K> Clone for Field<G, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: ?Sized, K> Copy for Field<G, K> {}

impl<G: Overlay + ?Sized, K> fmt::Debug for Field<G, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Field");
        fields
            .field("name", &self.name())
            .field("offset", &self.offset())
            .field("len", &self.len());
        fields.field("picture", &self.picture()).finish()
    }
}
