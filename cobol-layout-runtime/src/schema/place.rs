//! Where an item lies in one record's bytes, given that record's counts.

use super::{Case, InFile, Node, Schema};
use crate::Error;
use crate::error::Fault;
use core::ops::Range;

/// How many positions of counts and selectors a [`Place`] can keep at once.
pub const POSITION_SLOTS: usize = 32;

/// One occurrence of one item: a node, and how far it lies from that node's `offset`.
///
/// Take the TRIP record that is shown at [`Node`], with the bytes `2LAKU450`. To find FARE:
///
/// 1. [`Place::root`] is at node 0, with a displacement of 0.
/// 2. `child(bytes, 4)` passes nodes 1 to 3, and stops only at the landmark among them, HALT.
/// 3. HALT's count, STOPS, is 2 of 5. Three occurrences of 2 bytes are absent, so the
///    displacement becomes -6.
/// 4. FARE's offset is 11, so it starts at 11 - 6 = 5, where the bytes are `450`.
///
/// To find the second TOWN, `child(bytes, 2)` gives HALT at 1, `nth(bytes, 1)` adds one
/// occurrence for a displacement of 2, and `child(bytes, 3)` gives TOWN at 1 + 2 = 3: `KU`.
///
/// Counts are read afresh from the bytes that each method is given, and a bad one counts as
/// zero. [`Schema::live_len`] is what reports it.
#[derive(Clone, Copy)]
pub struct Place {
    pub schema: &'static Schema,
    pub index: u32,
    /// The item's position less its offset, modulo 2^32.
    displacement: u32,
    /// The displacement of items that never move. It is 0 unless the bytes are those of a group.
    fixed_displacement: u32,
    /// Where each count or selector with a [`Node::position_slot`] was, when it was passed.
    positions: [u32; POSITION_SLOTS],
    /// The bytes are an *expanded* record: every table has room for its maximum.
    is_expanded: bool,
    in_file: InFile,
}

/// What [`Place::scan_tables`] reports of a table.
pub(super) enum TableReport {
    BadCount(Error),
    /// Unused occurrences, which take `len` bytes in an expanded record and none in a record.
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only resizing needs it"))]
    Gap {
        at: usize,
        len: usize,
    },
}

type Listener<'a> = Option<&'a mut dyn FnMut(TableReport)>;

impl Place {
    #[inline(always)]
    pub fn root(schema: &'static Schema) -> Self {
        Self::alone(schema, 0)
    }

    #[inline(always)]
    pub fn in_expanded(schema: &'static Schema) -> Self {
        Self { is_expanded: true, ..Self::root(schema) }
    }

    /// The same place, for rules that ask about the record's file.
    #[inline(always)]
    pub fn in_file(self, in_file: InFile) -> Self {
        Self { in_file, ..self }
    }

    /// Whether the bytes start where the record does.
    #[inline(always)]
    pub(super) fn has_whole_record(&self) -> bool {
        self.fixed_displacement == 0
    }

    #[inline(always)]
    pub fn file(&self) -> InFile {
        self.in_file
    }

    /// An item that starts at the first of the bytes.
    #[inline(always)]
    fn alone(schema: &'static Schema, index: u32) -> Self {
        let fixed_displacement = schema.node(index).offset.wrapping_neg();
        Self {
            schema,
            index,
            displacement: fixed_displacement,
            fixed_displacement,
            positions: [0; POSITION_SLOTS],
            is_expanded: false,
            in_file: InFile::default(),
        }
    }

    /// The group that a generated type stands for.
    ///
    /// A contextual group's type holds its parent's bytes too, so that it can reach their counts.
    /// In a table, those bytes stop where the occurrence does, which tells which one it is.
    pub fn of_view(schema: &'static Schema, index: u32, backing: &[u8]) -> Self {
        let node = schema.node(index);
        if !node.has(Node::CONTEXTUAL) {
            return Self::alone(schema, index);
        }
        let first = Self::of_view(schema, node.parent, backing).child(backing, index);
        if node.has(Node::UNEVEN) {
            let mut occurrences = first.occurrences(backing);
            return occurrences
                .find(|place| place.range(backing).end >= backing.len())
                .unwrap_or(first);
        }
        let before = backing.len().saturating_sub(first.start() + 1) / first.len(backing).max(1);
        first.nth(backing, before.min(node.max_count() as usize - 1))
    }

