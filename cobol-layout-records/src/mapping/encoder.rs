//! Writing a struct to a copy of its record, so that an error changes nothing.

use super::path::holds;
use super::{ItemPath, Mapped};
use crate::store::{Policy, Scalar, store};
use cobol_layout_runtime::internal::{Claim, Fault, Node, Place, Schema};
use cobol_layout_runtime::{Error, ErrorKind};
use std::boxed::Box;
use std::vec::Vec;

/// Fields can share bytes, counts and selectors, so their order in the struct must not matter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Values,
    /// `None` and `false`, whose meaning hangs on what the values have stored.
    Absences,
    /// Nothing is written, and every field must read back.
    Verify,
}

pub struct Encoder {
    schema: &'static Schema,
    pub(super) expanded: Vec<u8>,
    pub(super) pass: Pass,
    is_new: bool,
    trial: Vec<u8>,
    /// The items that have been stored, of those whose VALUE cannot be worked out.
    given: Vec<u32>,
    /// The items that have been started afresh: a new record, or a table that has grown.
    pub(super) renewed: Vec<u32>,
}

impl Encoder {
    pub(super) fn new(schema: &'static Schema) -> Self {
        Self {
            schema,
            expanded: schema.new_expanded(),
            pass: Pass::Values,
            is_new: true,
            trial: Vec::new(),
            given: Vec::new(),
            renewed: Vec::new(),
        }
    }

    pub(super) fn over(schema: &'static Schema, record: &[u8]) -> Self {
        let mut encoder = Self { is_new: false, ..Self::new(schema) };
        schema.expand(record, &mut encoder.expanded);
        encoder
    }

    /// Gives the bytes of the record, or of one of its groups of fixed size.
    pub(super) fn run_on(mut self, item: u32, value: &impl Mapped) -> Result<Vec<u8>, Error> {
        let mut root = Place::in_expanded(self.schema);
        if item != 0 {
            root = root.child(&self.expanded, item);
        }
        if self.is_new && root.node().has(Node::HOLDS_CASES) {
            value.encode_item(&ItemPath::at(root), &mut self)?;
            self.renew_chosen_alternatives(root)?;
        }
        for pass in [Pass::Values, Pass::Absences, Pass::Verify] {
            self.pass = pass;
            value.encode_item(&ItemPath::at(root), &mut self)?;
        }
        let mut renewed = self.is_new.then_some(item).into_iter().chain(self.renewed);
        if let Some(node) = renewed
            .find_map(|item| self.schema.missing_value(item, &|item| self.given.contains(&item)))
        {
            return Err(node.error(Fault::UnknownValue, &[]));
        }
        if item != 0 {
            return Ok(self.expanded[root.range(&self.expanded)].to_vec());
        }
        if !self.schema.is_variable() {
            return Ok(self.expanded);
        }
        root.live_len(&self.expanded)?;
        let mut record = Vec::new();
        self.schema.compact(&self.expanded, &mut record);
        Ok(record)
    }

    /// A new record starts with its first alternatives, and the selectors may have chosen others.
    fn renew_chosen_alternatives(&mut self, root: Place) -> Result<(), Error> {
        let written = self.expanded.clone();
        root.settle_alternatives(&mut written.as_slice(), &|_| None, &mut |chosen, _| {
            self.schema.write_alternative(chosen.index, &mut self.expanded[chosen.start()..]);
        })
    }

    pub fn group(&self, path: &ItemPath) -> Result<Place, Error> {
        if self.pass == Pass::Verify {
            path.used_target(&self.expanded)
        } else {
            Ok(path.target(&self.expanded))
        }
    }

    /// Comes before so many bytes are stored, in case a count says how long their item is.
    pub(super) fn count_bytes(&mut self, path: &ItemPath, len: usize) -> Result<(), Error> {
        let place = path.target(&self.expanded);
        if self.pass == Pass::Values && place.node().is_counted_bytes() {
            place.child(&self.expanded, place.index + 1).set_count(&mut self.expanded, len)?;
        }
        Ok(())
    }

    /// Stores a value, and later checks that it has survived.
    pub(super) fn store_value(&mut self, path: &ItemPath, value: Scalar<'_>) -> Result<(), Error> {
        let policy = Policy { truncates: path.truncates, ..Policy::EXACT };
        self.count_bytes(path, value.byte_count().unwrap_or(0))?;
        let is_new = self.is_new;
        let write = |node: &Node, field: &mut [u8]| {
            if is_new && !node.has(Node::IN_SET) {
                return store(&node.format, field, value, policy).map(drop);
            }
            // What reads equal keeps its bytes: its sign's form, and padding that may be another item's digits.
            let mut new = field.to_vec();
            store(&node.format, &mut new, value, policy)?;
            if value.says_padding() || node.format.read(&new) != node.format.read(field) {
                field.copy_from_slice(&new);
            }
            Ok(())
        };
        self.store(path, Pass::Values, write).map_err(|error| match error.kind() {
            ErrorKind::Mismatch => error,
            _ => value.refusal(path.target(&self.expanded).node(), error.fault()),
        })
    }

