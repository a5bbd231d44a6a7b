//! Which column fills which field.

use super::names::Names;
use crate::import::keys::plain;
use crate::import::records::RecordEncoder;
use crate::import::refusal::{hint_on_filler, shown};
use crate::names::{CARRIED, Stems};
use cobol_layout_parser::internal::{Spelling, nearest};
use cobol_layout_runtime::internal::{Node, Schema};

/// What `with` and pandas add, which is in no record.
pub(in crate::import) const ADDED: [&str; 7] =
    ["_number", "_type", "_offset", "_file", "_bytes", "_errors", "__index_level_0__"];

#[derive(Clone)]
pub(in crate::import) struct Heading {
    pub name: String,
    pub column: usize,
    pub holds: Holds,
}

#[cfg_attr(not(feature = "arrow"), allow(dead_code, reason = "CSV has only values"))]
#[derive(Clone)]
pub(in crate::import) enum Holds {
    Value,
    Members(Vec<Heading>),
    List(Box<Heading>),
}

#[derive(Default)]
pub(super) enum Content {
    #[default]
    Missing,
    Value(usize),
    /// Each child that is given, in the copybook's order; with the column of the struct, if there is one.
    Group(Option<usize>, Vec<(u32, Content)>),
    /// A table with columns of its own for each occurrence.
    Occurrences(Vec<Content>),
    List(usize, Box<Content>),
}

pub(super) struct TypeBinding {
    pub root: Content,
    /// The columns of other record types, which a row of this one leaves empty.
    pub foreign: Vec<usize>,
}

/// A column of nested records: lists of structs, or else JSON.
pub(super) struct Children {
    pub role: usize,
    pub column: usize,
    pub structs: Option<Binding>,
}

pub(in crate::import) struct Binding {
    /// As the encoder has them.
    pub(super) types: Vec<TypeBinding>,
    pub(super) children: Vec<Children>,
    /// The names in `ignore` that columns have, by their positions there.
    pub(super) ignored: Vec<usize>,
    /// Each column of values, with its field.
    pub fields: Fields,
    /// The columns `_number` and `_file`.
    pub(super) number: Option<usize>,
    pub(super) file: Option<usize>,
}

impl Binding {
    /// For rows of one 01. They are a struct, in column 0, with these members.
    pub fn of_kind(
        encoder: &RecordEncoder,
        own: usize,
        members: &[Heading],
    ) -> Result<Self, String> {
        let (mut types, mut fields) = (Vec::new(), Vec::new());
        for (kind, keys) in &encoder.record_types {
            types.push(if *kind == own {
                let mut binder = Binder {
                    schema: keys.schema,
                    names: Names::new(keys.schema),
                    spelling: encoder.spelling,
                    fields: &mut fields,
                };
                TypeBinding { root: binder.members(0, 0, members)?, foreign: Vec::new() }
            } else {
                TypeBinding { root: Content::Missing, foreign: vec![0] }
            });
        }
        Ok(Self {
            types,
            children: Vec::new(),
            ignored: Vec::new(),
            fields,
            number: None,
            file: None,
        })
    }

    pub fn new(encoder: &RecordEncoder, headings: &[Heading]) -> Result<Self, String> {
        let (mut own, mut children, mut ignored) = (Vec::new(), Vec::new(), Vec::new());
        let mut headings = headings.to_vec();
        take_out_ignored(encoder, &mut headings, &mut ignored);
        let added =
            |name: &str| headings.iter().find(|heading| heading.name.eq_ignore_ascii_case(name));
        let [number, file] =
            ["_number", "_file"].map(|name| added(name).map(|heading| heading.column));
        headings.retain(|heading| {
            !ADDED.contains(&&*heading.name.to_lowercase()) && !heading.name.ends_with(CARRIED)
        });
        for heading in headings.iter_mut().filter(|heading| matches!(heading.holds, Holds::Value)) {
            let is_list = encoder
                .shape
                .roles
                .iter()
                .any(|role| role.parent.is_some() && role.key == heading.name);
            if !is_list && let Some(path) = encoder.path_of(&heading.name) {
                heading.name = path;
            }
        }
        for heading in &headings {
            match Children::new(encoder, heading)? {
                Some(list) => children.push(list),
                None => own.push(heading),
            }
        }
        // A file of several 01s has each one's columns under its name, but one that holds a single type does not.
        let is_mixed = encoder.record_types.len() > 1;
        let bound = bind_types(encoder, &own, is_mixed).or_else(|first| {
            bind_types(encoder, &own, !is_mixed)
                .map_err(|second| if first.0 >= second.0 { first.1 } else { second.1 })
        });
        let (types, fields) = bound?;
        if fields.is_empty() {
            return Err("no column is a field of the copybook".to_owned());
        }
        Ok(Self { types, children, ignored, fields, number, file })
    }
}

