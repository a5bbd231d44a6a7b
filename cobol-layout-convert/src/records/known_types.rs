//! Telling a record's type, and that it has just its live length, by the records that came before it.
//!
//! Where the `when` rules read one field, and a record varies only by one count, both answers follow from that field,
//! that count and the record's length. A file has few such combinations: an order of 1 to 12 lines has twelve. Each is
//! worked out once by the rules and the layout, and is then found again with no branch on the record's type, which the
//! processor cannot predict.

use cobol_layout_runtime::internal::{Catalog, InFile, Node};

/// So many combinations are remembered. One that falls on another's slot takes its place.
const SLOT_BITS: u32 = 9;

/// The type of a record that is exactly as long as its layout and its counts say.
#[derive(Clone, Copy, Default)]
pub(crate) struct ExactType {
    /// An index into the catalog's records.
    pub kind: u32,
    /// The rule that chose it, if that is the only one that the record can match.
    pub only_rule: Option<u32>,
}

/// Up to eight of a record's bytes.
#[derive(Clone, Copy, Default)]
struct Window {
    start: u32,
    mask: u64,
}

impl Window {
    fn new(start: u32, len: u32) -> Option<Self> {
        let unused_bits = 8 * 8u32.checked_sub(len)?;
        Some(Self { start, mask: u64::MAX.checked_shr(unused_bits).unwrap_or(0) })
    }

    /// `None` too near the record's end, where the rules are asked each time.
    #[inline(always)]
    fn read(self, record: &[u8]) -> Option<u64> {
        let word = record.get(self.start as usize..)?.first_chunk()?;
        Some(u64::from_le_bytes(*word) & self.mask)
    }
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// No record that is looked up is empty, so an unused slot matches none.
    len: usize,
    selector: u64,
    /// It is empty in a record of fixed length.
    counter: Window,
    count: u64,
    found: ExactType,
}

pub(crate) struct KnownTypes {
    catalog: &'static Catalog,
    /// `None` if the rules read more than one field.
    selector: Option<Window>,
    slots: Box<[Slot; 1 << SLOT_BITS]>,
}

impl KnownTypes {
    pub fn new(catalog: &'static Catalog) -> Self {
        let selector = match catalog.cases.first() {
            None => Some(Window::default()),
            Some(case) => case.table.and_then(|table| {
                let (item, _) = catalog.selector(&table.selector, &[]);
                Window::new(item.offset + table.selector.skip, table.selector.len)
            }),
        };
        Self { catalog, selector, slots: Box::new([Slot::default(); 1 << SLOT_BITS]) }
    }

    /// `None` says only that the record needs a closer look.
    #[inline(always)]
    pub fn of(&mut self, record: &[u8], in_file: InFile) -> Option<ExactType> {
        let Some(selector) = self.selector.and_then(|window| window.read(record)) else {
            return self.work_out(record, in_file);
        };
        let mixed = (selector ^ (record.len() as u64) << 20).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let position = (mixed >> (u64::BITS - SLOT_BITS)) as usize;
        let slot = &self.slots[position];
        if (slot.len, slot.selector) == (record.len(), selector)
            && slot.counter.read(record) == Some(slot.count)
        {
            return Some(slot.found);
        }
        let found = self.work_out(record, in_file)?;
        if let Some(counter) = self.counter(found)
            && let Some(count) = counter.read(record)
        {
            self.slots[position] = Slot { len: record.len(), selector, counter, count, found };
        }
        Some(found)
    }

    #[inline(never)]
    fn work_out(&self, record: &[u8], in_file: InFile) -> Option<ExactType> {
        let case = self.catalog.matched_case(record, in_file);
        let kind = match case {
            Some(case) if !case.is_implied => case.item,
            None if self.catalog.cases.is_empty() => 0,
            _ => return None,
        };
        let schema = self.catalog.records[kind as usize];
        let has_own_rules = schema.root().has(Node::HOLDS_CASES);
        let only_rule = if has_own_rules { None } else { case.map(|case| case.rule) };
        let is_exact = schema.live_len_in(in_file, record).is_ok_and(|len| len == record.len());
        is_exact.then_some(ExactType { kind, only_rule })
    }

    /// All that the record's live length depends on, or `None` if that is more than one field.
    fn counter(&self, found: ExactType) -> Option<Window> {
        let schema = self.catalog.records[found.kind as usize];
        if !schema.is_variable() {
            return Some(Window::default());
        }
        let (_, counter) = schema.only_counted_table()?;
        Window::new(counter.offset, counter.len)
    }
}
