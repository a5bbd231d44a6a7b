//! Packed, zoned and binary numbers, a block of rows at a time.
//!
//! The fields are gathered as words, for the codecs' vector code.

use super::positions::{ABSENT, Cells};
use crate::plan::FastPath;
use crate::text_buffer::leading_word;
use cobol_layout_runtime::internal::Zoned;
use cobol_layout_runtime::internal::{Kernels, Task};

pub(super) const BLOCK: usize = 64;

/// Appends the values of up to [`BLOCK`] rows and gives true, if every one is there and of the usual form.
pub(super) struct Block<'a, 'b, T, F> {
    pub cells: Cells<'a, 'b>,
    pub values: &'b mut Vec<T>,
    pub narrow: F,
}

impl<T, F: Fn(i128) -> T> Task for Block<'_, '_, T, F> {
    type Output = bool;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> bool {
        let Self { cells, values, narrow } = self;
        if cells.rows.iter().fold(false, |any, &row| any | (row == ABSENT)) {
            return false;
        }
        let (len, mut words) = (cells.field.len, [0; BLOCK]);
        let words = &mut words[..cells.rows.len().min(BLOCK)];
        let is_valid = match &cells.field.fast_path {
            FastPath::Packed(codec) => {
                codec.read_block(kernels, gather(&cells, 0, len, words), &mut [0; BLOCK])
            }
            FastPath::Zoned(codec) => zoned(kernels, codec, &cells, words),
            FastPath::Binary(codec) => {
                values.extend(
                    gather(&cells, 0, len, words).iter().map(|&word| narrow(codec.get_word(word))),
                );
                return true;
            }
            FastPath::Exact(_) => return exact(&cells, values, narrow),
            FastPath::Text | FastPath::None => false,
        };
        if is_valid {
            values.extend(words.iter().map(|&units| narrow((units as i64).into())));
        }
        is_valid
    }
}

fn exact<T>(cells: &Cells<'_, '_>, values: &mut Vec<T>, narrow: impl Fn(i128) -> T) -> bool {
    let (before, codec) = (values.len(), cells.field.node.format.fixed_point());
    let read =
        |&row: &u32| codec?.read(&cells.bytes[cells.position(row)..][..cells.field.len]).ok();
    values.extend(cells.rows.iter().map_while(read).map(narrow));
    let is_valid = values.len() == before + cells.rows.len();
    values.truncate(if is_valid { values.len() } else { before });
    is_valid
}

/// Loads `len` bytes of each row, from `skip` bytes into its field.
#[inline(always)]
fn gather<'a>(
    cells: &Cells<'_, '_>,
    skip: usize,
    len: usize,
    words: &'a mut [u64],
) -> &'a mut [u64] {
    for (word, &row) in words.iter_mut().zip(cells.rows) {
        *word = cells
            .bytes
            .get(cells.position(row) + skip..)
            .and_then(|source| leading_word(source, len))
            .unwrap_or(u64::MAX);
    }
    words
}

#[inline(always)]
fn zoned(kernels: impl Kernels, codec: &Zoned, cells: &Cells<'_, '_>, words: &mut [u64]) -> bool {
    let (len, heads) = (cells.field.len, &mut [0; BLOCK][..words.len()]);
    let head_len = len.saturating_sub(8);
    gather(cells, head_len, len - head_len, words);
    if head_len > 0 {
        gather(cells, 0, head_len, heads);
    }
    codec.read_block(kernels, len, [heads, words, &mut [0; BLOCK]])
}