/// At any depth.
fn take_out_ignored(
    encoder: &RecordEncoder,
    headings: &mut Vec<Heading>,
    ignored: &mut Vec<usize>,
) {
    headings.retain(|heading| {
        let position = encoder.ignored.position(&heading.name);
        ignored.extend(position);
        position.is_none()
    });
    for heading in headings {
        let mut holds = &mut heading.holds;
        while let Holds::List(element) = holds {
            holds = &mut element.holds;
        }
        if let Holds::Members(members) = holds {
            take_out_ignored(encoder, members, ignored);
        }
    }
}

impl Children {
    fn new(encoder: &RecordEncoder, heading: &Heading) -> Result<Option<Self>, String> {
        let is_its_list = |role: &crate::records::shape::Role| {
            role.parent.is_some() && plain(role.key) == plain(&heading.name)
        };
        let Some(role) = encoder.shape.roles.iter().position(is_its_list) else { return Ok(None) };
        let structs = match &heading.holds {
            Holds::Value => None,
            Holds::List(element) => match &element.holds {
                Holds::Members(members) => Some(Binding::new(encoder, members)?),
                _ => return Ok(None),
            },
            Holds::Members(_) => return Ok(None),
        };
        Ok(Some(Self { role, column: heading.column, structs }))
    }
}

