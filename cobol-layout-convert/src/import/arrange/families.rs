//! Where a record goes whose number would put it under another parent, or after its trailer.
//!
//! A first pass leaves in line each record that is right where its number puts it, and takes out the others, which are
//! the new ones. A second writes each of those at the end of its parent's family, before any trailer. The file itself
//! is the family of the number 0.

use super::{Entry, Refuse};
use crate::import::SORT_MEMORY;
use crate::import::base::{Base, MISFIT};
use crate::import::refusal::Refusal;
use crate::items::overlap;
use crate::records::shape::{Role, Shape};
use crate::records::totals::Totals;
use crate::sort::Sorter;
use crate::{Converter, Error};
use cobol_layout_runtime::internal::{Fitted, InFile, asks};
use std::collections::BTreeMap;

/// A record type with one of these words in its name is taken for a trailer.
const TRAILER_WORDS: [&str; 6] = ["TRAILER", "TRAIL", "TAIL", "TRLR", "TRL", "FOOTER"];

const FILE: u64 = 0;

type Write<'a> = &'a mut dyn FnMut(Entry<'_>) -> Result<(), Error>;

/// A parent that can still get children.
#[derive(Clone, Default)]
struct Open {
    number: u64,
    /// The types of those that it had before its trailer.
    types: Vec<usize>,
    has_had_trailer: bool,
}

/// What a record is to the families around it.
#[derive(Clone, Copy)]
struct Part {
    own_type: usize,
    role: Option<usize>,
    parent_role: Option<usize>,
    is_trailer: bool,
    ends_file: bool,
}

pub(super) struct Families<'a> {
    shape: &'a Shape,
    base: Option<&'a Base>,
    /// These two are by type.
    is_trailer: Vec<bool>,
    counts: Vec<u64>,
    /// By role.
    open: Vec<Option<Open>>,
    file: Open,
    /// Each with whether it ends the file, and then its entry.
    in_line: Sorter,
    /// By parent.
    taken_out: BTreeMap<u64, Vec<Vec<u8>>>,
}

impl<'a> Families<'a> {
    pub fn if_needed(
        converter: &Converter,
        shape: &'a Shape,
        base: Option<&'a Base>,
    ) -> Result<Option<Self>, Error> {
        let (catalog, totals) = (shape.catalog, Totals::new(converter)?);
        let is_trailer = |(kind, item): (usize, u32)| {
            let name = catalog.records[kind].node(item).name.to_uppercase();
            let has_total = totals
                .iter()
                .flat_map(Totals::totalled_fields)
                .any(|field| overlap(catalog, field, (kind, item)));
            has_total || name.split(['-', '_']).any(|word| TRAILER_WORDS.contains(&word))
        };
        let is_trailer: Vec<bool> = shape.type_items().into_iter().map(is_trailer).collect();
        let families = Self {
            shape,
            base,
            counts: vec![0; is_trailer.len()],
            open: vec![None; shape.roles.len()],
            file: Open::default(),
            in_line: Sorter::new(SORT_MEMORY),
            taken_out: BTreeMap::new(),
            is_trailer,
        };
        let can_have_trailer =
            base.is_some() || catalog.asks & asks::LAST != 0 || families.is_trailer.contains(&true);
        Ok((!shape.roles.is_empty() || (can_have_trailer && !shape.types.is_empty()))
            .then_some(families))
    }

    pub fn count(&mut self, own_type: usize) {
        self.counts[own_type] += 1;
    }

