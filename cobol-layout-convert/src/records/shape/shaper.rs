//! What one file's records pass on to those after them: carried values, and open parents.

use super::filter::{self, Sight};
use super::{Content, Extra, ItemId, Presence, Role, Shape};
use crate::items::own_bytes;
use cobol_layout_parser::internal::Filter;
use cobol_layout_records::internal::Frame;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted, Format, Node, Operand};
use std::sync::Arc;

/// The last record of a role, while it can still get children.
#[derive(Clone, Copy)]
enum Parent {
    Kept(u64),
    /// The filter has left it out, and so its children too.
    Filtered,
}

/// Whether a record fits its layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Soundness {
    Sound,
    Misfit,
}

pub(crate) struct Shaper {
    pub shape: Arc<Shape>,
    /// By added column.
    carried: Vec<Option<Vec<u8>>>,
    /// The carried field that the file had first. A record that has it starts afresh, so that it
    /// gets nothing from the children of the one before.
    root_field: Option<usize>,
    /// By role.
    parents: Vec<Option<Parent>>,
}

impl Shaper {
    pub fn new(shape: Arc<Shape>) -> Self {
        Self {
            carried: vec![None; shape.added.len()],
            root_field: None,
            parents: vec![None; shape.roles.len()],
            shape,
        }
    }

