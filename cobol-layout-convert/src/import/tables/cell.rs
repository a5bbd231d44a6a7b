//! A cell as bytes, while its row is sorted.

use crate::import::refusal::{Refusal, RowResult};
use crate::import::table::Cells;
use crate::sort::take;
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::{Format, Node, Number};

/// The row has no such key, though others have.
const MISSING: u8 = 0;
const NULL: u8 = 1;
const EMPTY: u8 = 2;
/// CSV's `""`.
const BLANK: u8 = 3;
/// The field's own bytes.
const STORED: u8 = 4;
const TEXT: u8 = 5;
const BYTES: u8 = 6;
const NUMBER: u8 = 7;
const APPROXIMATE: u8 = 8;

/// Its first byte says what it holds.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a>(&'a [u8]);

pub(super) fn write_missing(content: &mut Vec<u8>) {
    content.push(MISSING);
}

/// With `stores`, the usual value becomes its field's bytes at once.
#[inline(always)]
pub(super) fn write(
    cells: &impl Cells,
    (column, row): (usize, usize),
    node: &'static Node,
    stores: bool,
    content: &mut Vec<u8>,
) -> RowResult {
    if stores && !cells.is_empty(column, row) {
        let start = content.len();
        content.resize(start + 1 + node.len as usize, STORED);
        if cells.store_quickly(column, row, &node.format, &mut content[start + 1..]).is_some() {
            return Ok(());
        }
        content.truncate(start);
    }
    if node.null_when.is_some() && cells.is_blank_text(column, row) {
        content.push(BLANK);
        return Ok(());
    }
    write_value(
        cells.value(column, row, &node.format).map_err(|why| Refusal::about(node, &why))?,
        node,
        content,
    )
}

fn write_value(value: Scalar<'_>, node: &'static Node, content: &mut Vec<u8>) -> RowResult {
    let mut with_len = |mark: u8, bytes: &[u8]| {
        content.push(mark);
        content.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
        content.extend_from_slice(bytes);
    };
    match value {
        Scalar::Null => content.push(NULL),
        Scalar::Empty => content.push(EMPTY),
        Scalar::Text(text) | Scalar::Sent(text) => with_len(TEXT, text.as_bytes()),
        Scalar::Moment(moment) if matches!(node.format, Format::Date(_)) => {
            with_len(TEXT, &moment.to_ascii())
        }
        Scalar::Bytes(bytes) => with_len(BYTES, bytes),
        Scalar::Number(number) => with_len(NUMBER, &number_bytes(number)),
        Scalar::Approximate { value, digits, spacing } => {
            let digits = digits.map(number_bytes);
            with_len(
                APPROXIMATE,
                &[&value.to_le_bytes(), &spacing.to_le_bytes(), digits.as_slice().as_flattened()]
                    .concat(),
            );
        }
        Scalar::Unusable(fault) => return Err(Refusal::of(value.refusal(node, fault))),
        Scalar::Moment(_) | Scalar::Float(_) => {
            return Err(Refusal::about(node, "it takes no value of this type"));
        }
    }
    Ok(())
}

fn number_bytes(Number { magnitude, negative, scale }: Number) -> [u8; 21] {
    let mut bytes = [negative.into(); 21];
    bytes[..16].copy_from_slice(&magnitude.to_le_bytes());
    bytes[16..20].copy_from_slice(&scale.to_le_bytes());
    bytes
}

fn number_in(mut bytes: &[u8]) -> Number {
    Number {
        magnitude: u128::from_le_bytes(take(&mut bytes)),
        scale: i32::from_le_bytes(take(&mut bytes)),
        negative: bytes == [1],
    }
}

impl<'a> Cell<'a> {
    /// Takes the first of a row's.
    #[inline(always)]
    pub fn take(content: &mut &'a [u8], node: &Node) -> Self {
        let len = match content[0] {
            ..STORED => 0,
            STORED => node.len as usize,
            _ => 4 + u32::from_le_bytes(take(&mut &content[1..])) as usize,
        };
        Self(content.split_off(..1 + len).unwrap_or(&[MISSING]))
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0[0] < STORED
    }

    pub fn is_blank_text(self) -> bool {
        self.0[0] == BLANK
    }

    #[inline(always)]
    pub fn stored(self) -> Option<&'a [u8]> {
        self.0.strip_prefix(&[STORED])
    }

    pub fn value(self, node: &Node) -> Result<Scalar<'a>, String> {
        let mut bytes = self.0.get(5..).unwrap_or_default();
        Ok(match self.0[0] {
            // Writers of JSON leave out their nulls.
            MISSING if node.null_when.is_some() => Scalar::Null,
            MISSING => return Err("this row lacks its key, which other rows have".to_owned()),
            NULL => Scalar::Null,
            EMPTY | BLANK => Scalar::Empty,
            STORED => {
                return Err(
                    "the record has values in more than one alternative of a REDEFINES".to_owned()
                );
            }
            TEXT => Scalar::Text(str::from_utf8(bytes).unwrap_or_default()),
            BYTES => Scalar::Bytes(bytes),
            NUMBER => Scalar::Number(number_in(bytes)),
            _ => {
                let [value, spacing] = [(); 2].map(|()| f64::from_le_bytes(take(&mut bytes)));
                Scalar::Approximate {
                    value,
                    spacing,
                    digits: (!bytes.is_empty()).then(|| number_in(bytes)),
                }
            }
        })
    }
}
