//! The MOVEs that need more of a record than the receiver's bytes: its nulls, counts and other items.

use super::moves::{Item, Receiver, Sending};
use super::refusal;
use crate::Error;
use crate::error::Fault;
use crate::schema::{Claim, Node, Place};
use core::ops::Range;

/// The longest sender that can overlap its receiver, and the longest count. A copy must fit on the stack.
const LONGEST_COPY: usize = 256;

/// An item in its record's bytes.
pub(super) struct Target<'a> {
    pub place: Place,
    pub range: Range<usize>,
    pub record: &'a mut [u8],
    pub stores: bool,
}

impl Target<'_> {
    pub fn receive(self, sending: Sending<'_>) -> Result<(), Error> {
        let Self { place, range, record, stores } = self;
        let (item, node) = (Item::new(place.schema, place.index), place.node());
        let refuse = |fault| refusal(fault, node);
        if place.schema.is_variable() {
            keep_counts(place, record, sending)?;
        }
        let is_null = matches!(sending, Sending::Null(_)) && node.null_when.is_some();
        if !is_null {
            let field = record.get_mut(range).ok_or_else(|| refuse(Fault::MovesCount))?;
            Receiver { item, field, stores: stores && node.null_when.is_none() }
                .receive(sending)?;
        }
        if node.null_when.is_none() {
            return Ok(());
        }
        match (stores, is_null) {
            (true, true) => place.set_nullness(record, Claim::Null).map_err(refuse),
            (false, true) => place.null_adjustment(record, Claim::Null).map(drop).map_err(refuse),
            (true, false) => place
                .store_present(record, |field| Receiver { item, field, stores }.receive(sending)),
            (false, false) => Ok(()),
        }
    }
}

/// A view cannot change its length, so a MOVE must leave each count as it is.
fn keep_counts(place: Place, mut record: &[u8], sending: Sending<'_>) -> Result<(), Error> {
    let item = Item::new(place.schema, place.index);
    let keeps = |counter: &Place, record: &[u8]| {
        let (range, format) = (counter.range(record), counter.node().format);
        let (Some(old), mut trial) = (record.get(range.clone()), [0; LONGEST_COPY]) else {
            return false;
        };
        let new = match sending {
            Sending::Item(sender, bytes)
                if item.is_group && sender.schema.encoding == place.schema.encoding =>
            {
                bytes.get(range.start - place.start()..range.end - place.start())
            }
            _ if item.is_group || counter.index != place.index => None,
            _ => trial.get_mut(..old.len()).and_then(|field| {
                Receiver { item, field, stores: true }.receive(sending).ok().map(|()| &*field)
            }),
        };
        new.is_some_and(|new| format.read(new) == format.read(old))
    };
    place.walk(&mut record, &|_, _| Ok(true), &mut |inner, record| {
        if inner.node().has(Node::COUNTER) && !keeps(inner, record) {
            return Err(refusal(Fault::MovesCount, place.node()));
        }
        Ok(())
    })
}

/// Calls `store` with the record, and a copy of the sender that was in it.
pub(super) fn with_copy(
    record: &mut [u8],
    (sender, range): (Item, Range<usize>),
    store: impl FnOnce(&mut [u8], Sending<'_>) -> Result<(), Error>,
) -> Option<Result<(), Error>> {
    let mut buffer = [0; LONGEST_COPY];
    let copy = buffer.get_mut(..range.len())?;
    copy.copy_from_slice(&record[range]);
    Some(store(record, Sending::Item(sender, copy)))
}

/// A MOVE within one record, from a sender that is too long to copy.
pub(super) fn move_apart(
    record: &mut [u8],
    (place, to): (Place, Range<usize>),
    (sender, from): (Item, Range<usize>),
) -> Result<(), Error> {
    let item = Item::new(place.schema, place.index);
    keep_counts(place, record, Sending::Item(sender, &record[from.clone()]))?;
    let refuse = |fault| refusal(fault, item.node());
    place.null_adjustment(record, Claim::Present).map_err(refuse)?;
    let overlap = |_| refuse(Fault::LongOverlap).with_figures(LONGEST_COPY, 0);
    let [field, bytes] = record.get_disjoint_mut([to, from]).map_err(overlap)?;
    Receiver { item, field, stores: true }.receive(Sending::Item(sender, bytes))?;
    place.set_nullness(record, Claim::Present).map_err(refuse)
}

/// MOVE CORRESPONDING. It is run twice: to check every pair, and then to store them.
pub fn corresponding(
    (to, record): (Place, &mut [u8]),
    (from, bytes): (Place, &[u8]),
    stores: bool,
) -> Result<(), Error> {
    let takes_part = |group: Place, child: u32| {
        let (schema, node) = (group.schema, group.schema.node(child));
        let is_namesake = |other: u32| other != child && schema.node(other).name == node.name;
        !node.has(Node::FILLER | Node::POINTER)
            && node.occurs.is_none()
            && !schema.is_redefinition(child)
            && !schema.children(group.index).any(is_namesake)
    };
    for sender in from.schema.children(from.index).filter(|&child| takes_part(from, child)) {
        let name = from.schema.node(sender).name;
        let has_its_name = |&child: &u32| to.schema.node(child).name.eq_ignore_ascii_case(name);
        if let Some(receiver) =
            to.schema.children(to.index).find(has_its_name).filter(|&child| takes_part(to, child))
        {
            let (place, sender) = (to.child(record, receiver), from.child(bytes, sender));
            if place.node().has(Node::GROUP) && sender.node().has(Node::GROUP) {
                corresponding((place, record), (sender, bytes), stores)?;
                continue;
            }
            let sending = match bytes.get(sender.range(bytes)) {
                _ if sender.is_null(bytes) => Sending::Null(sender.node()),
                Some(field) => Sending::Item(Item::new(sender.schema, sender.index), field),
                None => {
                    return Err(sender
                        .node()
                        .error(Fault::CutField, &[])
                        .with_figures(bytes.len(), 0));
                }
            };
            match (Target { place, range: place.range(record), record, stores }).receive(sending) {
                // Items correspond only if a MOVE between them is legal.
                Err(error) if error.fault() == Fault::IllegalMove => {}
                outcome => outcome?,
            }
        }
    }
    Ok(())
}