    fn part(&self, entry: &Entry<'_>) -> Part {
        let (shape, record) = (self.shape, &entry.record);
        let (own_type, role) =
            (shape.type_of(record), Role::of(&shape.roles, shape.catalog, record));
        let is_alone =
            self.counts[own_type].max(self.base.map_or(0, |base| base.type_counts[own_type])) == 1;
        let must_be_last = |record: &Fitted<'_>| {
            record.in_file.is_last
                && shape
                    .catalog
                    .check_place(record, InFile { is_last: false, ..record.in_file })
                    .is_err()
        };
        let ends_base = self.base.is_some_and(|base| entry.number == base.count);
        let ends_file = role.is_none()
            && is_alone
            && (self.is_trailer[own_type] || ends_base || must_be_last(record));
        Part {
            own_type,
            role,
            parent_role: role.and_then(|role| shape.roles[role].parent),
            is_trailer: self.is_trailer[own_type] || ends_file,
            ends_file,
        }
    }

    /// Whether the first role is the second, or is under it.
    fn is_under(&self, role: usize, outer: usize) -> bool {
        std::iter::successors(Some(role), |&role| self.shape.roles[role].parent)
            .any(|role| role == outer)
    }

    /// Whether a record leaves no place for more children of the open parent of this role.
    fn ends(&self, part: Part, open_role: usize) -> bool {
        match (part.role, part.parent_role) {
            (None, _) => part.is_trailer,
            (Some(_), None) => true,
            (Some(_), Some(parent)) if part.is_trailer => self.is_under(open_role, parent),
            (Some(role), Some(_)) => self.is_under(open_role, role),
        }
    }

    /// The first pass.
    pub fn add(&mut self, entry: Entry<'_>) -> Result<(), Error> {
        let mut ends_file = false;
        if entry.record.kind != MISFIT {
            let part = self.part(&entry);
            if let Some(parent) = self.other_place(&entry, part) {
                let mut content = Vec::new();
                entry.write(&mut content);
                self.taken_out.entry(parent).or_default().push(content);
                return Ok(());
            }
            // What comes first is a header, whatever totals it has.
            ends_file = part.ends_file && !self.file.types.is_empty();
            self.note(entry.number, Part { ends_file, ..part });
        }
        self.in_line.push(&entry.number.to_be_bytes(), |content| {
            content.push(ends_file.into());
            entry.write(content);
        })
    }

    /// The parent under which a record must go, if it cannot stay in line.
    fn other_place(&self, entry: &Entry<'_>, part: Part) -> Option<u64> {
        let family = part.parent_role.map_or(Some(&self.file), |role| self.open[role].as_ref());
        let parent = match part.parent_role {
            Some(_) => entry.parent.or(family.map(|family| family.number))?,
            None => FILE,
        };
        // With no base to tell, a record after a trailer is taken for a new one if its like came before the trailer.
        let is_new = |family: &Open| {
            self.base
                .map_or(family.types.contains(&part.own_type), |base| entry.number > base.count)
        };
        let suits = family.is_some_and(|family| {
            family.number == parent && !(family.has_had_trailer && is_new(family))
        });
        (!suits).then_some(parent)
    }

    fn note(&mut self, number: u64, part: Part) {
        let family = part.parent_role.map_or(Some(&mut self.file), |role| self.open[role].as_mut());
        if let Some(family) = family
            .filter(|family| !family.has_had_trailer && !family.types.contains(&part.own_type))
        {
            family.types.push(part.own_type);
        }
        self.file.has_had_trailer |= part.ends_file;
        for role in 0..self.open.len() {
            let is_closed =
                part.role.is_some_and(|own| part.parent_role.is_none() || self.is_under(role, own));
            if is_closed {
                self.open[role] = None;
            } else if self.ends(part, role)
                && let Some(open) = &mut self.open[role]
            {
                open.has_had_trailer = true;
            }
        }
        if let Some(role) = part.role {
            self.open[role] = Some(Open { number, ..Open::default() });
        }
    }

    /// The second pass.
    pub fn write(mut self, refuse: Refuse<'_>, write: Write<'_>) -> Result<(), Error> {
        let mut in_line = std::mem::replace(&mut self.in_line, Sorter::new(0)).finish()?;
        // Each with its role, outermost first.
        let mut parents: Vec<(u64, usize)> = Vec::new();
        in_line.advance()?;
        while let Some((_, [ends_file, content @ ..])) = in_line.current() {
            let entry = Entry::read(content);
            if !self.taken_out.is_empty() && entry.record.kind != MISFIT {
                let part = self.part(&entry);
                let ended: Vec<_> =
                    parents.extract_if(.., |(_, role)| self.ends(part, *role)).collect();
                for (number, role) in ended.into_iter().rev() {
                    self.write_children(number, Some(role), refuse, write)?;
                }
                if *ends_file != 0 {
                    self.write_children(FILE, None, refuse, write)?;
                }
                parents.extend(part.role.map(|role| (entry.number, role)));
            }
            write(entry)?;
            in_line.advance()?;
        }
        for (number, role) in parents.into_iter().rev() {
            self.write_children(number, Some(role), refuse, write)?;
        }
        self.taken_out
            .values()
            .flatten()
            .next()
            .map_or(Ok(()), |content| Err(self.orphan(Entry::read(content), refuse)))
    }

    fn write_children(
        &mut self,
        parent: u64,
        role: Option<usize>,
        refuse: Refuse<'_>,
        write: Write<'_>,
    ) -> Result<(), Error> {
        for content in self.taken_out.remove(&parent).unwrap_or_default() {
            let entry = Entry::read(&content);
            let part = self.part(&entry);
            if part.parent_role != role {
                return Err(self.orphan(entry, refuse));
            }
            write(entry)?;
            if part.role.is_some() {
                self.write_children(entry.number, part.role, refuse, write)?;
            }
        }
        Ok(())
    }

    fn orphan(&self, entry: Entry<'_>, refuse: Refuse<'_>) -> Error {
        let wanted =
            self.part(&entry).parent_role.map_or("parent", |role| self.shape.roles[role].key);
        entry.refuse(
            refuse,
            *Refusal::new(format!(
                "its _parent is {}, and no {wanted} has that _number",
                entry.parent.unwrap_or(FILE)
            )),
        )
    }
}
