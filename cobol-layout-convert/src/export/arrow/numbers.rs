//! Exact numbers, a block of rows at a time, by the codecs' vector code.

use super::positions::Cells;
use crate::decode::plan::FastPath;
use crate::vector::{Kernels, Task};
use cobol_layout_columns::internal::{BLOCK, Strided, read_block};

/// The longest field that the vector code reads.
const LONGEST: usize = 16;

/// Stores the values of up to [`BLOCK`] rows and gives true, if every one is of the usual form. None may be absent.
pub(super) struct Block<'a, 'b, T, F> {
    pub cells: Cells<'a, 'b>,
    pub values: &'b mut [T],
    pub narrow: F,
}

impl<T, F: Fn(i128) -> T> Task for Block<'_, '_, T, F> {
    type Output = bool;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> bool {
        let Self { cells: cells @ Cells { field, rows, bytes, .. }, values, narrow } = self;

        match field.fast_path {
            FastPath::Packed(_) | FastPath::Zoned(_) | FastPath::Binary(_) => {}
            FastPath::Exact(_) => return exact(&cells, values, narrow),
            FastPath::Text | FastPath::None => return false,
        }
        let mut gathered;
        let (source, stride) = match even_stride(rows) {
            Some(stride) => (&bytes[cells.position(rows[0])..], stride),
            None => {
                gathered = [[0; LONGEST]; BLOCK];
                for (copy, &row) in gathered.iter_mut().zip(rows) {
                    copy.copy_from_slice(&bytes[cells.position(row)..][..LONGEST]);
                }
                (gathered.as_flattened(), LONGEST)
            }
        };
        let fields = Strided::new(source, stride, field.len, rows.len());
        fields.count() == rows.len()
            && read_block(&field.node.format, kernels, fields, values, narrow)
    }
}

/// The distance from each row to the next, if that is always the same.
#[inline(always)]
fn even_stride(rows: &[u32]) -> Option<usize> {
    let stride = rows.get(1)?.checked_sub(rows[0])?;
    let differences =
        rows[1..].iter().zip(rows).map(|(next, row)| next.wrapping_sub(*row) ^ stride);
    (differences.fold(0, |any, difference| any | difference) == 0).then_some(stride as usize)
}

fn exact<T>(cells: &Cells<'_, '_>, values: &mut [T], narrow: impl Fn(i128) -> T) -> bool {
    let Some(codec) = cells.field.node.format.fixed_point() else { return false };
    values.iter_mut().zip(cells.rows).all(|(value, &row)| {
        let read = codec.read(&cells.bytes[cells.position(row)..][..cells.field.len]);
        read.map(|units| *value = narrow(units)).is_ok()
    })
}
