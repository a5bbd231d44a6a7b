//! Taking nested arrays apart into Parquet's columns.
//!
//! A column has a *slot* for each value, and for each null or empty list on the way to one. A slot's *definition
//! level* counts the steps of that way which are there: one for each struct, list and value, and one more for a list
//! that is not empty. Its *repetition level* says which list it continues, or is 0 if it starts a row. For a list of
//! numbers:
//!
//! | Rows | Definition | Repetition | Values |
//! |---|---|---|---|
//! | `[7, null, 8]` | 3, 2, 3 | 0, 1, 1 | 7, 8 |
//! | `[]` | 1 | 0 | |
//! | `null` | 0 | 0 | |
//!
//! The fields of one group usually have the same levels, so those are worked out and encoded once.

use super::hybrid;
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, ListArray};
use arrow_schema::DataType;
use parquet::errors::Result;

/// One column's share of some rows.
pub(super) struct Leaf<'a> {
    pub array: &'a dyn Array,
    /// The positions in the array of the values to be written, unless all are.
    pub positions: Option<&'a [u32]>,
    pub levels: &'a Levels,
}

/// Those of whole rows, encoded.
#[derive(Default)]
pub(super) struct Levels {
    pub repetitions: Vec<u8>,
    pub definitions: Vec<u8>,
    pub rows: usize,
    pub slots: usize,
    pub values: usize,
}

impl Levels {
    pub fn append(&mut self, more: &Self) {
        self.repetitions.extend_from_slice(&more.repetitions);
        self.definitions.extend_from_slice(&more.definitions);
        self.rows += more.rows;
        self.slots += more.slots;
        self.values += more.values;
    }
}

/// Calls `visit` for each of Parquet's columns in turn. Every field must be nullable, as all of ours are.
pub(super) fn for_each_leaf(
    columns: &[ArrayRef],
    rows: usize,
    visit: &mut dyn FnMut(Leaf<'_>) -> Result<()>,
) -> Result<()> {
    let all: Vec<u32> = (0..rows as u32).collect();
    let slots = Slots {
        rows,
        definitions: vec![0; rows],
        repetitions: Vec::new(),
        open: all.clone(),
        positions: all,
        depth: 0,
        lists: 0,
    };
    slots.visit_members(columns, visit)
}

/// The slots of all the columns below one point of the schema.
struct Slots {
    rows: usize,
    /// By slot. An open slot has the `depth` here.
    definitions: Vec<u16>,
    /// By slot, or empty outside any list.
    repetitions: Vec<u16>,
    /// The slots that no null or empty list has ended, and the position of each in the arrays at this point.
    open: Vec<u32>,
    positions: Vec<u32>,
    depth: u16,
    /// How many lists this point is in.
    lists: u16,
}

impl Slots {
    fn visit_members(
        &self,
        members: &[ArrayRef],
        visit: &mut dyn FnMut(Leaf<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut levels_without_nulls = None;
        for member in members {
            match member.data_type() {
                DataType::Struct(_) => {
                    self.enter(member).visit_members(member.as_struct().columns(), visit)?;
                }
                DataType::List(_) => {
                    let list = member.as_list();
                    let elements = std::slice::from_ref(list.values());
                    self.enter(member).spread(list).visit_members(elements, visit)?;
                }
                _ if self.meets_null(member) => {
                    let own = self.enter(member);
                    visit(own.leaf(member, &own.levels()))?;
                }
                _ => {
                    let levels =
                        levels_without_nulls.get_or_insert_with(|| self.enter(member).levels());
                    visit(self.leaf(member, levels))?;
                }
            }
        }
        Ok(())
    }

    fn meets_null(&self, array: &dyn Array) -> bool {
        array.nulls().is_some_and(|nulls| {
            self.positions.iter().any(|&position| nulls.is_null(position as usize))
        })
    }

    /// One step further in, where the array's nulls end their slots.
    fn enter(&self, array: &dyn Array) -> Self {
        let mut inner = Self {
            definitions: self.definitions.clone(),
            repetitions: self.repetitions.clone(),
            open: self.open.clone(),
            positions: self.positions.clone(),
            depth: self.depth + 1,
            ..*self
        };
        let Some(nulls) = array.nulls() else {
            for level in &mut inner.definitions {
                *level += u16::from(*level == self.depth);
            }
            return inner;
        };
        // Nulls follow the record types, which cannot be predicted. So each slot is copied, and only some are counted.
        let mut kept = 0;
        for (&slot, &position) in self.open.iter().zip(&self.positions) {
            let is_valid = nulls.is_valid(position as usize);
            inner.definitions[slot as usize] += u16::from(is_valid);
            (inner.open[kept], inner.positions[kept]) = (slot, position);
            kept += usize::from(is_valid);
        }
        inner.open.truncate(kept);
        inner.positions.truncate(kept);
        inner
    }

    /// Gives each open slot's list a slot for each of its elements. An empty list ends its slot.
    fn spread(&self, list: &ListArray) -> Self {
        let offsets = list.value_offsets();
        // For each slot, its list's first element and how many there are.
        let mut elements = vec![(0, 0); self.definitions.len()];
        for (&slot, &position) in self.open.iter().zip(&self.positions) {
            let [start, end] = [position, position + 1].map(|at| offsets[at as usize] as u32);
            elements[slot as usize] = (start, end - start);
        }
        let slots: u32 = elements.iter().map(|&(_, count)| count.max(1)).sum();
        let (depth, lists) = (self.depth + 1, self.lists + 1);
        let mut inner = Self {
            rows: self.rows,
            definitions: vec![depth; slots as usize],
            repetitions: vec![lists; slots as usize],
            open: Vec::with_capacity(slots as usize),
            positions: Vec::with_capacity(slots as usize),
            depth,
            lists,
        };
        let mut first = 0;
        for (slot, &(start, count)) in elements.iter().enumerate() {
            inner.definitions[first as usize] = self.definitions[slot] + u16::from(count > 0);
            inner.repetitions[first as usize] = self.repetitions.get(slot).copied().unwrap_or(0);
            inner.open.extend(first..first + count);
            inner.positions.extend(start..start + count);
            first += count.max(1);
        }
        inner
    }

    /// For a column whose values are those of the open slots.
    fn levels(&self) -> Levels {
        let (mut repetitions, mut definitions) = (Vec::new(), Vec::new());
        hybrid::encode(&self.repetitions, hybrid::width_for(self.lists), &mut repetitions);
        hybrid::encode(&self.definitions, hybrid::width_for(self.depth), &mut definitions);
        let (slots, values) = (self.definitions.len(), self.open.len());
        Levels { repetitions, definitions, rows: self.rows, slots, values }
    }

    fn leaf<'a>(&'a self, array: &'a dyn Array, levels: &'a Levels) -> Leaf<'a> {
        let leaves_some_out = self.positions.len() < array.len();
        Leaf { array, positions: leaves_some_out.then_some(&self.positions), levels }
    }
}
