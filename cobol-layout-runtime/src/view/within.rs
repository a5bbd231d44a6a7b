//! An item of a group, as one of a record around that group.

use super::{ByteArray, Field};
use crate::schema::Schema;

impl<G: ByteArray, K> Field<G, K> {
    /// This item as one of a record or group `R` around its own, as in `Totals::DUE.within::<Bill>().sum(bills)`.
    ///
    /// It does not build unless `R` holds its group, with no table between.
    pub const fn within<R: ByteArray>(self) -> Field<R, K> {
        const {
            assert!(
                holds_once(R::SCHEMA, R::INDEX, G::SCHEMA, G::INDEX),
                "`within` takes a type that holds the item's group, with no OCCURS between"
            );
        }
        Field::new(self.index())
    }
}

const fn holds_once(schema: &Schema, outer: u32, inner_schema: &Schema, mut inner: u32) -> bool {
    if schema.nodes.len() != inner_schema.nodes.len() {
        return false;
    }
    while inner > outer {
        let (ours, theirs) = (schema.node(inner), inner_schema.node(inner));
        let is_same = ours.offset == theirs.offset
            && ours.len == theirs.len
            && ours.name.as_bytes().eq_ignore_ascii_case(theirs.name.as_bytes());
        if !is_same || ours.occurs.is_some() {
            return false;
        }
        inner = ours.parent;
    }
    inner == outer
        && schema.root().name.as_bytes().eq_ignore_ascii_case(inner_schema.root().name.as_bytes())
}
