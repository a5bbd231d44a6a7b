//! The size, byte order and truncation of binary items, where dialects differ most.

use super::Elementary;
use crate::diagnostic::Problem;
use crate::dialect::{BinaryFamily, Sizes, Trunc};
use crate::grammar::{Clause, Usage};
use crate::picture::Picture;
use cobol_layout_runtime::internal::{Binary, Digits, SizeLimit};

/// `None` if this usage and picture make no binary item.
pub(super) fn format(
    item: &Elementary<'_>,
    picture: Option<&Picture>,
) -> Result<Option<Binary>, Problem> {
    let rules = &item.context.rules;
    let fixed = |size: u8, signed: bool| {
        item.all_bits(integer(size, signed), size, rules.comp5_is_little(), SizeLimit::Symmetric)
    };
    let by_picture = matches!(
        item.usage,
        Usage::Comp
            | Usage::Binary
            | Usage::Comp4
            | Usage::Comp5
            | Usage::Comp6
            | Usage::CompX
            | Usage::CompN
    );
    Ok(Some(match (picture, item.usage) {
        // It is signed and has 2 bytes, whatever its picture says.
        (None | Some(Picture::Numeric(_)), Usage::Comp1) if rules.comp1_is_binary => {
            let scale = if let Some(Picture::Numeric(digits)) = picture { digits.scale } else { 0 };
            let digits = Digits { scale, ..integer(2, true) };
            item.all_bits(digits, 2, rules.binary_is_little, SizeLimit::Storage)
        }
        // Microsoft's. Its picture only says where the point is.
        (Some(&Picture::Numeric(Digits { count: ..=5, scale, .. })), Usage::Comp0) => {
            item.all_bits(Digits { scale, ..integer(2, true) }, 2, false, SizeLimit::Storage)
        }
        (Some(Picture::Numeric(_)), Usage::Comp0) => {
            return item.problem(
                "a COMP-0 item has 2 bytes, and no more than 5 digits".to_owned(),
                "give it the usage that its compiler takes it for, with `replace`",
            );
        }
        (None, Usage::BinaryChar) => fixed(1, !item.is_unsigned),
        (None, Usage::BinaryShort) => fixed(2, !item.is_unsigned),
        (None, Usage::BinaryLong) => fixed(4, !item.is_unsigned),
        (None, Usage::BinaryDouble) => fixed(8, !item.is_unsigned),
        (None, Usage::Index) if rules.long_indexes => fixed(rules.pointer_size, true),
        (None, Usage::Index) => fixed(4, true),
        (None, Usage::Pointer32) => fixed(4, false),
        (None, Usage::ProcedurePointer) if rules.long_procedure_pointers => fixed(8, false),
        (None, Usage::Pointer | Usage::ProcedurePointer) => fixed(rules.pointer_size, false),
        (None, Usage::Comp4 | Usage::Comp5) if rules.family == BinaryFamily::Vos => {
            item.vos(Digits {
                count: if item.usage == Usage::Comp4 { 4 } else { 9 },
                scale: 0,
                signed: true,
            })?
        }
        (
            Some(Picture::Text { symbol: 'X', positions, .. }),
            Usage::CompX | Usage::CompN | Usage::Comp5,
        ) => item.by_bytes(*positions)?,
        (Some(&Picture::Numeric(digits)), _)
            if by_picture
                && digits.with_ps()
                    > 18 + u8::from(item.usage == Usage::CompX && !digits.signed) =>
        {
            return item.problem(
                format!(
                    "{} has more digits than the 18 that a binary item can hold",
                    item.entry.name.text
                ),
                "no option allows more; COMP-3 holds 31",
            );
        }
        (Some(&Picture::Numeric(digits)), _) if by_picture && rules.family == BinaryFamily::Vos => {
            item.vos(digits)?
        }
        (Some(&Picture::Numeric(digits)), Usage::Comp5) => {
            item.extended(digits, item.comp5_size(digits))
        }
        (Some(&Picture::Numeric(digits)), Usage::CompX | Usage::CompN) => {
            // GnuCOBOL makes no room for a sign.
            let counts_sign = digits.signed && !rules.extended_like_gnucobol;
            item.extended(digits, Sizes::Smallest.bytes(digits.count, counts_sign))
        }
        (Some(&Picture::Numeric(digits)), _) if by_picture => {
            item.by_trunc(digits, rules.sizes.bytes(digits.count, digits.signed))
        }
        _ => return Ok(None),
    }))
}

/// The longest picture whose every value fits in `size` bytes.
fn integer(size: u8, signed: bool) -> Digits {
    Digits { count: (1u128 << (8 * size - u8::from(signed))).ilog10() as u8, scale: 0, signed }
}