    /// Has `write` store a field in the pass `when`, and later checks that the value has survived.
    pub(super) fn store(
        &mut self,
        path: &ItemPath,
        when: Pass,
        write: impl Fn(&Node, &mut [u8]) -> Result<(), Fault>,
    ) -> Result<(), Error> {
        let place = self.group(path)?;
        let (node, mut range) = (place.node(), place.range(&self.expanded));
        if node.is_counted_bytes() {
            range.end =
                range.start + place.child(&self.expanded, place.index + 1).count(&self.expanded);
        }
        if node.has(Node::UNKNOWN_VALUE) && !self.given.contains(&place.index) {
            self.given.push(place.index);
        }
        if when == Pass::Values {
            self.settle_null(place, Claim::Present)?;
        }
        let field = &mut self.expanded[range];
        let stored = if self.pass == when {
            write(node, field)
        } else if self.pass == Pass::Verify {
            self.trial.clear();
            self.trial.extend_from_slice(field);
            let survives = write(node, &mut self.trial).is_ok()
                && node.format.read(&self.trial) == node.format.read(field);
            if survives { Ok(()) } else { Err(Fault::Conflict) }
        } else {
            Ok(())
        };
        stored.map_err(|fault| node.error(fault, &[]))
    }

    /// Sets an item's null indicator once the values are stored. If that is a field too, it must survive this.
    pub(super) fn settle_null(&mut self, place: Place, claim: Claim) -> Result<(), Error> {
        match self.pass {
            Pass::Values => Ok(()),
            Pass::Absences => place
                .set_nullness(&mut self.expanded, claim)
                .map_err(|fault| place.node().error(fault, &[])),
            Pass::Verify => place.verify(&self.expanded, claim),
        }
    }

    /// SET TO TRUE, unless `wanted` is the first of `conditions` to hold already, perhaps by
    /// another of its values.
    pub fn store_variant(
        &mut self,
        path: &ItemPath,
        conditions: &[usize],
        wanted: usize,
    ) -> Result<(), Error> {
        self.store(path, Pass::Values, |node, field| set_variant(node, field, conditions, wanted))
    }

    /// Checks that a catch-all variant has left none of `conditions` true. With no value of its own,
    /// it has nothing to put in a new record.
    pub fn keep_other(
        &mut self,
        path: &ItemPath,
        conditions: &[usize],
        has_value: bool,
    ) -> Result<(), Error> {
        let is_lost = self.is_new && !has_value;
        self.store(path, Pass::Verify, |node, field| {
            match conditions.iter().any(|&condition| holds(node, condition, field)) {
                is_another if has_value && is_another => Err(Fault::Conflict),
                is_another if is_lost || is_another => Err(Fault::NoOtherValue),
                _ => Ok(()),
            }
        })
    }

    /// The same, for a catch-all among REDEFINES alternatives.
    pub fn keep_other_alternative(&self, path: &ItemPath, keys: &[u64]) -> Result<(), Error> {
        if self.pass == Pass::Verify
            && (self.is_new || path.chosen_alternative(keys, &self.expanded).is_some())
        {
            return Err(path.error(Fault::NoOtherValue, &self.expanded));
        }
        Ok(())
    }

    /// The way to an alternative in the set that `path` leads to. The rules are made to choose it, where they say how.
    pub fn alternative(&mut self, path: &ItemPath, key: u64) -> Result<ItemPath, Error> {
        let alternative = path.alternative(key, &self.expanded);
        let place = alternative.target(&self.expanded);
        if self.pass == Pass::Values {
            place.select(&mut self.expanded);
        }
        if self.pass == Pass::Verify
            && place.matched_alternative(&self.expanded) != Some(place.index)
        {
            return Err(place.node().error(Fault::OtherAlternative, &[]));
        }
        Ok(alternative)
    }

    /// `_decode` makes a hook write the same type as it reads, which is the one that was checked.
    pub fn store_through<W: Mapped, T, D, E>(
        &mut self,
        path: &ItemPath,
        _decode: fn(W) -> Result<T, D>,
        hooked: Result<W, E>,
    ) -> Result<(), Error>
    where
        E: Into<Box<dyn core::error::Error + Send + Sync>>,
    {
        hooked
            .map_err(|cause| path.error(Fault::Hook, &self.expanded).caused_by(cause.into()))?
            .encode_item(path, self)
    }
}

/// See [`Encoder::store_variant`].
#[inline(always)]
pub(super) fn set_variant(
    node: &Node,
    field: &mut [u8],
    conditions: &[usize],
    wanted: usize,
) -> Result<(), Fault> {
    let reads_back = |field: &[u8]| {
        conditions.iter().find(|&&condition| holds(node, condition, field)) == Some(&wanted)
    };
    if !reads_back(field) {
        node.conditions[wanted].when_true.ok_or(Fault::NoTrueValue)?.store(field);
    }
    if reads_back(field) { Ok(()) } else { Err(Fault::Conflict) }
}
