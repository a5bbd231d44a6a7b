//! What each compiler does, as data. `docs/dialects.md` says how each rule is known.

use crate::words::Usage;
use cobol_layout_runtime::internal::{Arithmetic, Encoding, Glyphs, Overpunch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trunc {
    Std,
    Opt,
    Bin,
}

/// How many bytes a binary item of so many digits takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sizes {
    TwoFourEight,
    OneTwoFourEight,
    Smallest,
}

impl Sizes {
    pub fn bytes(self, digits: u8, signed: bool) -> u8 {
        match (self, digits) {
            (Self::Smallest, _) => (1..8)
                .find(|size| 10u128.pow(digits.into()) <= 1 << (8 * size - u8::from(signed)))
                .unwrap_or(8),
            (Self::OneTwoFourEight, ..=2) => 1,
            (_, ..=4) => 2,
            (_, ..=9) => 4,
            _ => 8,
        }
    }
}

/// What SYNCHRONIZED aligns a binary, float or pointer item to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    /// Its size, but binary items to 4 at most.
    Ibm,
    /// Its size, with slack bytes where GnuCOBOL puts them.
    GnuCobol,
    /// As `Ibm` under IBMCOMP's sizes, and else nothing.
    MicroFocus,
    /// Nothing, but pointers to their size even without the clause.
    OnlyPointers,
    /// Two bytes, and binary items even without the clause.
    Words,
}

/// What a plain COMP is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comp {
    Binary,
    Packed,
    /// A digit in each byte.
    Unpacked,
}

/// What the binary usages mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryFamily {
    /// The picture gives the size, and COMP-6 is packed.
    ByPicture,
    /// The usage gives the size, and comp-6 is binary.
    Vos,
}

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub name: &'static str,
    pub encoding: Encoding,
    pub trunc: Trunc,
    /// The default under `storage_version = 1`.
    pub trunc_in_version_1: Trunc,
    /// Under `arith = extend`.
    pub most_digits: u8,
    pub is_compat: bool,
    pub family: BinaryFamily,
    pub sizes: Sizes,
    /// Whether COMP-5 and COMP-X have GnuCOBOL's own sizes, and COMP-X the byte order of COMP.
    pub extended_like_gnucobol: bool,
    pub binary_is_little: bool,
    /// The order of COMP-5, IEEE floats and pointers.
    pub machine_is_little: bool,
    /// Whether `binary = little` makes COMP-5 little-endian too. It does unless `native` is given.
    pub comp5_follows_comp: bool,
    pub comp: Comp,
    /// Whether COMP-1 is a signed binary item of 2 bytes, and not a float.
    pub comp1_is_binary: bool,
    /// Whether COMP-2 has a picture and a digit in each byte, and is not a float.
    pub comp2_is_unpacked: bool,
    /// FORMAT DATE, TIME and TIMESTAMP.
    pub has_date_items: bool,
    /// Whether a plus is written as F, in signed items too.
    pub plus_is_unsigned: bool,
    pub is_lenient: bool,
    pub float_is_hex: bool,
    pub national: Glyphs,
    pub ascii_sign: Overpunch,
    pub unsigned_packed_sign: u8,
    pub packed_b_is_plus: bool,
    pub odo_slide: bool,
    pub alignment: Alignment,
    /// Whether a table of one occurrence gets slack bytes at its end, as longer ones do.
    pub pads_table_of_one: bool,
    pub pointer_size: u8,
    /// Whether a procedure pointer has 8 bytes whatever `pointer_size` is.
    pub long_procedure_pointers: bool,
    /// Whether an INDEX item is as long as a pointer, and not always 4 bytes.
    pub long_indexes: bool,
    /// Usages beyond IBM's.
    pub extra_usages: &'static [Usage],
    /// Whether a size error is at the storage's limit and not the picture's: for COMP-5 and
    /// COMP-X, and for COMP under `trunc = bin`.
    pub size_error_at_storage: [bool; 2],
    /// An unsigned COMP-5 or COMP-X stores a negative value as its two's complement.
    pub keeps_negative: bool,
    /// DISPLAY's digits for a binary item that uses all its bits, by its size less one.
    pub shown_digits: [u8; 8],
    /// Whether a text VALUE gives its length to an item with no picture.
    pub implies_pictures: bool,
    /// Whether BLANK WHEN ZERO makes a number an edited item, for its level 88s.
    pub blank_when_zero_edits: bool,
    pub displays_signs: bool,
    /// Unless `arith` is given.
    pub arithmetic: Arithmetic,
    pub trims_lines: bool,
}

