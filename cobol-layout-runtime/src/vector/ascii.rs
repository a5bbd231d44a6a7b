//! Storing ASCII text in a single-byte code page, which is most of what text setters do.

/// A code page's byte for each ASCII character.
pub(super) type AsciiTable = [u8; 128];

/// Stores and pads text that fits. If it is not ASCII, returns false and leaves `field` alone.
#[inline(always)]
pub(crate) fn store_ascii(table: &AsciiTable, field: &mut [u8], text: &[u8]) -> bool {
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    if field.len() > 4 {
        return super::ascii_x86::BEST.run(table, field, text);
    }
    store_portably(table, field, text)
}

#[inline(always)]
pub(super) fn store_portably(table: &AsciiTable, field: &mut [u8], text: &[u8]) -> bool {
    if !text.is_ascii() {
        return false;
    }
    field.fill(table[usize::from(b' ')]);
    for (byte, &ascii) in field.iter_mut().zip(text) {
        *byte = table[usize::from(ascii & 0x7F)];
    }
    true
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
#[test]
fn every_path_stores_what_the_portable_one_does() {
    let table = core::array::from_fn(|ascii| (ascii as u8).wrapping_mul(37) ^ 0xA5);
    for (room, len) in (1..200).flat_map(|room| (0..=room).map(move |len| (room, len))) {
        for stray in [0, len / 2, len.max(1) - 1, len] {
            let text: std::vec::Vec<u8> = (0..len)
                .map(|at| if at == stray { 0xC3 } else { ((at * 7 + room) % 128) as u8 })
                .collect();
            let mut expected = std::vec![1; room];
            let is_stored = store_portably(&table, &mut expected, &text);
            for store in super::ascii_x86::Store::available() {
                let mut field = std::vec![1; room];
                let stored = store.run(&table, &mut field, &text);
                assert_eq!((stored, &field), (is_stored, &expected));
            }
        }
    }
}
