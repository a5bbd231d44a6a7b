//! The fields by which records pair.
//!
//! A key is written as bytes that are the same for the same values, however those are
//! stored, and that sort as the values
//! do. So an EBCDIC file and an ASCII one come out in one order.

use super::fields::Fields;
use super::values::{FieldPair, Held};
use super::{NEW, OLD};
use crate::export::column_type::ColumnType;
use crate::items::{ItemId, overlap, tables_around};
use crate::records::shape::find_anywhere;
use crate::{Converter, Error, Naming, Rounding};
use cobol_layout_runtime::internal::{Catalog, Fitted, Node, Number, Value};

/// The other columns of a difference.
pub(super) const COLUMNS: [&str; 6] = ["change", "old_number", "new_number", "field", "old", "new"];

pub(super) struct Keys {
    catalogs: [&'static Catalog; 2],
    pub all: Vec<Key>,
    /// By side, what each `when` rule names.
    type_names: [Vec<&'static str>; 2],
}

pub(super) struct Key {
    /// Of its column.
    pub name: String,
    /// A decimal, unless it is text or a whole number on both sides.
    pub column_type: ColumnType,
    /// Each record type can have its own item of the name.
    holders: Vec<FieldPair>,
    /// The greatest that any of them has.
    scale: i32,
}

impl Keys {
    pub fn new(readers: &[Converter; 2], fields: &Fields, naming: Naming) -> Result<Self, Error> {
        let type_names = [OLD, NEW]
            .map(|side| readers[side].layout.rules().iter().map(|rule| rule.item).collect());
        let mut keys = Self { catalogs: fields.catalogs, all: Vec::new(), type_names };
        for reference in &readers[OLD].matching.keys {
            let found = find_anywhere(fields.catalogs[OLD], reference, "pair records by")?;
            let schema = fields.catalogs[OLD].records[found[0].0];
            // A group stands for its fields.
            let is_own_field = |&item: &u32| {
                !schema.node(item).has(Node::GROUP | Node::FILLER)
                    && !schema
                        .lineage(item)
                        .take_while(|&outer| outer != found[0].1)
                        .any(|outer| schema.is_redefinition(outer))
            };
            let members: Vec<Vec<ItemId>> = match found[..] {
                [(kind, group)] if schema.node(group).has(Node::GROUP) => (group
                    ..schema.node(group).end)
                    .filter(is_own_field)
                    .map(|item| vec![(kind, item)])
                    .collect(),
                _ => vec![found],
            };
            for items in members {
                let key = keys.key(&items, fields, naming);
                keys.all.push(key.map_err(|why| {
                    Error::Setting(format!("cannot pair records by {reference}: {why}"))
                })?);
            }
        }
        Ok(keys)
    }

    fn key(&self, items: &[ItemId], fields: &Fields, naming: Naming) -> Result<Key, String> {
        let (catalog, mut holders) = (self.catalogs[OLD], Vec::new());
        for (position, &(kind, item)) in items.iter().enumerate() {
            let node = catalog.records[kind].node(item);
            if !tables_around(catalog.records[kind], item).is_empty() {
                return Err(format!("{} is in a table", node.name));
            }
            if node.has(Node::GROUP)
                || items[..position].iter().any(|&other| overlap(catalog, other, (kind, item)))
            {
                let parent = catalog.records[kind].node(node.parent).name;
                return Err(format!(
                    "more than one item has that name; say which, as in `{} OF {parent}`",
                    node.name
                ));
            }
            let record = fields.records[kind].as_ref();
            let new =
                record.and_then(|record| Some((record.new_kind, record.pairing.successor(item)?)));
            holders.extend(new.map(|new| FieldPair::new(self.catalogs, [(kind, item), new])));
        }
        let Some(first) = holders.first() else {
            return Err("the new copybook lacks it".to_owned());
        };
        let formats = || holders.iter().flat_map(|holder| holder.formats);
        let scale = formats()
            .filter_map(|format| format.digits())
            .map(|digits| digits.scale)
            .max()
            .unwrap_or(0)
            .max(0);
        let column_type = if formats()
            .all(|format| matches!(ColumnType::of(&format), ColumnType::Int32 | ColumnType::Int64))
        {
            ColumnType::Int64
        } else if formats().all(|format| format.digits().is_some()) {
            ColumnType::Decimal { precision: 38, scale }
        } else {
            ColumnType::Text
        };
        let is_free = |name: &str| {
            !COLUMNS.contains(&name) && self.all.iter().all(|other| other.name != name)
        };
        Ok(Key {
            name: naming.free(first.nodes[OLD].name, is_free),
            column_type,
            holders,
            scale: scale.into(),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    #[inline]
    pub fn read<'a>(&self, key: &Key, side: usize, record: &Fitted<'a>) -> Held<'a> {
        let root = self.catalogs[side].root(record);
        let own = key.holders.iter().filter(|holder| holder.items[side].0 == record.kind);
        let mut held = own.map(|holder| holder.read(side, Some(&root), record.bytes));
        held.find(|held| !matches!(held, Held::Absent)).unwrap_or(Held::Absent)
    }

    pub fn write(&self, side: usize, record: &Fitted<'_>, bytes: &mut Vec<u8>) {
        bytes.clear();
        let mut has_any = false;
        for key in &self.all {
            let held = self.read(key, side, record);
            has_any |= !matches!(held, Held::Absent);
            match held {
                Held::Absent => bytes.push(0),
                Held::Null => bytes.push(1),
                Held::HighValues => bytes.push(u8::MAX),
                Held::Value(Value::Number(number)) => write_number(number, key.scale, bytes),
                Held::Value(Value::Text(text)) => write_text(b'T', text.chars(), bytes),
                Held::Value(_) => write_text(b'U', held.text().unwrap_or_default().chars(), bytes),
                Held::Invalid(_) => {
                    write_text(b'X', held.text().unwrap_or_default().chars(), bytes)
                }
            }
        }
        // A header and a trailer have no key, and must not pair with one another.
        if !has_any {
            bytes.extend_from_slice(self.type_name(side, record).as_bytes());
        }
    }

    /// What the first rule that matches it names, or else its 01.
    pub fn type_name(&self, side: usize, record: &Fitted<'_>) -> &'static str {
        let mut first = u32::MAX;
        _ = self.catalogs[side].matched_rules(record, &mut |rule| first = first.min(rule));
        self.type_names[side]
            .get(first as usize)
            .unwrap_or(&self.catalogs[side].records[record.kind].root().name)
    }
}

/// One byte for its sign and length, from 16 to 48, and then its bytes.
fn write_number(number: Number, scale: i32, bytes: &mut Vec<u8>) {
    let Ok(units) = number.scaled_at(scale, Rounding::Prohibited) else {
        // A float can have more decimals than any picture.
        return write_text(b'N', number.reduced().to_string().chars(), bytes);
    };
    let len = (128 - units.unsigned_abs().leading_zeros()).div_ceil(8) as u8;
    bytes.push(if units < 0 { 32 - len } else { 32 + len });
    bytes.extend_from_slice(&units.to_be_bytes()[usize::from(16 - len)..]);
}

/// It ends with a zero. No byte of UTF-8 is FF, so each can be one greater.
fn write_text(mark: u8, text: impl Iterator<Item = char>, bytes: &mut Vec<u8>) {
    bytes.push(mark);
    for character in text {
        bytes.extend(character.encode_utf8(&mut [0; 4]).bytes().map(|byte| byte + 1));
    }
    bytes.push(0);
}
