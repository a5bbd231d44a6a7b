//! The MOVEs that need more of a record than the receiver's bytes: its nulls, counts and other items.

use super::item::{Item, Sending};
use super::located::{Effect, Located};
use super::receiver::Receiver;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Claim, Fault, Node, Place, refusal, repeat};
use core::ops::Range;

/// The longest sender that can overlap its receiver, and the longest count. A copy must fit on the stack.
const LONGEST_COPY: usize = 256;

/// An item in its record's bytes.
struct Target<'a> {
    pub item: Item,
    pub place: Place,
    pub range: Range<usize>,
    pub record: &'a mut [u8],
    pub keeps_counts: bool,
    pub stores: bool,
}

impl Target<'_> {
    pub fn receive(self, sending: Sending<'_>) -> Result<(), Error> {
        let Self { item, place, range, record, keeps_counts, stores } = self;
        let node = place.node();
        let refuse = |fault| refusal(fault, node);
        if keeps_counts && place.schema.is_variable() {
            keep_counts(item, place, record, sending)?;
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

impl Located {
    /// Whether a MOVE to it must look at more than its own bytes.
    #[inline]
    fn involves_others(&self) -> bool {
        let node = self.item.node();
        let may_hold_count = node.has(Node::GROUP | Node::COUNTER | Node::HOLDS_COUNTED);
        node.null_when.is_some()
            || (may_hold_count && !self.home.has_room && self.item.schema.is_variable())
    }

    fn target<'a>(&self, area: &'a mut [u8], effect: Effect) -> Target<'a> {
        let start = self.start - self.home.start as usize;
        Target {
            item: self.item,
            place: self.place(area),
            range: start..start + self.len,
            record: &mut area[self.home.range()],
            keeps_counts: !self.home.has_room,
            stores: effect == Effect::Store,
        }
    }

    /// MOVE to it, from outside its area.
    #[inline(never)]
    pub fn receive(
        &self,
        area: &mut [u8],
        sending: Sending<'_>,
        effect: Effect,
    ) -> Result<(), Error> {
        if self.involves_others() {
            return self.target(area, effect).receive(sending);
        }
        Receiver {
            item: self.item,
            field: &mut area[self.range()],
            stores: effect == Effect::Store,
        }
        .receive(sending)
    }

    /// MOVE to it, from another item of its area.
    #[inline(never)]
    pub fn receive_within(
        &self,
        area: &mut [u8],
        from: &Self,
        effect: Effect,
    ) -> Result<(), Error> {
        if from.item.node().null_when.is_none()
            && !self.involves_others()
            && let Ok([field, bytes]) = area.get_disjoint_mut([self.range(), from.range()])
        {
            return Receiver { item: self.item, field, stores: effect == Effect::Store }
                .receive(from.sending_from(bytes));
        }
        self.receive_with_care(area, from, effect)
    }

    #[inline(never)]
    fn receive_with_care(&self, area: &mut [u8], from: &Self, effect: Effect) -> Result<(), Error> {
        if from.is_null(area) {
            return self.receive(area, Sending::Null(from.item.node()), effect);
        }
        if let Some(copy) = [0; LONGEST_COPY].get_mut(..from.len) {
            copy.copy_from_slice(&area[from.range()]);
            return self.receive(area, from.sending_from(copy), effect);
        }
        if self.involves_others() || !self.item.copies_bytes_of(from.item) {
            return move_apart(area, self, from, effect);
        }
        if effect == Effect::Store {
            let len = self.len.min(from.len);
            area.copy_within(from.start..from.start + len, self.start);
            repeat(&mut area[self.range()][len..], self.item.charset().space());
        }
        Ok(())
    }
}

