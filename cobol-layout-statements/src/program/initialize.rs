//! INITIALIZE of one item.

use crate::program::clauses::{
    Clause, Clauses, DataCategory, Keyword, NO_OPERAND, Receiver, Statement, Subject, With,
};
use crate::program::moves::move_to;
use crate::record::{Effect, Fill, Item, Located, Origin};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Charset, Fault, Format, Node, Schema};

/// An INITIALIZE statement, which [`initialize`] starts.
#[derive(Clone, Copy, Debug)]
#[must_use = "a statement does nothing until it is given to `run`"]
pub struct Initialize<C>(C);

/// Starts an INITIALIZE. By itself it gives spaces and zero to every elementary item in this one, but for FILLER,
/// redefining items and pointers.
pub const fn initialize<N>(item: N) -> Initialize<Subject<Receiver<N>>> {
    Initialize(Subject(Receiver(item)))
}

impl<C> Initialize<C> {
    /// `WITH FILLER`.
    pub fn with_filler(self) -> Initialize<With<C, &'static str>> {
        Initialize(With(self.0, Keyword::WithFiller, NO_OPERAND))
    }

    /// `ALL TO VALUE`: an item that has a VALUE gets it, and the others stay as they are.
    pub fn to_value(self) -> Initialize<With<C, &'static str>> {
        Initialize(With(self.0, Keyword::ToValue, NO_OPERAND))
    }

    /// `REPLACING .. DATA BY`: the items of this category get the sender, and the others stay as they are.
    pub fn replacing<V>(self, category: DataCategory, sender: V) -> Initialize<With<C, V>> {
        Initialize(With(self.0, Keyword::ReplacingCategory(category), sender))
    }

    /// `THEN TO DEFAULT`: the items that the other phrases leave get spaces and zero.
    pub fn to_default(self) -> Initialize<With<C, &'static str>> {
        Initialize(With(self.0, Keyword::ToDefault, NO_OPERAND))
    }
}

impl<G: ?Sized, C: Clauses<G>> Statement<G> for Initialize<C> {
    type Outcome = ();

    fn run(&self, owner: &mut G) -> Result<(), Error> {
        self.0.run(owner, None, try_and_store)
    }
}

fn try_and_store(first: &Clause<'_>, area: &mut [u8], _: &'static Schema) -> Result<(), Error> {
    let Some(whole) = first.item() else { return Ok(()) };
    check_positions(whole.item)?;
    for effect in [Effect::Try, Effect::Store] {
        let walk = Walk { first, whole, effect };
        if whole.item.is_part {
            walk.elementary(whole, area)?;
        } else {
            let count = if whole.item.is_element { 1 } else { whole.item.node().max_count() };
            walk.occurrences(whole.item.index, whole.start, count, area)?;
        }
    }
    Ok(())
}

/// A DEPENDING ON table can only be at the end, where no position hangs on its count.
fn check_positions(whole: Item) -> Result<(), Error> {
    let (schema, node) = (whole.schema, whole.node());
    let shifts_others = |index: u32| {
        let inner = schema.node(index);
        let is_repeated = inner.occurs.is_some() && inner.has(Node::HOLDS_COUNTED);
        is_repeated || (inner.has(Node::SLIDES) && inner.end != node.end)
    };
    if !whole.is_part && (whole.index..node.end).any(shifts_others) {
        return Err(node.error(Fault::ShiftingItems, &[]));
    }
    Ok(())
}

struct Walk<'a> {
    first: &'a Clause<'a>,
    whole: &'a Located,
    effect: Effect,
}

impl Walk<'_> {
    fn has(&self, keyword: Keyword) -> bool {
        self.first.all(keyword).next().is_some()
    }

    fn occurrences(
        &self,
        index: u32,
        start: usize,
        count: u32,
        area: &mut [u8],
    ) -> Result<(), Error> {
        let (schema, end) = (self.whole.item.schema, self.whole.range().end);
        let (node, len) = (schema.node(index), schema.node(index).len as usize);
        for start in (start..end).step_by(len.max(1)).take(count as usize) {
            if !node.has(Node::GROUP) {
                let item = Item::new(schema, index).element();
                self.elementary(
                    &Located { item, start, len: len.min(end - start), ..*self.whole },
                    area,
                )?;
                continue;
            }
            for child in schema.children(index).filter(|&child| !schema.is_redefinition(child)) {
                let inner = schema.node(child);
                self.occurrences(
                    child,
                    start + (inner.offset - node.offset) as usize,
                    inner.max_count(),
                    area,
                )?;
            }
        }
        Ok(())
    }

    fn elementary(&self, field: &Located, area: &mut [u8]) -> Result<(), Error> {
        let node = field.item.node();
        let is_filler = node.has(Node::FILLER) && !self.has(Keyword::WithFiller);
        if !field.item.is_part && (is_filler || node.has(Node::POINTER)) {
            return Ok(());
        }
        let takes_value = self.has(Keyword::ToValue) && !field.item.is_part;
        let replacement =
            self.first.all(Keyword::ReplacingCategory(category_of(field.item))).next();
        let is_selective = |clause: &Clause<'_>| {
            matches!(clause.keyword, Keyword::ToValue | Keyword::ReplacingCategory(_))
        };
        let takes_default = self.has(Keyword::ToDefault) || !self.first.onwards().any(is_selective);
        match (node.value, replacement) {
            _ if takes_value && node.has(Node::UNKNOWN_VALUE) => {
                Err(node.error(Fault::UnknownValue, &[]))
            }
            (Some(value), _) if takes_value => self.store(field, area, |bytes| value.store(bytes)),
            (_, Some(clause)) => move_to(field, area, &clause.operand, self.effect),
            _ if !takes_default => Ok(()),
            _ if field.item.is_part || matches!(node.format, Format::Varchar(_)) => {
                move_to(field, area, &Origin::Filling(Fill::Spaces).into(), self.effect)
            }
            _ => self.store(field, area, |bytes| node.format.clear(bytes)),
        }
    }

    fn store(
        &self,
        field: &Located,
        area: &mut [u8],
        write: impl FnOnce(&mut [u8]),
    ) -> Result<(), Error> {
        let node = field.item.node();
        if node.has(Node::COUNTER) && !field.home.has_room {
            return Err(node.error(Fault::ChangesCount, &[]));
        }
        if self.effect == Effect::Store && field.len == node.len as usize {
            write(&mut area[field.range()]);
        }
        Ok(())
    }
}

fn category_of(item: Item) -> DataCategory {
    let format = item.format();
    let is_edited = matches!(format, Format::Edited(_))
        || matches!(format, Format::Text(text) if !text.insertions.is_empty());
    match item.charset() {
        _ if format.is_number() && !is_edited => DataCategory::Numeric,
        _ if format.is_number() => DataCategory::NumericEdited,
        Charset::DoubleByte(_) => DataCategory::Dbcs,
        Charset::Utf16Be | Charset::Utf16Le if is_edited => DataCategory::NationalEdited,
        Charset::Utf16Be | Charset::Utf16Le => DataCategory::National,
        Charset::Page(_) if is_edited => DataCategory::AlphanumericEdited,
        Charset::Page(_) if item.is_alphabetic() => DataCategory::Alphabetic,
        Charset::Page(_) => DataCategory::Alphanumeric,
    }
}
