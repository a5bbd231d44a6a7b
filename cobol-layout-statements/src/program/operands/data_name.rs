//! The constants for a storage's items, and their subscripts.

use super::{Doubtful, Identifier};
use crate::number::Quick;
use crate::program::integer::NumberIn;
use crate::program::storage::{self, Role, Storage};
use crate::record::{Certain, Located, Names, PlainItem, QuickCodec, number_in, store_in};
use cobol_layout_runtime::internal::{Format, Node};
use cobol_layout_runtime::{Error, Rounding};
use core::marker::PhantomData;

/// An item of the storage `G` that is in no table. `K` is its [`kind`](cobol_layout_runtime::kind).
pub type DataName<G, K> = Identifier<Stored<G>, K>;

/// A level 88 of the storage `G` that is in no table. It is the one with this `NUMBER` under its item, from 0.
pub type ConditionName<G, const NUMBER: usize> = DataName<G, Condition<NUMBER>>;

/// An item that needs so many subscripts.
pub type TableName<G, K, Name, const DEPTH: usize> = Identifier<InTable<G, (), Name, DEPTH>, K>;

/// The kind of a level 88.
pub struct Condition<const NUMBER: usize>;

pub struct Stored<G> {
    record: u32,
    index: u32,
    /// The item, with a codec of its own. Being a function, it is compiled only if the item is used.
    own_plain: Option<fn() -> Option<PlainItem>>,
    storage: PhantomData<fn() -> G>,
}

impl<G> Clone for Stored<G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G> Copy for Stored<G> {}

/// The constant for an item of one of a storage's records, outside its tables.
pub const fn constant<G: Storage, K, const RECORD: u32, const INDEX: u32>() -> DataName<G, K> {
    let own_plain = Some(own_plain::<G, RECORD, INDEX> as fn() -> Option<PlainItem>);
    Identifier::new(Stored { record: RECORD, index: INDEX, own_plain, storage: PhantomData })
}

fn own_plain<G: Storage, const RECORD: u32, const INDEX: u32>() -> Option<PlainItem> {
    let item = storage::plain(&G::RECORDS[RECORD as usize], INDEX, &[])?;
    if const { OwnCodec::<G, RECORD, INDEX>::IS_NUMBER } {
        return Some(PlainItem { codec: OwnCodec::<G, RECORD, INDEX>::CODEC, ..item });
    }
    Some(item)
}

struct OwnCodec<G, const RECORD: u32, const INDEX: u32>(PhantomData<G>);

impl<G: Storage, const RECORD: u32, const INDEX: u32> OwnCodec<G, RECORD, INDEX> {
    const NODE: &'static Node = G::RECORDS[RECORD as usize].schema.node(INDEX);
    const IS_NUMBER: bool = matches!(
        Self::NODE.format,
        Format::Zoned(_)
            | Format::Packed(_)
            | Format::Unpacked(_)
            | Format::Binary(_)
            | Format::Edited(_)
    );
    const CODEC: &'static QuickCodec = &QuickCodec { read: Self::read, store: Self::store };

    fn read(_: &Node, bytes: &[u8]) -> Quick {
        number_in(Self::NODE, &bytes[..Self::NODE.len as usize])
    }

    fn store(_: &Node, bytes: &mut [u8], value: Quick, rounding: Rounding) -> bool {
        store_in(Self::NODE, &mut bytes[..Self::NODE.len as usize], value, rounding)
    }
}

/// The same for an item that is chosen at run time.
pub const fn data_name<G, K>(record: u32, index: u32) -> DataName<G, K> {
    Identifier::new(Stored { record, index, own_plain: None, storage: PhantomData })
}

/// The same for an item in a table.
pub const fn table_name<G, K, Name, const DEPTH: usize>(
    record: u32,
    index: u32,
) -> TableName<G, K, Name, DEPTH> {
    Identifier::new(InTable {
        item: data_name::<G, K>(record, index).path,
        subscripts: (),
        name: PhantomData,
    })
}

impl<G: Storage> Stored<G> {
    fn locate_as(self, owner: &G, subscripts: &[i128], role: Role) -> Result<Located, Error> {
        storage::locate(G::RECORDS, G::backing(owner), (self.record, self.index), subscripts, role)
    }
}

impl<G: Storage> Names<G> for Stored<G> {
    type Kind = ();
    type Certainty = Certain;

    fn find(self, owner: &G) -> Located {
        storage::locate_unsubscripted(G::RECORDS, G::backing(owner), (self.record, self.index))
    }

    #[inline]
    fn plain(self, _: &G) -> Option<PlainItem> {
        match self.own_plain {
            Some(own_plain) => own_plain(),
            None => storage::plain(&G::RECORDS[self.record as usize], self.index, &[]),
        }
    }