/// A view cannot change its length, so a MOVE must leave each count as it is.
fn keep_counts(
    item: Item,
    place: Place,
    mut record: &[u8],
    sending: Sending<'_>,
) -> Result<(), Error> {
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
            _ if item.is_group || item.is_part || counter.index != place.index => None,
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

/// A MOVE from an item of the same area that is too long to copy, and so must not overlap its receiver.
fn move_apart(area: &mut [u8], to: &Located, from: &Located, effect: Effect) -> Result<(), Error> {
    let (place, home) = (to.place(area), to.home.range());
    let refuse = |fault| refusal(fault, to.item.node());
    if !to.home.has_room {
        keep_counts(to.item, place, &area[home.clone()], from.sending(area))?;
    }
    place.null_adjustment(&area[home.clone()], Claim::Present).map_err(refuse)?;
    let overlap = |_| refuse(Fault::LongOverlap).with_figures(LONGEST_COPY, 0);
    let [field, bytes] = area.get_disjoint_mut([to.range(), from.range()]).map_err(overlap)?;
    Receiver { item: to.item, field, stores: effect == Effect::Store }
        .receive(from.sending_from(bytes))?;
    match effect {
        Effect::Store => place.set_nullness(&mut area[home], Claim::Present).map_err(refuse),
        Effect::Try => Ok(()),
    }
}

/// Whether MOVE CORRESPONDING looks at this child of a group.
fn takes_part(group: Place, child: u32) -> bool {
    let (schema, node) = (group.schema, group.schema.node(child));
    let is_namesake = |other: u32| other != child && schema.node(other).name == node.name;
    !node.has(Node::FILLER | Node::POINTER)
        && node.occurs.is_none()
        && !schema.is_redefinition(child)
        && !schema.children(group.index).any(is_namesake)
}

/// The indexes of each receiver and its sender among the children of two groups.
pub fn namesakes(to: Place, from: Place) -> impl Iterator<Item = (u32, u32)> {
    from.schema.children(from.index).filter(move |&child| takes_part(from, child)).filter_map(
        move |sender| {
            let name = from.schema.node(sender).name;
            let has_its_name = |&child: &u32| to.schema.node(child).name.eq_ignore_ascii_case(name);
            let receiver = to.schema.children(to.index).find(has_its_name)?;
            takes_part(to, receiver).then_some((receiver, sender))
        },
    )
}

/// Items correspond only if a MOVE between them is legal.
fn unless_illegal(outcome: Result<(), Error>) -> Result<(), Error> {
    outcome.or_else(|error| if error.fault() == Fault::IllegalMove { Ok(()) } else { Err(error) })
}

/// MOVE CORRESPONDING. It is run twice: to check every pair, and then to store them.
pub fn corresponding(
    (to, record): (Place, &mut [u8]),
    (from, bytes): (Place, &[u8]),
    stores: bool,
) -> Result<(), Error> {
    for (receiver, sender) in namesakes(to, from) {
        let (place, sender) = (to.child(record, receiver), from.child(bytes, sender));
        if place.node().has(Node::GROUP) && sender.node().has(Node::GROUP) {
            corresponding((place, record), (sender, bytes), stores)?;
            continue;
        }
        let sending = match bytes.get(sender.range(bytes)) {
            _ if sender.is_null(bytes) => Sending::Null(sender.node()),
            Some(field) => Sending::Item(Item::new(sender.schema, sender.index), field),
            None => {
                return Err(sender.node().error(Fault::CutField, &[]).with_figures(bytes.len(), 0));
            }
        };
        let (item, range) = (Item::new(place.schema, place.index), place.range(record));
        unless_illegal(
            Target { item, place, range, record, keeps_counts: true, stores }.receive(sending),
        )?;
    }
    Ok(())
}

/// The same for two groups of one area.
pub fn corresponding_within(area: &mut [u8], to: &Located, from: &Located) -> Result<(), Error> {
    move_namesakes(area, to, from, Effect::Try)?;
    move_namesakes(area, to, from, Effect::Store)
}

fn move_namesakes(
    area: &mut [u8],
    to: &Located,
    from: &Located,
    effect: Effect,
) -> Result<(), Error> {
    for (receiver, sender) in namesakes(to.place(area), from.place(area)) {
        let (to, from) = (to.child(area, receiver)?, from.child(area, sender)?);
        if to.item.node().has(Node::GROUP) && from.item.node().has(Node::GROUP) {
            move_namesakes(area, &to, &from, effect)?;
        } else {
            unless_illegal(to.receive_within(area, &from, effect))?;
        }
    }
    Ok(())
}