type Fields = Vec<(usize, &'static Node)>;

/// A complaint comes with the number of columns that were understood.
fn bind_types(
    encoder: &RecordEncoder,
    headings: &[&Heading],
    are_prefixed: bool,
) -> Result<(Vec<TypeBinding>, Fields), (usize, String)> {
    let is_carried = |heading: &Heading| {
        encoder.shape.added.iter().any(|added| plain(added.node.key) == plain(&heading.name))
    };
    let (mut types, mut fields, mut is_known) =
        (Vec::new(), Vec::new(), vec![false; headings.len()]);
    for (_, keys) in &encoder.record_types {
        let mut binder = Binder {
            schema: keys.schema,
            names: Names::new(keys.schema),
            spelling: encoder.spelling,
            fields: &mut fields,
        };
        let (mut root, mut foreign) = (Content::Group(None, Vec::new()), Vec::new());
        for (position, heading) in
            headings.iter().enumerate().filter(|(_, heading)| !is_carried(heading))
        {
            match binder.bind_top(heading, are_prefixed, &mut root) {
                Ok(true) => is_known[position] = true,
                Ok(false) => foreign.push(heading.column),
                Err(message) => return Err((headings.len(), message)),
            }
        }
        // A carried column repeats a field that has a column already, unless this file has only the one type.
        for heading in headings.iter().filter(|heading| is_carried(heading) && !are_prefixed) {
            let _ = binder.bind(0, &heading.name, heading, &mut root);
        }
        types.push(TypeBinding { root, foreign });
    }
    match headings
        .iter()
        .zip(&is_known)
        .find(|(heading, is_known)| !**is_known && !is_carried(heading))
    {
        Some((heading, _)) => Err((
            is_known.iter().filter(|&&known| known).count(),
            unknown_at_top(&heading.name, encoder),
        )),
        None => Ok((types, fields)),
    }
}

fn unknown_at_top(name: &str, encoder: &RecordEncoder) -> String {
    let catalog = encoder.shape.catalog;
    if name == name.to_lowercase()
        && hint_on_filler(name, catalog.records, encoder.spelling).is_none()
        && encoder.path_of(name).is_none()
        && Stems::new(catalog).find(catalog, name).is_some()
    {
        let setting = encoder.spelling.with_value("names", "snake");
        return format!(
            "unknown column `{}`; if it was written with {setting}, give that here too",
            shown(name)
        );
    }
    unknown(name, catalog.records, encoder.spelling)
}

fn unknown(name: &str, records: &[&'static Schema], spelling: Spelling) -> String {
    let keys = records
        .iter()
        .flat_map(|schema| schema.nodes)
        .map(|node| node.key)
        .filter(|key| !key.is_empty());
    let last = name.rsplit('.').next().unwrap_or(name);
    let hint = match nearest(&plain(last.split('[').next().unwrap_or(last)), keys) {
        Some(key) if plain(last).starts_with(&plain(key)) && name.contains(['[', '.', '(']) => {
            "; a field in a table is named as in LINE[0].PRICE, from 0".to_owned()
        }
        Some(key) if plain(key) == plain(name) => format!(
            "; it needs its groups or its occurrence too, and rows written with {} are no whole records",
            spelling.name("explode")
        ),
        Some(key) => format!("; did you mean {key}?"),
        None => format!("; rename it, or leave it out with {}", spelling.name("ignore")),
    };
    let hint = hint_on_filler(name, records, spelling).unwrap_or(hint);
    format!("unknown column `{}`{hint}", shown(name))
}

struct Binder<'a> {
    schema: &'static Schema,
    names: Names,
    spelling: Spelling,
    fields: &'a mut Fields,
}

impl Binder<'_> {
    /// Returns whether the column is this record's.
    fn bind_top(
        &mut self,
        heading: &Heading,
        is_prefixed: bool,
        root: &mut Content,
    ) -> Result<bool, String> {
        match &heading.holds {
            _ if !is_prefixed => self.bind(0, &heading.name, heading, root),
            Holds::Members(members) if plain(&heading.name) == plain(self.schema.root().name) => {
                *root = self.members(0, heading.column, members)?;
                Ok(true)
            }
            _ => self
                .names
                .without_record(&heading.name)
                .map_or(Ok(false), |name| self.bind(0, name, heading, root)),
        }
    }

    /// Returns whether the group has such a name.
    fn bind(
        &mut self,
        group: u32,
        name: &str,
        heading: &Heading,
        content: &mut Content,
    ) -> Result<bool, String> {
        let found = match &self.names.find(group, name)[..] {
            [] => return Ok(false),
            [found] => found.clone(),
            [first, second, ..] => {
                return Err(format!(
                    "the column `{}` could be {} or {}; give it one of those names",
                    shown(name),
                    first.path,
                    second.path
                ));
            }
        };
        let mut way: Vec<u32> =
            self.schema.lineage(found.index).take_while(|&item| item != group).collect();
        let (mut slot, mut positions) = (Some(content), found.positions.iter());
        while let Some(item) = way.pop() {
            slot = slot.and_then(|group| group.child(item));
            if self.schema.node(item).occurs.is_some()
                && let Some(&position) = positions.next()
            {
                slot = slot.and_then(|table| table.occurrence(position));
            }
        }
        let slot = slot.filter(|slot| matches!(slot, Content::Missing));
        *slot.ok_or_else(|| format!("there is more than one column for {}", found.path))? =
            self.content(found.index, found.is_whole_table, heading)?;
        Ok(true)
    }

    fn content(
        &mut self,
        index: u32,
        is_whole_table: bool,
        heading: &Heading,
    ) -> Result<Content, String> {
        let node = self.schema.node(index);
        let wanted = match (&heading.holds, is_whole_table, node.has(Node::GROUP)) {
            (Holds::List(element), true, _) => {
                return Ok(Content::List(
                    heading.column,
                    self.content(index, false, element)?.into(),
                ));
            }
            (Holds::Members(members), false, true) => {
                return self.members(index, heading.column, members);
            }
            (Holds::Value, false, false) => {
                self.fields.push((heading.column, node));
                return Ok(Content::Value(heading.column));
            }
            (_, true, _) => {
                format!("a table, and takes a list, or columns from {}[0] on", node.key)
            }
            (_, _, true) => {
                "a group, and takes a struct, or a column for each of its fields".to_owned()
            }
            _ => "a field, and takes one value".to_owned(),
        };
        Err(format!(
            "the column `{}` does not suit {}, which is {wanted}",
            shown(&heading.name),
            node.name
        ))
    }

    fn members(
        &mut self,
        index: u32,
        column: usize,
        members: &[Heading],
    ) -> Result<Content, String> {
        let mut group = Content::Group(Some(column), Vec::new());
        for member in members {
            if !self.bind(index, &member.name, member, &mut group)? {
                return Err(format!(
                    "in {}: {}",
                    self.schema.node(index).name,
                    unknown(&member.name, &[self.schema], self.spelling)
                ));
            }
        }
        Ok(group)
    }
}

impl Content {
    /// `None` if one column gives all of this.
    fn child(&mut self, index: u32) -> Option<&mut Self> {
        if matches!(self, Self::Missing) {
            *self = Self::Group(None, Vec::new());
        }
        let Self::Group(_, members) = self else { return None };
        let position = members.binary_search_by_key(&index, |(member, _)| *member).unwrap_or_else(
            |position| {
                members.insert(position, (index, Self::Missing));
                position
            },
        );
        Some(&mut members[position].1)
    }

    fn occurrence(&mut self, position: usize) -> Option<&mut Self> {
        if matches!(self, Self::Missing) {
            *self = Self::Occurrences(Vec::new());
        }
        let Self::Occurrences(all) = self else { return None };
        all.resize_with(all.len().max(position + 1), Self::default);
        Some(&mut all[position])
    }
}