    fn own_value<'a>(shape: &Shape, record: &Fitted<'a>, column: usize) -> Option<&'a [u8]> {
        let Content::Carried(holders) = &shape.added[column].content else { return None };
        holders.iter().find_map(|&holder| own_bytes(shape.catalog, record, holder))
    }

    /// Notes the values that this record passes on. If it is not sound, they become null: its children
    /// must not get those of another. Returns whether it has the root field.
    pub fn note_carried(&mut self, record: &Fitted<'_>, soundness: Soundness) -> bool {
        let mut owned = (0..self.carried.len())
            .filter(|&column| Self::own_value(&self.shape, record, column).is_some());
        self.root_field = self.root_field.or_else(|| owned.clone().next());
        let is_root = owned.any(|column| Some(column) == self.root_field);
        for (column, last) in self.carried.iter_mut().enumerate() {
            match Self::own_value(&self.shape, record, column) {
                Some(bytes) if soundness == Soundness::Sound && !bytes.is_empty() => {
                    bytes.clone_into(last.get_or_insert_default())
                }
                None if !is_root => {}
                _ => *last = None,
            }
        }
        is_root
    }

    #[inline]
    pub fn keeps(&self, record: &Fitted<'_>, role: Option<usize>) -> bool {
        let locate = |operand: &Operand| {
            let item = (operand.record as usize, operand.item);
            let is_null = |bytes: &&[u8]| {
                bytes.is_empty()
                    && self.shape.catalog.records[item.0].node(item.1).null_when.is_some()
            };
            own_bytes(self.shape.catalog, record, item)
                .or_else(|| self.carried_value(item))
                .filter(|bytes| !is_null(bytes))
        };
        self.conditions_on(role)
            .all(|by_kind| filter::holds(&by_kind[record.kind], record.in_file, &locate))
    }

    /// A child follows its parent in all that is asked only of its ancestors.
    #[inline]
    fn conditions_on(&self, role: Option<usize>) -> impl Iterator<Item = &Vec<Filter>> {
        let inherited = role.map_or(&[][..], |role| &self.shape.inherited_filters[role]);
        let all = self.shape.filters.iter().enumerate();
        all.filter(move |(position, _)| !inherited.contains(position)).map(|(_, by_kind)| by_kind)
    }

    fn carried_value(&self, item: ItemId) -> Option<&[u8]> {
        let mut columns = self.shape.added.iter();
        let column = columns.position(
            |added| matches!(&added.content, Content::Carried(holders) if holders.contains(&item)),
        )?;
        self.carried[column].as_deref()
    }

    /// Whether the filter might keep a record whose count or length is bad.
    pub fn may_keep(&self, record: &Fitted<'_>) -> bool {
        let look = |operand: &Operand| {
            let item = (operand.record as usize, operand.item);
            let node = self.shape.catalog.records[item.0].node(item.1);
            if item.0 == record.kind && item.1 != 0 && node.has(Node::MOVES | Node::HOLDS_COUNTED) {
                return Sight::Hidden;
            }
            match own_bytes(self.shape.catalog, record, item).or_else(|| self.carried_value(item)) {
                Some([]) if node.null_when.is_some() => Sight::Absent,
                Some(bytes) if is_cut_number(node, bytes) => Sight::Hidden,
                Some(bytes) => Sight::Seen(bytes),
                None => Sight::Absent,
            }
        };
        self.conditions_on(self.role(record))
            .all(|by_kind| filter::may_hold(&by_kind[record.kind], record.in_file, look))
    }

    /// Whether the filter might keep a record of no known type, if it were read as any of them.
    pub fn may_keep_unknown(&self, frame: Frame<'_>) -> bool {
        let catalog = self.shape.catalog;
        let look = |kind: usize, operand: &Operand| {
            let (node, bytes) = catalog.selector(operand, frame.bytes);
            if operand.record as usize != kind {
                self.carried_value((operand.record as usize, operand.item))
                    .map_or(Sight::Absent, Sight::Seen)
            } else if operand.item == 0 {
                // The rules have said that it is none of the 01s.
                Sight::Absent
            } else if node.has(Node::MOVES | Node::HOLDS_COUNTED) || is_cut_number(node, bytes) {
                Sight::Hidden
            } else if node.has(Node::IN_SET) || node.null_when.is_some() {
                Sight::Perhaps(bytes)
            } else {
                Sight::Seen(bytes)
            }
        };
        let may_keep_as = |kind: usize| {
            let mut filters = self.shape.filters.iter();
            filters.all(|by_kind| {
                filter::may_hold(&by_kind[kind], frame.in_file(), |operand| look(kind, operand))
            })
        };
        (0..catalog.records.len()).any(may_keep_as)
    }

    /// A record of no known type may have been anyone's parent, so no later record is a child of an earlier one.
    pub fn lose_track(&mut self) {
        self.close_family();
        self.carried.fill(None);
    }

    pub fn role(&self, record: &Fitted<'_>) -> Option<usize> {
        Role::of(&self.shape.roles, self.shape.catalog, record)
    }

    pub fn is_root(&self, role: Option<usize>) -> bool {
        role.is_some_and(|role| self.shape.roles[role].parent.is_none())
    }

    pub fn has_open_family(&self) -> bool {
        self.parents.iter().any(|parent| matches!(parent, Some(Parent::Kept(_))))
    }

    pub fn close_family(&mut self) {
        self.parents.fill(None);
    }

    /// No later record is a child of the last one of this role, or of those under that.
    pub fn close(&mut self, role: usize) {
        self.parents[role] = None;
        for child in 0..self.shape.roles[role].children.len() {
            self.close(self.shape.roles[role].children[child]);
        }
    }

    /// Gives a record its parent's number, or 0 if it is a row. `None` if it is left out.
    pub fn adopt(
        &mut self,
        role: Option<usize>,
        number: u64,
        is_kept: bool,
    ) -> Result<Option<u64>, Error> {
        let Some(role) = role else { return Ok(is_kept.then_some(0)) };
        let Role { item: (kind, index), parent, .. } = self.shape.roles[role];
        match parent {
            Some(_) => self.close(role),
            None => self.close_family(),
        }
        let parent = match parent.map_or(Some(Parent::Kept(0)), |parent| self.parents[parent]) {
            Some(Parent::Kept(parent)) if is_kept => Some(parent),
            None if is_kept => {
                return Err(self.shape.catalog.records[kind]
                    .node(index)
                    .error(Fault::Orphan, &[])
                    .without_position());
            }
            _ => None,
        };
        self.parents[role] = Some(parent.map_or(Parent::Filtered, |_| Parent::Kept(number)));
        Ok(parent)
    }

    /// Appends the added columns.
    pub fn add_columns(
        &self,
        frame: Frame<'_>,
        record: &Fitted<'_>,
        record_type: Option<usize>,
        bytes: &mut Vec<u8>,
    ) {
        for (column, added) in self.shape.added.iter().enumerate() {
            let (start, mut presence) = (bytes.len(), Presence { has_value: true, is_own: false });
            bytes.push(0);
            match (&added.content, &self.carried[column], record_type) {
                (Content::Carried(_), value, _) => {
                    bytes.extend_from_slice(value.as_deref().unwrap_or_default());
                    presence.has_value = value.is_some();
                    presence.is_own = Self::own_value(&self.shape, record, column).is_some();
                }
                (Content::Extra(Extra::Type), _, None) | (Content::Extra(Extra::Errors), ..) => {
                    presence.has_value = false
                }
                (Content::Extra(Extra::Type), _, Some(known)) => {
                    bytes.extend_from_slice(self.shape.types[known].name.as_bytes())
                }
                (Content::Extra(Extra::Number), ..) => {
                    bytes.extend_from_slice(&frame.number.to_be_bytes())
                }
                (Content::Extra(Extra::Offset), ..) => {
                    bytes.extend_from_slice(&frame.offset.to_be_bytes())
                }
                (Content::Extra(Extra::File), ..) => {
                    bytes.extend_from_slice(self.shape.file_name.as_bytes())
                }
                (Content::Extra(Extra::Bytes), ..) => {
                    let digit = |half: u8| b"0123456789ABCDEF"[usize::from(half & 15)];
                    bytes.extend(
                        frame.whole.iter().flat_map(|&byte| [digit(byte >> 4), digit(byte)]),
                    );
                }
            }
            bytes[start] = presence.to_byte();
            bytes.resize(start + 1 + added.node.len as usize, b' ');
        }
    }
}

/// Text may have lost its trailing spaces, but a number must be whole.
fn is_cut_number(node: &Node, bytes: &[u8]) -> bool {
    bytes.len() < node.len as usize && !matches!(node.format, Format::Text(_) | Format::Varchar(_))
}

/// Tells of each record in turn whether the rows from it on owe nothing to those before it.
pub(crate) fn split_starts(shape: Shape) -> impl FnMut(Frame<'_>) -> bool {
    let carries = shape.added.iter().any(|added| matches!(added.content, Content::Carried(_)));
    let (catalog, nests) = (shape.catalog, !shape.roles.is_empty());
    let (mut shaper, mut spare) = (Shaper::new(Arc::new(shape)), Vec::new());
    move |frame| {
        frame.fit(catalog, &mut spare).is_ok_and(|record| {
            (shaper.note_carried(&record, Soundness::Sound) || !carries)
                && (shaper.is_root(shaper.role(&record)) || !nests)
        })
    }
}