    #[inline(always)]
    pub fn node(&self) -> &'static Node {
        self.schema.node(self.index)
    }

    #[inline(always)]
    pub fn start(&self) -> usize {
        self.node().offset.wrapping_add(self.displacement) as usize
    }

    /// What to add to the offset of this item, or of those that move with it, to get their positions.
    #[inline(always)]
    pub fn displacement(&self) -> u32 {
        self.displacement
    }

    #[inline(always)]
    pub fn len(&self, bytes: &[u8]) -> usize {
        let node = self.node();
        if self.is_expanded || !node.has(Node::HOLDS_COUNTED) {
            return node.len as usize;
        }
        let mut after = *self;
        after.advance(bytes, self.index + 1..node.end, &mut None);
        node.len.wrapping_add(after.displacement.wrapping_sub(self.displacement)) as usize
    }

    /// This may overrun `bytes` if their length has not been checked against their counts.
    #[inline(always)]
    pub fn range(&self, bytes: &[u8]) -> Range<usize> {
        self.start()..self.start() + self.len(bytes)
    }

    /// The first occurrence of a RENAMES, or of a descendant that is in no table below this item.
    #[inline(always)]
    pub fn child(&self, bytes: &[u8], index: u32) -> Self {
        let is_renames = index >= self.schema.root().end;
        let target = if is_renames { self.schema.node(index).parent } else { index };
        self.moved(bytes, self.index + 1..target, index)
    }

    /// From the root of an expanded record, the occurrence of an item that lies `displacement` bytes past its first.
    pub fn displaced(mut self, expanded: &[u8], index: u32, displacement: usize) -> Self {
        let is_table = |&item: &u32| self.schema.node(item).occurs.is_some();
        let table = self.schema.lineage(index).skip(1).find(is_table);
        if let Some(table) = table {
            self = self.displaced(expanded, table, displacement);
            let rest = displacement - self.displacement as usize;
            self = self.nth(expanded, rest / self.node().len as usize);
        }
        self.child(expanded, index)
    }

    /// From a first occurrence, the first occurrence of a later item in the same table or record.
    pub fn later(&self, bytes: &[u8], index: u32) -> Self {
        self.moved(bytes, self.index..index, index)
    }

    #[inline(always)]
    fn moved(&self, bytes: &[u8], over: Range<u32>, index: u32) -> Self {
        let mut place = Self { index, ..*self };
        if !over.is_empty() && self.schema.node(over.start).next_landmark < over.end {
            place.advance(bytes, over, &mut None);
        }
        place
    }

    /// The occurrence `steps` after this one.
    #[inline]
    pub fn nth(&self, bytes: &[u8], steps: usize) -> Self {
        if self.node().has(Node::UNEVEN) && !self.is_expanded {
            (0..steps).fold(*self, |place, _| place.ahead(place.len(bytes)))
        } else {
            self.ahead(steps * self.len(bytes))
        }
    }

    #[inline(always)]
    fn ahead(self, distance: usize) -> Self {
        Self { displacement: self.displacement.wrapping_add(distance as u32), ..self }
    }

    /// How many occurrences are live; 1 for an item that is no table.
    #[inline]
    pub fn count(&self, bytes: &[u8]) -> usize {
        self.try_count(bytes).unwrap_or(0)
    }

    #[inline]
    pub fn try_count(&self, bytes: &[u8]) -> Result<usize, Error> {
        self.count_of(self.node(), bytes)
    }

    #[inline]
    fn count_of(&self, table: &Node, bytes: &[u8]) -> Result<usize, Error> {
        let Some(counter) = table.counter() else { return Ok(table.max_count() as usize) };
        if counter == 0 && table.switches().is_empty() {
            return Ok(self.outside_count(table, bytes));
        }
        let (counter, range) = (self.schema.node(counter), self.earlier_range(counter));
        let error = |fault: Fault, field: &[u8]| counter.error(fault, field).at(range.start);
        let Some(field) = bytes.get(range.clone()) else {
            return Err(error(Fault::CutField, &[]).with_figures(bytes.len(), 0));
        };
        if let switches @ [_, ..] = table.switches() {
            return Ok(self.switched_count(switches, bytes));
        }
        if let Ok(count) = u32::try_from(counter.format.read_quickly(field))
            && count <= table.max_count()
        {
            return Ok(count as usize);
        }
        let count = counter.format.read_number(field).map_err(|fault| error(fault, field))?;
        let (found, max) =
            (usize::try_from(count.magnitude).unwrap_or(usize::MAX), table.max_count() as usize);
        if count.negative {
            return Err(error(Fault::CountNegative, field));
        }
        if found > max {
            return Err(error(Fault::CountTooLarge, field).with_figures(max, found));
        }
        Ok(found)
    }

    /// As many occurrences of the record's last table as its bytes have begun.
    fn outside_count(&self, table: &Node, bytes: &[u8]) -> usize {
        let kept = bytes.get(self.schema.outside_count_range()).and_then(<[u8]>::first_chunk);
        let count = match kept {
            Some(&count) if self.is_expanded => u32::from_be_bytes(count) as usize,
            _ => bytes
                .len()
                .saturating_sub(table.offset.wrapping_add(self.displacement) as usize)
                .div_ceil(table.len as usize),
        };
        count.min(table.max_count() as usize)
    }

    /// The bytes of a count or selector that comes before this item.
    #[inline]
    pub fn earlier_range(&self, index: u32) -> Range<usize> {
        let node = self.schema.node(index);
        let start = node
            .position_slot
            .map_or(node.offset.wrapping_add(self.fixed_displacement), |position_slot| {
                self.positions[usize::from(position_slot)]
            });
        start as usize..start as usize + node.len as usize
    }

    /// The item that the `when` rules choose in this item's REDEFINES set, if one matches.
    pub fn matched_alternative(&self, bytes: &[u8]) -> Option<u32> {
        self.matched_case(bytes).map(|case| case.item)
    }

    /// The item that the record has in this item's REDEFINES set. Where no rule matches, that is the first, unless a
    /// rule names the first too: the record is then of a type that no one has described.
    #[inline]
    pub fn chosen_alternative(&self, bytes: &[u8]) -> Result<u32, Error> {
        match self.matched_alternative(bytes) {
            Some(chosen) => Ok(chosen),
            None => self
                .allow_unmatched(bytes)
                .map(|()| self.node().first_alternative.unwrap_or(self.index)),
        }
    }

    pub(super) fn allow_unmatched(&self, bytes: &[u8]) -> Result<(), Error> {
        let (schema, Some(first)) = (self.schema, self.node().first_alternative) else {
            return Ok(());
        };
        let names_first = |case: &&Case| case.item == first && !case.is_implied;
        let Some(case) = schema.node(first).cases.iter().find(names_first) else { return Ok(()) };
        let Some(selector) = case.predicate.operands().next() else {
            return Err(schema.node(first).error(Fault::NoTypeHere, &[]));
        };

        let range = self.selector_range(bytes, selector.item, first);
        let value = bytes.get(range.clone()).unwrap_or_default();
        // An occurrence of a table that has no type is only not in use.
        let is_unused =
            schema.lineage(first).skip(1).any(|outer| schema.node(outer).occurs.is_some())
                && value.iter().all(|&byte| byte == 0 || byte == schema.encoding.space());
        if is_unused {
            return Ok(());
        }
        Err(schema.node(selector.item).error(Fault::NoRuleMatches, value).at(range.start))
    }

    pub fn matched_case(&self, bytes: &[u8]) -> Option<&'static Case> {
        let first = self.node().first_alternative?;
        Case::first_match(self.schema.node(first).cases, self.in_file, |operand| {
            bytes.get(self.selector_range(bytes, operand.item, first))
        })
    }

    /// The bytes of an item that a condition reads. This item starts where the node `first` does.
    #[inline]
    pub(super) fn selector_range(&self, bytes: &[u8], selector: u32, first: u32) -> Range<usize> {
        if selector < first {
            self.earlier_range(selector)
        } else {
            Self { index: selector, ..*self }.range(bytes)
        }
    }

    /// Whether the record has an item that is in no table below this one: no rule chooses a rival
    /// of it, or of a group around it.
    pub fn has(&self, bytes: &[u8], index: u32) -> bool {
        let mut ruled = self.schema.lineage(index).filter(|&item| self.schema.is_ruled(item));
        ruled.all(|item| self.child(bytes, item).is_chosen(bytes))
    }

    /// False if the record uses another item of this one's REDEFINES set.
    #[inline]
    pub fn is_chosen(&self, bytes: &[u8]) -> bool {
        let chosen = |first| self.matched_alternative(bytes).unwrap_or(first);
        self.node().first_alternative.is_none_or(|first| chosen(first) == self.index)
    }

    /// Reports on each DEPENDING ON table outside REDEFINES sets, and returns this item's length.
    pub(super) fn scan_tables(
        mut self,
        bytes: &[u8],
        listener: &mut dyn FnMut(TableReport),
    ) -> usize {
        let (node, before) = (self.node(), self.displacement);
        self.advance(bytes, self.index + 1..node.end, &mut Some(listener));
        node.len.wrapping_add(self.displacement.wrapping_sub(before)) as usize
    }

    /// Brings the displacement and the positions past these nodes.
    fn advance(&mut self, bytes: &[u8], mut over: Range<u32>, listener: &mut Listener<'_>) {
        while !over.is_empty() {
            let index = self.schema.node(over.start).next_landmark;
            if index >= over.end {
                return;
            }
            let node = self.schema.node(index);
            if let Some(position_slot) = node.position_slot {
                self.positions[usize::from(position_slot)] =
                    node.offset.wrapping_add(self.displacement);
            }
            over.start = index + 1;
            if node.occurs.is_some() && node.depends() && !node.has(Node::IN_SET) {
                self.pass_table(bytes, index, listener);
                over.start = node.end;
            }
        }
    }

    fn pass_table(&mut self, bytes: &[u8], index: u32, listener: &mut Listener<'_>) {
        let table = self.schema.node(index);
        let count = self.count_of(table, bytes).unwrap_or_else(|error| {
            if let Some(listen) = listener {
                listen(TableReport::BadCount(error));
            }
            0
        }) as u32;
        let one_by_one =
            table.has(Node::UNEVEN) || (table.has(Node::HOLDS_COUNTED) && listener.is_some());
        let (passes, each) = if one_by_one { (count, 1) } else { (count.min(1), count) };
        for _ in 0..passes {
            let before = self.displacement;
            self.advance(bytes, index + 1..table.end, listener);
            let stride = table.len.wrapping_add(self.displacement.wrapping_sub(before));
            self.displacement = before.wrapping_add(stride * each);
        }
        let unused = (table.max_count() - count) * table.len;
        if table.has(Node::SLIDES)
            && let Some(listen) = listener.as_mut()
        {
            listen(TableReport::Gap {
                at: table.offset.wrapping_add(self.displacement) as usize,
                len: unused as usize,
            });
        }
        if self.is_expanded || !table.has(Node::SLIDES) {
            self.displacement = self.displacement.wrapping_add(unused);
        }
        self.displacement = self.displacement.wrapping_sub(table.total_len());
    }
}
