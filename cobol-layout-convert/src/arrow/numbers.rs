//! Packed, zoned and binary numbers, a block of rows at a time.
//!
//! The fields are first gathered as words. The loops over those have no branch, so the compiler
//! makes them vector code, as wide as the instruction set that they are run under.

use super::positions::{ABSENT, Cells};
use crate::plan::FastPath;
use crate::text_buffer::leading_word;
use cobol_layout_runtime::internal::{Kernels, Task};
use cobol_layout_runtime::internal::{Packed, Zoned, word};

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
    fn run(self, _: impl Kernels) -> bool {
        let Self { cells, values, narrow } = self;
        if cells.rows.iter().fold(false, |any, &row| any | (row == ABSENT)) {
            return false;
        }
        let (len, mut words) = (cells.field.len, [0; BLOCK]);
        let words = &mut words[..cells.rows.len().min(BLOCK)];
        let is_valid = match &cells.field.fast_path {
            FastPath::Packed(codec) => packed(codec, gather(&cells, 0, len, words)),
            FastPath::Zoned(codec) => zoned(codec, &cells, words),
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
fn packed(codec: &Packed, words: &mut [u64]) -> bool {
    let mut faults = 0;
    for word in words {
        let (bcd, negative, fault) = codec.split_word(*word, codec.digits.count);
        faults |= fault;
        *word = word::signed(word::bcd_value(bcd), negative) as u64;
    }
    faults == 0
}

#[inline(always)]
fn zoned(codec: &Zoned, cells: &Cells<'_, '_>, words: &mut [u64]) -> bool {
    let (head, mut highs, mut signs) = (cells.field.len.saturating_sub(8), [0; BLOCK], [0; BLOCK]);
    let tail = cells.field.len - head;
    gather(cells, head, tail, words);
    if head > 0 {
        gather(cells, 0, head, &mut highs[..words.len()]);
    }
    let mut faults = 0;
    if codec.digits.signed {
        for (word, sign) in words.iter_mut().zip(&mut signs) {
            let (digit, negative) = codec.signed_digit(*word as u8).unwrap_or((0x0F, false));
            (*word, *sign) = (*word & !0xFF | u64::from(codec.zero() | digit), u64::from(negative));
        }
    }
    let (high_zeros, low_zeros) =
        (word::splat(codec.zero(), head), word::splat(codec.zero(), tail));
    for ((word, &high), &sign) in words.iter_mut().zip(&highs).zip(&signs) {
        let (high, low) = (high ^ high_zeros, *word ^ low_zeros);
        faults |= word::bad_digits(high) | word::bad_digits(low);
        *word = word::signed(
            word::digits_value(high).wrapping_mul(word::E8).wrapping_add(word::digits_value(low)),
            sign != 0,
        ) as u64;
    }
    faults == 0
}