const IBM: Rules = Rules {
    name: "ibm",
    encoding: Encoding::Cp037,
    trunc: Trunc::Std,
    trunc_in_version_1: Trunc::Std,
    most_digits: 31,
    is_compat: false,
    family: BinaryFamily::ByPicture,
    sizes: Sizes::TwoFourEight,
    extended_like_gnucobol: false,
    binary_is_little: false,
    machine_is_little: false,
    comp5_follows_comp: true,
    comp: Comp::Binary,
    comp1_is_binary: false,
    comp2_is_unpacked: false,
    has_date_items: false,
    plus_is_unsigned: false,
    is_lenient: false,
    float_is_hex: true,
    national: Glyphs::Utf16Be,
    ascii_sign: Overpunch::Ascii,
    unsigned_packed_sign: 0xF,
    packed_b_is_plus: false,
    odo_slide: true,
    alignment: Alignment::Ibm,
    pads_table_of_one: true,
    pointer_size: 4,
    long_procedure_pointers: true,
    long_indexes: true,
    extra_usages: &[],
    size_error_at_storage: [false, false],
    keeps_negative: false,
    shown_digits: [3, 5, 8, 10, 13, 15, 17, 19],
    implies_pictures: false,
    blank_when_zero_edits: true,
    displays_signs: false,
    arithmetic: Arithmetic::IbmExtend,
    trims_lines: false,
};

const IBM_WINDOWS: Rules = Rules {
    name: "ibm-windows",
    encoding: Encoding::Latin1,
    binary_is_little: true,
    machine_is_little: true,
    float_is_hex: false,
    national: Glyphs::Utf16Le,
    unsigned_packed_sign: 0xC,
    long_procedure_pointers: false,
    ..IBM
};

const IBM_I: Rules = Rules {
    name: "ibm-i",
    most_digits: 38,
    comp: Comp::Packed,
    has_date_items: true,
    plus_is_unsigned: true,
    float_is_hex: false,
    alignment: Alignment::OnlyPointers,
    pointer_size: 16,
    long_procedure_pointers: false,
    long_indexes: false,
    arithmetic: Arithmetic::IbmCompat,
    ..IBM
};

const VOS: Rules = Rules {
    name: "vos",
    encoding: Encoding::Latin1,
    family: BinaryFamily::Vos,
    float_is_hex: false,
    alignment: Alignment::Words,
    long_procedure_pointers: false,
    extra_usages: &[Usage::Comp6],
    displays_signs: true,
    ..IBM
};

const GNUCOBOL: Rules = Rules {
    name: "gnucobol",
    encoding: Encoding::Latin1,
    most_digits: 38,
    sizes: Sizes::OneTwoFourEight,
    extended_like_gnucobol: true,
    machine_is_little: true,
    float_is_hex: false,
    odo_slide: false,
    alignment: Alignment::GnuCobol,
    pads_table_of_one: false,
    pointer_size: 8,
    long_procedure_pointers: false,
    long_indexes: false,
    extra_usages: Usage::OPEN_SYSTEMS,
    size_error_at_storage: [true, true],
    shown_digits: [3, 5, 8, 10, 13, 15, 17, 20],
    implies_pictures: true,
    blank_when_zero_edits: false,
    displays_signs: true,
    arithmetic: Arithmetic::GnuCobol,
    trims_lines: true,
    ..IBM
};

const MICRO_FOCUS: Rules = Rules {
    name: "micro-focus",
    trunc_in_version_1: Trunc::Bin,
    sizes: Sizes::Smallest,
    extended_like_gnucobol: false,
    pads_table_of_one: true,
    national: Glyphs::Utf16Le,
    alignment: Alignment::MicroFocus,
    size_error_at_storage: [true, false],
    keeps_negative: true,
    arithmetic: Arithmetic::MicroFocus,
    ..GNUCOBOL
};

const RM: Rules = Rules {
    name: "rm",
    encoding: Encoding::Latin1,
    comp: Comp::Unpacked,
    comp1_is_binary: true,
    plus_is_unsigned: true,
    packed_b_is_plus: true,
    ascii_sign: Overpunch::Letters,
    machine_is_little: true,
    float_is_hex: false,
    long_procedure_pointers: false,
    extra_usages: &[Usage::Comp6],
    ..IBM
};

const ACU: Rules = Rules { name: "acu", comp: Comp::Binary, comp2_is_unpacked: true, ..RM };

pub const DIALECTS: [Rules; 8] = [IBM, IBM_WINDOWS, VOS, GNUCOBOL, MICRO_FOCUS, IBM_I, RM, ACU];

impl Rules {
    /// The rules that files of storage version 1 were written by. See `docs/upgrading.md`.
    pub fn in_version_1(self) -> Self {
        Self {
            encoding: self.encoding.as_in_glibc(),
            trunc: self.trunc_in_version_1,
            extended_like_gnucobol: false,
            pads_table_of_one: false,
            ..self
        }
    }

    pub fn arithmetic(&self) -> Arithmetic {
        if self.is_compat && self.arithmetic == Arithmetic::IbmExtend {
            Arithmetic::IbmCompat
        } else {
            self.arithmetic
        }
    }

    pub fn digit_limit(&self) -> u8 {
        if self.is_compat { 18 } else { self.most_digits }
    }

    /// Pointers and BINARY-CHAR to -DOUBLE have the same order.
    pub fn comp5_is_little(&self) -> bool {
        self.machine_is_little || (self.binary_is_little && self.comp5_follows_comp)
    }

    pub fn has_usage(&self, usage: Usage) -> bool {
        !Usage::OPEN_SYSTEMS.contains(&usage) || self.extra_usages.contains(&usage)
    }

    pub fn glyphs(&self) -> Glyphs {
        if self.encoding.is_ebcdic() { Glyphs::Ebcdic } else { Glyphs::Ascii }
    }
}
