//! Giving a layout the `'static` life that it has in generated code.
//!
//! One form for both lets the command and the macro share every walk and the error type. The
//! memory is never freed, but equal values are kept once, so parsing a copybook again adds nothing.

use cobol_layout_runtime::internal::{
    Case, Catalog, Check, Condition, Format, Node, RuleTable, Schema, Slot, Switch, Test,
};
use std::collections::HashSet;
use std::sync::{LazyLock, Mutex, PoisonError};

/// A value that can be kept for the life of the process.
pub trait Intern {
    /// What is kept.
    type Kept: ?Sized;

    /// The one kept copy of this value.
    fn intern(self) -> &'static Self::Kept;
}

macro_rules! pools {
    ($($owned:ty => $kept:ty,)*) => {$(
        impl Intern for $owned {
            type Kept = $kept;

            fn intern(self) -> &'static $kept {
                static POOL: LazyLock<Mutex<HashSet<&'static $kept>>> = LazyLock::new(Mutex::default);
                let value = Box::<$kept>::from(self);
                let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
                pool.get(&*value).copied().unwrap_or_else(|| {
                    let kept = &*Box::leak(value);
                    pool.insert(kept);
                    kept
                })
            }
        }
    )*};
}

pools! {
    String => str,
    Vec<u8> => [u8],
    Vec<Test> => [Test],
    Vec<Case> => [Case],
    Vec<Check> => [Check],
    Vec<(&'static str, &'static str)> => [(&'static str, &'static str)],
    Vec<Condition> => [Condition],
    Vec<Node> => [Node],
    Vec<Switch> => [Switch],
    Vec<Slot> => [Slot],
    RuleTable => RuleTable,
    Format => Format,
    Schema => Schema,
    Vec<&'static Schema> => [&'static Schema],
    Catalog => Catalog,
}