    fn locate(self, owner: &G) -> Result<Located, Error> {
        self.locate_as(owner, &[], Role::Sender)
    }

    fn locate_receiver(self, owner: &G) -> Result<Located, Error> {
        self.locate_as(owner, &[], Role::Receiver)
    }
}

/// The way to an item in a table of the storage `G`. It has the subscripts `S`, and needs `LEFT` more. `Name` is a type
/// that has the item's name, for the compiler's message.
pub struct InTable<G, S, Name, const LEFT: usize> {
    item: Stored<G>,
    subscripts: S,
    name: PhantomData<fn() -> Name>,
}

impl<G, S: Copy, Name, const LEFT: usize> Clone for InTable<G, S, Name, LEFT> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G, S: Copy, Name, const LEFT: usize> Copy for InTable<G, S, Name, LEFT> {}

/// No type has this trait. It is there to be missed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is in a table, and lacks a subscript",
    label = "it needs one for each OCCURS around it",
    note = "put `.at(I)` after its name; subscripts count from 1, and the outermost comes first"
)]
pub trait HasSubscripts {}

impl<G, S: Copy, Name: HasSubscripts, const LEFT: usize> Names<G> for InTable<G, S, Name, LEFT> {
    type Kind = ();
    type Certainty = Certain;

    fn find(self, _: &G) -> Located {
        unreachable!("no type has `HasSubscripts`")
    }

    fn plain(self, _: &G) -> Option<PlainItem> {
        None
    }
}

impl<G, S, Name, K> Identifier<InTable<G, S, Name, 1>, K> {
    /// The occurrence with this subscript, from 1: a number, a numeric item or an expression.
    pub fn at<I>(self, subscript: I) -> Identifier<Subscripted<G, (S, I)>, K> {
        Identifier::new(Subscripted {
            item: self.path.item,
            subscripts: (self.path.subscripts, subscript),
        })
    }
}

/// The most tables around an item that has a constant.
pub const DEEPEST: usize = 16;

macro_rules! outer_subscripts {
    ($($left:literal)*) => {$(
        impl<G, S, Name, K> Identifier<InTable<G, S, Name, $left>, K> {
            /// Gives it its next subscript. The outermost comes first, as in COBOL.
            pub fn at<I>(self, subscript: I) -> Identifier<InTable<G, (S, I), Name, { $left - 1 }>, K> {
                let InTable { item, subscripts, name } = self.path;
                Identifier::new(InTable { item, subscripts: (subscripts, subscript), name })
            }
        }
    )*};
}
outer_subscripts!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);

/// `()`, or some subscripts and then one more.
pub trait Subscripts<G>: Copy {
    const COUNT: usize;

    fn evaluate(self, owner: &G, values: &mut [i128; DEEPEST]) -> Result<(), Error>;
}

impl<G> Subscripts<G> for () {
    const COUNT: usize = 0;

    #[inline]
    fn evaluate(self, _: &G, _: &mut [i128; DEEPEST]) -> Result<(), Error> {
        Ok(())
    }
}

impl<G: Storage, S: Subscripts<G>, I: NumberIn<G>> Subscripts<G> for (S, I) {
    const COUNT: usize = S::COUNT + 1;

    #[inline]
    fn evaluate(self, owner: &G, values: &mut [i128; DEEPEST]) -> Result<(), Error> {
        self.0.evaluate(owner, values)?;
        values[S::COUNT] = self.1.position(owner)?;
        Ok(())
    }
}

pub struct Subscripted<G, S> {
    item: Stored<G>,
    subscripts: S,
}

impl<G, S: Copy> Clone for Subscripted<G, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G, S: Copy> Copy for Subscripted<G, S> {}

impl<G: Storage, S: Subscripts<G>> Subscripted<G, S> {
    fn locate_as(self, owner: &G, role: Role) -> Result<Located, Error> {
        let mut values = [0; DEEPEST];
        self.subscripts.evaluate(owner, &mut values)?;
        self.item.locate_as(owner, &values[..S::COUNT], role)
    }
}

impl<G: Storage, S: Subscripts<G>> Names<G> for Subscripted<G, S> {
    type Kind = ();
    type Certainty = Doubtful;

    fn find(self, owner: &G) -> Result<Located, Error> {
        self.locate_as(owner, Role::Sender)
    }

    fn plain(self, owner: &G) -> Option<PlainItem> {
        let mut values = [0; DEEPEST];
        self.subscripts.evaluate(owner, &mut values).ok()?;
        storage::plain(&G::RECORDS[self.item.record as usize], self.item.index, &values[..S::COUNT])
    }

    fn locate_receiver(self, owner: &G) -> Result<Located, Error> {
        self.locate_as(owner, Role::Receiver)
    }
}