impl Elementary<'_> {
    fn all_bits(
        &self,
        digits: Digits,
        size: u8,
        little_endian: bool,
        size_limit: SizeLimit,
    ) -> Binary {
        let shown_digits = if (size, digits.signed) == (8, false) {
            20
        } else {
            self.context.rules.shown_digits[usize::from(size) - 1]
        };
        Binary {
            digits,
            size,
            little_endian,
            wraps: true,
            uses_all_bits: true,
            keeps_negative: false,
            size_limit,
            shown_digits,
        }
    }

    /// COMP, COMP-4 and BINARY.
    fn by_trunc(&self, digits: Digits, size: u8) -> Binary {
        let rules = &self.context.rules;
        let little_endian = rules.binary_is_little
            || (rules.machine_is_little && self.entry.has(&Clause::Native).is_some());
        let bin =
            self.all_bits(digits, size, little_endian, size_limit(rules.size_error_at_storage[1]));
        match rules.trunc {
            Trunc::Bin => bin,
            trunc => Binary {
                wraps: trunc == Trunc::Opt,
                uses_all_bits: false,
                size_limit: SizeLimit::Picture,
                shown_digits: 0,
                ..bin
            },
        }
    }

    fn comp5_size(&self, digits: Digits) -> u8 {
        let rules = &self.context.rules;
        if rules.extended_like_gnucobol && digits.count <= 2 {
            return 1;
        }
        rules.sizes.bytes(digits.count, digits.signed)
    }

    /// COMP-5, COMP-X and COMP-N, which `trunc` does not touch.
    fn extended(&self, digits: Digits, size: u8) -> Binary {
        let (rules, is_comp5) = (&self.context.rules, self.usage == Usage::Comp5);
        let little_endian = match self.usage {
            Usage::Comp5 => rules.comp5_is_little(),
            Usage::CompX => rules.extended_like_gnucobol && rules.binary_is_little,
            _ => false,
        };
        let binary =
            self.all_bits(digits, size, little_endian, size_limit(rules.size_error_at_storage[0]));
        Binary {
            keeps_negative: rules.keeps_negative,
            shown_digits: if is_comp5 { binary.shown_digits } else { 0 },
            ..binary
        }
    }

    /// `PIC X(n) COMP-X`, and the same with COMP-5.
    fn by_bytes(&self, positions: usize) -> Result<Binary, Problem> {
        let (name, options) = (&self.entry.name.text, self.context.options);
        match positions {
            _ if !self.context.rules.has_usage(Usage::CompX) => {
                let hint = format!(
                    "use 9s in the picture, or {} or {}",
                    options.spell("dialect", "gnucobol"),
                    options.spell("dialect", "micro-focus")
                );
                self.problem(
                    format!("the {} dialect has no PIC X COMP-5", self.context.rules.name),
                    hint,
                )
            }
            // GnuCOBOL turns the Xs into 9s, so that X(3) is 9(7) and may take 4 bytes.
            ..=8 if self.usage == Usage::Comp5 && self.context.rules.extended_like_gnucobol => {
                let digits = integer(positions as u8, false);
                Ok(self.extended(digits, self.comp5_size(digits)))
            }
            ..=8 => Ok(self.extended(integer(positions as u8, false), positions as u8)),
            _ => self.problem(
                format!("{name} is a binary item of more than 8 bytes"),
                "no option allows more; remove its usage to treat it as text",
            ),
        }
    }

    fn vos(&self, digits: Digits) -> Result<Binary, Problem> {
        let fits = |most: u8| digits.signed && digits.scale == 0 && digits.count <= most;
        let word = |size: u8, limit: SizeLimit| {
            Ok(self.all_bits(digits, size, self.context.rules.binary_is_little, limit))
        };
        match self.usage {
            Usage::Comp4 | Usage::Comp if fits(4) => word(2, SizeLimit::Storage),
            Usage::Comp5 | Usage::Comp if fits(9) => word(4, SizeLimit::InsideStorage),
            Usage::Comp4 | Usage::Comp5 => {
                let most = if self.usage == Usage::Comp4 { 4 } else { 9 };
                let hint = format!(
                    "comp-6 takes this picture, and so does {} under {}",
                    self.usage.name(),
                    self.context.options.spell("dialect", "ibm")
                );
                self.problem(
                    format!(
                        "under vos, {} is a signed integer of up to {most} digits",
                        self.usage.name()
                    ),
                    hint,
                )
            }
            _ => Ok(self.by_trunc(digits, if digits.count <= 9 { 4 } else { 8 })),
        }
    }
}

fn size_limit(is_at_storage: bool) -> SizeLimit {
    if is_at_storage { SizeLimit::Symmetric } else { SizeLimit::Picture }
}
