//! Where each record lies in a storage.

use cobol_layout_parser::internal::RecordLayout;
use cobol_layout_runtime::internal::{Node, Schema};

pub struct Area {
    pub records: Vec<Stored>,
    pub len: u32,
}

pub struct Stored {
    pub start: u32,
    pub is_redefinition: bool,
    pub outside_count: Option<(u32, u32)>,
}

impl Area {
    pub fn new(records: &[RecordLayout]) -> Result<Self, String> {
        let mut area = Self { records: Vec::new(), len: 0 };
        // The records that share the bytes at `start`.
        let (mut sharing, mut start) = (Vec::<&RecordLayout>::new(), 0);
        for record in records {
            let is_redefinition = shares_bytes(record, &sharing)?;
            if !is_redefinition {
                (sharing, start) = (Vec::new(), area.len);
                check_values(record.schema)?;
            }
            sharing.push(record);
            let end = start.checked_add(record.schema.root().len).filter(|&end| end <= 1 << 30);
            area.len = area.len.max(end.ok_or(
                "the storage is larger than 1 GiB\nhelp: give its largest tables smaller OCCURS with `replace`",
            )?);
            area.records.push(Stored {
                start,
                is_redefinition,
                outside_count: outside_count(record, records)?,
            });
        }
        Ok(area)
    }
}

fn shares_bytes(record: &RecordLayout, before: &[&RecordLayout]) -> Result<bool, String> {
    let Some(target) = &record.ties.redefines else {
        return Ok(record.ties.file.is_some()
            && before.last().is_some_and(|last| last.ties.file == record.ties.file));
    };
    if before.iter().any(|earlier| earlier.schema.root().name.eq_ignore_ascii_case(target)) {
        return Ok(true);
    }
    Err(format!(
        "{} redefines {target}, which is not the record before it\nhelp: a REDEFINES comes right after its target; \
         if that is in the program, give the program",
        record.schema.root().name
    ))
}

fn check_values(schema: &'static Schema) -> Result<(), String> {
    schema.missing_value(0, &|_| false).map_or(Ok(()), |node| {
        Err(format!(
            "the VALUE of {} cannot be worked out\nhelp: `cobol-layout layout` says why; give it with `define`",
            node.name
        ))
    })
}

/// The record and the item that a DEPENDING ON names outside its own record.
fn outside_count(
    record: &RecordLayout,
    all: &[RecordLayout],
) -> Result<Option<(u32, u32)>, String> {
    let Some((name, qualifiers)) = record.ties.outside_count.split_first() else { return Ok(None) };
    let is_meant = |schema: &'static Schema, index: u32| {
        let mut around = schema.lineage(index).skip(1).map(|outer| schema.node(outer).name);
        let node = schema.node(index);
        node.name.eq_ignore_ascii_case(name)
            && !node.has(Node::GROUP | Node::MOVES)
            && node.occurs.is_none()
            && node.format.digits().is_some_and(|digits| digits.scale == 0)
            && qualifiers
                .iter()
                .all(|qualifier| around.any(|outer| outer.eq_ignore_ascii_case(qualifier)))
    };
    let mut found = (0..).zip(all).flat_map(|(number, other)| {
        let indexes = 0..other.schema.nodes.len() as u32;
        indexes.filter(|&index| is_meant(other.schema, index)).map(move |index| (number, index))
    });
    match (found.next(), found.next()) {
        (Some(only), None) => Ok(Some(only)),
        _ => Err(format!(
            "a table of {} depends on {name}, and no one integer outside tables has that name\nhelp: give the whole \
             program, so that its count is there too",
            record.schema.root().name
        )),
    }
}
