//! The few operations on text that gain from vectors, in their portable form.

use cobol_layout_columns::internal::{LaneKernels, Portable};

/// For each byte, a bit for each class that it is in.
pub type ByteClasses = [u8; 256];

/// A code page's bytes that stand for plain ASCII characters.
#[repr(C, align(64))]
pub struct PlainText {
    /// The character, or 0 for a byte that needs a closer look.
    pub table: [u8; 256],
    pub space: u8,
}

/// What [`Kernels::translate`] does with one byte.
pub mod treatment {
    pub const LEAVE: u8 = 0;
    pub const COPY: u8 = 0x40;
    pub const TRANSLATE: u8 = 0xC0;
}

pub trait Kernels: LaneKernels {
    /// Translates the first `len` bytes of `source` into `target`, and returns how many are left
    /// once trailing spaces and low-values go; or `None` if one of those left is not plain.
    ///
    /// Both slices must have `SLACK` bytes beyond `len`.
    #[inline(always)]
    fn copy_text(
        self,
        text: &PlainText,
        source: &[u8],
        len: usize,
        target: &mut [u8],
    ) -> Option<usize> {
        let kept = source[..len]
            .iter()
            .rposition(|&byte| byte != text.space && byte != 0)
            .map_or(0, |last| last + 1);
        translate(text, &source[..kept], target)
    }

    /// Whether each byte is in all the classes that are wanted at its position. Both slices are
    /// whole multiples of `SLACK`.
    #[inline(always)]
    fn has_classes(self, table: &ByteClasses, bytes: &[u8], wanted: &[u8]) -> bool {
        let missing = |(&byte, &wanted): (&u8, &u8)| wanted & !table[usize::from(byte)];
        bytes.iter().zip(wanted).map(missing).fold(0, |any, missing| any | missing) == 0
    }

    /// Gives each byte of `target` its [`treatment`]. All three slices have one length, a multiple of `SLACK`.
    #[inline(always)]
    fn translate(self, table: &[u8; 256], treatments: &[u8], source: &[u8], target: &mut [u8]) {
        for ((&treatment, &byte), target) in treatments.iter().zip(source).zip(target) {
            match treatment {
                treatment::LEAVE => {}
                treatment::COPY => *target = byte,
                _ => *target = table[usize::from(byte)],
            }
        }
    }
}

impl Kernels for Portable {}

#[inline(always)]
pub(super) fn translate(text: &PlainText, source: &[u8], target: &mut [u8]) -> Option<usize> {
    let mut is_plain = true;
    for (character, &byte) in target[..source.len()].iter_mut().zip(source) {
        *character = text.table[usize::from(byte)];
        is_plain &= *character != 0;
    }
    is_plain.then_some(source.len())
}
