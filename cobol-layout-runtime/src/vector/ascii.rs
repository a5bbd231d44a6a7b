//! Storing ASCII text in a single-byte code page, which is most of what text setters do.

use super::Isa;
use super::kernels::{AsciiTable, Kernels, Portable, Task};

/// Stores and pads text that fits. If it is not ASCII, returns false and leaves `field` alone.
#[inline(always)]
pub(crate) fn store_ascii(table: &AsciiTable, field: &mut [u8], text: &[u8]) -> bool {
    if field.len() <= 4 {
        return Portable.store_ascii(table, field, text);
    }
    Isa::best().run(StoreAscii { table, field, text })
}

struct StoreAscii<'a> {
    table: &'a AsciiTable,
    field: &'a mut [u8],
    text: &'a [u8],
}

impl Task for StoreAscii<'_> {
    type Output = bool;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> bool {
        kernels.store_ascii(self.table, self.field, self.text)
    }
}

#[cfg(feature = "std")]
#[test]
fn every_path_stores_what_the_portable_one_does() {
    let table = core::array::from_fn(|ascii| (ascii as u8).wrapping_mul(37) ^ 0xA5);
    for (room, len) in (1..200).flat_map(|room| (0..=room).map(move |len| (room, len))) {
        for stray in [0, len / 2, len.max(1) - 1, len] {
            let text: std::vec::Vec<u8> = (0..len)
                .map(|at| if at == stray { 0xC3 } else { ((at * 7 + room) % 128) as u8 })
                .collect();
            let mut expected = std::vec![1; room];
            let is_stored = Portable.store_ascii(&table, &mut expected, &text);
            for isa in Isa::available() {
                let mut field = std::vec![1; room];
                let stored = isa.run(StoreAscii { table: &table, field: &mut field, text: &text });
                assert_eq!((stored, &field), (is_stored, &expected));
            }
        }
    }
}
